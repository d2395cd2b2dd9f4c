"""A relay on loopback in front of the tests' database, which can go down and can break a commit in two."""

import socket
import threading
from contextlib import suppress
from urllib.parse import urlsplit

COMMIT = b"\x00\x02\xb0\x12\x00\x00"  # as Bolt chunks it


class Relay:
    def __init__(self, uri):
        self._target = urlsplit(uri).hostname, urlsplit(uri).port
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._sockets = []
        self.uri = f"bolt://127.0.0.1:{self._listener.getsockname()[1]}"
        self.is_down = False
        self.cut = None  # "request" loses the next commit on its way, and "answer" loses the answer to it
        self.on_cut = lambda: None
        self.round_trips = 0
        threading.Thread(target=self._accept, daemon=True).start()

    def drop_connections(self):
        while self._sockets:
            _hang_up(self._sockets.pop())

    def go_down(self):
        self.is_down = True
        self.drop_connections()

    def close(self):
        self.go_down()
        _hang_up(self._listener)

    def _accept(self):
        with suppress(OSError):
            while client := self._listener.accept()[0]:
                if self.is_down:
                    client.close()
                    continue
                server, doomed = socket.create_connection(self._target), threading.Event()
                for one in (client, server):
                    one.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    self._sockets.append(one)
                for carry in (self._requests, self._answers):
                    threading.Thread(target=carry, args=(client, server, doomed), daemon=True).start()

    def _requests(self, client, server, doomed):
        with suppress(OSError):
            while data := client.recv(65536):
                self.round_trips += 1
                if self.cut and data.endswith(COMMIT):
                    cut, self.cut = self.cut, None
                    doomed.set()
                    if cut == "request":
                        break
                server.sendall(data)
        _hang_up(server)

    def _answers(self, client, server, doomed):
        with suppress(OSError):
            while (data := server.recv(65536)) and not doomed.is_set():
                client.sendall(data)
        if doomed.is_set():
            self.on_cut()
        _hang_up(client)


def _hang_up(one):
    with suppress(OSError):
        one.shutdown(socket.SHUT_RDWR)
    one.close()

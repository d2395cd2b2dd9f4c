"""What the driver has no setting for: how long an answer may take, and reading it in large pieces."""

from io import BytesIO
from typing import Any

from .deadlines import end_wait, seconds_left

# The driver asks the system twice for each row, and a request then waits for the interpreter again every time.
_READ_AHEAD_BYTES = 1 << 16


def adapt_sockets(driver: Any) -> None:
    pool, open_connection = driver._pool, driver._pool.opener

    def opener(*arguments: Any, **options: Any) -> Any:
        connection = open_connection(*arguments, **options)
        _adapt(connection.socket)
        return connection

    pool.opener = opener


def _adapt(socket: Any) -> None:
    send, ahead = socket.sendall, BytesIO()

    def recv_into(buffer: memoryview, most: int) -> int:
        nonlocal ahead
        if copied := ahead.readinto(buffer[:most]):
            return copied
        socket.set_read_timeout(seconds_left())
        if received := socket.recv(_READ_AHEAD_BYTES):
            end_wait()
        ahead = BytesIO(received)
        return ahead.readinto(buffer[:most])

    def sendall(data: bytes) -> None:
        socket.set_write_timeout(seconds_left())
        send(data)

    socket.recv_into, socket.sendall = recv_into, sendall

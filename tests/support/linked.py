"""Servers on loopback, and ways to change a catalogue, for the tests of linked data."""

import io
import socket
import threading
from contextlib import contextmanager
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx
import uvicorn
from pyoxigraph import RdfFormat, parse

from opusgraph.graph.database.codec import kind_of
from opusgraph.graph.store import open_store
from opusgraph.ontology.rdf.dump import SYNTAXES, write_dump
from opusgraph.schema.values import Status
from opusgraph.web.app import create_app
from support import BASE_URL

AWKWARD = 'a "q" \'r\' """ \\ \\u0041 ]]> <b>&amp; </script> 𝄞\nline\r\nbreak\ttab \x00\x1b\x7f\x85\u2028\ufffe end'
AWKWARD_OUT = 'a "q" \'r\' """ \\ \\u0041 ]]> <b>&amp; </script> 𝄞\nline\nbreak\ttab \x7f\x85\u2028 end'
PARSERS = {"turtle": "turtle", "ntriples": "nt", "jsonld": "json-ld", "rdfxml": "xml"}


def listener():
    return socket.create_server(("127.0.0.1", 0))


def address_of(bound):
    return f"http://127.0.0.1:{bound.getsockname()[1]}"


@contextmanager
def site(catalogue, bound=None, **settings):
    """A client of the whole site, served from a thread."""
    configured = replace(catalogue.settings, **settings)
    with bound or listener() as bound, open_store(configured) as store:
        bound.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        server = uvicorn.Server(uvicorn.Config(create_app(store, configured), log_level="warning", lifespan="off"))
        thread = threading.Thread(target=server.run, args=([bound],))
        thread.start()
        try:
            with httpx.Client(base_url=address_of(bound), trust_env=False, timeout=120) as client:
                yield client
        finally:
            server.should_exit = True
            thread.join()


@contextmanager
def scripted(answer):
    """A server whose `answer(path)` gives a status, headers and a body. Yields its address and the paths asked for."""
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.rfile.read(int(self.headers.get("Content-Length", 0)))
            asked.append(self.path)
            status, headers, body = answer(self.path)
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body.encode() if isinstance(body, str) else body)

        do_POST = do_GET

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.handle_error = lambda *arguments: None  # a client may hang up
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            yield address_of(server.socket), asked
        finally:
            server.shutdown()


def dump(catalogue, name="ntriples", base_url=BASE_URL, **options):
    write_dump(catalogue.store, base_url, SYNTAXES[name], output := io.BytesIO(), **options)
    return output.getvalue()


def triples(data, syntax=RdfFormat.N_TRIPLES):
    return {quad.triple for quad in parse(data, syntax)}


def change(catalogue, id, **fields):
    """Sets fields as they are, past the checks on what editors type."""

    def write(unit):
        entity = unit.get(kind_of(id), id)
        unit.put(replace(entity, **fields, edited=tuple({*entity.edited, *fields} - {"status"})))

    catalogue.store.write("Tester", "Change", write)


def hide(catalogue, id):
    change(catalogue, id, status=Status.DRAFT)


def show(catalogue, id):
    change(catalogue, id, status=Status.PUBLISHED)


def remove(catalogue, id, successor=None):
    """Of a work that an editor made and nothing links to."""
    catalogue.store.write("Tester", "Remove", lambda unit: unit.remove(unit.get(kind_of(id), id), successor))

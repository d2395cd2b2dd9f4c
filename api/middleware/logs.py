"""The server's log: one line an event on standard error, as JSON or plain, with secrets taken out."""

import asyncio
import json
import logging
import os
import queue
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from datetime import UTC, datetime
from urllib.parse import unquote

from ...schema.settings import Settings

REQUEST_ID: ContextVar[str] = ContextVar("request_id", default="")
REQUESTS = logging.getLogger("opusgraph.requests")
SERVER = logging.getLogger("opusgraph.server")
MAX_LINES_WAITING = 10_000

_HIDDEN = "[hidden]"
_SECRET_SHAPES = (
    r"og_[\w-]{20,}",  # a token, a sign-in cookie or a sign-in link
    r"(?<=\d{9}\.[01]\.)[\w-]+",  # a lease's signature
    r"(?<=://)[^/\s]+(?=@)",  # a password in an address
    r"(?<=[\w/]\?)[\w.%-]+=[^\s\"']*",  # a query string
)
_BARE = re.compile(r"[\w./:,{}\[\]~-]+", re.ASCII)
_FLUSH_SECONDS = 1


class Formatter(logging.Formatter):
    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._as_json = settings.log_format == "json"
        known = (settings.metrics_token, settings.neo4j and settings.neo4j.password)
        self._secrets = re.compile("|".join([*(re.escape(secret) for secret in known if secret), *_SECRET_SHAPES]))

    def format(self, record: logging.LogRecord) -> str:
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")
        level, message = record.levelname.lower(), self._safe(record.getMessage().strip())
        fields = getattr(record, "fields", {}) | ({"request_id": id} if (id := REQUEST_ID.get()) else {})
        fields = {name: self._safe(value) if isinstance(value, str) else value for name, value in fields.items()}
        trace = self._safe(self.formatException(record.exc_info)) if record.exc_info else ""
        if self._as_json:
            head = {"time": time, "level": level, "logger": record.name, "pid": record.process, "message": message}
            return json.dumps(head | fields | ({"exception": trace} if trace else {}))
        pairs = (f"{name}={_quoted(str(value))}" for name, value in fields.items())
        # Only an event's first line starts at the margin, so no text in it can pass for another event.
        below = (f"\n  | {_printable(line)}" for line in trace.splitlines())
        return " ".join([time, level, _printable(message), *pairs]) + "".join(below)

    def _safe(self, text: str) -> str:
        """An address that holds another, as a sign-in's `next` does, has it encoded."""
        hidden = self._secrets.sub(_HIDDEN, text)
        decoded = unquote(hidden)
        return self._secrets.sub(_HIDDEN, decoded) if decoded != hidden and self._secrets.search(decoded) else hidden


class Writer(logging.Handler):
    """A thread does the writing, so that a full pipe or a slow disk costs lines and never stalls a request."""

    def __init__(self, descriptor: int) -> None:
        super().__init__()
        self._descriptor = descriptor
        self._lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._dropped = 0
        self._thread = threading.Thread(target=self._write, name="log", daemon=True)
        self._thread.start()

    def emit(self, record: logging.LogRecord) -> None:
        if self._lines.qsize() >= MAX_LINES_WAITING:
            self._dropped += 1
            return
        if self._dropped:
            notice = f"{self._dropped} lines were dropped, because the log was not being read."
            self._lines.put(self.format(SERVER.makeRecord(SERVER.name, logging.WARNING, "", 0, notice, (), None)))
            self._dropped = 0
        try:
            self._lines.put(self.format(record))
        except Exception:  # logging must not break its caller
            self.handleError(record)

    def close(self) -> None:
        self._lines.put(None)
        self._thread.join(_FLUSH_SECONDS)
        super().close()

    def _write(self) -> None:
        while (line := self._lines.get()) is not None:
            data = f"{line}\n".encode(errors="replace")
            with suppress(OSError):
                while data:
                    data = data[os.write(self._descriptor, data) :]


@contextmanager
def logging_to_stderr(settings: Settings) -> Iterator[None]:
    """Libraries' warnings go the same way, so that every line has the chosen form."""
    root, writer = logging.getLogger(), Writer(2)
    writer.setFormatter(Formatter(settings))
    writer.addFilter(_is_news)
    every_request = settings.log_format == "json" if settings.access_log is None else settings.access_log
    REQUESTS.setLevel(logging.INFO if every_request else logging.WARNING)
    SERVER.setLevel(logging.INFO)
    logging.getLogger("neo4j").propagate = False  # it logs each failure that it also raises
    logging.captureWarnings(True)
    root.addHandler(writer)
    try:
        yield
    finally:
        root.removeHandler(writer)
        writer.close()


def _is_news(record: logging.LogRecord) -> bool:
    """A request that a shutdown cut off has its own line, and its traceback tells nothing."""
    return not (record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError))


def _quoted(value: str) -> str:
    return value if _BARE.fullmatch(value) else _printable(json.dumps(value, ensure_ascii=False))


def _printable(text: str) -> str:
    return text if text.isprintable() else "".join(one if one.isprintable() else ascii(one)[1:-1] for one in text)

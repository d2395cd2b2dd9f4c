"""Dropping the clients that hold a connection and do not use it. uvicorn times only the pause between requests."""

import asyncio

from uvicorn.protocols.http.h11_impl import H11Protocol

_LOOKS = 4  # in each span of patience


class IdleClosingProtocol(H11Protocol):
    """A client has `seconds` to send a request's head, and twice that to take some of an answer that waits."""

    seconds: float

    @classmethod
    def after(cls, seconds: float) -> type["IdleClosingProtocol"]:
        return type(cls.__name__, (cls,), {"seconds": seconds})

    def connection_made(self, transport: asyncio.Transport) -> None:  # pyright: ignore[reportIncompatibleMethodOverride]
        super().connection_made(transport)
        self._idle_looks = self._unsent = 0
        self._timer = self.loop.call_later(self.seconds / _LOOKS, self._look)

    def connection_lost(self, exc: Exception | None) -> None:
        self._timer.cancel()
        super().connection_lost(exc)

    def on_response_complete(self) -> None:
        self._idle_looks = 0
        super().on_response_complete()

    def resume_writing(self) -> None:
        self._idle_looks = 0
        super().resume_writing()

    def _look(self) -> None:
        before, self._unsent = self._unsent, self.transport.get_write_buffer_size()
        ours_to_move = not self._unsent and self.cycle is not None and not self.cycle.response_complete
        self._idle_looks = 0 if ours_to_move or self._unsent != before else self._idle_looks + 1
        if self._idle_looks > _LOOKS * (2 if self._unsent else 1):
            self.transport.abort()
        else:
            self._timer = self.loop.call_later(self.seconds / _LOOKS, self._look)

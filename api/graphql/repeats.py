"""A mutation that is sent again with the same key acts once, and gets the first answer."""

from collections.abc import Callable
from typing import Any

import msgspec

from ...graph.accounts.receipts import Repeated, act_once, key_of
from ...graph.store import Store
from ...schema.errors import Unavailable
from ..middleware.identity import Identify, actor_or_none
from .errors import Code
from .requests import Operation, Outcome

KEY_HEADER = "Idempotency-Key"
MAX_KEPT_BYTES = 100_000

_TOO_LONG = f"This request was carried out before. Its answer was past the limit of {MAX_KEPT_BYTES:,} bytes."
_RUNNING = "This request is still being carried out, or was cut off. Look whether it took effect."


def answered_once(
    store: Store, identify: Identify, key: str, operation: Operation, run: Callable[[], Outcome]
) -> dict[str, Any]:
    """Each asker has their own keys. The public cannot write, and leaves no receipt."""
    try:
        with store.read() as reader:
            asker = actor_or_none(identify, reader)
        if asker is None:
            return run().response
        request = msgspec.json.encode([operation.query, operation.name, operation.variables], order="sorted")
        return act_once(store, key_of(key, asker.key, asker.role, request.decode()), run, _kept).response
    except Repeated as repeated:
        return msgspec.json.decode(repeated.outcome) if repeated.outcome else _error(Code.UNAVAILABLE, _RUNNING)
    except Unavailable as error:
        return _error(Code.UNAVAILABLE, str(error))


def _kept(outcome: Outcome) -> str | None:
    """Once a mutation has begun, even an error may follow a write, so it is kept too."""
    if not outcome.wrote:
        return None
    answer = msgspec.json.encode(outcome.response)
    return (
        answer if len(answer) <= MAX_KEPT_BYTES else msgspec.json.encode(_error(Code.TOO_COMPLEX, _TOO_LONG))
    ).decode()


def _error(code: Code, message: str) -> dict[str, Any]:
    return {"errors": [{"message": message, "extensions": {"code": code.value}}]}

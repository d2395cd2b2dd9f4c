"""How a form's picker writes the record that was chosen."""

import re
from typing import Any

from ..template_filters import label

Json = dict[str, Any]

_ID = re.compile(r"\b[wicmp][0-9a-z]{12}\b(?=\]?\s*$|[?#.])")


def picked(text: str) -> str | None:
    """The id in a chosen `Label [id]`, in a pasted address, or by itself."""
    return next(reversed(_ID.findall(text)), None)


def choice_of(record: Json) -> str:
    return f"{label(record)} [{record['id']}]"

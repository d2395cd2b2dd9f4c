"""What we ask the store: one parameterised statement per .cypher file, the same for both engines unless it says so."""

import re
from functools import cache
from pathlib import Path

_FILES = {path.stem: path for path in Path(__file__).parent.glob("*/*.cypher")}
_COMMENT = re.compile(r"^\s*//.*\n", re.MULTILINE)
_PLACEHOLDER = re.compile(r"<([A-Za-z]+)>")


@cache
def statement(name: str, /, columns: tuple[str, ...] = (), **names: str) -> str:
    """The text of `name`.cypher, in whichever sub-folder it lies.

    Cypher takes no parameter for a label, a link type or a property, so the files mark those as
    `<Label>`. They are filled from the code's own constants; users' text travels in parameters only.
    `<columns>` becomes a map of those properties from the list `row`. Creating with it takes the
    embedded engine about half as long as creating and then setting.
    """
    if not all(value.isidentifier() for value in (*columns, *names.values())):
        raise ValueError(f"Not plain names: {columns}, {names}")
    names["columns"] = ", ".join(f"`{column}`: row[{index}]" for index, column in enumerate(columns))
    text = _COMMENT.sub("", _FILES[name].read_text(encoding="utf-8"))
    return _PLACEHOLDER.sub(lambda match: names[match[1]], text).strip()

"""A field of a MARC record, as it is read and as it is written."""

from typing import NamedTuple


class Field(NamedTuple):
    """A control field has `data`; any other has two indicators and subfields."""

    tag: str
    indicators: str = ""
    subfields: tuple[tuple[str, str], ...] = ()
    data: str = ""

    def values(self, codes: str) -> list[str]:
        return [value for code, value in self.subfields if code and code in codes]

    def first(self, code: str) -> str:
        for other, value in self.subfields:
            if other == code:
                return value
        return ""

    def text(self, codes: str) -> str:
        return " ".join(self.values(codes))

"""The base of the immutable values that a load makes by the million."""

import dataclasses
from functools import cache
from typing import Any, dataclass_transform

import msgspec
from msgspec.structs import replace

__all__ = ["Frozen", "replace"]


class _DataclassFields:
    def __get__(self, instance: object, owner: type[msgspec.Struct]) -> dict[str, dataclasses.Field[Any]]:
        return _dataclass_fields(owner)


@dataclass_transform(frozen_default=True)
class _FrozenMeta(msgspec.StructMeta):
    pass


class Frozen(msgspec.Struct, frozen=True, gc=False, metaclass=_FrozenMeta):
    """Is made, copied, compared and decoded in C, several times as fast as a frozen dataclass.

    It cannot be part of a cycle, so the garbage collector is spared it.
    The functions of `dataclasses` take it for one. The `replace` of this module does the same as theirs, faster.
    """

    __dataclass_fields__ = _DataclassFields()  # pyright: ignore[reportAssignmentType]


@cache
def _dataclass_fields(kind: type[msgspec.Struct]) -> dict[str, dataclasses.Field[Any]]:
    described = [
        (one.name, one.type, dataclasses.field(default=dataclasses.MISSING if one.required else one.default))
        for one in msgspec.structs.fields(kind)
    ]
    return dataclasses.make_dataclass(kind.__name__, described, kw_only=True).__dataclass_fields__

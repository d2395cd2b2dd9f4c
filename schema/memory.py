"""Keeping a long-running process's memory flat. glibc's allocator, and our caches, otherwise hold on to it."""

import ctypes
import platform
import sys
from functools import cache

_PACKAGE = __name__.partition(".")[0]
_CACHED_FUNCTION = type(cache(len))
_MOST_CACHED = 3_000  # results of one function
_M_ARENA_MAX = -8
_ARENAS = 2  # by default each thread gets its own, and what one frees no other can use
_LIBC = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None


def share_arenas() -> None:
    if _LIBC:
        _LIBC.mallopt(_M_ARENA_MAX, _ARENAS)


def return_freed_memory() -> None:
    if _LIBC:
        _LIBC.malloc_trim(0)


def clear_large_caches() -> None:
    """Those of words and titles have room for a load. In a server they would go on filling for days."""
    for name, module in list(sys.modules.items()):
        for value in list(vars(module).values()) if name.startswith(f"{_PACKAGE}.") else ():
            if isinstance(value, _CACHED_FUNCTION) and value.cache_info().currsize > _MOST_CACHED:
                value.cache_clear()

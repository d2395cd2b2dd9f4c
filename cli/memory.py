"""Keeping a long-running process's memory flat under glibc, whose allocator otherwise holds on to what is freed."""

import ctypes
import platform

_M_ARENA_MAX = -8
_ARENAS = 2  # by default each thread gets its own, and what one frees no other can use
_LIBC = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None


def share_arenas() -> None:
    if _LIBC:
        _LIBC.mallopt(_M_ARENA_MAX, _ARENAS)


def return_freed_memory() -> None:
    if _LIBC:
        _LIBC.malloc_trim(0)

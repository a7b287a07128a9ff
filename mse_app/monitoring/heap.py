"""Keeping the server's memory close to what it uses. Only glibc needs telling."""

import ctypes
import platform

_M_ARENA_MAX = -8
_GLIBC = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None


def share_between_threads() -> None:
    """Otherwise most threads get a heap of their own, each as large as its largest run."""
    if _GLIBC:
        _GLIBC.mallopt(_M_ARENA_MAX, 1)


def give_back() -> None:
    """Return the gaps that large work has left. The next run pays to touch them again."""
    if _GLIBC:
        _GLIBC.malloc_trim(0)

"""Disk space that is set aside: on a full disk, even a deletion must write to the database."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from mse_core.files import home

_BYTES = 2_000_000


def keep_reserve() -> None:
    """If there is room. Random bytes, which no file system can compress away."""
    with suppress(OSError):
        if not _path().exists() or _path().stat().st_size < _BYTES:
            _path().write_bytes(os.urandom(_BYTES))


@contextmanager
def using_reserve() -> Iterator[None]:
    """Around a deletion, after which there is room to set it aside again."""
    with suppress(OSError):
        _path().unlink()
    try:
        yield
    finally:
        keep_reserve()


def _path() -> Path:
    return home() / "mse.sqlite-reserve"

"""The files in which fits are kept, each named after the data and settings that made it.

One is a NumPy zip of arrays, with its words and single numbers as JSON. Nothing is pickled.
"""

import io
import json
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.files import home, write_whole
from mse_core.i18n import _
from mse_core.stocks.stock import Stock

FOLDER = "draws"
_DAMAGE = (OSError, ValueError, LookupError, TypeError, EOFError, zipfile.BadZipFile, zlib.error)


class Found(NamedTuple):
    """A file as it now is, by which to cache what was read from it."""

    path: Path
    changed: int
    size: int


def folders(stock: Stock) -> tuple[Path, Path]:
    """Where draws may be. The first is where `mse fit` puts them, so it is preferred."""
    return (home(), stock.folder) if stock.is_bundled else (stock.folder, home())


def find(stock: Stock, key: str) -> Found | None:
    for folder in folders(stock) if re.fullmatch("[0-9a-f]{16}", key) else ():
        with suppress(OSError):
            status = (path := folder / FOLDER / f"{key}.npz").stat()
            return Found(path, status.st_mtime_ns, status.st_size)
    return None


def not_fitted(stock: Stock) -> InputError:
    message = _('This model has not been fitted to these data and settings. Run "mse fit {stock}".')
    is_listed = stock.is_bundled or stock.folder.parent.parent == home().resolve()
    return InputError(message.format(stock=stock.id if is_listed else stock.folder))


def not_refitted(key: str) -> InputError:
    message = _('There is no refit "{key}" of this stock\'s data here. Refit it, or leave it out.')
    return InputError(message.format(key=key[:40]), "refit")


def write(folder: Path, key: str, facts: dict[str, Any], arrays: dict[str, Array]) -> Path:
    content, named = io.BytesIO(), dict[str, Any](arrays)
    text = json.dumps(facts, default=lambda number: number.item())
    np.savez_compressed(content, facts=np.frombuffer(text.encode(), np.uint8), **named)
    path = folder / FOLDER / f"{key}.npz"
    try:
        write_whole(path, content.getvalue())
    except OSError as error:
        message = _("The draws could not be saved in {folder}: {cause}.")
        raise InputError(message.format(folder=path.parent, cause=error.strerror)) from None
    return path


def values_in(content: bytes) -> dict[str, Any]:
    """Its facts and its arrays together."""
    with np.load(io.BytesIO(content), allow_pickle=False) as file:
        values: dict[str, Any] = dict(file)
    facts = json.loads(values.pop("facts").tobytes())
    return values | dict(facts)


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Whatever cannot be made of the file is put down to damage."""
    try:
        yield
    except _DAMAGE:
        message = _('{name} is damaged, or from a later MSE Explorer. Run "mse fit" to remake it.')
        raise InputError(message.format(name=f"{FOLDER}/{path.name}")) from None


def refits_where(is_own: Callable[[dict[str, Any], str], bool]) -> list[Path]:
    """The files in the data folder whose facts and key pass this test."""
    found = []
    for path in (home() / FOLDER).glob("*.npz"):
        with suppress(*_DAMAGE), np.load(path, allow_pickle=False) as file:
            if is_own(json.loads(file["facts"].tobytes()), path.stem):
                found.append(path)
    return found

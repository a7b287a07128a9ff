"""The user's own stocks. Each is kept under a name that follows from its content."""

import json
import tempfile
from contextlib import suppress
from pathlib import Path

from mse_core import limits
from mse_core.catalogue import stock_by_id, stock_folders, user_stocks
from mse_core.errors import InputError, located, look_up
from mse_core.files import digest, write_whole
from mse_core.i18n import _
from mse_core.importing.folder import Files, belongs_in_folder, read_folder, write_folder
from mse_core.importing.tables import ascii_words
from mse_core.stocks.stock import MANIFEST, Stock, parse_toml
from mse_core.tables.archives import pack, unpack
from mse_core.tables.report import shown

EXPORT_FORMAT = 1
_LABEL = "mse-stock.json"


def add_stock(files: Files) -> Stock:
    """Adding the same stock again gives the one that is there, with any draws that it lacked."""
    folder = user_stocks() / id_of(files)
    if not folder.exists():
        try:
            write_folder(folder, files)
        except (OSError, InputError):
            if not folder.exists():  # Otherwise somebody else has just added the same.
                raise
    for name, content in files.items():
        if not (folder / name).exists():
            write_whole(folder / name, content)
    return stock_by_id(folder.name)


def id_of(files: Files) -> str:
    """It follows from the name, the settings and the data, and not from the draws."""
    with located(MANIFEST):
        name = str(parse_toml(files[MANIFEST]).get("name", ""))
    slug = "-".join(ascii_words(name)).lower()[:40].strip("-") or "stock"
    parts = (part for file in sorted(files) if "/" not in file for part in (file, files[file]))
    return f"{slug}-{digest(*parts)[:12]}"


def delete_stock(stock_id: str) -> None:
    folder = look_up(_("stock"), stock_id, stock_folders())
    if folder.parent != user_stocks():
        raise InputError(_("A bundled stock cannot be deleted."))
    # It leaves the catalogue in one step, however far the removal then gets.
    with tempfile.TemporaryDirectory(prefix=".deleted-", dir=folder.parent) as scratch:
        folder.rename(Path(scratch) / folder.name)


def export_stock(stock_id: str) -> tuple[str, bytes]:
    """A file name and its content: the whole stock, with its fits."""
    stock = stock_by_id(stock_id)
    label = json.dumps({"format": EXPORT_FORMAT}).encode()
    return f"{stock.id}.zip", pack({_LABEL: label} | read_folder(stock.folder))


def is_export(content: bytes) -> bool:
    return content.startswith(b"PK") and _LABEL.encode() in content


def exported_files(content: bytes) -> Files:
    """The stock folder that is in a file from `export_stock`."""
    files = unpack(content)
    version = None
    with suppress(KeyError, TypeError, ValueError):
        version = json.loads(files.pop(_LABEL)[:200])["format"]
    if isinstance(version, int) and version > EXPORT_FORMAT:
        raise InputError(_("This file comes from a later MSE Explorer. Upgrade to open it."))
    if version != EXPORT_FORMAT or MANIFEST not in files:
        raise InputError(_("This is not a stock that MSE Explorer exported."))
    room = limits.UNPACKED_BYTES - sum(map(len, files.values()))
    for name, part in files.items():
        with located(shown(name)):
            if not belongs_in_folder(name):
                raise InputError(_("This file has no place in a stock."))
            if name.endswith(".npz"):  # Itself an archive.
                room -= sum(map(len, unpack(part, room).values()))
    return files

"""The user's own stocks. Each is kept under a name that follows from its content."""

import json
import secrets
import shutil
import tempfile
import time
from collections.abc import Callable, Collection
from contextlib import AbstractContextManager, nullcontext, suppress
from datetime import UTC, datetime
from pathlib import Path

import tomli_w

from mse_core import limits
from mse_core.catalogue import load_stock, loadable, stock_by_id, stock_folders
from mse_core.errors import InputError, located, look_up
from mse_core.files import digest, write_whole
from mse_core.fitting.catch_at_age.folder import has_age_data
from mse_core.fitting.catch_at_age.store import refits_of as age_refits_of
from mse_core.fitting.store import refits_of
from mse_core.i18n import _, in_english
from mse_core.importing.folder import Files, belongs_in_folder, read_folder, write_folder
from mse_core.importing.tables import ascii_words
from mse_core.stocks.stock import ASSESSMENT_SUFFIX, BUNDLED, MANIFEST, SERIES, Stock, parse_toml
from mse_core.stocks.versions import VERSION_FILE, Version, history, library, user_stocks
from mse_core.tables.archives import pack, unpack
from mse_core.tables.report import shown

EXPORT_FORMAT = 1
_LABEL = "mse-stock.json"
_DRAFT_SECONDS = 600  # A draft is written and tried in a few seconds.

# Entered around the moment at which a version appears. It may refuse it, or record it.
Arriving = Callable[[Version], AbstractContextManager[object]]


def add_stock(files: Files, upload: str = "", arriving: Arriving = nullcontext) -> Stock:
    """Adding the same stock again gives the one that is there, with any draws that it lacked."""
    stock_id = id_of(files)
    first = Version(id=stock_id, identity=stock_id, made_at=datetime.now(UTC), upload=upload)
    return _store(files, first, arriving)


def add_version(
    earlier: Stock, files: Files, change: str, upload: str = "", arriving: Arriving = nullcontext
) -> Stock:
    """Store `files` as the next version of one of the user's stocks. `earlier` stays as it is."""
    if (stock_id := id_of(files)) == earlier.id:
        return earlier
    if not (versions := history(earlier.id)):
        raise InputError(_("Only a stock that you added can be changed or deleted."))
    identity, number = versions[0].identity, versions[0].number + 1
    # A change that is undone gives the content of an older version, which has its own place.
    while (taken := library().versions.get(stock_id)) and taken.earlier != earlier.id:
        text = tomli_w.dumps(parse_toml(files[MANIFEST]))
        marked = f"# After {earlier.id}, and apart from {stock_id}\n{text}"
        stock_id = id_of(files := {**files, MANIFEST: marked.encode()})
    version = Version(
        id=stock_id,
        identity=identity,
        number=number,
        made_at=datetime.now(UTC),
        earlier=earlier.id,
        change=in_english(change),
        upload=upload,
    )
    return _store(files, version, arriving)


def _store(files: Files, version: Version, arriving: Arriving) -> Stock:
    """The folder is written and tried out of sight, and then appears in one rename."""
    folder = user_stocks() / version.id
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".draft-", dir=folder.parent) as scratch:
        draft = Path(scratch) / version.id
        write_folder(draft, {**files, VERSION_FILE: version.written()})
        try:
            with arriving(version):
                _move(draft, folder)
        except Exception:
            if not draft.exists():  # Its arrival could not be recorded.
                folder.rename(draft)
            raise
    for name, content in files.items():
        if not (folder / name).exists():
            write_whole(folder / name, content)
    return load_stock(folder)


def _move(draft: Path, folder: Path) -> None:
    try:
        draft.rename(folder)
    except OSError:
        if not folder.exists():  # Otherwise the same stock is there already.
            raise


def id_of(files: Files) -> str:
    """It follows from the name, the settings and the data, and not from the draws."""
    with located(MANIFEST):
        name = str(parse_toml(files[MANIFEST]).get("name", ""))
    slug = "-".join(ascii_words(name)).lower()[:40].strip("-") or "stock"
    parts = (part for file in sorted(files) if "/" not in file for part in (file, files[file]))
    return f"{slug}-{digest(*parts)[:12]}"


def delete_stock(stock_id: str) -> None:
    """Delete one version of a user's stock, with its refits."""
    delete_versions([stock_id])


def delete_versions(stock_ids: Collection[str]) -> None:
    """With the refits of their data, unless another stock has the same. It needs no free space."""
    known = stock_folders()
    folders = [look_up(_("stock"), stock_id, known) for stock_id in stock_ids]
    if any(folder.parent != user_stocks() for folder in folders):
        raise InputError(_("A bundled stock cannot be deleted."))
    # Refits go first: only the stock's data can tell which they are.
    for path in _refits_of_only(stock_ids):
        path.unlink(missing_ok=True)
    for folder in folders:
        # It leaves the catalogue in one step, however far the removal then gets.
        folder.rename(folder.with_name(f".deleted-{secrets.token_hex(4)}"))
    _sweep()


def _refits_of_only(stock_ids: Collection[str]) -> list[Path]:
    data: dict[bytes, list[Stock]] = {}
    for stock in loadable(stock_ids):
        if stock.series:
            data.setdefault((stock.folder / SERIES).read_bytes(), []).append(stock)
    for root in (BUNDLED, user_stocks()):
        for path in root.glob(f"[!.]*/{SERIES}"):
            with suppress(OSError):
                if path.parent.name not in stock_ids:
                    data.pop(path.read_bytes(), None)
    stocks = [stock for alike in data.values() for stock in alike]
    by_age = [path for stock in filter(has_age_data, stocks) for path in age_refits_of(stock)]
    return [*refits_of([stock.series for stock in stocks if stock.series]), *by_age]


def _sweep() -> None:
    """Remove what is deleted, and drafts that a killed process left."""
    for path in user_stocks().glob(".*"):
        with suppress(OSError):
            is_old = time.time() - path.stat().st_mtime > _DRAFT_SECONDS
            if path.name.startswith(".deleted-") or (path.name.startswith(".draft-") and is_old):
                path.unlink() if path.is_symlink() else shutil.rmtree(path)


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
    room, assessed = limits.UNPACKED_BYTES - sum(map(len, files.values())), 0
    for name, part in files.items():
        with located(shown(name)):
            if not belongs_in_folder(name):
                raise InputError(_("This file has no place in a stock."))
            if name.endswith(ASSESSMENT_SUFFIX):  # These are opened one at a time.
                assessed += sum(map(len, unpack(part).values()))
                limits.check(_("Unpacked bytes"), assessed, limits.ASSESSMENT_BYTES)
            elif name.endswith(".npz"):  # Itself an archive.
                room -= sum(map(len, unpack(part, room).values()))
    return files

"""Writing a stock folder, whole or not at all."""

import re
import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path

from mse_core.catalogue import load_stock
from mse_core.errors import InputError
from mse_core.files import write_whole
from mse_core.fitting.catch_at_age.folder import SOURCE_TABLES
from mse_core.i18n import _
from mse_core.importing.tables import TABLES
from mse_core.models.choose import choose_model, default_models
from mse_core.models.ensemble import Ensemble, RunSize
from mse_core.models.fitted import Fitted
from mse_core.stocks.stock import ASSESSMENT_SUFFIX, MANIFEST, Stock

Files = Mapping[str, bytes]

_NAMED_TABLES = (ASSESSMENT_SUFFIX, *SOURCE_TABLES)
_OWN_FILE = re.compile(r"[\w-][\w. -]{0,80}\.(toml|csv|assessment\.npz)|draws/[0-9a-f]{16}\.npz")


def belongs_in_folder(name: str) -> bool:
    return bool(_OWN_FILE.fullmatch(name))


def read_folder(folder: Path) -> dict[str, bytes]:
    paths = sorted([*folder.glob("*.*"), *folder.glob("draws/*")])
    names = {path.relative_to(folder).as_posix(): path for path in paths if path.is_file()}
    return {name: path.read_bytes() for name, path in names.items() if belongs_in_folder(name)}


def write_folder(folder: Path, files: Files, replace: bool = False) -> Stock:
    """The files are first written beside `folder`, and must work as a stock there."""
    folder = folder.resolve()
    earlier = folder.with_name(f".{folder.name}.earlier")
    if earlier.is_dir() and not folder.exists():
        earlier.rename(folder)  # The last write was killed between its two renames.
    is_stock = (folder / MANIFEST).exists()
    taken = [name for name in (MANIFEST, *files) if (folder / name).exists()]
    if folder.is_file() or (taken and not (is_stock and replace)):
        message = _("{path} exists already. Choose another folder, or ask to replace the stock.")
        raise InputError(message.format(path=folder / taken[0] if taken else folder))
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".draft-", dir=folder.parent) as scratch:
        draft = Path(scratch) / folder.name
        if is_stock:
            shutil.copytree(folder, draft, symlinks=True)
            named = (path.name for end in _NAMED_TABLES for path in draft.glob(f"*{end}"))
            for table in (*TABLES, *named):
                (draft / table).unlink(missing_ok=True)
        _write(draft, files)
        _try_models(load_stock(draft))
        if is_stock:
            _swap(draft, folder, earlier)
        elif folder.exists():
            _write(folder, files)
        else:
            draft.rename(folder)
    return load_stock(folder)


def _try_models(stock: Stock) -> None:
    """Some faults show only when futures are built. A fitted model waits for its fit."""
    for om in default_models(stock):
        if not isinstance(model := choose_model(stock, om), Fitted):
            Ensemble(stock, model, RunSize(replicates=20, years=1)).futures(0)


def _write(folder: Path, files: Files) -> None:
    # The manifest comes last: until then, the folder is no stock.
    for name in sorted(files, key=lambda name: name == MANIFEST):
        write_whole(folder / name, files[name])


def _swap(draft: Path, folder: Path, earlier: Path) -> None:
    shutil.rmtree(earlier, ignore_errors=True)
    try:
        folder.rename(earlier)
        draft.rename(folder)
    finally:
        if not folder.exists():
            earlier.rename(folder)
    shutil.rmtree(earlier)

"""The user's own stocks. Each is kept under a name that follows from its content."""

import json
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from mse_core import limits
from mse_core.catalogue import readable_stocks, stock_by_id, stock_folders, user_stocks
from mse_core.errors import InputError, located, look_up
from mse_core.files import digest
from mse_core.i18n import _
from mse_core.importing.draft import Draft, redraft
from mse_core.importing.folder import Files, belongs_in_folder, read_folder, write_folder
from mse_core.importing.tables import ascii_words, series_csv
from mse_core.stocks.readers.archives import pack, unpack
from mse_core.stocks.readers.report import shown
from mse_core.stocks.series import Series
from mse_core.stocks.stock import MANIFEST, SERIES, Stock, parse_toml

EXPORT_FORMAT = 1
_LABEL = "mse-stock.json"


def own_stocks() -> list[Stock]:
    return [stock for stock in readable_stocks() if not stock.is_bundled]


def add_stock(draft: Draft) -> Stock:
    """Adding the same stock again gives the one that is there."""
    return _keep(draft.files)


def edit_stock(stock_id: str, changes: Mapping[str, Any], keep_earlier: bool = False) -> Stock:
    """The stock with some of its Choices changed. It gets a new id."""
    stock = stock_by_id(stock_id)
    return _succeed(stock, redraft(stock, read_folder(stock.folder), changes), keep_earlier)


def add_year(
    stock_id: str,
    catch: float,
    indices: Mapping[str, float | None] | None = None,
    mean_length: float | None = None,
    last_tac: float | None = None,
    keep_earlier: bool = False,
) -> Stock:
    """The stock with one more year of data. It gets a new id, and a production model needs a fit."""
    stock = stock_by_id(stock_id)
    if (series := stock.series) is None:
        raise InputError(_("This stock comes without its data, so no year can be added."))
    indices = indices or {}
    for name in indices:
        look_up(_("index"), name, series.indices)

    def longer(values: Any, value: float | None = None) -> Any:
        return np.append(values, np.nan if value is None else value)

    if catch is None or not catch >= 0:
        raise InputError(_("The catch must be a number, 0 or more."), "catch")
    for name, value in {**indices, "mean_length": mean_length}.items():
        if value is not None and not value > 0:
            raise InputError(_("{name} must be above 0, or left empty.").format(name=name), name)
    lengths = series.mean_length
    if lengths is None and mean_length is not None:
        lengths = np.full(len(series.years), np.nan)
    extended = Series(
        longer(series.years, series.years[-1] + 1),
        longer(series.catch, catch),
        {name: longer(values, indices.get(name)) for name, values in series.indices.items()},
        {name: longer(values) for name, values in series.standard_errors.items()},
        {name: longer(values, values[-1]) for name, values in series.area_catches.items()},
        None if lengths is None else longer(lengths, mean_length),
    )
    files = {n: c for n, c in read_folder(stock.folder).items() if not n.startswith("draws/")}
    manifest = parse_toml(files[MANIFEST])
    projection = manifest.setdefault("projection", {})
    projection.get("known_catches", {}).pop(str(extended.years[-1]), None)
    projection.pop("last_tac", None)  # It was for the year before.
    projection |= {} if last_tac is None else {"last_tac": last_tac}
    files |= {SERIES: series_csv(extended), MANIFEST: tomli_w.dumps(manifest).encode()}
    return _succeed(stock, files, keep_earlier)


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


def import_stock(content: bytes) -> Stock:
    return _keep(exported_files(content))


def _keep(files: Files) -> Stock:
    with located(MANIFEST):
        name = str(parse_toml(files[MANIFEST]).get("name", ""))
    slug = "-".join(ascii_words(name)).lower()[:40].strip("-") or "stock"
    parts = (part for file in sorted(files) if "/" not in file for part in (file, files[file]))
    folder = user_stocks() / f"{slug}-{digest(*parts)[:12]}"
    if not folder.exists():
        try:
            write_folder(folder, files)
        except (OSError, InputError):
            if not folder.exists():  # Otherwise somebody else has just added the same.
                raise
    return stock_by_id(folder.name)


def _succeed(earlier: Stock, files: Files, keep_earlier: bool) -> Stock:
    stock = _keep(files)
    if not (keep_earlier or earlier.is_bundled or stock.id == earlier.id):
        delete_stock(earlier.id)
    return stock

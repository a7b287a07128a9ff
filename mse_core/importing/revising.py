"""The files of a stock after a change: other choices, one more year, or its missing fits."""

import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from mse_core.arrays import Array
from mse_core.errors import InputError, look_up
from mse_core.fitting.store import FOLDER as DRAWS
from mse_core.i18n import _
from mse_core.importing.draft import redraft
from mse_core.importing.folder import Files, read_folder, write_folder
from mse_core.importing.tables import with_safe_names
from mse_core.models.choose import choose_model
from mse_core.models.fitted import Fitted
from mse_core.progress import Progress, part_of, silent
from mse_core.stocks.series import CATCH, MEAN_LENGTH, Series, read_series, series_csv
from mse_core.stocks.stock import MANIFEST, SERIES, Stock, parse_toml


def with_choices(stock: Stock, changes: Mapping[str, Any], table: str = "") -> Files:
    """With some of the stock's Choices changed, and with `table` in place of its series.csv."""
    corrected = None
    if table.strip() and table.split() != series_text(stock).split():
        with tempfile.TemporaryDirectory() as scratch:
            (path := Path(scratch) / SERIES).write_bytes(table.encode(errors="replace"))
            corrected = with_safe_names(read_series(path, stock.manifest.indices))
    return redraft(stock, read_folder(stock.folder), changes, corrected)


def series_text(stock: Stock) -> str:
    return series_csv(stock.series).decode() if stock.series else ""


def with_year(
    stock: Stock, values: Mapping[str, float | None], last_tac: float | None = None
) -> Files:
    """With one more year. `values` has "catch", and any of the indices and "mean_length"."""
    if (series := stock.series) is None:
        raise InputError(_("This stock comes without its data, so no year can be added."))
    for name, value in values.items():
        look_up(_("series"), name, dict.fromkeys([CATCH, *series.indices, MEAN_LENGTH]))
        if name in series.indices and value is not None and not value >= 0:
            raise InputError(_("{name} must be 0 or more, or left empty.").format(name=name), name)
        if name == MEAN_LENGTH and value is not None and not value > 0:
            raise InputError(_("{name} must be above 0, or left empty.").format(name=name), name)
    if (catch := values.get(CATCH)) is None or not catch >= 0:
        raise InputError(_("The catch must be a number, 0 or more."), CATCH)

    def longer(column: Array, value: float | None = None) -> Array:
        return np.append(column, np.nan if value is None else value)

    lengths = series.mean_length
    if lengths is None and values.get(MEAN_LENGTH) is not None:
        lengths = np.full(len(series.years), np.nan)
    extended = Series(
        longer(series.years, series.years[-1] + 1),
        longer(series.catch, catch),
        {name: longer(column, values.get(name)) for name, column in series.indices.items()},
        {name: longer(column) for name, column in series.standard_errors.items()},
        {name: longer(column, column[-1]) for name, column in series.area_catches.items()},
        None if lengths is None else longer(lengths, values.get(MEAN_LENGTH)),
    )
    files = read_folder(stock.folder)
    manifest = parse_toml(files[MANIFEST])
    projection = manifest.setdefault("projection", {})
    projection.get("known_catches", {}).pop(str(extended.years[-1]), None)
    projection.pop("last_tac", None)  # It was for the year before.
    projection |= {} if last_tac is None else {"last_tac": last_tac}
    return files | {SERIES: series_csv(extended), MANIFEST: tomli_w.dumps(manifest).encode()}


def with_fits(files: Files, progress: Progress = silent) -> Files:
    """With the draws that its OMs need, and no others. Nothing is stored yet."""
    with tempfile.TemporaryDirectory() as scratch:
        stock = write_folder(Path(scratch) / "stock", files)
        models = [choose_model(stock, om) for om in stock.manifest.oms]
        fits = {f"{DRAWS}/{m.fit_key(stock)}.npz": m for m in models if isinstance(m, Fitted)}
        lacking = [model for name, model in fits.items() if name not in files]
        for at, model in enumerate(lacking):
            model.fit_and_store(stock, progress=part_of(progress, at, len(lacking)))
        for model in fits.values():
            model.stored_fit(stock)  # Those that came in a file may be damaged.
        return {
            n: part for n, part in read_folder(stock.folder).items() if "/" not in n or n in fits
        }

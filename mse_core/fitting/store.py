"""Draws on disk, each file named after the data and settings that made it."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from mse_core.arrays import arrays_in
from mse_core.compute.workers import Workers
from mse_core.errors import InputError
from mse_core.files import digest, home
from mse_core.fitting import draw_files
from mse_core.fitting.draw_files import FOLDER as FOLDER
from mse_core.fitting.draws import PAST_LEVELS, Draws, Withheld
from mse_core.fitting.methods import FitSettings, run_fits
from mse_core.fitting.report import fit_summary
from mse_core.i18n import _, in_english
from mse_core.progress import Progress, silent
from mse_core.stocks.series import Series
from mse_core.stocks.stock import Stock

FORMAT = 2  # For a K that changes. Other draws still say 1.


@dataclass(frozen=True)
class StoredFit:
    settings: FitSettings
    draws: Draws
    fingerprint: str  # Of the file's content.
    path: Path


def fit_key(series: Series | None, fit: FitSettings) -> str:
    """The name of the draws that this fit to these data gives, whatever the seed."""
    settings = fit.model_dump_json(exclude_defaults=True, exclude={"time_limit"})
    parts: list[str | bytes] = [fit.method, settings]
    if series is not None:
        parts += [json.dumps([*map(list, (series.indices, series.standard_errors))])]
        parts += [json.dumps(list(series.area_catches))]
        # One spelling of "missing", because the bits of a NaN differ between machines.
        parts += [np.nan_to_num(a, nan=-1).astype("<f8").tobytes() for a in arrays_in(series)]
    return digest(*parts)


def fit_and_store(
    stock: Stock,
    fit: FitSettings,
    seed: int = 1,
    progress: Progress = silent,
    folder: Path | None = None,
    workers: Workers = None,
) -> Draws:
    """Fit, and keep the draws in `folder`/draws: by default beside a user's stock, and in the
    user's data folder for a bundled one."""
    return fit_and_store_all(stock, [fit], seed, progress, folder, workers)[0]


def fit_and_store_all(
    stock: Stock,
    fits: Sequence[FitSettings],
    seed: int = 1,
    progress: Progress = silent,
    folder: Path | None = None,
    workers: Workers = None,
) -> list[Draws]:
    if not fits:
        return []
    if (series := stock.series) is None:
        message = _("This stock comes without its data. To refit, add series.csv to a copy of it.")
        raise InputError(message)
    found = run_fits([(fit, series) for fit in fits], seed, progress, workers)
    folder = folder or draw_files.folders(stock)[0]
    return [save_draws(*pair, series, folder) for pair in zip(found, fits, strict=True)]


def refit(stock: Stock, fit: FitSettings, seed: int = 1, progress: Progress = silent) -> str:
    """Fit under other settings, and return the HASH that names the result in `OM:refit=HASH`."""
    fit_and_store(stock, fit, seed, progress, home())
    return fit_key(stock.series, fit)


def load_draws(stock: Stock, fit: FitSettings) -> Draws:
    return load_fit(stock, fit).draws


def load_fit(stock: Stock, fit: FitSettings) -> StoredFit:
    """The stored result of this fit to the stock's data. Raises InputError if there is none."""
    if found := draw_files.find(stock, fit_key(stock.series, fit)):
        return _read(found)
    raise draw_files.not_fitted(stock)


def load_refit(stock: Stock, key: str) -> StoredFit:
    """The stored fit under a HASH from `refit`, provided that it is to the stock's present data."""
    found = draw_files.find(stock, key)
    if found and fit_key(stock.series, _read(found).settings) == key:
        return _read(found)
    raise draw_files.not_refitted(key)


def refits_of(data: Sequence[Series]) -> list[Path]:
    """The files in the data folder that hold a fit to any of these data, and with it the data."""

    def is_own(facts: dict[str, Any], key: str) -> bool:
        settings = _settings_reader().validate_python(facts["settings"])
        return any(fit_key(series, settings) == key for series in data)

    return draw_files.refits_where(is_own) if data else []


def withhold(draws: Draws) -> Draws:
    """The draws without their data, and with the past only as rounded quantiles of status."""
    ratios = draws.biomass.sum(axis=1) / draws.bmsy, draws.past_f / draws.fmsy
    # Exact ratios would multiply out to the catches.
    b_bmsy, f_fmsy = (
        np.vectorize(lambda x: float(f"{x:.2g}"))(np.quantile(ratio, PAST_LEVELS, axis=1))
        for ratio in ratios
    )
    summary = fit_summary(draws)["parameters"]
    status = {
        name: {key: round(value, 3 if key == "rhat" else 2) for key, value in summary[name].items()}
        for name in ("b_bmsy", "f_fmsy")
    }
    return replace(
        draws,
        biomass=draws.biomass[:0],
        catch=draws.catch[:0],
        observed=None,
        f=None if draws.f is None else draws.f[:0],
        sd=draws.future_sd,
        standard_errors=None,
        estimate={name: v for name, v in draws.estimate.items() if name not in status},
        withheld=Withheld(b_bmsy, f_fmsy, draws.catch_shares, status),
    )


def save_draws(draws: Draws, fit: FitSettings, series: Series | None, folder: Path) -> Draws:
    """Store the draws, and return them as they will be read back."""
    facts: dict[str, Any] = {"format": 1 if draws.k_shares is None else FORMAT}
    facts["settings"] = fit.model_dump(exclude_none=True)
    arrays: dict[str, Any] = {}
    for prefix, part in (("", draws), ("withheld.", draws.withheld)):
        for name, value in vars(part).items() if part else ():
            if isinstance(value, np.ndarray):
                arrays[prefix + name] = value.astype(np.float32)
            elif name not in ("withheld", "k_shares"):
                facts[prefix + name] = value
    facts["warnings"] = [*map(in_english, draws.warnings)]
    path = draw_files.write(folder, fit_key(series, fit), facts, arrays)
    return _decode(path.read_bytes(), path).draws


@lru_cache(maxsize=24)
def _read(found: draw_files.Found) -> StoredFit:
    with draw_files.reading(found.path):
        return _decode(found.path.read_bytes(), found.path)


def _decode(content: bytes, path: Path) -> StoredFit:
    values = draw_files.values_in(content)
    if values.pop("format") not in range(1, FORMAT + 1):
        raise ValueError("format")
    settings: FitSettings = _settings_reader().validate_python(values.pop("settings"))
    values = {name: tuple(v) if isinstance(v, list) else v for name, v in values.items()}
    if "withheld.status" in values:
        values["withheld"] = Withheld(*(values.pop(f"withheld.{f.name}") for f in fields(Withheld)))
    for array in arrays_in(values):
        array.flags.writeable = False  # Every caller shares them.
    return StoredFit(settings, Draws(**values), digest(content), path)


@lru_cache
def _settings_reader() -> TypeAdapter[FitSettings]:
    return TypeAdapter(FitSettings)

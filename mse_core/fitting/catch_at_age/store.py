"""Catch-at-age fits on disk. Parameters are kept by key, so that their order is free to change."""

import json
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.memory import KEPT
from mse_core.doubts import Doubt, Gravity
from mse_core.files import digest
from mse_core.fitting import draw_files
from mse_core.fitting.catch_at_age.data import AgeData
from mse_core.fitting.catch_at_age.doubts import fit_doubts
from mse_core.fitting.catch_at_age.fit import Posterior, find_modes, sample
from mse_core.fitting.catch_at_age.folder import age_data
from mse_core.fitting.catch_at_age.model import Estimate, Model
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings
from mse_core.i18n import _, in_english
from mse_core.progress import Progress, part_of, silent
from mse_core.stocks.stock import Stock

METHOD, FORMAT = "catch_at_age", 1


@dataclass(frozen=True)
class StoredFit:
    """Never put it in KEPT: read-only arrays in its model would compile the kernels again."""

    settings: CatchAtAgeSettings  # As they were asked for. `estimate.model` has the settled ones.
    modes: tuple[Estimate, ...]  # The best first.
    posterior: Posterior
    doubts: tuple[Doubt, ...]  # In English: show them `retold()`.
    seconds: float
    fingerprint: str  # Of the file's content.
    path: Path

    @property
    def estimate(self) -> Estimate:
        return self.modes[0]

    @property
    def draws(self) -> Array:
        return self.posterior.draws


def fit_key(stock: Stock, fit: CatchAtAgeSettings) -> str:
    """The name of this fit to the stock's data, whatever the seed."""
    data = KEPT.get(("age data key", stock.fingerprint), lambda: digest(*_parts(age_data(stock))))
    settings = json.dumps(fit.model_dump(mode="json", exclude_defaults=True), sort_keys=True)
    return digest(METHOD, settings, data)


def fit_and_store(
    stock: Stock,
    fit: CatchAtAgeSettings,
    seed: int = 1,
    progress: Progress = silent,
    folder: Path | None = None,
) -> StoredFit:
    """Fit, and keep it in `folder`/draws: by default beside a user's stock, and in the user's data
    folder for a bundled one."""
    start = time.perf_counter()
    progress(0, _("Searching for the best fit"))
    modes = find_modes(age_data(stock), fit)
    posterior = sample(modes[0], seed, part_of(progress, 1, 2))
    doubts = fit_doubts(modes, posterior)
    return save_fit(stock, fit, modes, posterior, doubts, time.perf_counter() - start, folder)


def save_fit(
    stock: Stock,
    fit: CatchAtAgeSettings,
    modes: Sequence[Estimate],
    posterior: Posterior,
    doubts: Sequence[Doubt] = (),
    seconds: float = 0.0,
    folder: Path | None = None,
) -> StoredFit:
    """Store it, and return it as it will be read back."""
    model = modes[0].model
    facts = {
        "format": FORMAT,
        "method": METHOD,
        "asked": fit.model_dump(mode="json", exclude_none=True),
        "settled": model.settings.model_dump(mode="json", exclude_none=True),
        "parameters": list(model.layout.places),
        "costs": [mode.cost for mode in modes],
        "rhat": posterior.rhat,
        "doubts": [
            [d.code, d.gravity, in_english(d.sentence), in_english(d.advice)] for d in doubts
        ],
        "seconds": seconds,
    }
    points = np.column_stack([mode.point for mode in modes])
    arrays = {"modes": points, "draws": posterior.draws.astype(np.float32)}
    folder = folder or draw_files.folders(stock)[0]
    return _decode(age_data(stock), draw_files.write(folder, fit_key(stock, fit), facts, arrays))


def load_fit(stock: Stock, fit: CatchAtAgeSettings) -> StoredFit:
    """The stored result of this fit to the stock's data. Raises InputError if there is none."""
    if found := draw_files.find(stock, fit_key(stock, fit)):
        return _read(stock, found)
    raise draw_files.not_fitted(stock)


def load_refit(stock: Stock, key: str) -> StoredFit:
    """The stored fit under this key, provided that it is to the stock's present data."""
    found = draw_files.find(stock, key)
    if found and fit_key(stock, _asked(found)) == key:
        return _read(stock, found)
    raise draw_files.not_refitted(key)


def refits_of(stock: Stock) -> list[Path]:
    """The files in the data folder that hold a fit to its data."""
    return draw_files.refits_where(
        lambda facts, key: fit_key(stock, CatchAtAgeSettings.build(facts["asked"])) == key
    )


def _parts(value: object) -> Iterator[str | bytes]:
    """In single precision, and with one spelling of "missing", so that machines agree."""
    if isinstance(value, np.ndarray):
        yield np.nan_to_num(value, nan=-1).astype("<f4").tobytes()
    elif isinstance(value, tuple):
        yield from (part for each in value for part in _parts(each))
    elif hasattr(value, "__dataclass_fields__"):
        for name, each in sorted(vars(value).items()):
            yield from () if each is None else (name, *_parts(each))
    else:
        yield str(value)


@lru_cache(maxsize=24)
def _asked(found: draw_files.Found) -> CatchAtAgeSettings:
    with draw_files.reading(found.path):
        return CatchAtAgeSettings.build(draw_files.values_in(found.path.read_bytes())["asked"])


@lru_cache(maxsize=12)
def _read(stock: Stock, found: draw_files.Found) -> StoredFit:
    return _decode(age_data(stock), found.path)


def _decode(data: AgeData, path: Path) -> StoredFit:
    with draw_files.reading(path):
        values = draw_files.values_in(content := path.read_bytes())
        if (values["method"], values["format"]) != (METHOD, FORMAT):
            raise ValueError("format")
        model = Model(data, CatchAtAgeSettings.build(values["settled"]))
        modes, draws = (
            _laid_out(model, values["parameters"], values[n]) for n in ("modes", "draws")
        )
        best, *others = (
            Estimate(model, point.copy(), float(cost), True)
            for point, cost in zip(modes.T, values["costs"], strict=True)
        )
        return StoredFit(
            CatchAtAgeSettings.build(values["asked"]),
            (best, *others),
            Posterior(draws, float(values["rhat"])),
            tuple(
                Doubt(code, Gravity(g), *map(str, words)) for code, g, *words in values["doubts"]
            ),
            float(values["seconds"]),
            digest(content),
            path,
        )


def _laid_out(model: Model, keys: list[Any], stored: Array) -> Array:
    """The rows of `stored`, which has these `keys`, in the model's order. Held ones are its own."""
    rows, layout = dict(zip(map(tuple, keys), stored, strict=True)), model.layout
    points = np.empty((len(layout.means), stored.shape[1]))
    for key, place in layout.places.items():
        points[place] = rows[key] if layout.sds[place] else layout.means[place]
    if not (points.size and np.isfinite(points).all()):
        raise ValueError("points")
    return points

"""Invented stocks at the two ends of life history, each long steady under a constant catch.

Their production models hold chosen draws and not a fit's, so the truth is known and nothing waits.
"""

import tempfile
from functools import cache
from pathlib import Path

import numpy as np

import mse_core as mse
from mse_core.fitting.draws import Draws
from mse_core.fitting.store import save_draws
from mse_core.models.choose import choose_model

YEARS = np.arange(1961, 2021)
CATCH, DRAWS = 500.0, 200
DEPLETION = 0.6

SARDINE = """
depletion = [0.45, 0.55]
natural_mortality = [0.8, 1.2]
steepness = [0.5, 0.7]
plus_age = 6
maturity_age = 1.5
linf = 21
growth_rate = 0.7
selection_ages = [0, 2]
recruitment_sd = 0.7
"""
ROCKFISH = """
depletion = [0.45, 0.55]
natural_mortality = [0.04, 0.07]
steepness = [0.5, 0.7]
plus_age = 40
maturity_age = 12
linf = 55
growth_rate = 0.08
selection_ages = [6, 14]
recruitment_sd = 0.5
"""
# The range of r, the shape, the process sd and the life history.
BIOLOGY = {
    "sardine": ((1.0, 1.8), 2, 0.2, SARDINE),
    "rockfish": ((0.04, 0.08), 1.19, 0.04, ROCKFISH),
}
CASES = [
    ("sardine", "yearly"),
    ("sardine", "continuous"),
    ("sardine", "ages"),
    ("rockfish", "yearly"),
    ("rockfish", "ages"),
]

_MANIFEST = """
format = 1
name = "{name}"
unit = "t"

[oms.yearly]
kind = "production"

[oms.yearly.fit]
method = "bayesian"
r = {{ form = "uniform", low = 0.01, high = 2 }}
k = {{ form = "uniform", low = 1, high = 1e9 }}
q = {{ form = "uniform", low = 0, high = 1 }}

[oms.continuous]
kind = "production"
role = "alternative"
fit = {{ method = "bootstrap" }}

[oms.ages]
kind = "life_history"
role = "alternative"
{life}
[oms.overcatch]
like = "yearly"
role = "robustness"
implementation_bias = 0.2
"""
_ROOT = tempfile.TemporaryDirectory()


def invented(name, scale=1, surveys=YEARS.size):
    """`scale` multiplies the catches, and only the newest `surveys` years have an index."""
    return _stock(name, scale, surveys)


@cache
def _stock(name, scale, surveys):
    folder = Path(_ROOT.name) / f"{name}-{scale}-{surveys}"
    folder.mkdir()
    (folder / "stock.toml").write_text(_MANIFEST.format(name=name, life=BIOLOGY[name][3]))
    index = ["" if year <= YEARS[-1] - surveys else 50 for year in YEARS]
    rows = [f"{year},{CATCH * scale},{value}" for year, value in zip(YEARS, index, strict=True)]
    (folder / "series.csv").write_text("\n".join(["year,catch,survey", *rows]))
    stock = mse.load_stock(folder)
    for om in ("yearly", "continuous"):
        draws = steady_draws(stock, name, is_continuous=om == "continuous")
        save_draws(draws, choose_model(stock, om).fit, stock.series, folder)
    return mse.load_stock(folder)


def steady_draws(stock, name, is_continuous=False, depletion=DEPLETION):
    """Each draw's K is that at which the catch equals production at this depletion."""
    (low, high), shape, process_sd, _life = BIOLOGY[name]
    shape = 2 if is_continuous else shape
    r, ones, catch = np.linspace(low, high, DRAWS), np.ones(DRAWS), stock.series.catch
    f = r * (1 - depletion ** (shape - 1)) / (shape - 1)
    biomass, observed = catch[0] / f[None], stock.series.indices["survey"][:, None]
    return Draws(
        last_year=int(YEARS[-1]),
        biomass=np.tile(biomass, (len(YEARS), 1, 1)),
        catch=catch[:, None],
        r=r,
        k=biomass / depletion,
        shape=shape * ones,
        process_sd=(0 if is_continuous else process_sd) * ones,
        index_names=("survey",),
        index_areas=np.ones((1, 1)),
        q=observed[-1] / biomass,
        sd=0.2 * ones[None],
        next_biomass=biomass,
        f=np.tile(f, (len(YEARS), 1)) if is_continuous else None,
        observed=observed,
        standard_errors=np.zeros(observed.shape),
    )

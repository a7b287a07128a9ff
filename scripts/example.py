"""Write the tutorial's files, of a stock that does not exist: `python -m scripts.example`.

The assessment is the invented truth, in the layout of ASAP's results. ASAP was never run.
"""

from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import brentq

from mse_core.arrays import Array

FOLDER = Path(__file__).parents[1] / "examples"
YEARS, AGES = np.arange(1994, 2024), np.arange(1, 9)
M, STEEPNESS, UNFISHED_RECRUITS = 0.25, 0.75, 40_000  # Thousands of fish, weighed in kg.
WEIGHT = (2.4 * (1 - np.exp(-0.3 * (AGES + 0.5))) ** 3).round(3)
MATURITY = np.array([0, 0.3, 0.8, 1, 1, 1, 1, 1])
FISHED = np.array([0.05, 0.35, 0.8, 1, 1, 1, 1, 1])
SURVEYED = np.array([0.3, 0.7, 1, 1, 1, 1, 1, 1])
HISTORY_OF_F = np.interp(YEARS, [1994, 2006, 2012, 2023], [0.2, 0.75, 0.7, 0.33])
# After the assessment the fleet takes about the tutorial's TACs, and in the last year fish die off.
LATER_CATCH_AND_M = {2024: (6090, M), 2025: (6370, M), 2026: (7280, 2.2)}
POINTS = {"Blim": 14_000, "Btrigger": 20_000, "Fmsy": 0.28}

_UNFISHED = np.exp(-M * (AGES - 1)) / np.where(AGES[-1] == AGES, 1 - np.exp(-M), 1)
ALPHA = 4 * STEEPNESS * UNFISHED_RECRUITS / (5 * STEEPNESS - 1)
BETA = UNFISHED_RECRUITS * _UNFISHED @ (MATURITY * WEIGHT) * (1 - STEEPNESS) / (5 * STEEPNESS - 1)


def catch(numbers: Array, f: float, m: float = M) -> float:
    z = m + f * FISHED
    return float(numbers * f * FISHED / z * (1 - np.exp(-z)) @ WEIGHT)


def f_for(numbers: Array, tonnes: float, m: float) -> float:
    return float(brentq(lambda f: catch(numbers, f, m) - tonnes, 0, 5))


def survey(numbers: Array, f: float, m: float, rng: np.random.Generator) -> float:
    """Kilograms a tow, on 1 July."""
    seen = numbers * SURVEYED * np.exp(-(m + f * FISHED) / 2) @ WEIGHT
    return round(float(seen / 1000 * rng.lognormal(0, 0.15)), 1)


def next_year(numbers: Array, f: float, m: float, luck: float) -> Array:
    alive, ssb = numbers * np.exp(-m - f * FISHED), numbers @ (MATURITY * WEIGHT)
    return np.array([luck * ALPHA * ssb / (BETA + ssb), *alive[:-2], alive[-2:].sum()])


def files() -> dict[str, str]:
    rng, n = np.random.default_rng(3), UNFISHED_RECRUITS * _UNFISHED
    for _year in range(100):
        n = next_year(n, HISTORY_OF_F[0], M, 1)
    numbers, index = [], []
    for f in (rates := (HISTORY_OF_F * rng.lognormal(0, 0.08, len(YEARS))).round(3)):
        numbers.append(n)
        index.append(survey(n, f, M, rng))
        n = next_year(n, f, M, rng.lognormal(-0.08, 0.4))
    written = {
        "whiting.rdat": "### An invented stock, made by scripts/example.py. ASAP was never run.\n"
        + f"{as_r(assessment(np.array(numbers), rates, index))}\n",
        "reference_points.csv": f"{','.join(POINTS)}\n{','.join(map(str, POINTS.values()))}\n",
    }
    for year, (tonnes, m) in LATER_CATCH_AND_M.items():
        f = f_for(n, tonnes, m)
        written[f"{year}.csv"] = f"year,catch,index_1\n{year},{tonnes},{survey(n, f, m, rng)}\n"
        n = next_year(n, f, m, rng.lognormal(-0.08, 0.4))
    return written


def assessment(numbers: Array, rates: Array, index: list[float]) -> dict[str, Any]:
    """The parts of an .rdat that make an operating model."""
    yearly = np.ones((len(YEARS), 1))
    catches = np.array([list(map(catch, numbers, rates))])
    weights = ("WAA.catch.fleet1", "WAA.discard.fleet1", "WAA.jan1", "index.WAA.ind01")
    return {
        "info": {"program": "Invented"},
        "parms": {"styr": YEARS[0], "nfleets": 1},
        "options": {"frac.yr.spawn": 0, "Freport.agemin": 4, "Freport.agemax": 6},
        "control.parms": {
            "index.units.aggregate": 1,
            "index.month": 7,
            "index.sel.start.age": AGES[0],
            "index.sel.end.age": AGES[-1],
        },
        "WAA.mats": dict.fromkeys(weights, yearly * WEIGHT),
        "M.age": yearly * np.full(len(AGES), M),
        "maturity": yearly * MATURITY,
        "fecundity": yearly * MATURITY * WEIGHT,
        "N.age": numbers,
        "SSB": numbers @ (MATURITY * WEIGHT),
        **dict.fromkeys(["catch.obs", "catch.pred"], catches),
        **dict.fromkeys(["discard.obs", "discard.pred"], 0 * catches),
        "fleet.sel.start.age": AGES[0],
        "fleet.sel.end.age": AGES[-1],
        "fleet.FAA": {
            "FAA.directed.fleet1": np.outer(rates, FISHED),
            "FAA.discarded.fleet1": 0 * numbers,
        },
        "SR.parms": {"SR.alpha": ALPHA, "SR.beta": BETA, "SR.steepness": STEEPNESS},
        "index.sel": [SURVEYED],
        "index.year": {"ind01": YEARS},
        "index.obs": {"ind01": index},
    }


def as_r(value: Any) -> str:
    """The text that R's `dget` reads."""
    if isinstance(value, dict):
        return "list(\n" + ",\n".join(f"{k} = {as_r(v)}" for k, v in value.items()) + ")"
    if isinstance(value, str):
        return f'"{value}"'
    array = np.asarray(value, float)
    cells = f"c({', '.join(f'{x:.6g}' for x in array.ravel('F'))})"
    return f"structure({cells}, .Dim = c{array.shape})" if array.ndim == 2 else cells


if __name__ == "__main__":
    for name, content in files().items():
        (FOLDER / name).write_text(content, "utf-8", newline="\n")

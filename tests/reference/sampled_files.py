"""An invented stock's data by age, written in the formats that assessors keep them in."""

import numpy as np
import pandas as pd

from tests.reference.sampled_stocks import invented

STOCK = invented(3, years=20, ages=7)
DATA = STOCK.data
YEARS, AGES, WEIGHT = DATA.years, DATA.ages, DATA.stock_weight
_Z = STOCK.f + DATA.mortality
CAUGHT = STOCK.numbers * STOCK.f / _Z * -np.expm1(-_Z)
CATCH = (CAUGHT * WEIGHT).sum(axis=1)
SEEN = STOCK.numbers * np.exp(-0.6 * _Z) / 100


def rows(values):
    return "".join(" ".join(f"{x:.10g}" for x in np.atleast_1d(row)) + "\n" for row in values)


def lowestoft(values, code=2, years=YEARS):
    layout = 1 if np.ndim(values) == 2 else 5
    head = f"Invented\n1 {code}\n{years[0]} {years[-1]}\n{AGES[0]} {AGES[-1]}\n{layout}\n"
    return (head + rows(values)).encode()


def tuning(**surveys):
    """Each is its first year, its first age, and its rows of effort and numbers."""
    text = f"Invented\n{100 + len(surveys)}\n"
    for name, (year, age, values) in surveys.items():
        count, size = np.shape(values)
        text += f"{name}\n{year} {year + count - 1}\n1 1 0.5 0.7\n{age} {age + size - 2}\n"
        text += rows(values)
    return text.encode()


def sam_files(**surveys):
    tables = {"cn": CAUGHT, "cw": WEIGHT, "sw": WEIGHT, "mo": DATA.maturity, "nm": DATA.mortality}
    surveys = surveys or {"trawl": (YEARS[0], AGES[0], np.c_[np.ones(len(YEARS)), SEEN])}
    files = {f"{name}.dat": lowestoft(values) for name, values in tables.items()}
    return files | {"survey.dat": tuning(**surveys)}


def wide(values, last="", **beside):
    headers = [*map(str, AGES[: values.shape[1]])]
    headers[-1] += last
    table = pd.DataFrame(values, YEARS, headers).assign(**beside)
    return table.to_csv(index_label="year").encode()


def biology():
    columns = {"M": DATA.mortality[0], "maturity": DATA.maturity[0]}
    table = pd.DataFrame(columns, AGES).to_csv(index_label="age").encode()
    return {"life.csv": table, "weights.csv": wide(WEIGHT)}


def asap_file(discarded=0.0, dying=1, first_age=1, cv=0.3, month=7, emphasis=1, drift=-1):
    """One fleet in two blocks; a survey by age in weight, an unused one, and one of recruits."""
    count, size = CAUGHT.shape
    thrown = CAUGHT * discarded * (np.arange(size) < 2)
    kept, each, guesses = CAUGHT - thrown, np.ones(count), np.ones((size + 6, 4))

    def index(total, at_age, aged):
        return np.c_[YEARS, total, cv * each, at_age, aged * each]

    recruits = index(np.where(YEARS[2] < YEARS, SEEN[:, 0], -999), SEEN * 0, 0)
    parts = [
        [count, YEARS[0], size, 1, 2, 3],
        *(DATA.mortality, [0, 0.25], DATA.maturity, [2], WEIGHT, WEIGHT / 2, [1, 1, 1, 1, 2, 1]),
        *(
            1 + (np.arange(count) >= 12),
            [[2, 2]],
            guesses,
            guesses,
            [first_age, size, [3, 5], 1, 0, dying],
        ),
        *(
            np.c_[x / x.sum(), (x * WEIGHT).sum(axis=1)] if x.any() else np.c_[x, 0 * each]
            for x in (kept, thrown)
        ),
        thrown / CAUGHT,
        [[1, 2, 2], [1, 2, 2], [1, 1, 1], [month, 1, -1], [-1, -1, -1], [2, 1, 1]],
        [[1, 1, 1], [size, size, 1], [1, 0, 0], [1, 0, 1]],
        *(guesses, guesses, guesses),
        *(index((SEEN * WEIGHT).sum(axis=1), SEEN * WEIGHT, 40), recruits, recruits),
        [1, 1, 1, 1, 1, drift, 1, 1],
        *(each, [[1, 1, 1], emphasis, 1], 0.1 * each, 0.1 * each, 80 * each, 20 * each),
        [-23456],
    ]
    names = "# Fleet Names\n#$Otter trawl\n# Survey Names\n#$Summer\n#$Old\n#$YOY\n#\n"
    return ("# ASAP VERSION 3.0\n" + "# Next\n".join(map(rows, parts)) + names).encode()

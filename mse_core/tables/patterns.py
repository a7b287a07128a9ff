"""How columns of numbers stand to one another. Arrays run over the same rows; NaN is missing."""

from collections.abc import Sequence
from functools import cache
from itertools import combinations

import numpy as np

from mse_core.arrays import Array

FEWEST_ROWS = 4  # With fewer, columns agree by chance.
_EVERY_SUBSET, _EVERY_RUN = 10, 40
_DAYS = 365.25


def known(values: Array) -> Array:
    return values[np.isfinite(values)]


def middle(values: Array) -> float:
    return float(np.median(found)) if len(found := known(values)) else np.nan


def is_constant(values: Array) -> bool:
    return len(found := known(values)) > 2 and found.min() == found.max()


def is_stepped(values: Array) -> bool:
    """Held for rows on end, or drawn from a few values, as limits and codes are."""
    count = len(found := known(values))
    kinds, changes = len(np.unique(found)), np.count_nonzero(np.diff(found))
    return count > FEWEST_ROWS and bool(kinds <= max(count / 6, 2) or changes <= count / 3)


def is_counter(values: Array) -> bool:
    steps = np.diff(known(values))
    return len(steps) >= FEWEST_ROWS and bool((steps == 1).all() or (steps == -1).all())


def has_same_rows(one: Array, other: Array) -> bool:
    """But for a tenth of them, or two: an estimate often runs a year or two further."""
    differing = np.count_nonzero(np.isfinite(one) != np.isfinite(other))
    count = len(known(one))
    return bool(differing <= min(max(2, count / 10), count / 3))


def logs(*columns: Array) -> Array:
    """Columns by rows, in the rows where all are above zero."""
    table = np.array(columns)
    return np.log(table[:, (table > 0).all(axis=0)])


def scatter(values: Array, top: Array, bottom: Array | None = None) -> float:
    """sd(log values - log top + log bottom) / sd(log values): 0 if values = k top / bottom."""
    table = logs(values, top, np.ones(len(top)) if bottom is None else bottom)
    if table.shape[1] < max(FEWEST_ROWS, len(known(values)) / 2) or not np.ptp(table[0]):
        return np.inf
    return float(np.std(table[0] - table[1] + table[2]) / np.std(table[0]))


def agreement(one: Array, other: Array) -> tuple[float, float]:
    """The correlation of their logs, and its t statistic. NaN where too few rows tell."""
    table = logs(one, other)
    if table.shape[1] <= FEWEST_ROWS or not np.ptp(table, axis=1).all():
        return np.nan, np.nan
    r = float(np.corrcoef(table)[0, 1])
    return r, r * ((table.shape[1] - 2) / max(1 - r**2, 1e-12)) ** 0.5


def stays_within(values: Array, other: Array, low: float, high: float, spread: float) -> bool:
    """In every row values / other is in (low, high), and its log has an sd under `spread`."""
    ratios = np.subtract(*logs(values, other))
    if len(ratios) < max(FEWEST_ROWS, 0.8 * len(known(values))):
        return False
    return bool(
        np.log(low) < ratios.min() and ratios.max() < np.log(high) and ratios.std() < spread
    )


def is_interval(low: Array, centre: Array, high: Array) -> bool:
    """The ends are equally far from the centre in every row, in plain numbers or in logs."""
    table = np.exp(logs(low, centre, high))
    if table.shape[1] < 3 or not (np.diff(table, axis=0) > 0).all():
        return False
    gaps = (np.diff(scaled, axis=0) for scaled in (table, np.log(table)))
    return any(
        np.quantile(abs(above - below) / (above + below), 0.8) < 0.06 for below, above in gaps
    )


def as_times(values: Array, years: Array) -> Array | None:
    """Decimal years, where the values are dates near their rows' years in any usual coding."""
    codings = (
        values,
        values // 100 + (values % 100 - 0.5) / 12,  # 200106
        values // 1e4 + (values % 1e4 // 100 - 1) / 12 + values % 100 / _DAYS,  # 20010615
        values // 1e3 + values % 1e3 / _DAYS,  # 2001166
        1900 + (values - 1) / _DAYS,  # A spreadsheet's days.
        1970 + values / _DAYS,  # R's days.
        1970 + values / (_DAYS * 86_400),  # Unix seconds.
    )
    for times in codings:
        gaps = known(times - years - 0.5)
        if len(gaps) > 2 and abs(gaps).max() < 2.6 and np.ptp(gaps) <= 1.01 < np.ptp(known(times)):
            return times
    return None


def parts_of(total: Array, columns: Sequence[Array]) -> list[int]:
    """The places of two or more `columns` that add up to `total`, if any do."""
    rows = total > 0
    total, table = total[rows], np.nan_to_num(np.array(columns).reshape(-1, len(rows))[:, rows])
    fitting = np.flatnonzero(
        table.any(axis=1) & ((table > 1.02 * total).sum(axis=1) <= len(total) / 5)
    )
    if len(fitting) < 2:
        return []
    table = table[fitting]
    subsets = _subsets(len(table)) if len(total) >= FEWEST_ROWS else np.ones((1, len(table)))
    misses = np.quantile(abs(subsets @ table / total - 1), 0.75, axis=1)
    best = int(misses.argmin())
    alone = np.quantile(abs(table / total - 1), 0.75, axis=1).min()
    rounding = np.median(1 / total) if (total % 1 == 0).all() else 0
    # Among many subsets one comes near by chance, so only the whole set may be loose.
    allowed = 0.02 if subsets[best].all() else min(0.002 + rounding, 0.02)
    is_sum = misses[best] <= allowed and misses[best] < alone / 3
    return fitting[subsets[best] > 0].tolist() if is_sum else []


@cache
def _subsets(count: int) -> Array:
    """Rows of 0 and 1, the fullest first. Of many columns: runs, pairs and all but one."""
    places = range(count)
    chosen = [(*places[:at], *places[at + 1 :]) for at in range(count, -1, -1)]
    if count <= _EVERY_SUBSET:
        chosen += [some for size in places[:1:-1] for some in combinations(places, size)]
    elif count <= _EVERY_RUN:
        for first, last in combinations(places, 2):
            chosen += [tuple(places[first : last + 1]), (first, last)]
    return np.array([np.isin(places, some) for some in chosen if len(some) > 1], float)

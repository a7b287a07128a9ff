"""FLQuants, as (years, iterations, seasons, groups, ages). A group is a unit in an area."""

import math
import re

import numpy as np

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.importing.formats.assessments.parts import check_size
from mse_core.tables.r.objects import RObject

AGE, YEAR, UNIT, SEASON, AREA = range(5)  # FLR's own axes. Iterations come last.
_COUNTS = {"thousands": 1e3, "thousand": 1e3, "'000": 1e3, "000": 1e3, "000s": 1e3, "1000s": 1e3}
_COUNTS |= {"millions": 1e6, "million": 1e6, "billions": 1e9, "individuals": 1.0}
_KILOGRAMS = {"kg": 1.0, "kilograms": 1.0, "g": 1e-3, "gr": 1e-3, "grams": 1e-3, "kt": 1e6}
_KILOGRAMS |= dict.fromkeys(("t", "tonne", "tonnes", "ton", "tons", "mt"), 1e3)
_POWER = re.compile(r"10\^(\d)|1e\+?0?(\d)|1(0{0,9})")


def counted(quant: RObject, axis: int) -> Array:
    """Its ages or years. An axis such as "all" counts as -1."""
    labels = [re.fullmatch(r"(-?\d{1,4})\+?", label) for label in quant.labels(axis)]
    return np.array([int(label[1]) if label else -1 for label in labels], int)


def values_of(quant: RObject) -> Array:
    """A negative value marks a missing one. Iterations that are all copies become one."""
    values = quant.array()
    if values.ndim != 6:
        values = values.reshape(*values.shape, 1)  # FLR's first releases had no iterations.
    values[~(values >= 0) | np.isinf(values)] = np.nan
    if np.array_equal(values[..., 1:], values[..., :-1], equal_nan=True):
        values = values[..., :1]
    ages, years, units, seasons, areas, iterations = values.shape
    check_size(years, ages, units * seasons * areas * iterations)
    turned = values.transpose(YEAR, 5, SEASON, UNIT, AREA, AGE)
    return turned.reshape(years, iterations, seasons, units * areas, ages)


def in_these(quant: RObject, years: Array) -> Array:
    """Its values in `years`, with NaN in those that it lacks."""
    values, own = values_of(quant), counted(quant, YEAR)
    check_size(len(years), 1, values[0].size)
    aligned = np.full((len(years), *values.shape[1:]), np.nan)
    aligned[np.isin(years, own)] = values[np.isin(own, years)]
    return aligned


def middle(values: Array) -> Array:
    """The median over iterations, of those that are not NaN. The axis goes."""
    ordered, count = np.sort(values, axis=1), np.isfinite(values).sum(axis=1, keepdims=True)
    lower, upper = (np.take_along_axis(ordered, at // 2, 1) for at in (count - 1, count))
    return np.where(count > 0, (lower + upper) / 2, np.nan)[:, 0]


def total(values: Array) -> Array:
    """Over seasons, groups and ages. NaN only where all are."""
    axes = (-3, -2, -1)
    return np.where(np.isnan(values).all(axis=axes), np.nan, np.nansum(values, axis=axes))


def ages_of(quant: RObject) -> Array:
    ages = counted(quant, AGE)
    if len(ages) < 2 or ages[0] < 0 or quant.attribute("dimnames").names[:1] == ["len"]:
        raise InputError(_("This stock is not by age, so it cannot serve as an assessment."))
    return ages


def group_names(quant: RObject) -> tuple[str, ...]:
    units, areas = (quant.labels(axis) or [""] for axis in (UNIT, AREA))
    names = (
        " ".join([unit[:40]] * (len(units) > 1) + [area[:40]] * (len(areas) > 1))
        for unit in units
        for area in areas
    )
    return tuple(name or "all" for name in names)


def in_thousands(quant: RObject) -> float | None:
    """What turns its numbers into thousands, if its label says."""
    size = _size(quant["units"].text.strip().lower())
    return size and size / 1e3


def in_kilograms(quant: RObject) -> float | None:
    """From a label such as "kg", "1000 t" or "thousands * kg"."""
    *sizes, unit = re.split(r"[\s*]+", quant["units"].text[:40].strip().lower())
    factors = [_KILOGRAMS.get(unit), *map(_size, sizes)]
    return math.prod(filter(None, factors)) if all(factors) else None


def _size(word: str) -> float | None:
    if power := _POWER.fullmatch(word):
        return float(10 ** int(power[1] or power[2] or len(power[3])))
    return _COUNTS.get(word)

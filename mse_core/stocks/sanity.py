"""Signs that a stock's series were typed or read wrongly, or are too few to go on."""

import numpy as np

from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import _
from mse_core.stocks.series import Series
from mse_core.tables.report import shown, spans

FEWEST_YEARS = 10
_FAR, _STEADY = 7.0, 3.0  # A lost digit is a factor of ten, give or take a year's usual change.
_OTHER_UNIT = 500.0  # Kilograms for tonnes. Even a moratorium seldom cuts the catch so far.
_SIDE = 3  # Years on each side that a value is compared with.


def series_doubts(series: Series) -> list[Doubt]:
    doubts = []
    if len(series.years) < FEWEST_YEARS:
        text = _("Catches for {years} are too short a history to show how large the stock is.")
        advice = _("Add the earlier years, even as rough estimates.")
        sentence = text.format(years=spans(series.years.tolist()))
        gravity = Gravity.GRAVE if len(series.years) < FEWEST_YEARS / 2 else Gravity.MODERATE
        doubts.append(Doubt("short_history", gravity, sentence, advice))
    for name, values in [(_("Catch"), series.catch), *series.indices.items()]:
        if step := _unit_change(series.years, values):
            text = _('"{name}" shifts about {factor:,.0f}-fold in {year}, as if its unit changed.')
            sentence = text.format(name=shown(name), year=step[0], factor=step[1])
            advice = _("Check that every year is in the same unit.")
            doubts.append(Doubt("mixed_units", Gravity.GRAVE, sentence, advice))
    if odd := _out_of_line(series.years, series.catch):
        text = _("The catch in {years} is far out of line with the years around it.")
        advice = _("Check it for a slip in typing, another unit, or a year that is not complete.")
        doubts.append(Doubt("odd_catch", Gravity.MODERATE, text.format(years=spans(odd)), advice))
    return doubts


def _out_of_line(years: Array, catch: Array) -> list[int]:
    """Far above or below its neighbours, which agree. A fishery's first year may be tiny."""
    odd = []
    for at in np.flatnonzero(catch > 0).tolist():
        around = np.delete(catch[max(at - _SIDE, 0) : at + _SIDE + 1], min(at, _SIDE))
        if len(around) < _SIDE or not around.min() > around.max() / _STEADY:
            continue
        ratio = catch[at] / np.median(around)
        matters = max(catch[at], around.max()) > catch.max() / 20
        if matters and (ratio > _FAR or (ratio < 1 / _FAR and at > 0)):
            odd.append(int(years[at]))
    return odd


def _unit_change(years: Array, values: Array) -> tuple[int, float] | None:
    """The year and size of a step between two steady stretches that is too great for nature."""
    years, logs = years[values > 0], np.log(values[values > 0])
    for at in np.flatnonzero(abs(np.diff(logs)) > np.log(_OTHER_UNIT)).tolist():
        before, after = logs[: at + 1][-_SIDE:], logs[at + 1 :][:_SIDE]
        is_steady = max(np.ptp(before), np.ptp(after)) < np.log(2 * _STEADY)
        if is_steady and min(len(before), len(after)) > 1:
            factor = np.exp(abs(np.median(after) - np.median(before)))
            return int(years[at + 1]), float(f"{factor:.1g}")
    return None

"""Which years of an FLStock were assessed. Its last ones may be empty, copied, or a forecast."""

import numpy as np

from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.tables.report import Report, spans

_MOST_AVERAGED = 10  # A forecast's weights are the mean of up to this many years.
_FEWEST_YEARS = 3


def assessed_rows(
    years: Array, numbers: Array, f: Array, weights: Array, report: Report, key: str
) -> tuple[slice, list[Doubt]]:
    """The arrays are (years, seasons, groups, ages). The user may say where a forecast starts."""
    is_whole = np.isfinite(numbers[:, 0, :, 1:]).all((1, 2)) & (numbers[..., 0] >= 0).any((1, 2))
    is_filled = np.asarray((numbers > 0).any((1, 2, 3)) & np.isfinite(f).any((1, 2, 3)))
    is_known = is_whole & is_filled
    end = int(np.flatnonzero(is_known).max(initial=-1)) + 1
    start = int(np.flatnonzero(~is_known[:end]).max(initial=-1)) + 1
    whole = end
    while end > start + 1 and _is_same(numbers[end - 1], numbers[end - 2]):
        end -= 1
    if end - start < _FEWEST_YEARS:
        raise InputError(_("This stock has numbers and F at every age in fewer than three years."))
    doubts = []
    if end < whole:
        sentence = _("Left out of the assessment, as mere copies of the year before: {years}.")
        sentence = sentence.format(years=spans(years[end:whole].tolist()))
        doubts.append(Doubt("years_copied", Gravity.SLIGHT, sentence))
    if broken := [*years[:start][is_filled[:start]], *years[whole:][is_filled[whole:]]]:
        sentence = _("Left out of the assessment, for gaps in its numbers or F: {years}.")
        sentence = sentence.format(years=spans(map(int, broken)))
        doubts.append(Doubt("years_missing", Gravity.MODERATE, sentence))
    ahead = _forecast_years(numbers[start:end], weights[start:end])
    if not ahead and not np.nansum(f[end - 1]) > 0 < np.nansum(f[end - 2]):
        ahead = int(np.nansum(f[end - 2]) > 0)  # It holds only the survivors.
    if not ahead:
        return slice(start, end), doubts
    listed = years[max(start + _FEWEST_YEARS - 1, end - ahead - 2) : end].tolist()
    text = _("The last years look like a forecast. Which is the last that was assessed?")
    likely = str(max(listed[0], years[end - ahead - 1]))
    last = int(report.ask(key, text, {str(year): str(year) for year in listed}, likely) or likely)
    if last < years[end - 1]:
        sentence = _("Left out of the assessment, as a forecast: {years}.")
        sentence = sentence.format(years=spans(range(last + 1, years[end - 1] + 1)))
        advice = _("If they were assessed, import the file again and say so.")
        doubts.append(Doubt("years_forecast", Gravity.MODERATE, sentence, advice))
    return slice(start, int(last - years[0]) + 1), doubts


def _is_same(one: Array, other: Array) -> bool:
    return bool(np.allclose(one, other, rtol=1e-9, atol=0, equal_nan=True))


def _repeats(values: Array) -> int:
    """How many of the last years are all the same."""
    return next((n for n in range(1, len(values)) if not _is_same(values[-n - 1], values[-1])), 0)


def _forecast_years(numbers: Array, weights: Array) -> int:
    """A forecast repeats one recruitment, or weights that are the mean of the years before it."""
    run = _repeats(weights)
    spans_of_years = range(2, min(_MOST_AVERAGED, len(weights) - run) + 1)
    if run > 1 and any(_is_same(weights[:-run][-n:].mean(0), weights[-1]) for n in spans_of_years):
        return run
    recruited = _repeats(numbers[..., 0])
    return min(recruited, run or recruited) if recruited > 1 and run != 1 else 0

"""Indicators that are read straight from the data. Each shows its working."""

from collections.abc import Sequence

import numpy as np

from mse_core.arrays import Array
from mse_core.i18n import N_, _
from mse_core.procedures.indicators import average, average_slope, window_mean, window_slope
from mse_core.procedures.observed import Observed, Timeline

_OLDEST = 5  # Years for which a value may stand in for those after it.


def newest(data: Observed, timeline: Timeline, names: Sequence[str]) -> Array:
    """Each series' newest value, (series, replicates); NaN if it has none in 5 years."""
    found = np.full((len(names), data.replicates), np.nan)
    for years in range(1, _OLDEST + 1):
        if len(window := data.recent(timeline, years)) < years:
            break
        is_found = np.isnan(found[:, 0]) & np.isfinite(window[0, :, 0])
        found[is_found] = window[0, is_found]
        if years > 1 and is_found.any():
            year, these = data.year - data.lag + 1 - years, np.array(names)[is_found].tolist()
            data.note(
                _("With no newer value, that of {year}").format(year=year), found[is_found], these
            )
        if np.isfinite(found[:, 0]).all():
            break
    return found


def index_ratios(data: Observed, window: int, base_years: int, until: int | None = None) -> Array:
    """Each index's mean over the newest `window` years / its mean over the base years.

    They end in the year `until`, or with the historical data. Gives (indices, replicates).
    """
    recent = window_mean(data.indices(window))
    base = data.base_mean(data.index_timeline, base_years, until)
    data.note(N_("Recent mean"), recent, data.index_names)
    data.note(N_("Mean of the base years"), base, data.index_names)
    ratios = recent / base
    data.note(N_("Recent mean ÷ mean of the base years"), ratios, data.index_names)
    return ratios


def index_change(data: Observed, window: int, before: int) -> Array:
    """The mean of the newest `window` years / that of the `before` years that precede them.

    It is averaged over the indices, (replicates,). A rise from nothing gives a huge ratio.
    """
    values = data.indices(window + before)
    recent, earlier = window_mean(values[-window:]), window_mean(values[:-window])
    data.note(N_("Recent mean"), recent, data.index_names)
    data.note(N_("Mean of the years before"), earlier, data.index_names)
    ratios = recent / np.maximum(earlier, np.finfo(float).tiny ** 0.5)
    data.note(N_("Recent mean ÷ mean of the years before"), ratios, data.index_names)
    return over_surveys(data, ratios)


def over_surveys(data: Observed, by_index: Array) -> Array:
    """The mean over the indices that have a value, (replicates,)."""
    mean = average(by_index)
    if len(by_index) > 1:
        data.note(N_("Average of the surveys"), mean)
    return mean


def index_trend(data: Observed, window: int) -> Array:
    """The least-squares slope of log index on year, averaged over the indices, (replicates,)."""
    logs = data.log_indices(window)
    if data.trace is not None:
        data.note(N_("Slope of the log index"), window_slope(logs), data.index_names)
    slope = average_slope(logs)
    data.note(N_("Average slope"), slope)
    return slope


def length_ratio(data: Observed, window: int, base_years: int, until: int | None = None) -> Array:
    """Mean length over the newest `window` years / that over the base years, (replicates,)."""
    recent = window_mean(data.mean_lengths(window))[0]
    base = data.base_mean(data.length_timeline, base_years, until)[0]
    terms = {N_("recent mean"): recent, N_("mean of the base years"): base}
    label = N_("Recent mean length ÷ that of the base years")
    return data.formula(label, recent / base, "{0} ÷ {1}", terms)

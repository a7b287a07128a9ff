"""Rules that follow abundance indices."""

import numpy as np

from mse_core.arrays import Array
from mse_core.i18n import N_
from mse_core.procedures.indicators import average, average_slope, window_mean, window_slope
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import (
    ReadsIndices,
    Responsive,
    Rule,
    Sketch,
    limits_above_setting,
)
from mse_core.procedures.registry import register
from mse_core.procedures.rules.target import Target
from mse_core.settings import setting

# Rounding can put the mean of equal values a hair above them.
_ROUNDING = 1e-12


@register
class IndexAverage(Responsive, Rule):
    """Cut the TAC if any survey is below its recent average, and otherwise raise it."""

    label = N_("Survey average")
    main_settings = ("start", "increase", "decrease")
    scales_tac = True

    increase: float = setting(
        0.1,
        range=(0, 0.5),
        limits=(0, 10),
        label="Rise",
        unit="fraction",
        help="The rise when no survey is below its average",
    )
    decrease: float = setting(
        0.2,
        range=(0, 0.5),
        limits=(0, 1),
        label="Cut",
        unit="fraction",
        help="The cut when any survey is below its average",
    )
    window: int = setting(
        5, range=(2, 10), limits=(1, 500), unit="years", help="Years of data in the average"
    )
    limits_above: float | None = limits_above_setting((0, 2), N_("× average"))

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        """The previous TAC x `response` to the lowest ratio of newest value to `window` mean.

        The mean includes the newest year, and an index with no value in that year is left out.
        """
        window = data.indices(self.window)
        # Surveys that keep finding nothing give a ratio of 0.
        ratios = window_mean(window[-1:]) / np.maximum(window_mean(window), np.finfo(float).tiny)
        data.note(N_("Newest value ÷ recent average"), ratios, data.index_names)
        data.indicator = lowest = np.fmin.reduce(ratios)
        return previous_tac * self.response(lowest)

    def response(self, lowest_ratio: Array) -> Array:
        """TAC over the last: 1 - decrease for a ratio below 1, else 1 + increase. NaN stays."""
        change = np.where(lowest_ratio < 1 - _ROUNDING, 1 - self.decrease, 1 + self.increase)
        return np.where(np.isnan(lowest_ratio), np.nan, change)

    def sketch(self) -> Sketch:
        ratio = np.array([0.5, 0.999, 1, 1.5])
        return Sketch(
            N_("Weakest survey ÷ its average"), N_("TAC ÷ last TAC"), ratio, self.response(ratio)
        )


@register
class IndexSlope(Responsive, Rule):
    """Move the TAC with the recent trend in the surveys."""

    label = N_("Survey trend")
    main_settings = ("start", "gain")
    scales_tac = True

    gain: float = setting(
        1.0, range=(0, 3), unit="× trend", help="How strongly the TAC follows the trend"
    )
    window: int = setting(
        5, range=(2, 10), limits=(2, 500), unit="years", help="Years of data in the trend"
    )
    gain_down: float | None = setting(
        None,
        range=(0, 3),
        label="Gain when falling",
        unit="× trend",
        help="Replaces the gain when the trend is down",
    )
    limits_above: float | None = limits_above_setting((-0.3, 0.3), N_("a year"))

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        """The previous TAC x (1 + gain x s).

        s is the least-squares slope of log index on year over `window`, averaged over the indices.
        """
        logs = data.log_indices(self.window)
        if data.trace is not None:
            data.note(N_("Slope of the log index"), window_slope(logs), data.index_names)
        data.indicator = slope = average_slope(logs)
        data.note(N_("Average slope"), slope)
        return previous_tac * self.response(slope)

    def response(self, slope: Array) -> Array:
        """TAC over the previous TAC: 1 + gain x slope, with any `gain_down` for a slope below 0."""
        if self.gain_down is None:
            return 1 + self.gain * slope
        return 1 + np.where(slope < 0, self.gain_down, self.gain) * slope

    def sketch(self) -> Sketch:
        slope = np.array([-0.3, 0, 0.3])
        return Sketch(N_("Survey trend, a year"), N_("TAC ÷ last TAC"), slope, self.response(slope))


@register
class IndexTarget(Target, ReadsIndices):
    """Set the TAC by how far the surveys stand from a target level."""

    label = N_("Survey target")

    target: float = setting(
        1.5,
        range=(1, 4),
        limits=(0, None),
        unit="× base years",
        help="The survey level at which the starting TAC is taken in full",
    )
    limit: float = setting(
        0.8, range=(0, 0.99), unit="× base years", help="Below this level the TAC falls steeply"
    )

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        """T* x the mean over indices of `response`(mean of `window` / mean of `base_years`)."""
        recent = window_mean(data.indices(self.window))
        ratios = recent / window_mean(data.base_indices(self.base_years))
        data.note(N_("Recent mean ÷ mean of the base years"), ratios, data.index_names)
        if self.limits_above is not None:
            data.indicator = average(ratios)
        return self.starting_tac(data) * average(self.response(ratios))

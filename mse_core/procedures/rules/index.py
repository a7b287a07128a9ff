"""Rules that follow abundance indices."""

import numpy as np

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.i18n import N_, _
from mse_core.procedures import readings
from mse_core.procedures.curve_wording import indicator_sentence
from mse_core.procedures.indicators import average, window_mean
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
from mse_core.procedures.safeguards import Safeguards
from mse_core.procedures.scales import INDICATORS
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
        change = self.response(lowest)
        if data.trace is None:
            return previous_tac * change
        if change[0] < 1:
            formula, name, share = "{0} × (1 − {1})", N_("cut"), 1 - change
        else:
            formula, name, share = "{0} × (1 + {1})", N_("rise"), change - 1
        terms = {N_("last TAC"): previous_tac, name: share}
        return data.formula(N_("TAC"), previous_tac * change, formula, terms)

    def sentences(self, unit: str) -> list[str]:
        words = _(
            "If any survey's newest value is below its mean over the newest {window} years, the "
            "TAC is cut by {cut}. Otherwise it rises by {rise}."
        )
        cut, rise = map(numbers.exact_percent, (self.decrease, self.increase))
        return [words.format(window=self.window, cut=cut, rise=rise)]

    def say_level(self, level: float, unit: str) -> tuple[str, str]:
        words = _("{percent} of its recent mean")
        return _("the weakest survey"), words.format(percent=numbers.exact_percent(level))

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
    limits_above: float | None = limits_above_setting((-0.3, 0.3), "fraction a year")

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        """The previous TAC x (1 + gain x s).

        s is the least-squares slope of log index on year over `window`, averaged over the indices.
        """
        data.indicator = slope = readings.index_trend(data, self.window)
        gain = self.gain_down if self.gain_down is not None and slope[0] < 0 else self.gain
        terms = {N_("last TAC"): previous_tac, N_("gain"): gain, N_("slope"): slope}
        tac = previous_tac * self.response(slope)
        return data.formula(N_("TAC"), tac, "{0} × (1 + {1} × {2})", terms)

    def sentences(self, unit: str) -> list[str]:
        words = _(
            "The TAC follows the survey's trend. A trend of +10% a year raises it by {rise}, and "
            "one of −10% cuts it by {cut}."
        )
        rise, cut = (
            numbers.exact_percent(abs(c - 1)) for c in self.response(np.array([0.1, -0.1]))
        )
        return [words.format(rise=rise, cut=cut), *indicator_sentence("trend", self.window, 0)]

    def say_level(self, level: float, unit: str) -> tuple[str, str]:
        return INDICATORS["trend"].say_level(level, unit)

    def response(self, slope: Array) -> Array:
        """TAC over the previous TAC: 1 + gain x slope, with any `gain_down` for a slope below 0."""
        if self.gain_down is None:
            return 1 + self.gain * slope
        return 1 + np.where(slope < 0, self.gain_down, self.gain) * slope

    def sketch(self) -> Sketch:
        slope = np.array([-0.3, 0, 0.3])
        return Sketch(N_("Survey trend, a year"), N_("TAC ÷ last TAC"), slope, self.response(slope))


@register
class IndexTarget(Safeguards, Target, ReadsIndices):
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
        ratios = readings.index_ratios(data, self.window, self.base_years)
        data.indicator = average(ratios)
        return self.tac_at(data, ratios)

    def sentences(self, unit: str) -> list[str]:
        return [*super().sentences(unit), *self.safeguard_sentences()]

"""New England's rule for stocks whose assessment has been rejected."""

import numpy as np

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.errors import InputError, unknown
from mse_core.i18n import N_, _, in_a_list, ngettext
from mse_core.limits import DATA_YEARS
from mse_core.models.block import Outline
from mse_core.procedures.formulas.smoothing import growth_factor, smoother
from mse_core.procedures.indicators import window_mean
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import ReadsIndices, Responsive, Sketch, limits_above_setting
from mse_core.procedures.registry import register
from mse_core.procedures.responsive import share_taken_setting
from mse_core.settings import Names, setting

SMOOTHING = "smoothing"
_WINDOW, _TREND_YEARS = 33, 3
_MULTIPLIER = N_("multiplier")


@register
class Ismooth(Responsive, ReadsIndices):
    """Move the recent catch with the trend of the smoothed survey."""

    label = N_("Ismooth")
    used_in = N_("New England, for groundfish such as Georges Bank cod.")
    main_settings = ("fraction", "catch_years")

    fraction: float = share_taken_setting(
        "Multiplies the rule's advice. It compounds, since the catch follows it"
    )
    catch_years: int = setting(
        3,
        range=(1, 10),
        limits=(1, 500),
        label="Years of recent catch",
        unit="years",
        help="The newest years over which catch is averaged",
    )
    autumn: Names | None = setting(
        None,
        label="Autumn surveys",
        group=SMOOTHING,
        help="These are averaged with the next year's other surveys",
    )
    same_unit: bool = setting(
        False,
        label="Surveys share a unit",
        group=SMOOTHING,
        help="Average them as they are, as New England does, and not each over its past mean",
    )
    limits_above: float | None = limits_above_setting((0, 2), N_("×"))

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        """The multiplier x the mean of the newest `catch_years` of catch x `fraction`."""
        data.indicator = multiplier = self.multiplier(data)
        catch = window_mean(data.catches(self.catch_years)[:, None])[0]
        terms = {_MULTIPLIER: multiplier, N_("recent catch"): catch, N_("share"): self.fraction}
        formula = "{0} × {1}" if self.fraction == 1 else "{0} × {1} × {2}"
        return data.formula(N_("TAC"), multiplier * catch * self.fraction, formula, terms)

    def multiplier(self, data: Observed) -> Array:
        """exp(slope of the log smoothed index over the newest 3 years), (replicates,)."""
        index, newest = self._index(data), data.year - data.lag
        ago = np.flatnonzero(np.isfinite(index[:, 0])) + 1 - len(index)
        recent = ago[ago > -_TREND_YEARS]
        weights = smoother(tuple(ago.tolist()), len(recent)) if len(recent) > 1 else None
        if weights is None:
            data.remark(_("Ismooth needs surveys in most years, and in 2 of the newest 3."))
            return np.full(data.replicates, np.nan)
        smoothed = np.zeros((len(recent), data.replicates))
        for column in np.flatnonzero(weights.any(axis=0)):
            smoothed += weights[:, column, None] * index[ago[column] - 1]
        data.note(N_("Smoothed survey"), smoothed, [str(newest + each) for each in recent])
        factor = growth_factor(recent, smoothed)
        terms = {N_("slope of their logs"): np.log(factor[:1])}
        return data.formula(N_("Multiplier"), factor, "exp({0})", terms)

    def _index(self, data: Observed) -> Array:
        """The mean of the surveys in each of the newest 33 years, (years, replicates)."""
        is_late = np.isin(data.index_names, self.autumn or ())
        values = data.indices(_WINDOW + bool(is_late.any()))
        if is_late.any():
            earlier = np.concatenate([np.full_like(values[:1], np.nan), values[:-1]])
            values = np.where(is_late[:, None], earlier, values)[-_WINDOW:]
        if len(is_late) == 1:
            return values[:, 0]
        if not self.same_unit:
            past = data.base_mean(data.index_timeline, DATA_YEARS)
            values = values / np.where(past > 0, past, np.nan)
        return window_mean(np.swapaxes(values, 0, 1).copy())

    def sketch(self) -> Sketch:
        x = np.array([0, 2.0])
        axes = N_("Yearly change in the smoothed survey"), N_("TAC ÷ recent catch")
        return Sketch(*axes, x, self.fraction * x)

    def sentences(self, unit: str) -> list[str]:
        words = ngettext(
            "The TAC is the newest catch × the yearly change in the smoothed survey over its "
            "newest 3 years.",
            "The TAC is the mean catch of the newest {count} years × the yearly change in the "
            "smoothed survey over its newest 3 years.",
            self.catch_years,
        )
        sentences = [words.format(count=self.catch_years)]
        if self.fraction != 1:
            words = _("Of that, {share} is taken.")
            sentences.append(words.format(share=numbers.exact_percent(self.fraction)))
        if self.autumn:
            words = _("These count with the next year's surveys: {names}.")
            sentences.append(words.format(names=in_a_list(self.autumn)))
        return sentences + [_("The surveys are averaged in their own unit.")] * self.same_unit

    def inapplicable(self, outline: Outline) -> dict[str, str]:
        names = ("autumn", "same_unit") * (len(self.index_names(outline)) < 2)
        return super().inapplicable(outline) | dict.fromkeys(names, N_("Needs two surveys"))

    def check(self, outline: Outline, years: int) -> None:
        super().check(outline, years)
        for name in self.autumn or ():
            if name not in (read := self.index_names(outline)):
                raise InputError(str(unknown(_("current index"), name, read)), "autumn")

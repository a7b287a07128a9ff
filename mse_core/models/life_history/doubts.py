"""What users must know of how the real data narrowed a life-history OM, or failed to."""

from collections.abc import Iterator

import numpy as np
import scipy

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import _
from mse_core.models.life_history.draws import DEPLETION, MORTALITY
from mse_core.models.life_history.narrowing import LEVELS, Fitted, Narrowed
from mse_core.models.life_history.settings import Assumptions
from mse_core.stocks.stock import Stock

_CONFLICT = np.log(10)  # Odds.
_FEWEST_DISTINCT = 100
_HEAVY, _LIGHT = 0.25, 0.6  # Depletions. Status is unknown where both are plausible.
_VAGUE = 5  # The top of that interval over its bottom.
_SHORTEST, _UNTOUCHED = 10, 0.9  # Years of catches, and a first depletion.
_WIDE, _HEALTHY = 0.5, 0.4  # A range of depletion, and a depletion.
_SHORT_LIVED = 0.4  # M.
_WIDER = 1.5  # Residuals over the stated error.
_UNLIKELY = 0.01
_FAR = 3  # Standard deviations.
_MUCH_GROWTH = 0.1  # Of biomass.


def status_doubts(assumed: Assumptions, narrowed: Narrowed | None) -> Iterator[Doubt]:
    """Where the 90% interval of today's depletion runs from heavily to lightly fished.

    Or, less gravely, where the data rule out light fishing but leave the interval very wide.
    """
    stated = np.interp(LEVELS, (0, 1), assumed.depletion)
    depletion = stated if narrowed is None else narrowed.after[:, DEPLETION]
    if depletion[0] < _HEAVY and depletion[-1] > _LIGHT:
        sentence = _(
            "The data cannot tell whether this stock is healthy: it may be anywhere from {low} to "
            "{high} of its unfished size."
        )
        advice = _("State a narrower range of depletion, or try each end of it as a model.")
        yield Doubt("status_unknown", Gravity.GRAVE, sentence.format(**_ends(depletion)), advice)
    elif narrowed is not None and depletion[-1] > _VAGUE * depletion[0]:
        sentence = _(
            "The data say little about how far this stock has fallen: it may be anywhere from "
            "{low} to {high} of its unfished size. The risks depend heavily on that."
        )
        advice = _("State a narrower range of depletion, or try each end of it as a model.")
        yield Doubt("status_vague", Gravity.MODERATE, sentence.format(**_ends(depletion)), advice)


def history_doubts(assumed: Assumptions, years: int) -> Iterator[Doubt]:
    """Gravely, if those few catches may have to explain all the stock's fall from unfished."""
    if years < _SHORTEST:
        sentence = _(
            "The catches cover only {count} years, which is unlikely to be the whole history of "
            "the fishery. The stock's size is inferred from them, and may be far out."
        )
        advice = _(
            "Add the earlier catches, however rough, or state the depletion when they begin."
        )
        gravity = Gravity.GRAVE if assumed.first_depletion[1] > _UNTOUCHED else Gravity.MODERATE
        yield Doubt("short_history", gravity, sentence.format(count=years), advice)


def growth_doubts(assumed: Assumptions) -> Iterator[Doubt]:
    missed = float(assumed.missed_growth()[assumed.ages[-1]])
    if assumed.growth_stops and missed > _MUCH_GROWTH:
        sentence = _(
            "Growth stops at age {age}, which leaves out {share} of the unfished stock's weight. "
            "So Fmsy is too high."
        ).format(age=assumed.plus_age, share=numbers.percent(missed))
        advice = _("Set growth_stops=false, unless you are repeating a published model.")
        yield Doubt("growth_cut_short", Gravity.MODERATE, sentence, advice)


def narrowing_doubts(assumed: Assumptions, stock: Stock, narrowed: Narrowed) -> Iterator[Doubt]:
    if narrowed.log_odds_against > _CONFLICT:
        sentence = _(
            "The indices or lengths conflict with the stated depletion, to which the model keeps. "
            "Left free, they put the stock at {low} to {high} of its unfished size today, and at "
            "{first_low} to {first_high} when the catches begin."
        ).format(**_ends(narrowed.free[:, 0]), **_ends(narrowed.free[:, 1], "first_"))
        advice = _("Widen depletion or first_depletion, or check the data.")
        yield Doubt("depletion_conflict", Gravity.GRAVE, sentence, advice)
    if narrowed.distinct < _FEWEST_DISTINCT:
        sentence = _(
            "Too few distinct stocks agree with the indices and lengths, so the futures vary less "
            "than they should."
        )
        advice = _("Widen the ranges, or raise cpue_sd or recruitment_sd.")
        yield Doubt("few_draws", Gravity.GRAVE, sentence, advice)
    typical, is_left_to_data = narrowed.after[len(LEVELS) // 2], np.ptp(assumed.depletion) > _WIDE
    if is_left_to_data and typical[MORTALITY] > _SHORT_LIVED and typical[DEPLETION] > _HEALTHY:
        sentence = _(
            "This stock may be lower than it seems. In short-lived fish, the indices show "
            "recruitment more than fishing, and the model then leans towards a healthy stock."
        )
        advice = _("State a narrower range of depletion, or try each end of it as a model.")
        yield Doubt("short_lived", Gravity.GRAVE, sentence, advice)
    for fit in narrowed.fits:
        yield from _series_doubts(fit, series_label(stock, fit), assumed.cpue_sd)


def series_label(stock: Stock, fit: Fitted) -> str:
    return _("Mean length") if fit.observed.is_length else _(stock.index_label(fit.observed.name))


def _series_doubts(fit: Fitted, name: str, index_sd: float) -> Iterator[Doubt]:
    observed, count = fit.observed, len(fit.residuals)
    most = max(_WIDER**2 * count, scipy.special.chdtri(count, _UNLIKELY))
    if np.square(fit.residuals / observed.sd).sum() > most:
        sentence = _('No stock within the ranges follows the course of "{name}".')
        advice = _("See the fit on the Stock page. Widen the ranges, or check the data.")
        yield Doubt("data_misfit", Gravity.GRAVE, sentence.format(name=name), advice)
    elif not observed.is_length and np.square(fit.residuals).sum() > most * index_sd**2:
        sentence = _(
            '"{name}" is noisier than the model supposes, so rules that read it may do worse '
            "than they seem to."
        )
        advice = _("Set cpue_sd to about {sd:.2f}.").format(sd=fit.residuals.std(ddof=1))
        yield Doubt("index_noisier", Gravity.MODERATE, sentence.format(name=name), advice)
    if observed.level_sd is not None and abs(np.log(fit.scale)) > _FAR * observed.level_error:
        sentence = _(
            "The real mean lengths are {share} of those that growth and selectivity imply."
        ).format(share=numbers.percent(fit.scale))
        advice = _("Check their unit, linf and selection_ages.")
        yield Doubt("length_level", Gravity.GRAVE, sentence, advice)


def _ends(quantiles: Array, prefix: str = "") -> dict[str, str]:
    low, high = (numbers.exact_percent(round(v, 2)) for v in quantiles[[0, -1]].tolist())
    return {f"{prefix}low": low, f"{prefix}high": high}

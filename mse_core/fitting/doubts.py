"""Every reason to doubt a fit of a production model, whenever and however it was made."""

from collections.abc import Iterator

import numpy as np

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.doubts import STATUS_UNKNOWN, Doubt, Gravity, gravest_first
from mse_core.fitting.bayesian.fit import BayesianFit
from mse_core.fitting.draws import Draws
from mse_core.fitting.methods import FitSettings
from mse_core.fitting.stored_warnings import as_doubt
from mse_core.i18n import N_, _
from mse_core.stocks.series import Series

STATE_IT = N_(
    "State the stock's depletion in a recent year and refit, or weigh the hypotheses that the "
    'data allow (on the Stock page, or "mse fit --hypotheses").'
)
_SPELL = 5  # Years over which fishing is averaged.
_LIGHT = 0.5  # F/Fmsy. Schaefer's stock settles at 3/4 of K under it, which a survey can miss.
_LIGHT_SHARE = 0.25
# Where this share of the catch came before the indices, a fainter doubt of its mark is enough.
_UNSEEN, _LIGHT_SHARE_IF_UNSEEN = 0.4, 0.1
_DEPLETED, _THRIVING = 0.5, 1.5  # B/Bmsy.
_REMNANT, _MOST = 0.15, 0.5  # B/Bmsy, and the share of the stock caught in a year.
_VAGUE = 0.3, 0.7  # B/K. A statement that reaches beyond both settles nothing.
_FEW_YEARS = 10
_LATEST = 2  # Years in which a survey of zero sways today's status.


def fit_doubts(
    draws: Draws, fit: FitSettings | None = None, series: Series | None = None
) -> list[Doubt]:
    """Those that were stored with the draws, and those that the draws themselves show."""
    found = [as_doubt(sentence) for sentence in draws.warnings]
    found += _on_capacity(draws)
    if draws.observed is not None:
        surveyed = draws.years[np.isfinite(draws.observed).any(axis=1)]
        stated = fit.depletion if isinstance(fit, BayesianFit) else {}
        found += _on_statements(draws, stated)
        # The indices carry a statement on to today, unless it is from before they began.
        is_anchored = any(
            year >= surveyed[0] and (low >= _VAGUE[0] or high <= _VAGUE[1])
            for year, (low, high) in stated.items()
        )
        if reason := next(_why_unknown(draws, surveyed, is_anchored), ""):
            found.append(Doubt(STATUS_UNKNOWN, Gravity.GRAVE, reason, _(STATE_IT)))
        found += _on_remnant(draws)
        if series is not None:
            found += _on_zeros(draws, series)
    return gravest_first(found)


def _why_unknown(draws: Draws, surveyed: Array, is_anchored: bool) -> Iterator[str]:
    """The most telling reason first."""
    status = draws.next_biomass.sum(axis=0) / draws.bmsy
    if not is_anchored:
        light = np.mean(hardest_fishing(draws) < _LIGHT)
        if light > _LIGHT_SHARE:
            yield _(
                "The catches leave no clear mark on the indices. A large stock that is barely "
                "fished would look like this, but so can a small one that is fished hard."
            )
        unseen = draws.catch[draws.years < surveyed[0]].sum() / draws.catch.sum()
        if unseen > _UNSEEN and light > _LIGHT_SHARE_IF_UNSEEN and np.median(status) > 1:
            yield _(
                "The stock looks healthy, but {share} of all its catch was taken before the "
                "indices begin. It may have been fished down by then, and stayed low."
            ).format(share=numbers.percent(unseen))
        if len(surveyed) < _FEW_YEARS:
            message = _("{count} years of indices are too few to show what fishing has done.")
            yield message.format(count=len(surveyed))
    low, high = np.quantile(status, [0.05, 0.95])
    if low < _DEPLETED and high > _THRIVING:
        message = _(
            "The data allow both a depleted stock and a thriving one: from {low} to {high} of its "
            "most productive size (Bmsy)."
        )
        yield message.format(low=numbers.percent(low), high=numbers.percent(high))


def hardest_fishing(draws: Draws) -> Array:
    """The highest mean F/Fmsy of five successive years, (draws,)."""
    ratio = draws.past_f / draws.fmsy
    spells = np.lib.stride_tricks.sliding_window_view(ratio, min(_SPELL, len(ratio)), axis=0)
    return spells.mean(axis=-1).max(axis=0)


def depletion_in(draws: Draws, year: int) -> Array:
    """B over that year's K, at the start of the year, (draws,)."""
    row = year - draws.years[0]
    return draws.biomass[row].sum(axis=0) / draws.past_k[row].sum(axis=0)


def _on_capacity(draws: Draws) -> Iterator[Doubt]:
    if (change := draws.parameters().get("k_change")) is None:
        return
    low, middle, high = np.quantile(change, [0.025, 0.5, 0.975])
    sentence = _(
        "The fit lets the unfished size (K) change, and puts today's at {middle} of that in {year} "
        "(95% interval {low} to {high}). Reference points use today's K, for past years too."
    ).format(
        year=draws.years[0],
        low=numbers.percent(low),
        middle=numbers.percent(middle),
        high=numbers.percent(high),
    )
    advice = _("A lower K makes the same stock look healthier. Compare it with a fit of steady K.")
    if low < 1 < high:
        advice = _("The data do not show that K changed. Compare it with a fit of steady K.")
    yield Doubt("capacity_changed", Gravity.MODERATE, sentence, advice)


def _on_statements(draws: Draws, stated: dict[int, tuple[float, float]]) -> Iterator[Doubt]:
    for year, (low, high) in stated.items():
        bottom, middle, top = np.quantile(depletion_in(draws, year), [0.025, 0.5, 0.975])
        shares = {"low": low, "high": high, "middle": middle}
        facts = {"year": year} | {name: numbers.percent(share) for name, share in shares.items()}
        if not low <= middle <= high:
            sentence = _(
                "The stock was stated to be at {low} to {high} of its unfished size in {year}, "
                "but the data pull it to {middle}."
            )
            advice = _("Check the statement, and the data. One of them is probably wrong.")
            yield Doubt("depletion_conflict", Gravity.GRAVE, sentence.format(**facts), advice)
        elif np.log(top / bottom) > 0.8 * np.log(high / low):
            sentence = _(
                "The stock's status rests on what was stated of its depletion in {year}. The data "
                "add little to that."
            )
            advice = _("If that is in doubt, refit with another range.")
            yield Doubt("status_stated", Gravity.MODERATE, sentence.format(**facts), advice)


def _on_remnant(draws: Draws) -> Iterator[Doubt]:
    """What the last catch leaves is then the small difference of two uncertain amounts."""
    left = np.median(draws.next_biomass.sum(axis=0) / draws.bmsy)
    taken = np.median(draws.catch[-1].sum() / draws.biomass[-1].sum(axis=0))
    if left < _REMNANT and taken > _MOST:
        sentence = _(
            "The fit has the last catch taking most of a stock that was nearly gone. The stock is "
            "very low, but the model cannot tell how little is left, or how fast it can return."
        )
        advice = _("Check the latest catches and indices, and refit when the next survey is in.")
        yield Doubt("remnant_stock", Gravity.GRAVE, sentence, advice)


def _on_zeros(draws: Draws, series: Series) -> Iterator[Doubt]:
    assert draws.observed is not None
    for name, fitted in zip(draws.index_names, np.isfinite(draws.observed.T), strict=True):
        years = series.years[fitted & (series.indices[name] == 0)]
        if len(years) and years[-1] > draws.last_year - _LATEST:
            sentence = _(
                'Index "{name}" found nothing in {year}. The fit reads that as a steep fall, '
                "which lowers today's status."
            ).format(name=name, year=years[-1])
            advice = _("If the survey failed that year, leave its value blank and refit.")
            yield Doubt("fit_ends_on_zero", Gravity.MODERATE, sentence, advice)

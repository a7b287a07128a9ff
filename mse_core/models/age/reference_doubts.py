"""Warnings about an age-structured Fmsy: one that is a proxy, and one that does not last."""

import numpy as np

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import _
from mse_core.models.age.dynamics import Dynamics
from mse_core.models.age.equilibrium import find_fmsy, settle, steady_numbers
from mse_core.models.age.life import Life
from mse_core.models.age.population import population_of
from mse_core.models.age.recruitment import Recruitment
from mse_core.models.block import Reference

CENTURY = 100
_MANY = 0.1  # Of the futures.
_LASTING = 0.8  # Of Bmsy, on average after a century.
_TYPICAL = 0.7  # The same, in the median future.
_FRACTIONS = np.linspace(1, 0.4, 7)  # Of Fmsy.


def proxy_doubts(life: Life, recruitment: Recruitment, replicates: int) -> list[Doubt]:
    """Where a proxy stands in for Fmsy in any of these replicates, which sample the OM."""
    share = float(find_fmsy(life, recruitment, replicates)[1].mean())
    if share < 0.005:
        return []
    sentence = _(
        "In {share} of futures the yield has no peak, however hard the fishing, so Fmsy is a "
        "proxy: the rate that leaves 40% of spawning per recruit or, if none does, the rate that "
        "gives 80% of the most yield."
    )
    advice = _("Bmsy and MSY are those at that rate. Check the ages of maturity and of capture.")
    gravity = Gravity.MODERATE if share >= _MANY else Gravity.SLIGHT
    return [Doubt("fmsy_proxy", gravity, sentence.format(share=numbers.percent(share)), advice)]


def cliff_doubts(
    life: Life, recruitment: Recruitment, lag: int, luck: Array, points: Reference
) -> list[Doubt]:
    """Where the stock, fished at Fmsy from Bmsy, averages under 80% of Bmsy in years 81 to 100.

    Fmsy comes from an equilibrium, which knows no poor years. Near a hockey stick's breakpoint
    they cost recruits that good years do not give back. `luck` is (CENTURY, replicates).
    """
    fmsy, settled = points.fmsy, settle(life, recruitment, points.fmsy)[1]
    bmsy = np.where(settled > 0, settled, points.bmsy)  # A stated one may lie elsewhere.
    alive = steady_numbers(life, fmsy)
    start = alive * recruitment.recruits(bmsy), np.tile(bmsy, (lag + 1, 1))
    dynamics = Dynamics(life, recruitment, luck, *start, last_f=fmsy)
    shares = _long_run(dynamics, fmsy)[0] / bmsy
    if (share := float(shares.mean())) >= _LASTING:
        return _skew_doubts(float(np.median(shares)))
    best = max(_FRACTIONS, key=lambda fraction: _long_run(dynamics, fraction * fmsy)[1])
    sentence = _(
        "Fishing at Fmsy does not last: with poor years of recruitment, the stock averages only "
        "{share} of Bmsy after a century. So overfishing begins below Fmsy, and MSY is too high."
    ).format(share=numbers.percent(share))
    advice = _(
        "The largest lasting catch comes at about {share} of Fmsy. Judge rules by their risk to "
        "Blim, and check the stock-recruit curve."
    ).format(share=numbers.percent(best))
    return [Doubt("fmsy_does_not_last", Gravity.GRAVE, sentence, advice)]


def _skew_doubts(median: float) -> list[Doubt]:
    if median >= _TYPICAL:
        return []
    sentence = _(
        "Recruitment varies so much that Bmsy is reached only on average: after a century at "
        "Fmsy, the middle future has {share} of it."
    )
    return [
        Doubt("bmsy_is_a_mean", Gravity.MODERATE, sentence.format(share=numbers.percent(median)))
    ]


def _long_run(dynamics: Dynamics, f: Array) -> tuple[Array, float]:
    """Each replicate's mean spawning biomass, and the mean catch, in the last fifth of years."""
    years, replicates = dynamics.luck.shape
    population = population_of(dynamics, replicates)
    biomass, catch = np.empty((2, years, replicates))
    for t in range(years):
        biomass[t] = population.biomass  # Foreseen at the last F, which is this one.
        population.step_at(t, f, catch[t])
    return biomass[-years // 5 :].mean(axis=0), float(catch[-years // 5 :].mean())

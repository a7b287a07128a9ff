"""The checks that every Bayesian fit must pass, or carry a warning."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.fitting.draws import Draws
from mse_core.fitting.priors import Prior
from mse_core.i18n import _

MOST_RHAT = 1.01
LEAST_ESS = 400
_WIDEST_MSY = 20  # The top of the 95% interval over its bottom.
_HIGHEST_DEPLETION = 1.25
_LEVELS = np.linspace(0.005, 0.995, 199)


@dataclass(frozen=True)
class Check:
    warning: str  # Empty if all is well.

    @property
    def passed(self) -> bool:
        return not self.warning


@dataclass(frozen=True)
class Convergence(Check):
    rhat: dict[str, float]
    ess: dict[str, float]  # Bulk effective sample size.


@dataclass(frozen=True)
class PriorAndPosterior(Check):
    """Both as quantiles at the same levels. It fails where draws pile on a bound."""

    name: str
    levels: Array
    prior: Array
    posterior: Array
    narrowing: float  # The posterior's 90% interval over the prior's, in logs: 1 is no news.


def traces(draws: Draws) -> dict[str, Array]:
    """The draws of each parameter that varies, as (chains, draws). A bootstrap is one chain."""
    return {
        name: values.reshape(max(draws.chains, 1), -1)
        for name, values in draws.parameters().items()
        if np.ptp(values) > 1e-5 * values.max()  # A fixed MSY still varies by rounding.
    }


def convergence(draws: Draws) -> Convergence:
    """Rank-normalised split R-hat and bulk effective sample size of each parameter that varies.

    It fails if an R-hat is over MOST_RHAT or a size under LEAST_ESS. A bootstrap has neither.
    """
    chains = traces(draws) if draws.chains else {}
    if not chains:
        return Convergence("", {}, {})
    from arviz_stats.base import array_stats  # Slow to import.

    stacked = np.array(list(chains.values()), float)
    with np.errstate(divide="ignore", invalid="ignore"):  # A chain may not have moved at all.
        rhats = np.nan_to_num(array_stats.rhat(stacked), nan=99, posinf=99)
        sizes = np.nan_to_num(array_stats.ess(stacked))
    rhat, ess = (dict(zip(chains, found.tolist(), strict=True)) for found in (rhats, sizes))
    warning = ""
    if poor := [name for name in chains if rhat[name] > MOST_RHAT or ess[name] < LEAST_ESS]:
        warning = _(
            "The fit did not converge for {names} (R-hat up to {rhat:.3f}, as few as {ess:.0f} "
            "effective draws). Do not rely on it: allow more time, or narrow the priors."
        ).format(names=", ".join(poor), rhat=rhats.max(), ess=sizes.min())
    return Convergence(warning, rhat, ess)


class HasPriors(Protocol):
    def priors(self, index_names: tuple[str, ...], observed: Array | None) -> dict[str, Prior]: ...


def priors_against_posteriors(draws: Draws, fit: HasPriors) -> list[PriorAndPosterior]:
    """Prior and posterior quantiles, from 0.5% to 99.5%, of each parameter that is not fixed.

    `narrowing` is ln(q95 / q05) of the posterior over that of the prior.
    """
    values, found = draws.parameters(), []
    for name, prior in fit.priors(draws.index_names, draws.observed).items():
        if prior.is_fixed:
            continue
        before, after = prior.quantile(_LEVELS), np.quantile(values[name], _LEVELS)
        narrowing = float(np.log(after[-10] / after[9]) / np.log(before[-10] / before[9]))
        warning = ""
        if (bound := _crowded_bound(prior, values[name])) is not None:
            warning = _(
                "The estimate of {name} piles up at its bound of {bound:g}, so the bound is "
                "shaping the result."
            ).format(name=name, bound=bound)
        found.append(PriorAndPosterior(warning, name, _LEVELS, before, after, narrowing))
    return found


def _crowded_bound(prior: Prior, values: Array) -> float | None:
    """A bound beside which a fifth of the draws lie clearly closer than the middle fifth do."""
    scale = np.asarray if prior.form == "uniform" else np.log
    first, second, third, fourth = scale(np.quantile(values, [0.2, 0.4, 0.6, 0.8]))
    is_really_zero = prior.form == "uniform" and prior.bounds[0] <= 1e-3 * prior.bounds[1]
    for bound, nearest in ((None if is_really_zero else prior.low, first), (prior.high, fourth)):
        if bound and abs(scale(bound) - nearest) < 0.75 * (third - second):
            return bound
    return None


def precision(draws: Draws) -> Check:
    """Fails if the 95% interval of MSY spans more than a factor of 20."""
    low, high = np.quantile(draws.parameters()["msy"], [0.025, 0.975])
    if high <= _WIDEST_MSY * low:
        return Check("")
    message = _("The data say little about MSY: it could be from {low} to {high}.")
    return Check(message.format(low=numbers.amount(low), high=numbers.amount(high)))


def plausibility(draws: Draws) -> Check:
    """Fails if median B/K at the start of the last year is above 1.25.

    Process error alone can carry a stock far above K, where its reference points mean little.
    """
    depletion = np.median(draws.biomass[-1].sum(axis=0) / draws.k.sum(axis=0))
    if depletion <= _HIGHEST_DEPLETION:
        return Check("")
    message = _(
        "The fit puts the stock at {times:.1f} times its carrying capacity. It explains the rise "
        "in the indices by luck and not by growth, so its status is doubtful."
    )
    return Check(message.format(times=depletion))

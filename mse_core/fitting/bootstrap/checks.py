"""Reasons to refuse a bootstrap fit, or to doubt one."""

from collections.abc import Iterator

import numpy as np
import scipy

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.fitting.draws import Draws
from mse_core.fitting.least_squares import Problem, Solution
from mse_core.i18n import _
from mse_core.stocks.series import Series

FEWEST_PER_INDEX = 3
FEWEST_YEARS = 6
_SHORT = 15
_NAMES = ("MSY", "K", "B1/K")


def check_data(series: Series, indices: dict[str, Array]) -> None:
    """Raise InputError unless the catches and `indices`, each (years,), can support a fit."""
    if not indices:
        raise InputError(_("A fit needs at least one index of abundance."))
    if (bad := ~(np.isfinite(series.catch) & (series.catch >= 0))).any():
        message = _("A fit needs a catch of 0 or more in every year, and {year} has none.")
        raise InputError(message.format(year=series.years[bad][0]))
    if not series.catch.any():
        raise InputError(_("Every catch is 0, so nothing shows how large the stock is."))
    for name, values in indices.items():
        if (bad := (values < 0) | np.isinf(values)).any():
            message = _('Index "{name}" must be 0 or more in {year}. Leave that value blank.')
            raise InputError(message.format(name=name, year=series.years[bad][0]))
        if (count := np.isfinite(values).sum()) < FEWEST_PER_INDEX:
            message = _(
                'Index "{name}" has {count} values in the chosen years of catch, and needs'
                " {fewest}. Add values, or leave it out."
            )
            raise InputError(message.format(name=name, count=count, fewest=FEWEST_PER_INDEX))
        if np.nanmin(values) == np.nanmax(values):
            message = _('Index "{name}" never changes, so it cannot show what fishing does.')
            raise InputError(message.format(name=name))
    surveyed = np.isfinite(list(indices.values())).any(axis=0)
    if surveyed.sum() < FEWEST_YEARS:
        message = _("The indices cover {count} years, and a fit needs at least {fewest}.")
        raise InputError(message.format(count=surveyed.sum(), fewest=FEWEST_YEARS))
    if not series.catch[: np.flatnonzero(surveyed)[-1] + 1].any():
        raise InputError(_("The indices end before the catches begin, so they show no fishing."))


def doubts(problem: Problem, optima: Solution, refits: Solution, draws: Draws) -> tuple[str, ...]:
    """Warnings of weak data, of a search that hit a bound or did not settle, and of odd results.

    `optima` are the fits to the real data, best first, and `refits` those to the resamples.
    """
    return (*_on_data(problem, optima), *_on_search(problem, optima, refits), *_on_result(draws))


def _on_data(problem: Problem, optima: Solution) -> Iterator[str]:
    logs = problem.log_indices[..., 0]
    if (years := np.isfinite(logs).any(axis=1).sum()) < _SHORT:
        message = _("The indices cover only {count} years: the intervals are likely too narrow.")
        yield message.format(count=years)
    # An F test against a stock that never changed.
    flat = problem.weights @ np.nansum((logs - np.nanmean(logs, axis=0)) ** 2, axis=0)
    free = max((problem.low < problem.high).sum(), 1)
    freedom = np.isfinite(logs).sum() - len(problem.weights) - free
    if flat < optima.misfit[0] * (1 + scipy.stats.f.ppf(0.99, free, freedom) * free / freedom):
        yield _("The model follows the indices little better than a flat line. Do not rely on it.")


def _on_search(problem: Problem, optima: Solution, refits: Solution) -> Iterator[str]:
    shares = problem.at_bound(refits.theta).mean(axis=1)
    for name, on_bound, share in zip(
        _NAMES, problem.at_bound(optima.theta)[:, 0], shares, strict=True
    ):
        if on_bound:
            message = _("{name} is at a bound: the bound sets it, and not the data.")
            yield message.format(name=name)
        elif share > 0.05:
            message = _(
                "{name} is at a bound in {share:.0%} of refits, which narrows its interval."
            )
            yield message.format(name=name, share=share)
    if not optima.converged[0]:
        yield _("The search for the best fit did not settle. Try narrower bounds.")
    if (share := 1 - refits.converged.mean()) > 0.01:
        yield _("{share:.0%} of refits did not settle.").format(share=share)
    count = np.isfinite(problem.log_indices).sum()
    if len(optima.misfit) > 1 and optima.misfit[1] < optima.misfit[0] * np.exp(3.84 / count):
        message = _("Another fit is nearly as good, with MSY {msy}, K {k} and B1/K {first}.")
        msy, k, first = map(numbers.amount, np.exp(optima.theta[:, 1]))
        yield message.format(msy=msy, k=k, first=first)


def _on_result(draws: Draws) -> Iterator[str]:
    if (r := np.median(draws.r)) > 2:
        yield _("The growth rate r is {r:.3g}, too high for most fish. Check K.").format(r=r)
    parameters = draws.parameters()
    for name, key in (("MSY", "msy"), ("K", "k")):
        low, high = np.quantile(parameters[key], [0.025, 0.975])
        if high > 10 * low:
            message = _("The data say little of {name}: refits run from {low} to {high}.")
            yield message.format(name=name, low=numbers.amount(low), high=numbers.amount(high))

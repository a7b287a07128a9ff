"""How well a fit describes its data. Each result has `passed`, and a `warning` if it did not.

They serve both kinds of fit, and need draws whose data were not withheld. R-hat, traces and the
priors are in checks.py; the retrospective peel is in retrospective.py.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import scipy

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.fitting.checks import Check
from mse_core.fitting.draws import Draws
from mse_core.fitting.surplus import expected_biomasses
from mse_core.i18n import _

BAND = (0.025, 0.5, 0.975)
_SIGNIFICANT = 0.05
_COMPARED = ("r", "k", "msy", "b_bmsy", "f_fmsy")


@dataclass(frozen=True)
class IndexResiduals(Check):
    """It fails where residuals of one sign come in too few runs to be chance."""

    name: str
    years: Array
    observed: Array  # NaN where missing.
    fitted: Array  # (BAND, years)
    residuals: Array  # Log of observed over the median fit.
    runs_p: float | None  # None where there are too few values to test.
    p_smaller: Array  # The chance that a value simulated from the fit is below the observed one.


@dataclass(frozen=True)
class SurplusProduction:
    years: Array
    surplus: Array  # (BAND, years)
    catch: Array


@dataclass(frozen=True)
class ProcessResiduals(Check):
    years: Array  # The year that each deviate leads into.
    deviates: Array  # (BAND, years)
    drift_p: float  # The chance that pure noise would have a higher mean in the surveyed years.


@dataclass(frozen=True)
class PredictiveCheck(Check):
    """The chance that data simulated from the fit stray further from it than the real data."""

    p_values: dict[str, float]  # By index.
    overall: float


@dataclass(frozen=True)
class Deviance:
    dic: float
    effective_parameters: float  # Half the variance of the deviance, given the states.


@dataclass(frozen=True)
class Comparison(Check):
    """It fails where one fit's median lies outside the 95% interval of the first."""

    estimates: dict[str, dict[str, Array]]  # By fit and parameter, at BAND.
    dic: dict[str, float]  # Only of the Bayesian fits to the same data as the first.


def index_fits(draws: Draws) -> list[IndexResiduals]:
    """For each index, the fitted qB, the residuals ln(observed / median fit), and their runs test.

    B is the biomass at the start of the year, or the year's mean in a continuous-time fit. An
    observation's predictive p is the mean over draws of Phi(its standardised log residual).
    """
    found = []
    for at, name in enumerate(draws.index_names):
        observed, fitted = _observed(draws)[:, at], np.quantile(_predicted(draws, at), BAND, axis=1)
        residuals = np.log(observed / fitted[1])
        p, warning = runs_test(residuals[np.isfinite(residuals)]), ""
        if p is not None and p < _SIGNIFICANT:
            warning = _(
                'Index "{name}" stays above or below the fit for years on end, so the model '
                "misses a trend in it."
            ).format(name=name)
        smaller = np.full(len(observed), np.nan)
        smaller[np.isfinite(observed)] = scipy.special.ndtr(_standardised(draws, at)[0]).mean(
            axis=1
        )
        found.append(
            IndexResiduals(warning, name, draws.years, observed, fitted, residuals, p, smaller)
        )
    return found


def surplus_production(draws: Draws) -> SurplusProduction:
    """What the stock added in each year but the last, luck included: B[t+1] - B[t] + C[t]."""
    _observed(draws)
    catch = draws.catch[:-1].sum(axis=1)
    surplus = np.diff(draws.biomass.sum(axis=1, dtype=float), axis=0) + catch[:, None]
    return SurplusProduction(draws.years[:-1], np.quantile(surplus, BAND, axis=1), catch)


def runs_test(residuals: Array) -> float | None:
    """The exact one-sided p-value of the Wald-Wolfowitz runs test on the residuals' signs.

    It is the chance of this few runs, or fewer, if their order were random. `residuals` are in
    time order, without NaN. None unless there are at least two of each sign.
    """
    signs = residuals > 0
    above, below = int(signs.sum()), int((~signs).sum())
    if min(above, below) < 2:
        return None

    def orders(ups: int, downs: int) -> int:
        return math.comb(above - 1, ups - 1) * math.comb(below - 1, downs - 1)

    runs = range(2, 2 + int((signs[1:] != signs[:-1]).sum()))
    ways = sum(orders(n // 2, n - n // 2) + orders(n - n // 2, n // 2) for n in runs)
    return ways / math.comb(above + below, above)


def process_residuals(draws: Draws) -> ProcessResiduals | None:
    """Yearly process deviates, ln(B / expected B) of all areas together, and a test of drift.

    For the n deviates between the first and last surveyed years, `drift_p` is the mean over draws
    of Phi(-sum(deviates) / (process_sd sqrt(n))). It fails outside 0.05 to 0.95. None for a
    continuous-time fit, which has no process error.
    """
    surveyed = np.flatnonzero(np.isfinite(_observed(draws)).any(axis=1))
    if draws.is_continuous:
        return None

    before, catch = draws.biomass[:-1], draws.catch[:-1, :, None]
    expected = expected_biomasses(before, catch, draws.r, draws.past_k[:-1], draws.shape - 1.0)
    deviates = np.log(draws.biomass[1:].sum(axis=1) / expected.sum(axis=1))
    informed = deviates[surveyed[0] : surveyed[-1]] / draws.process_sd
    p = float(scipy.special.ndtr(-informed.sum(axis=0) / np.sqrt(len(informed))).mean())
    warning = ""
    if _is_extreme(p):
        warning = _(
            "Natural variation pushes the stock mostly one way, so something other than fishing "
            "and steady growth has been driving it."
        )
    return ProcessResiduals(warning, draws.years[1:], np.quantile(deviates, BAND, axis=1), p)


def predictive_check(draws: Draws) -> PredictiveCheck:
    """Posterior predictive p-values, for each index and for all together.

    Each is the mean over draws of P(chi-squared with n degrees of freedom > sum of z^2), for the
    n standardised log residuals z. It fails if an index's is outside 0.05 to 0.95.
    """
    scores = [_standardised(draws, at)[0] for at in range(len(draws.index_names))]
    *each, overall = (
        float(scipy.special.chdtrc(len(z), np.sum(z**2, axis=0)).mean())
        for z in (*scores, np.vstack(scores))
    )
    p_values, warning = dict(zip(draws.index_names, each, strict=True)), ""
    if odd := [name for name, p in p_values.items() if _is_extreme(p)]:
        warning = _(
            "The scatter in {names} is unlike what the model would produce. Check the prior on "
            "its sd."
        ).format(names=", ".join(odd))
    return PredictiveCheck(warning, p_values, overall)


def deviance(draws: Draws) -> Deviance | None:
    """The deviance information criterion, DIC = mean(D) + var(D) / 2. None for a bootstrap.

    D is -2 log likelihood of the log indices, given a draw's parameters and biomasses.
    """
    if not draws.chains:
        return None
    parts = (_standardised(draws, at) for at in range(len(draws.index_names)))
    total = np.vstack([z**2 + np.log(2 * np.pi * variance) for z, variance in parts]).sum(axis=0)
    return Deviance(float(total.mean() + total.var() / 2), float(total.var() / 2))


def compare_fits(fits: Mapping[str, Draws]) -> Comparison:
    """The 2.5%, 50% and 97.5% quantiles of r, K, MSY, B/Bmsy and F/Fmsy under each fit, and DICs.

    `fits` are by label. The first is the one that the others are judged against.
    """
    estimates, dic, first = {}, {}, next(iter(fits.values()))
    for label, draws in fits.items():
        values = draws.parameters()
        estimates[label] = {n: np.quantile(values[n], BAND) for n in _COMPARED if n in values}
        for name, status in draws.withheld.status.items() if draws.withheld else ():
            estimates[label][name] = np.array([status["q025"], status["median"], status["q975"]])
        if draws.withheld or first.withheld:
            continue
        is_alike = np.array_equal(_observed(draws), _observed(first), equal_nan=True)
        if is_alike and (found := deviance(draws)):
            dic[label] = found.dic
    original, warning = next(iter(estimates.values())), ""
    moved = [
        name
        for name, (low, _median, high) in original.items()
        if any(not 0.999 * low <= other[name][1] <= 1.001 * high for other in estimates.values())
    ]
    if moved:
        message = _("The fits disagree on {names}, so the answer depends on what is assumed.")
        warning = message.format(names=", ".join(moved))
    return Comparison(warning, estimates, dic)


def _is_extreme(p: float) -> bool:
    return not _SIGNIFICANT <= p <= 1 - _SIGNIFICANT


def _observed(draws: Draws) -> Array:
    if draws.observed is None:
        raise InputError(_("This needs the data that were fitted, which this stock lacks."))
    return draws.observed


def _predicted(draws: Draws, index: int) -> Array:
    """(years, draws)"""
    biomass = draws.index_areas[index] @ draws.biomass.astype(float)
    if draws.f is not None:
        # The index is of mean biomass, which is catch over F wherever there was fishing.
        midway = (biomass + np.vstack([biomass[1:], draws.next_biomass])) / 2
        biomass = np.divide(draws.catch, draws.f, out=midway, where=draws.f > 0)
    return draws.q[index] * biomass


def _standardised(draws: Draws, index: int) -> tuple[Array, Array]:
    """An index's residuals over their sds, and their variances: both (observations, draws)."""
    observed = _observed(draws)[:, index]
    seen = np.isfinite(observed)
    errors = np.zeros_like(observed)
    if draws.standard_errors is not None:
        errors = draws.standard_errors[:, index]
    variance = draws.sd[index].astype(float) ** 2 + errors[seen, None] ** 2
    residuals = np.log(observed[seen, None] / _predicted(draws, index)[seen])
    return residuals / np.sqrt(variance), variance

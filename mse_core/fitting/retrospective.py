"""Would the fit have told the same story a few years ago?"""

from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array
from mse_core.errors import InputError, located
from mse_core.fitting.bayesian.capacity import can_tell
from mse_core.fitting.bayesian.fit import BayesianFit
from mse_core.fitting.bayesian.observations import observations
from mse_core.fitting.checks import LEAST_ESS, Check, convergence
from mse_core.fitting.draws import Draws
from mse_core.fitting.methods import FitSettings, run_fits
from mse_core.i18n import _
from mse_core.progress import Progress, silent
from mse_core.stocks.series import Series

USUAL_RHO = (-0.15, 0.2)  # For long-lived species (Hurtado-Ferro et al. 2015).


@dataclass(frozen=True)
class Peel:
    """Medians by year, from a fit to the data up to the last of `years`."""

    years: Array
    b_bmsy: Array
    f_fmsy: Array


@dataclass(frozen=True)
class Retrospective(Check):
    peels: list[Peel]  # The full fit, then each with a year less.
    rho: dict[str, float]  # Mohn's rho of b_bmsy, and of f_fmsy if those years were fished.


def retrospective(
    series: Series,
    fit: FitSettings,
    draws: Draws,
    peels: int = 5,
    seed: int = 1,
    progress: Progress = silent,
) -> Retrospective:
    """Refit without the last 1, 2, ... `peels` years, and measure the revisions by Mohn's rho.

    `draws` are from `fit` to the whole series. It fails if a refit does not converge, or if rho
    of B/Bmsy is outside USUAL_RHO (Hurtado-Ferro et al. 2015).
    """
    if not 0 < peels < len(series.years):
        raise InputError(_("peels must be at least 1, and fewer than the years of data."), "peels")
    if isinstance(fit, BayesianFit):
        fit = fit.changed({"effective_draws": LEAST_ESS})
    found, warnings = [_peel(draws)], []
    years = range(draws.last_year - 1, draws.last_year - 1 - peels, -1)
    refits = run_fits([(_until(fit, series, y), series.until(y)) for y in years], seed, progress)
    for year in years:
        with located(_("With data to {year}").format(year=year)):
            earlier = next(refits)
        found.append(_peel(earlier))
        if not convergence(earlier).passed:
            warnings.append(_("The fit to {year} did not converge.").format(year=year))
    rho = mohns_rho(found)
    if not USUAL_RHO[0] <= rho["b_bmsy"] <= USUAL_RHO[1]:
        message = _(
            "Earlier fits put the stock's status {rho:+.0%} from where this one puts it in the "
            "same years. The latest estimate may be revised in the same way."
        )
        warnings.append(message.format(rho=rho["b_bmsy"]))
    return Retrospective(" ".join(warnings), found, rho)


def _until(fit: FitSettings, series: Series, year: int) -> FitSettings:
    """Without what is stated of later years, or a change in K that could not yet be seen."""
    if not isinstance(fit, BayesianFit):
        return fit
    if fit.k_change_year is not None:
        surveyed = series.years[np.isfinite(observations(fit, series).values).any(axis=1)]
        if not can_tell(fit.k_change_year, surveyed[surveyed <= year]):
            fit = fit.changed({"k_change_year": None, "k_change": None})
    return fit.changed({"depletion": {y: ends for y, ends in fit.depletion.items() if y <= year}})


def mohns_rho(peels: list[Peel]) -> dict[str, float]:
    """Mohn's rho of B/Bmsy and F/Fmsy: the mean over peels of X_peel(T) / X_full(T) - 1.

    T is the peel's last year, and `peels[0]` is the full fit. A year in which X_full is 0 is
    skipped, and a ratio with no year left is left out.
    """
    rho = {n: mean_revision([getattr(peel, n) for peel in peels]) for n in ("b_bmsy", "f_fmsy")}
    return {name: value for name, value in rho.items() if value is not None}


def mean_revision(series: list[Array]) -> float | None:
    """Mohn's rho of one quantity, from the full fit's yearly values and then the shorter fits'."""
    full, *shorter = series
    errors = [s[-1] / full[len(s) - 1] - 1 for s in shorter if full[len(s) - 1] > 0]
    return float(np.mean(errors)) if errors else None


def _peel(draws: Draws) -> Peel:
    """Against each year's own Bmsy, or a real change in K would count as a revision."""
    bmsy = draws.bmsy * (1 if draws.k_shares is None else draws.k_shares)
    ratios = draws.biomass.sum(axis=1) / bmsy, draws.past_f / draws.fmsy
    return Peel(draws.years, *(np.median(ratio, axis=1) for ratio in ratios))

"""Running several chains until they agree."""

import time
from dataclasses import replace

import numpy as np

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.fitting import checks
from mse_core.fitting.bayesian.chain import Chain
from mse_core.fitting.bayesian.observations import Observations, observations
from mse_core.fitting.bayesian.problem import (
    GROWTH,
    PROCESS_SD,
    SHAPE,
    K,
    Problem,
    growth_rate,
    log_msy,
)
from mse_core.fitting.bayesian.settings import BayesianSettings
from mse_core.fitting.draws import Draws, bmsy_share
from mse_core.fitting.surplus import expected_biomasses
from mse_core.i18n import _
from mse_core.progress import Progress, silent
from mse_core.stocks.series import Series

CHAINS = 4
_KEPT = 1000  # The most draws kept from a chain.
_BATCH = 5  # Draws from each chain between reports, at which a server may pause the fit.
_WARM_UP = ((50, 0.4), (50, 0.3), (100, 0.15), (200, 0.05))  # Sweeps, and the rate of learning.


class BayesianFit(BayesianSettings):
    def run(self, series: Series, seed: int = 1, progress: Progress = silent) -> Draws:
        return sample_posterior(self, series, seed, progress)


def sample_posterior(fit: BayesianSettings, series: Series, seed: int, progress: Progress) -> Draws:
    """Up to 4,000 joint posterior draws of the state-space production model, with any warnings.

    B[t+1] = expected_biomass(B[t], C[t]) exp(e) and ln I[t] = ln(q B[t]) + v, where e and v are
    normal with mean 0 and variances process_sd^2 and sd^2 + se^2. Four chains run until they
    converge with `fit.effective_draws`, or until `fit.time_limit` seconds have passed.
    """
    data = observations(fit, series)
    problem = pose(fit, data, series.years)
    priors = fit.sampled(data.names, data.values, series.years)
    chains = []
    for rng in np.random.default_rng(seed).spawn(CHAINS):
        guess = [prior.quantile(rng.uniform(0.2, 0.8)) for prior in priors.values()]
        chains.append(Chain(problem, np.log(guess), rng))
    progress(0, _("Preparing the sampler, which is slow the first time"))
    chains[0].sweep()  # Any compiling happens here, before the clock starts.
    began = time.perf_counter()

    def report(message: str) -> float:
        """Tell the caller, and return the share of the time limit that has passed."""
        nonlocal began
        spent = time.perf_counter() - began
        passed = spent / fit.time_limit
        progress(min(passed, 1) ** 0.4, message)  # Most fits end long before the limit.
        began = time.perf_counter() - spent  # A server may have kept the fit waiting there.
        return passed

    for sweeps, learning in _WARM_UP:
        for chain in chains:
            if report(_("Warming up")) < 1:
                chain.warm(sweeps, learning)
    _check_bounds(problem, chains)

    # Each round doubles the run. Once there are enough draws, it keeps every second one.
    kept: list[list[Array]] = []
    wanted, thinning, is_late = _KEPT // 2, 1, False
    while True:
        while len(kept) < wanted and not is_late:
            kept += [[chain.draw(thinning) for chain in chains] for _draw in range(_BATCH)]
            is_late = report(_("Sampling until the chains agree")) >= 1
        draws = _draws(problem, data, np.array(kept), int(series.years[-1]), fit.areas)
        mixing = checks.convergence(draws)
        if is_late or (mixing.passed and min(mixing.ess.values()) >= fit.effective_draws):
            break
        if wanted == _KEPT:
            kept, thinning = kept[1::2], 2 * thinning
        wanted = _KEPT
    doubts = [mixing, *checks.priors_against_posteriors(draws, fit), checks.precision(draws)]
    doubts.append(checks.plausibility(draws))
    warnings = (*data.warnings, *(doubt.warning for doubt in doubts if not doubt.passed))
    return replace(draws, warnings=warnings, seconds=time.perf_counter() - began)


def pose(fit: BayesianSettings, data: Observations, years: Array) -> Problem:
    """The data and priors as the plain arrays that the sampler's kernels take."""
    priors = fit.sampled(data.names, data.values, years)

    def places(kind: str) -> Array:
        return np.array([list(priors).index(f"{kind}.{fit.owner(kind, n)}") for n in data.names])

    sees = data.index_areas
    return Problem(
        catch=data.catch,
        log_index=np.log(data.values),
        variance=data.standard_errors**2,
        area=np.where(sees.all(axis=1), -1, sees.argmax(axis=1)),
        q_at=places("q"),
        sd_at=places("sd"),
        priors=np.array([prior.terms() for prior in priors.values()]),
        max_r=0.0 if fit.r else fit.max_r,
        msy_prior=np.array([fit.msy.terms()] if fit.r and fit.msy else []).reshape(-1, 6),
        stated=fit.stated_depletion(years),
        catch_change=_yearly_changes(data.catch.sum(axis=1) * fit.catch_follows_stock),
        link=np.array([0.8, 0.2]),
        k_basis=fit.k_changes(years).basis,
    )


def _yearly_changes(catch: Array) -> Array:
    """ln C[t] - ln C[t-1], (years,). NaN in the first year, and where either catch is 0."""
    return np.diff(np.log(np.where(catch > 0, catch, np.nan)), prepend=np.nan)


def _check_bounds(problem: Problem, chains: list[Chain]) -> None:
    areas = problem.catch.shape[1]
    if 0 < problem.max_r < max(growth_rate(c.theta, areas, problem.max_r) for c in chains):
        message = _("The priors on msy and k leave no r under max_r. Check that their units agree.")
        raise InputError(message, "msy")
    for low, high in problem.msy_prior[:, 4:]:
        if not all(low <= log_msy(chain.theta, areas) <= high for chain in chains):
            message = _("No r and k within their bounds give an msy within its own. Widen one.")
            raise InputError(message, "msy")


def _draws(
    problem: Problem,
    data: Observations,
    kept: Array,
    last_year: int,
    names: tuple[str, ...],
) -> Draws:
    """`kept` is (draws, chains, what Chain.draw returns)."""
    (years, areas), count = data.catch.shape, len(problem.priors)
    rows = kept.transpose(2, 1, 0).reshape(kept.shape[2], -1)
    values, biomass = np.exp(rows[:count]), rows[count:].reshape(years, areas, -1)
    k, shape, r = values[K : K + areas], values[SHAPE].round(12), values[GROWTH]
    if problem.max_r:
        r = r * shape / (k.sum(axis=0) * bmsy_share(shape))
    changes = rows[count - problem.k_basis.shape[1] : count]
    return Draws(
        last_year=last_year,
        biomass=biomass,
        catch=data.catch,
        r=r,
        k=k,
        shape=shape,
        process_sd=values[PROCESS_SD],
        first_depletion=values[K + areas : K + 2 * areas],
        next_biomass=expected_biomasses(biomass[-1], data.catch[-1, :, None], r, k, shape - 1),
        index_names=data.names,
        index_areas=data.index_areas,
        q=values[problem.q_at],
        sd=values[problem.sd_at],
        observed=data.values,
        standard_errors=data.standard_errors,
        area_names=names,
        chains=CHAINS,
        k_shares=np.exp(problem.k_basis @ changes) if len(changes) else None,
    )

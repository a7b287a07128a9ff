"""Fitting the catch-at-age model, from the data to draws from its posterior."""

from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.fitting.catch_at_age.choosing import most_flexible, open_terms, simplest
from mse_core.fitting.catch_at_age.data import AgeData
from mse_core.fitting.catch_at_age.model import Estimate, Model
from mse_core.fitting.catch_at_age.sampling import CHAINS, Chains
from mse_core.fitting.catch_at_age.search import minima
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings
from mse_core.fitting.catch_at_age.support import check_support
from mse_core.fitting.catch_at_age.weighting import reweighted
from mse_core.i18n import _
from mse_core.progress import Progress, silent

MOST_RHAT = 1.05
_THINNINGS = (2, 8, 24)


@dataclass(frozen=True)
class Posterior:
    draws: Array  # (parameters, draws), for `Model.course`.
    rhat: float  # The highest among the first and last spawning biomass, the last F, and the curve.


def find_modes(data: AgeData, asked: CatchAtAgeSettings) -> list[Estimate]:
    """The best fit, and then any other local ones. Their model's settings leave nothing open.

    Raises InputError if the data cannot support a fit.
    """
    check_support(data, asked)
    model = Model(data, most_flexible(data, asked))
    terms = open_terms(model, asked)
    estimate = reweighted(simplest(reweighted(_settled(minima(model))[0], terms), asked), terms)
    return _settled(minima(estimate.model, estimate.point))


def sample(estimate: Estimate, seed: int = 1, progress: Progress = silent) -> Posterior:
    """Given its weights. Chains that disagree are run for longer."""
    chains = Chains(estimate, seed)
    for thinning in _THINNINGS:
        draws = chains.run(thinning, progress).reshape(len(estimate.point), -1)
        course = estimate.model.course(draws)
        watched = np.log([*course.ssb[[0, -1]], course.f[-1].max(axis=0), course.scale])
        if (rhat := _split_rhat(watched.reshape(len(watched), -1, CHAINS))) < MOST_RHAT:
            break
    return Posterior(draws, rhat)


def _settled(found: list[Estimate]) -> list[Estimate]:
    if not found:
        message = _(
            "No one stock history fits these data best: the search did not settle from any start. "
            "Check the units, and that the surveys and the ages belong to the same years."
        )
        raise InputError(message)
    return found


def _split_rhat(values: Array) -> float:
    """The highest of Gelman and Rubin's, over (quantities, draws, chains), each cut in half."""
    halves = np.concatenate(np.split(values, 2, axis=1), axis=2)
    within, between = (
        halves.var(axis=1, ddof=1).mean(axis=1),
        halves.mean(axis=1).var(axis=1, ddof=1),
    )
    return float(np.sqrt(1 - 1 / halves.shape[1] + (between / (within + 1e-12)).max()))

"""Sampling a posterior by sequential Monte Carlo, where the prior is standard normal.

A population from the prior meets the likelihood in steps, as likelihood^power with the power
rising to 1. After each step it is resampled, and Metropolis moves part the copies again. The whole
population is simulated in one call, which suits a model that is quick only in bulk.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from mse_core.arrays import Array

_KEPT = 0.5  # The effective share of the population that one step leaves.
_MOST_STEPS, _MOST_MOVES = 25, 12
_ENOUGH, _ENOUGH_AT_LAST = 0.35, 0.6  # Effective shares at which the moves stop.
_ACCEPTANCE = 0.3


@dataclass(frozen=True)
class Particles:
    """The last axis of each array is the population."""

    z: Array  # (parameters, ·)
    log_likelihood: Array  # -inf where the model has no solution.
    residuals: Array  # (observations, ·), scaled so that their squares shape the likelihood.
    hint: Array  # Anything positive that speeds the model's next run nearby, such as a root.

    def take(self, chosen: Array) -> "Particles":
        return Particles(*(values.take(chosen, axis=-1) for values in vars(self).values()))

    def replaced(self, where: Array, new: "Particles") -> "Particles":
        pairs = zip(vars(new).values(), vars(self).values(), strict=True)
        return Particles(*(np.where(where, *pair) for pair in pairs))


# From parameters, and a guess at their hints.
Model = Callable[[Array, Array], Particles]


@dataclass(frozen=True)
class Posterior:
    particles: Particles
    log_evidence: float  # Of the mean likelihood, over the part of the prior that has a solution.
    distinct: float  # How many independent draws the population is worth; 0 if it never arrived.


def temper(model: Model, prior: Particles, watched: int, random: np.random.Generator) -> Posterior:
    """The posterior, from a `prior` population.

    Copies count as parted by how little their likelihood and their first `watched` parameters still
    correlate with those before the moves.
    """
    count = len(prior.hint)
    particles = prior.take(np.flatnonzero(np.isfinite(prior.log_likelihood)))
    power, evidence, stride, copies = 0.0, 0.0, 0.6, count / len(particles.hint)
    for _step in range(_MOST_STEPS):
        best = particles.log_likelihood.max()
        rise = _rise(particles.log_likelihood - best, 1 - power)
        weights = np.exp(rise * (particles.log_likelihood - best))
        power, evidence = power + rise, evidence + rise * best + np.log(weights.mean())
        is_last = power > 1 - 1e-9
        proposal = _Proposal.around(particles, weights / weights.sum(), power)
        places = (np.arange(count) + 0.5) / count * weights.sum()
        particles = copied = particles.take(np.searchsorted(np.cumsum(weights), places))
        others = copies / _effective_share(weights) - 1
        for _move in range(_MOST_MOVES * (4 if is_last else 1)):
            particles, accepted = proposal.move(model, particles, power, stride, random)
            stride = float(np.clip(stride * np.exp(2 * (accepted - _ACCEPTANCE)), 0.02, 1))
            copies = 1 + others * _likeness(copied, particles, watched, proposal.variance)
            if 1 / copies >= (_ENOUGH_AT_LAST if is_last else _ENOUGH):
                break
        if is_last:
            return Posterior(particles, float(evidence), count / copies)
    return Posterior(particles, float(evidence), 0)


def _effective_share(weights: Array) -> float:
    return float(weights.mean() ** 2 / np.square(weights).mean())


def _rise(log_likelihood: Array, most: float) -> float:
    def spare(rise: float) -> float:
        return _effective_share(np.exp(rise * log_likelihood)) - _KEPT

    return most if spare(most) >= 0 else float(scipy.optimize.brentq(spare, 0, most))


def _likeness(before: Particles, after: Particles, watched: int, variance: Array) -> float:
    """What two copies of one particle still share: the largest squared correlation with the start.

    The correlation is 1 - mean(move^2) / (2 variance). A population that has shrunk to a point has
    no variance to speak of, so a twentieth of the expected `variance` is the least that counts.
    """
    first, last = (np.vstack([p.z[:watched], p.log_likelihood]) for p in (before, after))
    spread = np.maximum(last.var(axis=1), np.append(variance[:watched], 0) / 20)
    moved = np.square(last - first).mean(axis=1)[spread > 0] / (2 * spread[spread > 0])
    return float(np.square(np.maximum(1 - moved, 0)).max())


@dataclass(frozen=True)
class _Proposal:
    """A normal approximation of the target, about which the moves are autoregressive."""

    mean: Array  # (parameters, 1)
    whiten: Array  # (parameters, parameters): from deviations to standard normal ones.
    colour: Array  # Its inverse.
    hint_slopes: Array  # (parameters,), of the log hint.

    @property
    def variance(self) -> Array:
        return np.square(self.colour).sum(axis=1)

    @classmethod
    def around(cls, particles: Particles, weights: Array, power: float) -> "_Proposal":
        """The precision is I + power J'J, where J is the regression of residuals on parameters.

        That is far steadier than the population's own covariance, when parameters are many.
        """
        z = particles.z - particles.z.mean(axis=1, keepdims=True)
        outputs, identity = np.vstack([particles.residuals, np.log(particles.hint)]), np.eye(len(z))
        slopes = np.linalg.solve(_times(z, z.T) + identity, _times(z, outputs.T))
        precision = identity + power * _times(slopes[:, :-1], slopes[:, :-1].T)
        whiten = np.linalg.cholesky(precision).T
        mean = (particles.z * weights).sum(axis=1, keepdims=True)
        return cls(mean, whiten, np.linalg.inv(whiten), slopes[:, -1])

    def move(
        self, model: Model, old: Particles, power: float, stride: float, random: np.random.Generator
    ) -> tuple[Particles, float]:
        """One Metropolis move of each particle, and the share that were accepted.

        In whitened terms u' = sqrt(1 - stride^2) u + stride e, which leaves the approximation as it
        is. So only the target's departure from it decides acceptance.
        """
        before = _times(self.whiten, old.z - self.mean)
        after = np.sqrt(1 - stride**2) * before + stride * random.standard_normal(before.shape)
        z = self.mean + _times(self.colour, after)
        new = model(z, old.hint * np.exp(_times(self.hint_slopes[None], z - old.z)[0]))

        def departure(particles: Particles, u: Array) -> Array:
            return power * particles.log_likelihood + (u**2 - particles.z**2).sum(axis=0) / 2

        odds = departure(new, after) - departure(old, before)
        is_accepted = -random.standard_exponential(len(odds)) < odds
        return old.replaced(is_accepted, new), float(is_accepted.mean())


def _times(left: Array, right: Array) -> Array:
    """The matrix product without BLAS, whose rounding depends on its number of threads."""
    return np.einsum("ij,jk->ik", left, right)

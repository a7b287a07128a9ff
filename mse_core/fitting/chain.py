"""One Markov chain: where it starts, which moves it makes, and its warm-up."""

import numpy as np

from mse_core.arrays import Array
from mse_core.fitting import sampler
from mse_core.fitting.sampler import BIOMASS, GROWTH, LOG_TOTAL, PROCESS_SD, SHAPE, K

_SPARSE_ANCHORS = 5  # Years of data between anchors.


class Chain:
    def __init__(self, problem: sampler.Problem, guess: Array, rng: np.random.Generator) -> None:
        """`guess` is a value of each parameter's log, drawn from its prior."""
        self.problem, self.rng = problem, rng
        self.moves = _moves(problem)
        self.steps = np.full(len(self.moves.direction), 0.1)
        self.theta, self.path = _start(problem, guess, rng)
        self.memory = np.zeros((1, len(guess) + 1))

    def sweep(self, learning: float = 0.0) -> None:
        sampler.move_states(self.problem, self.theta, self.path, self.rng)
        sampler.move_parameters(
            self.problem, self.moves, self.theta, self.path, self.steps, self.memory, learning,
            self.rng,
        )  # fmt: skip

    def warm(self, sweeps: int, learning: float) -> None:
        """Adapt the steps, and remember these states: their differences make good moves."""
        is_seen = np.isfinite(self.problem.log_index).any(axis=1)
        level = is_seen / is_seen.sum()
        memory = np.empty((sweeps, len(self.theta) + 1))
        for row in memory:
            self.sweep(learning)
            row[:-1], row[-1] = self.theta, self.path[:, LOG_TOTAL] @ level
        self.memory = memory
        self.steps[self.moves.is_learnt] = self.steps[self.moves.is_learnt].clip(max=1)

    def draw(self, sweeps: int) -> Array:
        """Move on, and return the log parameters followed by biomass, (years, areas) flattened."""
        for _sweep in range(sweeps):
            self.sweep()
        areas = self.problem.catch.shape[1]
        return np.append(self.theta, self.path[:, BIOMASS : BIOMASS + areas])


def _start(problem: sampler.Problem, guess: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """A scattered start, but with a stock large and steady enough to have supplied its catches."""
    (years, areas), theta = problem.catch.shape, guess.copy()
    low, high = problem.priors[:, 4:].T
    ks = slice(K, K + areas)
    largest = np.log(problem.catch.sum(axis=1).max())
    theta[ks] = theta[ks].clip(largest + rng.uniform(1.5, 2.5), largest + 4)
    theta[PROCESS_SD] = np.log(rng.uniform(0.05, 0.2))
    theta[problem.sd_at] = np.log(rng.uniform(0.2, 0.6))
    theta = theta.clip(low, high)
    r = sampler.growth_rate(theta, areas, problem.max_r)
    theta[GROWTH] += np.log(np.clip(r, 0.05, 0.6) / r)
    level = np.log(np.exp(theta[ks]).sum() * rng.uniform(0.5, 0.9))
    theta[problem.q_at] = np.nanmean(problem.log_index, axis=0) - level
    theta = theta.clip(low, high)
    if 0 < problem.max_r < sampler.growth_rate(theta, areas, problem.max_r):
        theta[ks] += np.log(2 * sampler.growth_rate(theta, areas, problem.max_r) / problem.max_r)
    path = np.zeros((years, BIOMASS + areas + len(problem.area)))
    path[:, LOG_TOTAL] = level
    return theta.clip(low, high), path


def _moves(problem: sampler.Problem) -> sampler.Moves:
    years, areas = problem.catch.shape
    unit = np.eye(len(problem.priors) + 1)
    is_free = np.append(problem.priors[:, 4] < problem.priors[:, 5], True)
    ks, firsts = unit[K : K + areas].sum(axis=0), unit[K + areas : K + 2 * areas].sum(axis=0)
    level, rescale = unit[-1], ks + unit[-1]
    # A larger stock with the same r, and one with the same MSY.
    ridges = [rescale, rescale + (1 if problem.max_r else -1) * unit[GROWTH]]
    directions = [*unit[: K + 2 * areas], level + firsts, ks - firsts, *ridges]
    learnt = unit[GROWTH] + unit[SHAPE] + firsts + rescale

    is_seen = np.isfinite(problem.log_index).any(axis=1)
    every, sparse = np.ones(years, bool), np.zeros(years, bool)
    sparse[np.flatnonzero(is_seen)[::-_SPARSE_ANCHORS]] = True
    moves = []
    for anchored in np.unique([every, is_seen, sparse, ~every], axis=0):
        wanted = is_free * (1 - level * (not anchored.any()))
        distinct = np.unique(np.array(directions) * wanted + 0.0, axis=0)
        moves += [(direction, anchored, False, -1) for direction in distinct]
        moves += [(learnt * wanted, anchored, True, -1)] * 2
    moves += [(row, every, False, -1) for row in (unit * is_free)[K + 2 * areas : -1]]
    for index in np.flatnonzero(problem.area < 0):
        moves.append((unit[problem.sd_at[index]] * is_free, every, False, int(index)))
    return sampler.Moves(*map(np.array, zip(*(m for m in moves if m[0].any()), strict=True)))

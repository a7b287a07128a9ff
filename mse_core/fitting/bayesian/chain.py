"""One Markov chain: where it starts, which moves it makes, and its warm-up."""

import numpy as np

from mse_core.arrays import Array
from mse_core.fitting.bayesian import sampler
from mse_core.fitting.bayesian.problem import (
    BIOMASS,
    GROWTH,
    LOG_TOTAL,
    PROCESS_SD,
    K,
    Problem,
    growth_rate,
    log_msy,
)


class Chain:
    def __init__(self, problem: Problem, guess: Array, rng: np.random.Generator) -> None:
        """`guess` is a value of each parameter's log, drawn from its prior."""
        self.problem, self.rng = problem._replace(link=problem.link.copy()), rng
        self.is_linked = bool(np.isfinite(problem.catch_change).any())
        self.moves = _moves(problem)
        self.steps = np.full(len(self.moves.direction), 0.1)
        self.theta, self.path = _start(problem, guess, rng)
        self.memory = np.zeros((1, len(guess)))
        self.typical = self._scaled_path()

    def sweep(self, learning: float = 0.0) -> None:
        """Update the biomasses, then the parameters. Step sizes adapt at the rate `learning`."""
        sampler.move_states(self.problem, self.theta, self.path, self.rng)
        if self.is_linked:
            sampler.move_link(self.problem, self.path, self.rng)
        sampler.move_parameters(
            self.problem,
            self.moves,
            self.theta,
            self.path,
            self.steps,
            self.memory,
            self.typical,
            learning,
            self.rng,
        )

    def warm(self, sweeps: int, learning: float) -> None:
        """Adapt the steps, and remember these states: their differences make good moves."""
        states, paths = [], []
        for _sweep in range(sweeps):
            self.sweep(learning)
            states.append(self.theta.copy())
            paths.append(self._scaled_path())
        self.memory, self.typical = np.array(states), np.median(paths, axis=0)
        self.steps[self.moves.is_learnt] = self.steps[self.moves.is_learnt].clip(max=1)

    def draw(self, sweeps: int) -> Array:
        """Move on, and return the log parameters followed by biomass, (years, areas) flattened."""
        for _sweep in range(sweeps):
            self.sweep()
        areas = self.problem.catch.shape[1]
        return np.append(self.theta, self.path[:, BIOMASS : BIOMASS + areas])

    def _scaled_path(self) -> Array:
        return self.path[:, LOG_TOTAL] + self.theta[self.problem.q_at].mean()


def _start(problem: Problem, guess: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """A scattered start, but with a stock large and steady enough to have supplied its catches."""
    (years, areas), theta = problem.catch.shape, guess.copy()
    low, high = problem.priors[:, 4:].T
    ks = slice(K, K + areas)
    largest = np.log(problem.catch.sum(axis=1).max())
    theta[ks] = theta[ks].clip(largest + rng.uniform(1.5, 2.5), largest + 4)
    theta[PROCESS_SD] = np.log(rng.uniform(0.05, 0.2))
    theta[problem.sd_at] = np.log(rng.uniform(0.2, 0.6))
    theta = theta.clip(low, high)
    r = growth_rate(theta, areas, problem.max_r)
    theta[GROWTH] += np.log(np.clip(r, 0.05, 0.6) / r)
    for bottom, top in problem.msy_prior[:, 4:]:
        # Into the bounds of MSY, by way of K as far as its own allow, and then of r.
        margin = min(0.1, (top - bottom) / 4)
        for part in (ks, GROWTH):
            theta = theta.clip(low, high)
            msy = log_msy(theta, areas)
            theta[part] += np.clip(msy, bottom + margin, top - margin) - msy
    level = np.log(np.exp(theta[ks]).sum() * rng.uniform(0.5, 0.9))
    theta[problem.q_at] = np.nanmean(problem.log_index, axis=0) - level
    theta = theta.clip(low, high)
    if 0 < problem.max_r < growth_rate(theta, areas, problem.max_r):
        theta[ks] += np.log(2 * growth_rate(theta, areas, problem.max_r) / problem.max_r)
    path = np.zeros((years, BIOMASS + areas + len(problem.area)))
    path[:, LOG_TOTAL] = level
    return theta.clip(low, high), path


def _moves(problem: Problem) -> sampler.Moves:
    areas = problem.catch.shape[1]
    unit = np.diag(problem.priors[:, 4] < problem.priors[:, 5]).astype(float)  # Fixed: all 0.
    ks, firsts = unit[K : K + areas].sum(axis=0), unit[K + areas : K + 2 * areas].sum(axis=0)
    qs, sds = unit[problem.q_at].max(axis=0), unit[problem.sd_at].max(axis=0) + unit[PROCESS_SD]
    # A larger stock with the same r, one with the same MSY, and the same one further below K.
    same_r, same_msy = (unit[GROWTH], 0) if problem.max_r else (0, -unit[GROWTH])
    ridges = [ks - qs + same_r, ks - qs + same_msy, ks - firsts, qs, qs - firsts]
    # A change in K that leaves the years before it alone, and one undone by the next.
    changes = unit[len(unit) - problem.k_basis.shape[1] :]
    ridges += [*(changes + ks + same_r), *np.diff(changes, axis=0)]
    everything = unit.sum(axis=0)
    moves = [(row, False, False) for row in unit]
    moves += [(row, False, True) for row in (*unit, unit[PROCESS_SD], *ridges)]
    moves += [(row, True, True) for row in (everything, everything - sds, sds)] * 4
    return sampler.Moves(*map(np.array, zip(*(m for m in moves if m[0].any()), strict=True)))

"""Bootstrap refits beside scipy over a plain Python model."""

import time
from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from mse_core.fitting.bootstrap.fit import BootstrapFit, refit, resample, search
from tests.reference.logistic import mean_biomass, simulated_series

REFITS, PLAIN_REFITS, TARGET = 1000, 100, 20


def timed(work, repeats=3):
    """The least CPU time, and the result."""
    seconds = []
    for _ in range(repeats):
        began = time.process_time()
        result = work()
        seconds.append(time.process_time() - began)
    return min(seconds), result


def plain_refit(logs, catches, start, bounds):
    seen = np.isfinite(logs)

    def residuals(theta):
        mean = mean_biomass(*np.exp(theta).tolist(), catches)
        if mean is None:
            return np.full(seen.sum(), 10.0)
        ratios = logs - np.log(mean)[:, None]
        return (ratios - np.nanmean(ratios, axis=0))[seen]

    return 2 * least_squares(residuals, start, bounds=bounds).cost


def refits():
    series = simulated_series(0.2)
    problem = BootstrapFit().prepare(series)[2]
    optima = search(problem)
    samples = resample(problem, optima.theta[:, :1], REFITS, seed=1)
    ours, found = timed(lambda: refit(replace(problem, log_indices=samples), optima))
    rest = series.catch.tolist(), optima.theta[:, 0], (problem.low, problem.high)
    plain, misfits = timed(lambda: [plain_refit(s.T, *rest) for s in samples.T[:PLAIN_REFITS]], 2)
    plain *= REFITS / PLAIN_REFITS
    print(f"{REFITS} refits: {ours:.3f} s; scipy {plain:.1f} s (scaled from {PLAIN_REFITS})")
    print(f"  {plain / ours:.0f} times as fast (target {TARGET})")
    print(f"  our misfit over scipy's: at most {max(found.misfit[:PLAIN_REFITS] / misfits):.7f}")


if __name__ == "__main__":
    refits()

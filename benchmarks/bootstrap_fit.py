"""Bootstrap refits beside scipy over a plain Python model, and the fitted assessment's cost."""

import time
from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

import mse_core as mse
from mse_core.fitting.bootstrap.fit import BootstrapFit, refit, resample, search
from mse_core.models.choose import choose_model
from mse_core.models.ensemble import Ensemble, RunSize
from mse_core.procedures.rules.fishing_rate import HockeyStick
from mse_core.simulation.projection import project_block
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


def assessments():
    stock = mse.load_stock("plaice-3lno")
    ensemble = Ensemble(stock, choose_model(stock, "base"), RunSize(replicates=5000, years=20))
    fitted, run = timed(lambda: project_block(ensemble, 0, HockeyStick(assessment="fitted")))
    emulated = timed(lambda: project_block(ensemble, 0, HockeyStick()))[0]
    print(f"{run.tac.size} fitted assessments: {fitted:.2f} s, {fitted / emulated:.0f} x emulated")
    print(f"  {run.held.sum() / run.tac.size:.2%} failed")


if __name__ == "__main__":
    refits()
    assessments()

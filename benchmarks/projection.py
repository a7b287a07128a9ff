"""The production model's loop beside NumPy, and how it scales: python -m benchmarks.projection"""

from functools import partial

import numpy as np

from benchmarks.timing import best, peak_megabytes
from mse_core import load_stock
from mse_core.arrays import Array
from mse_core.compute.memory import KEPT
from mse_core.decisions.study import Study
from mse_core.models.ensemble import Ensemble, RunSize
from mse_core.simulation.execution import project

MP = "SlpIcap"
WINDOW, GAIN, MAX_CHANGE, START = 5, 1.0, 0.05, 2.9724


def numpy_projection(ensemble: Ensemble) -> Array:
    """The same MP on the same pre-drawn futures, with every replicate in each operation."""
    block = ensemble.futures(0).block
    given, years, count = block.dynamics, ensemble.size.years, ensemble.replicates
    k, b, tac = given.k[0], given.biomass[0], np.full(count, block.record.last_tac)
    logs = np.empty((WINDOW + years, len(given.surveys), count))
    logs[:WINDOW] = np.log(block.record.indices[-WINDOW:])
    biomass, f, tacs, catch = np.empty((4, years, count))
    collapsed = np.zeros((years + 1, count), bool)
    for t in range(years):
        advice = START
        if t > 0:
            window = logs[t : t + WINDOW]
            seen = np.isfinite(window[:, :, 0])
            x = np.arange(WINDOW)[:, None] * seen
            centred = (x - x.sum(axis=0) / seen.sum(axis=0)) * seen
            weights = centred / (centred**2).sum(axis=0) / seen.shape[1]
            advice = tac * (1 + GAIN * (weights[seen] @ window[seen]))
        advice = np.where(np.isfinite(advice), advice, tac)
        tac = tacs[t] = np.clip(advice, tac * (1 - MAX_CHANGE), tac * (1 + MAX_CHANGE))
        grown = b + given.r[t] * b * (1 - b / k)
        there = np.maximum(grown, b)
        fails = tac >= there
        biomass[t], catch[t], collapsed[t + 1] = b, np.minimum(tac, there), collapsed[t] | fails
        f[t] = catch[t] / b
        for column, (_area, multiplier) in enumerate(given.surveys):
            logs[WINDOW + t, column] = np.log(b * multiplier[t])
        left = np.maximum(grown - tac, (b - tac) * np.minimum(k / b, 1))
        b = np.where(fails, 1e-7 * k, left * given.luck[t])
    return catch


def from_nothing(study: Study) -> None:
    KEPT.clear()
    project(study.lead, study.procedure(MP), workers=1)


def main() -> None:
    usual = Study.of(load_stock("plaice-3lno"), size=RunSize(replicates=5000, years=20))
    large, procedure = usual.resized(replicates=50_000), usual.procedure(MP)

    def ours(study: Study = usual) -> Array:
        return project(study.lead, procedure, workers=1).catch

    np.testing.assert_allclose(ours(), numpy_projection(usual.lead), rtol=1e-6, atol=1e-9)
    fast, plain = best(ours, lambda: numpy_projection(usual.lead), rounds=300)
    print(f"Projection: {1e3 * fast:.2f} ms; NumPy: {1e3 * plain:.2f} ms")
    print(f"  {plain / fast:.1f} times as fast (target: 2, aim: 5)")

    print("Ten times the replicates (target: about 10 times the cost)")
    (longer,) = best(lambda: ours(large), rounds=30)
    print(f"  projection: {longer / fast:.1f} times")
    small, big = best(lambda: from_nothing(usual), lambda: from_nothing(large), rounds=8)
    print(f"  with the Ensemble built too: {big / small:.1f} times ({1e3 * small:.0f} ms at 5,000)")
    small, big = (peak_megabytes(partial(from_nothing, study)) for study in (usual, large))
    print(f"  peak memory: {big / small:.1f} times")


if __name__ == "__main__":
    main()

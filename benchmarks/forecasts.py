"""Rules that forecast, and reference points: python -m benchmarks.forecasts [STOCK...]"""

import sys
from functools import partial

import numpy as np

import mse_core as mse
from benchmarks.timing import best
from mse_core.decisions.reference.estimate import REPLICATES, past_of
from mse_core.decisions.reference.futures import resampled
from mse_core.decisions.reference.method import Method
from mse_core.decisions.study import Study
from mse_core.models.ensemble import RunSize
from mse_core.models.noise import Noise
from mse_core.simulation.execution import project

RULES = ("index_target", "ices_msy", "escapement", "tier3", "forty_ten")


def rules(name: str) -> None:
    study = Study.of(mse.load_stock(name), size=RunSize(replicates=4000, years=20))
    runs = [partial(project, study.lead, study.procedure(rule), workers=1) for rule in RULES]
    usual, *others = best(*runs, rounds=8)
    ratios = ", ".join(f"{r} {time / usual:.1f}" for r, time in zip(RULES[1:], others, strict=True))
    print(f"{name}, over index_target ({1e3 * usual:.1f} ms): {ratios} (ices_msy's target: 5)")


def reference_points(name: str) -> None:
    """The bare projections step the same years at fixed rates, and keep and fit nothing."""
    stock = mse.load_stock(name)
    rates = mse.reference(stock).scans.steady.f
    past = past_of(Study.of(stock).lead.model, stock, Method())
    futures = resampled(past, Method(), Noise(1, 0, REPLICATES, REPLICATES))[0]
    catch = np.empty(REPLICATES)

    def bare() -> None:
        for _scan in range(3):
            for place, years, population in futures.stretches(rates):
                for t in range(len(years)):
                    population.step_at(t, rates[place], catch)

    whole, least = best(lambda: mse.reference(stock), bare, rounds=1)
    print(f"{name}: reference points take {whole:.1f} s,")
    print(f"  {whole / least:.2f} times their bare projections (target: 1.5)")


if __name__ == "__main__":
    for each in sys.argv[1:] or ("sole-north-sea", "generic"):
        rules(each)
    reference_points(sys.argv[1] if sys.argv[1:] else "sole-north-sea")

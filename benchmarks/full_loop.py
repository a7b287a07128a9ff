"""A catch-at-age assessment refitted in every future: its time and memory, and how far it strays.

python -m benchmarks.full_loop
"""

import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import mse_core as mse
from mse_core.decisions.study import Study
from mse_core.fitting.catch_at_age.refitting import FAILED
from mse_core.fitting.catch_at_age.search import minima
from mse_core.models.choose import choose_model
from mse_core.models.ensemble import RunSize
from mse_core.procedures.observed import LAST_F, SPAWNERS, TRUE_LAST_F, TRUE_SPAWNERS
from mse_core.simulation.execution import project
from mse_core.simulation.projection import Projection
from tests.reference.sampled_folders import stock_of
from tests.reference.sampled_stocks import invented

RULE, YEARS = "ices_msy:assessment=catch_at_age", 20
BUNDLED = {
    "generic": None,
    "plaice-new-england": "onward",
    "witch-new-england": "onward",
    "plaice-north-sea": "onward",
    "sole-north-sea": "onward",
}
TRIALS = {
    "as fitted": ("base", RULE),
    "M assumed 1.5 times too high": ("base", f"{RULE},assumed_mortality=1.5"),
    "35% more catch, unreported": ("base:implementation_bias=0.3,implementation_hidden=true", RULE),
    "catchability creeps 3% a year": ("base:catchability_creep=0.03", RULE),
}


def study_of(stock, om, futures):
    return Study.of(stock, om and [om], RunSize(replicates=futures, years=YEARS))


def run(stock, om, futures, rule=RULE, workers=None):
    study = study_of(stock, om, futures)
    return project(study.lead, study.procedure(rule), workers)


def speed(stock):
    print("futures | threads | seconds | CPU seconds | CPU ms a refit | failed | peak MB so far")
    run(stock, None, 1)
    for futures, workers in (200, 1), (200, None), (1000, None):
        start, cpu = time.perf_counter(), time.process_time()
        refits = run(stock, None, futures, workers=workers).refits
        seconds, cpu = time.perf_counter() - start, time.process_time() - cpu
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        peak /= 1e6 if sys.platform == "darwin" else 1e3
        times = f"{seconds:.1f} | {cpu:.1f} | {1000 * cpu / refits.size:.2f}"
        print(f"{futures} | {workers or 'all'} | {times} | {(refits == FAILED).sum()} | {peak:.0f}")


def accuracy(name, found):
    def spread(ratios):
        return "{1:.2f} ({0:.2f}–{2:.2f})".format(*np.nanquantile(ratios, [0.1, 0.5, 0.9]))

    seen = found.assessed
    true_f = np.where(seen[:, TRUE_LAST_F] > 0.01, seen[:, TRUE_LAST_F], np.nan)
    spawners, f = seen[:, SPAWNERS] / seen[:, TRUE_SPAWNERS], seen[:, LAST_F] / true_f
    print(f"{name} | {(found.refits == FAILED).sum()} | {spread(spawners)} | {spread(f)}")


def stuck(stock, om, futures=20):
    """In how many futures fresh starts find a better last fit than the warm starts led to."""
    study = study_of(stock, om, futures)
    projection = Projection(study.lead, 0, study.procedure(RULE))
    for t in range(YEARS):
        projection.advance(t)
    data = projection.manager.data
    fits = data.memory["catch-at-age fits"]
    models = (data.ages.seen.in_model(fits.model, future) for future in range(futures))
    pairs = zip(models, fits.points.T, strict=True)
    return sum(minima(own, point)[0].cost < own.solve(point).cost - 0.1 for own, point in pairs)


def main():
    with tempfile.TemporaryDirectory() as folder:
        stock = stock_of(invented(1, years=40, ages=10).data, Path(folder) / "invented")
        choose_model(stock, "base").fit_and_store(stock)
        speed(stock)
        print("\nstock or trial | failed | spawning biomass | F")
        for name, (om, rule) in TRIALS.items():
            accuracy(name, run(stock, om, 100, rule))
        cases = [(stock, None)]
        for name, om in BUNDLED.items():
            cases.append((mse.load_stock(name), om))
            accuracy(name, run(*cases[-1], 100))
        print("\nLast fits at a local optimum, of 20 for each stock:", [stuck(*c) for c in cases])


if __name__ == "__main__":
    main()

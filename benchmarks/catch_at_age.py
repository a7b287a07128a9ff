"""The catch-at-age fit: its errors on invented stocks, and a warm refit beside scipy's L-BFGS."""

import argparse
import time

import numpy as np
from scipy.optimize import minimize

from benchmarks.timing import best
from mse_core.errors import InputError
from mse_core.fitting.catch_at_age.fit import find_modes, sample
from mse_core.fitting.catch_at_age.model import Model
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings
from tests.reference.catch_at_age import cost_and_gradient
from tests.reference.sampled_stocks import invented

FIRST_SEED = 1000  # The fit was developed on lower ones.
TARGET = 20


def accuracy(count):
    rows, began = [], time.process_time()
    for seed in range(FIRST_SEED, FIRST_SEED + count):
        stock = invented(seed)
        try:
            estimate = find_modes(stock.data, CatchAtAgeSettings())[0]
        except InputError:
            continue
        posterior, truth = sample(estimate), stock.ssb[-1]
        low, high = np.quantile(estimate.model.course(posterior.draws).ssb[-1], [0.05, 0.95])
        rows.append((estimate.ssb[-1] / truth, low < truth < high, posterior.rhat > 1.1))
    ratio, is_held, is_unmixed = np.array(rows).T
    print(f"{count} invented stocks, {(time.process_time() - began) / count:.2f} s each")
    print(f"  failed: {count - len(rows)} (target: under 1%); R-hat over 1.1: {is_unmixed.sum():g}")
    print(f"  final biomass over the truth: median {np.median(ratio):.3f}, mean {ratio.mean():.3f}")
    print(f"  90% intervals hold it in {is_held.mean():.1%} (target: 80% to 97%)")


def warm_refit(seed):
    """Seconds of ours and of scipy's, and the cost that scipy leaves, for a 40th year of data."""
    data = invented(seed, years=40, ages=10).data
    last = find_modes(data.until(data.years[-2]), CatchAtAgeSettings())[0]
    model = Model(data, last.model.settings)
    start, free = model.carried(last.model, last.point), model.free

    def plain(values):
        point = start.copy()
        point[free] = values
        cost, gradient = cost_and_gradient(point, model.problem)
        return cost, gradient[free]

    def by_scipy():
        with np.errstate(all="ignore"):
            return minimize(plain, start[free], jac=True, method="L-BFGS-B")

    seconds = best(lambda: model.solve(start), by_scipy, rounds=2)
    return *seconds, by_scipy().fun - model.solve(start).cost


def warm_refits():
    ours, scipys, left = np.array([warm_refit(FIRST_SEED + seed) for seed in range(10)]).T
    print(f"A warm refit: {ours.mean() * 1e3:.2f} ms; scipy {scipys.mean() * 1e3:.0f} ms")
    ratios = scipys / ours
    print(f"  {np.median(ratios):.0f} times as fast, and {ratios.min():.0f} at least ({TARGET=})")
    print(f"  scipy stops {left.min():.1e} to {left.max():.1e} above our cost")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stocks", type=int, default=200)
    warm_refits()
    accuracy(parser.parse_args().stocks)

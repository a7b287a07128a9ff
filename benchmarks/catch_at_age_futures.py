"""Do a catch-at-age OM's futures hold the truth, in years that its fit has not seen?"""

import argparse
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.timing import best
from mse_core.decisions.study import Study
from mse_core.models.choose import choose_model
from mse_core.models.ensemble import RunSize
from mse_core.simulation.execution import project
from tests.reference.sampled_folders import stock_of
from tests.reference.sampled_stocks import invented

FIRST_SEED, AHEAD = 2000, 5


def forecast(seed, folder):
    """Where the true biomass falls among the futures, and the median future over it, by year.

    The fit lacks the last years, and the futures are then fished by those years' catches.
    """
    truth = invented(seed)
    stock = stock_of(truth.data.until(truth.data.years[-AHEAD - 1]), folder)
    choose_model(stock, "base").fit_and_store(stock)
    block = Study.of(stock, None, RunSize(replicates=1000, years=AHEAD)).lead.futures(0).block
    population, biomass = block.start(), [block.history.biomass[-1]]
    for t, catch in enumerate(truth.data.fleets[0].total[-AHEAD:]):
        spawners = population.biomass  # The step puts it right in place, once F is known.
        population.step(t, np.full(1000, catch), *np.empty((2, 1000)))
        biomass.append(spawners.copy())
    ratios = np.array(biomass) / truth.ssb[-AHEAD - 1 :, None]
    return (ratios < 1).mean(axis=1), np.median(ratios, axis=1)


def speed(folder):
    """A run on joint draws, beside one on the best fit alone, as an imported assessment has."""
    stock = stock_of(invented(FIRST_SEED, years=40, ages=10).data, folder)
    choose_model(stock, "base").fit_and_store(stock)
    size = RunSize(replicates=2000, years=20)
    studies = [Study.of(stock, [om], size) for om in ("base", "base:numbers_cv=0.2")]
    runs = [lambda s=s: project(s.lead, s.procedure("index_slope"), workers=1) for s in studies]
    drawn, alone = best(*runs, rounds=7)
    print(
        f"2,000 futures of 20 years: {drawn * 1e3:.1f} ms, {drawn / alone:.2f} times the best fit's"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stocks", type=int, default=100)
    seeds = range(FIRST_SEED, FIRST_SEED + parser.parse_args().stocks)
    with tempfile.TemporaryDirectory() as scratch:
        speed(Path(scratch, "speed"))
        places, ratios = np.swapaxes([forecast(s, Path(scratch, str(s))) for s in seeds], 0, 1)
    print("Years after the data, median future over the truth, truth under 5%, within, over 95%")
    for ahead, (place, ratio) in enumerate(zip(places.T, ratios.T, strict=True)):
        shares = place < 0.05, np.abs(place - 0.5) <= 0.45, place > 0.95
        print(ahead, f"{np.median(ratio):.3f}", *(f"{share.mean():.0%}" for share in shares))

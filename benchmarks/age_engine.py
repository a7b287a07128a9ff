"""What groups, seasons and discards cost: `python -m benchmarks.age_engine`, in a clone."""

import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.age_structured import report
from benchmarks.timing import best
from mse_core.arrays import Array
from mse_core.models.age.dynamics import Dynamics
from mse_core.models.age.equilibrium import per_recruit, steady_numbers
from mse_core.models.age.life import PLAIN, life_of
from mse_core.models.age.population import population_of
from mse_core.models.age.recruitment import Recruitment
from tests.reference import detailed_age as plain

RELEASE = "2e843f9"  # 0.1.0
REPLICATES, YEARS, SEXES, SEASONS, AGES = 2000, 10, 2, 4, 15
ROUNDS = 300

# Runs under either release. For each line that it reads, it prints the seconds of ten years' steps.
_TIMER = """
import sys, time
import numpy as np
import mse_core as mse
from mse_core.decisions.study import Study

block = Study.of(mse.load_stock("generic")).lead.futures(0).block
wanted = 0.8 * block.reference.msy
catch, f = np.empty((2, len(wanted)))
for _line in sys.stdin:
    times = []
    for _again in range(3):
        population, start = block.start(), time.process_time()
        for t in range(10):
            population.step(t, wanted, catch, f)
        times.append(time.process_time() - start)
    print(min(times), population.biomass.sum(), flush=True)
"""


def against_the_release() -> float:
    """Today's time over the release's, for a stock with no new feature. They take turns."""
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder, "release.tar")
        subprocess.run(["git", "archive", "-o", archive, RELEASE, "mse_core", "data"], check=True)
        with tarfile.open(archive) as files:
            files.extractall(folder, filter="data")
        timers = [
            subprocess.Popen(
                [sys.executable, "-c", _TIMER],
                cwd=root,
                env=os.environ | {"PYTHONPATH": str(root)},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
            )
            for root in (Path.cwd(), folder)
        ]
        found = np.empty((ROUNDS, 2, 2))
        for turn, place in np.ndindex(ROUNDS, 2):
            timer = timers[place]
            assert timer.stdin
            assert timer.stdout
            print(file=timer.stdin, flush=True)
            found[turn, place] = timer.stdout.readline().split()
        for timer in timers:
            timer.communicate()
    assert np.allclose(*found[0, :, 1], rtol=1e-6), "The two differ."
    return float(np.median(found[:, 0, 0] / found[:, 1, 0]))


def seasonal_stock() -> tuple[Dynamics, Array]:
    """Two sexes, four seasons, two fleets and discards, spawning in May; and a catch to take."""
    rng = np.random.default_rng(1)
    season, sex, age = np.indices((SEASONS, SEXES, AGES)).reshape(3, -1, 1)
    older = age + 1 + season / SEASONS
    weight = ((1 - 0.2 * sex) * -np.expm1(-0.25 * older)) ** 3
    before = np.clip(1.5 - season, 0, 1)
    trawled = 1 / (1 + older[:, 0] / 5)
    life = life_of(
        (0.2 + 0.05 * sex) / SEASONS,
        (0.1 + 0.1 * season) / (1 + np.exp(3 - older)),
        weight,
        (weight * (sex == 0) * (age > 2))[: SEXES * AGES],
        PLAIN._replace(
            steps=np.full(SEASONS, 1 / SEASONS),
            entry_step=np.zeros(SEXES),
            recruit_share=np.full((SEXES, 1), 1 / SEXES),
            f_before=before,
            m_before=before,
            landed=1 / (1 + np.exp(4 - 2 * older)),
            fleet_share=np.array([trawled, 1 - trawled]),
        ),
    )
    f = np.array([0.25])
    catch, spawners = per_recruit(life, f)
    curve = Recruitment(0, 5 / spawners, spawners / 4)
    numbers = steady_numbers(life, f) * rng.lognormal(0, 0.2, (SEXES * AGES, REPLICATES))
    luck = rng.lognormal(0, 0.5, (YEARS, REPLICATES))
    dynamics = Dynamics(life, curve, luck, numbers, np.tile(spawners, (2, 1)))
    return dynamics, np.full(REPLICATES, 0.9 * catch[0])


def on_the_engine(dynamics: Dynamics, wanted: Array) -> Array:
    population, (catch, f) = population_of(dynamics, REPLICATES), np.empty((2, REPLICATES))
    for t in range(YEARS):
        spawners = population.biomass
        population.step(t, wanted, catch, f)
    assert population.fleet_catch is not None
    return np.array([spawners, f, population.landings, *population.fleet_catch])


def in_numpy(dynamics: Dynamics, wanted: Array) -> Array:
    stock, year = plain.Stock(dynamics, REPLICATES), plain.Year(dynamics.life, 0)
    for t in range(YEARS):
        f = year.newton_f(stock.numbers(t, 0), wanted)
        killed = stock.step(t, f)
        landings = (killed * year.landed).sum(axis=(0, 1))
        fleets = np.einsum("ksc,scr->kr", year.fleets, killed)
    return np.array([stock.spawners[-1], f, landings, *fleets])


def main() -> None:
    stock = seasonal_stock()
    assert np.allclose(on_the_engine(*stock), in_numpy(*stock), rtol=1e-6), "The two differ."
    fast, slow = best(lambda: on_the_engine(*stock), lambda: in_numpy(*stock), rounds=8)
    print(f"{REPLICATES:,} x {YEARS}, {AGES} ages: {1e3 * fast:.1f} ms; NumPy {1e3 * slow:.0f} ms")
    what = "Two sexes, four seasons and discards over NumPy, one core"
    met = [report(what, x := slow / fast, ">= 8", x >= 8)]
    what = "Time with none of them, over that of 0.1.0"
    met += [report(what, x := against_the_release(), "<= 1, ± 0.03", x <= 1.03)]
    sys.exit(not all(met))


if __name__ == "__main__":
    main()

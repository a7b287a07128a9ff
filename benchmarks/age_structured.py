"""The age-structured projection against plain NumPy: `python -m benchmarks.age_structured`."""

import hashlib
import re
import resource
import subprocess
import sys
import time
from collections.abc import Callable

import numba
import numpy as np

import mse_core as mse
from benchmarks.timing import Work, best
from mse_core.compute.memory import KEPT
from mse_core.compute.workers import spread
from mse_core.decisions.study import Study
from mse_core.models.age import kernels
from mse_core.models.ensemble import RunSize
from mse_core.simulation.execution import project
from tests.reference import age as plain

STOCK = mse.load_stock("generic")
REPLICATES, YEARS = 8000, 10


def study(replicates: int = REPLICATES) -> Study:
    return Study.of(STOCK, size=RunSize(replicates=replicates, years=YEARS))


def projection(mp: str = "Islope1", workers: int = 1, replicates: int = REPLICATES) -> Work:
    on = study(replicates)
    procedure = on.procedure(mp)
    return lambda: project(on.lead, procedure, workers)


def evaluation() -> object:
    return mse.evaluate(STOCK, ["Islope1"], replicates=REPLICATES, years=YEARS, workers=1)


def in_numpy() -> list:
    ensemble = study().lead
    blocks = [ensemble.futures(number).block for number in ensemble.blocks]
    return [plain.project_index_slope(b, YEARS, 0.8, 0.4, plain.newton_f) for b in blocks]


def build(replicates: int = REPLICATES) -> None:
    KEPT.clear()
    ensemble = study(replicates).lead
    for number in ensemble.blocks:
        ensemble.futures(number)


def cold_run(replicates: int) -> Work:
    return lambda: (KEPT.clear(), projection(replicates=replicates)())


def hashing(workers: int) -> Work:
    """Two tasks about as long as a block's. A shared host may not give both a whole core."""
    tasks = [(bytes(2_000_000),)] * 2
    return lambda: list(spread(hashlib.md5, tasks, workers))


def report(what: str, value: float, target: str, is_met: bool) -> bool:
    print(f"{what:<58}{value:>8.2f}   target {target:<16}{'ok' if is_met else 'MISSED'}")
    return is_met


def vector_share(function: Callable) -> tuple[float, int]:
    """The share of a kernel's arithmetic instructions that are packed, and their width in bits."""
    fresh = numba.njit(nogil=True, error_model="numpy")  # Cached code has no listing.
    compiled = fresh(function.py_func)
    compiled.compile(function.signatures[0])
    listing = compiled.inspect_asm(function.signatures[0])
    x86 = re.findall(r"\tv?(?:add|sub|mul|div|sqrt|fn?m(?:add|sub)\d+)([ps])d\t(.*)", listing)
    arm = re.findall(r"\tf(?:add|sub|mul|div|sqrt|ml[as]|n?madd)(.*)", listing)
    packed = [kind == "p" for kind, _operands in x86] or [".2d" in line for line in arm]
    operands = " ".join(text for _kind, text in x86)
    return float(np.mean(packed)), 512 if "zmm" in operands else 256 if "ymm" in operands else 128


def million() -> float:
    """Peak memory in GB, of a process that does nothing else."""
    code = "import mse_core as m; m.evaluate(m.load_stock('generic'), ['Islope1'], replicates=10**6).summary()"  # noqa: E501
    subprocess.run([sys.executable, "-c", code], check=True)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    return peak / 1e9 * (1 if sys.platform == "darwin" else 1024)


def main() -> None:
    ours = projection()
    biomass = np.hstack([run[0] for run in in_numpy()])
    assert np.median(np.abs(ours().biomass / biomass - 1)) < 1e-6, "The two differ."
    fast, whole, slow, step, target = best(
        ours, evaluation, in_numpy, projection("LstepCC4"), projection("Ltarget4"), rounds=12
    )
    print(f"Islope1, {REPLICATES:,} x {YEARS}: {1e3 * fast:.1f} ms; NumPy {1e3 * slow:.0f} ms")
    met = [report("Speed over NumPy, one core", x := slow / fast, ">= 8, aim 20", x >= 8)]
    met += [report("The same through mse.evaluate", x := slow / whole, ">= 10", x >= 10)]
    met += [report("Length rules over Islope1", x := max(step, target) / fast, "<= 3", x <= 3)]
    runs = [projection(workers=count, replicates=50_000) for count in (1, 2)]
    one, two, alone, shared = best(
        *runs, hashing(1), hashing(2), rounds=60, clock=time.perf_counter
    )
    met += [report("Two threads over one, 50,000 futures", x := one / two, ">= 1.6", x >= 1.6)]
    print(f"  Hashing, which needs no GIL, gains {alone / shared:.2f} from them on this machine")
    built, fast = best(build, ours, rounds=4)
    met += [report("Building the Ensemble, in projections", x := built / fast, "<= 100", x <= 100)]
    small, large = best(cold_run(REPLICATES), cold_run(10 * REPLICATES), rounds=1)
    met += [report("Ten times the replicates, with building", x := large / small, "<= 12", x <= 12)]
    for function in (kernels.step, kernels.mean_length):
        share, bits = vector_share(function)
        what = f"Share of {function.__name__}'s arithmetic in {bits}-bit vectors"
        met += [report(what, share, ">= 0.9", share >= 0.9)]
    if "--quick" not in sys.argv:
        met += [report("A million replicates, peak GB", x := million(), "< 2", x < 2)]
    sys.exit(not all(met))


if __name__ == "__main__":
    main()

"""Reference points, read from the long run with and without error in the advice and a trigger."""

from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array
from mse_core.decisions.reference.curves import Curves
from mse_core.decisions.reference.long_run import YEARS, Futures, long_run
from mse_core.decisions.reference.method import Method
from mse_core.models.noise import Noise, autocorrelate
from mse_core.progress import Progress, part_of, silent

RATES = 40
SAFE_RISK = 0.05
_SAFE_SDS = 1.645  # The normal quantile that leaves that risk.
_LEAST_SSB_SD = 0.2
_SETTLED_YEARS = 5


@dataclass(frozen=True)
class Scans:
    steady: Curves  # With neither error nor trigger.
    with_error: Curves
    with_trigger: Curves  # And error.


def rates_up_to(highest: float) -> Array:
    """Closer together at the low end, so that the peak is well placed wherever the top is."""
    return highest * np.linspace(0, 1, RATES) ** 1.3


def advice_error(method: Method, noise: Noise) -> Array:
    """Realised over intended F, (YEARS, replicates): exp(u), u(t) = Fphi u(t-1) + Fcv N(0, 1)."""
    sd = method.fcv / np.sqrt(1 - method.fphi**2)
    return np.exp(sd * autocorrelate(noise.normal("advice", YEARS), method.fphi))


def simulated_points(
    futures: Futures,
    method: Method,
    noise: Noise,
    highest_f: float,
    blim: Array,
    ssb_sd: float = 0,
    past_f: Array | None = None,
    progress: Progress = silent,
) -> tuple[dict[str, float], Scans]:
    """The points by name, and the curves behind them. A rate that was not reached is infinite.

    `blim` is (replicates,) or shared. Where it varies, so does the trigger, and medians are given.
    `ssb_sd` is the assessment's error in its last log SSB, and `past_f` its F, oldest first.
    """
    rates, error = rates_up_to(highest_f), advice_error(method, noise)
    steady = long_run(futures, rates, blim, progress=part_of(progress, 0, 3))
    with_error = long_run(futures, rates, blim, error, progress=part_of(progress, 1, 3))
    lower, peak, upper = with_error.best_rates()

    sd = max(ssb_sd, _LEAST_SSB_SD) if method.ssb_sd is None else method.ssb_sd
    trigger = bpa = blim * np.exp(_SAFE_SDS * sd)
    recent = np.empty(0) if past_f is None else past_f[-_SETTLED_YEARS:]
    if method.btrigger is not None:
        trigger = np.array([method.btrigger])
    elif len(recent) == _SETTLED_YEARS and (recent <= peak).all():
        trigger = np.maximum(bpa, steady.at(peak, steady.biomass, SAFE_RISK))
    with_trigger = with_error
    if trigger.any():
        last = part_of(progress, 2, 3)
        seen = trigger * np.exp(-method.ssb_cv * noise.normal("trigger", YEARS))
        with_trigger = long_run(futures, rates, blim, error, seen, last)

    safe = with_trigger.f_at_risk(SAFE_RISK)
    fmsy = min(peak, safe)
    points = {
        "fmsy": fmsy,
        "fmsy_lower": min(lower, safe),
        "fmsy_upper": min(upper, safe),
        "fmsy_uncapped": peak,
        "fp05": safe,
        "fp05_no_trigger": with_error.f_at_risk(SAFE_RISK),
        "flim": steady.f_at_risk(0.5),
        "blim": float(np.median(blim)),
        "bpa": float(np.median(bpa)),
        "btrigger": float(np.median(trigger)),
        "msy": with_error.at(fmsy, with_error.landings),
        "bmsy": with_error.at(fmsy, with_error.biomass),
    }
    return points, Scans(steady, with_error, with_trigger)

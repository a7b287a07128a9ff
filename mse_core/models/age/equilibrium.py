"""What a stock settles to under a steady F, and the reference points that follow."""

import numpy as np

from mse_core.arrays import Array
from mse_core.models.age.kernels import MAX_F, Life, per_recruit
from mse_core.models.age.recruitment import Recruitment
from mse_core.models.block import Reference
from mse_core.stocks.manifest import ReferencePoints

_TRIAL_F = np.geomspace(1e-4, MAX_F, 24)
_GOLDEN = (3 - np.sqrt(5)) / 2
_GOLDEN_STEPS = 34


def survivorship(z: Array) -> Array:
    """Equilibrium numbers at age per recruit, from yearly total mortality; both (ages, replicates).

    l[0] = 1 and l[a+1] = l[a] exp(-Z[a]). The plus group is then divided by 1 - exp(-Z).
    """
    numbers = np.exp(z - np.cumsum(z, axis=0))
    numbers[-1] /= -np.expm1(-z[-1])
    return numbers


def settle(life: Life, recruitment: Recruitment, f: Array) -> tuple[Array, Array]:
    """Equilibrium yearly yield and spawning biomass at each `f`, in the stock's unit, (len(f),).

    Biomass B is where recruitment replaces the spawners, or 0. Yield is B x YPR / SPR, the yield
    and spawning biomass per recruit.
    """
    yields, spawners = per_recruit(life, f)
    biomass = recruitment.equilibrium(spawners)
    return yields / spawners * biomass, biomass


def find_fmsy(life: Life, recruitment: Recruitment, replicates: int) -> Array:
    """The F that maximises equilibrium yield, (replicates,), between 1e-4 and MAX_F a year.

    A coarse scan comes before golden sections, since a hockey stick's yield ends in a cliff.
    """
    scan = np.array([settle(life, recruitment, np.full(replicates, f))[0] for f in _TRIAL_F])
    top = scan.argmax(axis=0)
    best, most = _TRIAL_F[top], scan.max(axis=0)
    near, far = _TRIAL_F[np.maximum(top - 1, 0)], _TRIAL_F[np.minimum(top + 1, len(scan) - 1)]
    near, far = np.where(far == best, (far, near), (near, far))
    for _step in range(_GOLDEN_STEPS):
        trial = best + _GOLDEN * (far - best)
        found = settle(life, recruitment, trial)[0]
        is_better = found > most
        near, far = np.where(is_better, best, trial), np.where(is_better, far, near)
        best, most = np.where(is_better, trial, best), np.maximum(found, most)
    return best


def reference_points(
    life: Life, recruitment: Recruitment, multiples: ReferencePoints, replicates: int
) -> Reference:
    """Equilibrium reference points, each (replicates,), with biomass as spawning biomass.

    K is the biomass at F = 0; Bmsy and MSY are the biomass and yield at Fmsy. Blim and the upper
    stock reference are `multiples` of Bmsy.
    """
    fmsy = find_fmsy(life, recruitment, replicates)
    msy, bmsy = settle(life, recruitment, fmsy)
    k = settle(life, recruitment, np.zeros(replicates))[1]
    return Reference(
        k, bmsy, fmsy, msy, multiples.blim * bmsy, multiples.upper_stock_reference * bmsy
    )

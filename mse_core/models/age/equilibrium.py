"""What a stock settles to under a steady F, and the reference points that follow."""

from collections.abc import Callable

import numpy as np

from mse_core.arrays import Array
from mse_core.models.age import detailed, detailed_kernels, kernels
from mse_core.models.age.kernels import MAX_F
from mse_core.models.age.life import Life
from mse_core.models.age.recruitment import Recruitment
from mse_core.models.block import Reference
from mse_core.stocks.manifest import ReferencePoints

_TRIAL_F = np.geomspace(1e-4, MAX_F, 24)
_GOLDEN = (3 - np.sqrt(5)) / 2
_GOLDEN_STEPS = 34
_HALVINGS = 32
_NO_PEAK = 0.99  # Yield at MAX_F, over the most.
_PROXY_SPAWNING, _PROXY_YIELD = 0.4, 0.8


def survivorship(z: Array) -> Array:
    """Equilibrium numbers at age per recruit, from yearly total mortality; both (ages, replicates).

    l[0] = 1 and l[a+1] = l[a] exp(-Z[a]). The plus group is then divided by 1 - exp(-Z).
    """
    numbers = np.exp(z - np.cumsum(z, axis=0))
    numbers[-1] /= -np.expm1(-z[-1])
    return numbers


def steady_numbers(life: Life, f: Array) -> Array:
    """Equilibrium numbers on 1 January for each recruit, (cells, len(f))."""
    if life.detail is None:
        return survivorship(life.mortality[0] + life.selectivity[0] * f)
    return detailed_kernels.steady_numbers(life, np.array(f, float))


def per_recruit(life: Life, f: Array) -> tuple[Array, Array]:
    """Equilibrium yield and spawning biomass per recruit, each (len(f),), in `life`'s first year.

    Yield is what the life counts as its catch: all that is killed, or the landings.
    """
    return (kernels if life.detail is None else detailed).per_recruit(life, f)


def settle(life: Life, recruitment: Recruitment, f: Array) -> tuple[Array, Array]:
    """Equilibrium yearly yield and spawning biomass at each `f`, in the stock's unit, (len(f),).

    Biomass B is where recruitment replaces the spawners, or 0. Yield is B x YPR / SPR, the yield
    and spawning biomass per recruit.
    """
    yields, spawners = per_recruit(life, f)
    biomass = recruitment.equilibrium(spawners)
    return yields / spawners * biomass, biomass


def f_at_spawning(life: Life, spawners: Array) -> Array:
    """The F that leaves each of these spawning biomasses per recruit, or else MAX_F."""
    return _lowest_f(lambda f: per_recruit(life, f)[1] <= spawners, len(spawners))


def f_at_share(life: Life, share: float, replicates: int = 1) -> Array:
    """The F that leaves this share of unfished spawning biomass per recruit, or else MAX_F."""
    return f_at_spawning(life, share * per_recruit(life, np.zeros(replicates))[1])


def find_fmsy(life: Life, recruitment: Recruitment, replicates: int) -> tuple[Array, Array]:
    """Fmsy a year, and whether it is a proxy, each (replicates,).

    It is the F that maximises equilibrium yield. Where yield at MAX_F is within 1% of the most,
    there is no peak to speak of, and the proxy is F40%: SPR(F) = 0.4 SPR(0). Where fish spawn so
    long before they are caught that no F does that, it is the F that gives 80% of the most yield.
    """
    peak, most = _peak(life, recruitment, replicates)
    at_cap = settle(life, recruitment, np.full(replicates, MAX_F))[0]
    is_proxy = (at_cap >= _NO_PEAK * most) & (most > 0)
    if not is_proxy.any():
        return peak, is_proxy
    f40 = f_at_share(life, _PROXY_SPAWNING, replicates)
    good = _lowest_f(lambda f: settle(life, recruitment, f)[0] >= _PROXY_YIELD * most, replicates)
    return np.where(is_proxy, np.where(f40 < MAX_F, f40, good), peak), is_proxy


def _lowest_f(is_enough: Callable[[Array], Array], replicates: int) -> Array:
    """By bisection from 0 to MAX_F, which it gives where nothing less is enough."""
    f = np.full(replicates, MAX_F)
    for halving in range(1, _HALVINGS + 1):
        lower = f - MAX_F / 2**halving
        f = np.where(is_enough(lower), lower, f)
    return f


def _peak(life: Life, recruitment: Recruitment, replicates: int) -> tuple[Array, Array]:
    """The F from 1e-4 to MAX_F that maximises equilibrium yield, and that yield, (replicates,).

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
    return best, most


def reference_points(
    life: Life, recruitment: Recruitment, stated: ReferencePoints, replicates: int
) -> Reference:
    """Equilibrium reference points, each (replicates,), with biomass as spawning biomass.

    K is the biomass at F = 0; Bmsy and MSY are the biomass and yield at Fmsy. That maximises
    what `life` counts as its catch: all that is killed, or the landings.
    """
    fmsy = find_fmsy(life, recruitment, replicates)[0]
    msy, bmsy = settle(life, recruitment, fmsy)
    k = settle(life, recruitment, np.zeros(replicates))[1]
    return Reference.of(k, bmsy, fmsy, msy, stated)

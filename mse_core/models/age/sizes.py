"""The sizes of the fish that are caught: their spread at each age, and their mean at a steady F."""

import numpy as np
import scipy

from mse_core.arrays import Array
from mse_core.models.age.equilibrium import survivorship
from mse_core.models.age.kernels import MAX_F
from mse_core.models.biology import Biology, Growth
from mse_core.stocks.lengths import first_capture

LENGTH_CV = 0.1  # Among fish of one age.
_CLASSES = 50  # Up to Linf.
_EVEN_SHARES = (np.arange(200) + 0.5) / 200


def above(length: Array, lc: float) -> tuple[Array, Array]:
    """The share of fish longer than `lc`, and that share times their mean length.

    Lengths are normal about `length`, with sd s = LENGTH_CV x `length`. With z = (length - lc) / s,
    the share is Phi(z), and the product is length Phi(z) + s phi(z).
    """
    spread = LENGTH_CV * length
    z = (length - lc) / spread
    share = scipy.special.ndtr(z)
    return share, length * share + spread * np.exp(-z * z / 2) / np.sqrt(2 * np.pi)


def kept_above(length: Array, limit: float) -> Array:
    """The share kept under a size `limit`, at each age of this mean `length`.

    Retention is full from the limit up. Below it, it falls as a normal curve, to 5% at 0.95 of it.
    """
    lengths = np.outer(length, 1 + LENGTH_CV * scipy.special.ndtri(_EVEN_SHARES))
    short = np.maximum(1 - lengths / max(limit, 1e-9), 0) / 0.05
    return (0.05 ** (short * short)).mean(axis=1)


def steady_catch(mortality: Array, selectivity: Array, f: Array) -> Array:
    """Each age's share of the numbers caught at each steady `f`, (ages, len(f)), by Baranov."""
    z = mortality[:, None] + np.outer(selectivity, f)
    caught = survivorship(z) * selectivity[:, None] * -np.expm1(-z) / z
    return caught / caught.sum(axis=0)


def steady_mean(biology: Biology, size: Array, f: float) -> float:
    """The mean `size`, given by age, of the fish caught at a steady F: sum(size C) / sum(C)."""
    return (size @ steady_catch(biology.mortality, biology.selectivity, np.array([f]))).item()


def f_leaving(biology: Biology, share: float) -> float:
    """The F that leaves this `share` of unfished spawning biomass per recruit, or else MAX_F."""

    def spawning(f: float) -> float:
        alive = survivorship((biology.mortality + f * biology.selectivity)[:, None])
        return ((biology.maturity * biology.stock_weight) @ alive).item()

    def excess(f: float) -> float:
        return spawning(f) / spawning(0) - share

    return float(scipy.optimize.brentq(excess, 0, MAX_F)) if excess(MAX_F) < 0 else MAX_F


def expected_lc(biology: Biology, growth: Growth) -> float:
    """Lc of the catch at F = M, in classes of Linf / 50, in the unit of `growth`."""
    f = np.array([biology.natural_mortality])
    caught = steady_catch(biology.mortality, biology.selectivity, f)[:, 0]
    edges = growth.linf * np.arange(1.4 * _CLASSES) / _CLASSES
    longer = [caught @ above(growth.length(biology.ages + 0.5), edge)[0] for edge in edges]
    return first_capture(edges[:-1], -np.diff(longer))

"""Expected ranges for several values at once, such that a stated share of futures stay in all."""

import numpy as np

from mse_core.arrays import Array
from mse_core.decisions.scoring import estimates

_WIDEST = 8.0
_HALVINGS = 20


def joint_ranges(
    simulated: Array, weights: Array, level: float, slack: Array, is_checked: Array
) -> Array:
    """The low, median and high of each value, (3, values), from (values, OMs, replicates).

    Each range begins as the central `level` of its own values. All are then stretched about their
    medians, by one factor on a log scale, until `level` of the futures lie within every range that
    `is_checked`. Each end also moves out by the share `slack`, (values,). `weights` are the OMs',
    and an OM that does not simulate a value has NaN for it.
    """
    levels = np.array([1 - level, 1, 1 + level]) / 2
    own = [(values, np.isfinite(values).all(axis=1)) for values in simulated]
    low, median, high = np.transpose(
        [estimates.quantiles(v[h], weights[h], levels) for v, h in own]
    )
    checked = simulated[is_checked]

    def stretched(extra: float) -> Array:
        # About a median of 0, as of a closed fishery, there is no log scale.
        over = np.divide(1, median, out=np.zeros_like(median), where=median > 0)
        bottom = low * (low * over) ** extra
        top = high * np.where(median > 0, np.minimum(high * over, 1e12) ** extra, 1 + extra)
        return np.array([bottom * (1 - slack), median, top * (1 + slack)])

    def holds(extra: float) -> bool:
        bottom, _median, top = stretched(extra)[:, is_checked, None, None]
        strays = ((checked < bottom) | (checked > top)).any(axis=0)
        return bool(weights @ strays.mean(axis=1) <= (1 - level) * weights.sum() + 1e-12)

    if len(checked) < 2 or holds(0):
        return stretched(0)
    narrow, wide = 0.0, _WIDEST
    for _halving in range(_HALVINGS):
        middle = (narrow + wide) / 2
        narrow, wide = (narrow, middle) if holds(middle) else (middle, wide)
    return stretched(wide)

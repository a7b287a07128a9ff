"""A survey that found nothing is data. Means and ratios take its zero as it is. This file declares
the one way in which it enters a logarithm. The fit by age applies it to true zeros alone."""

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.compiled import kernel

FLOOR_SHARE = 0.1
_RUN = 5


def above_zero(indices: Array) -> Array:
    """Real index values, (years,) or (years, indices), as they count in a logarithm.

    J[t] = max(I[t], L[t] / 10), where L[t] is the lowest geometric mean of five successive values
    of J before year t (of all so far, while there are fewer), and at first the first value above 0.
    Small values share the floor, or 0 would count for more than 0.001. So from that first value on,
    J never rises when a value falls, later data leave it alone, and the unit does not matter.

    NaN stays NaN. An index that is never above 0 has no scale, and is NaN throughout.
    """
    counted = np.array(indices, float, order="C")
    if counted.size:
        _lift(counted.reshape(len(counted), -1))
    return counted


@kernel
def _lift(indices: Array) -> None:
    logs = np.empty(len(indices))
    for values in indices.T:
        lowest, count = np.nan, 0
        for value in values[::-1]:
            lowest = value if value > 0 else lowest
        for year, value in enumerate(values):
            if not np.isnan(value):
                floor = FLOOR_SHARE * lowest
                values[year] = value if value > floor else floor
                logs[count] = np.log(values[year])
                count += 1
                run = logs[max(count - _RUN, 0) : count]
                lowest = min(lowest, np.exp(sum(run) / len(run)))  # mean() would import SciPy.

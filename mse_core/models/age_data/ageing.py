"""The error in a sample of ages."""

import math

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.compiled import kernel
from mse_core.models.age_data.summing import total
from mse_core.models.noise import Noise

_MANY = 200.0  # Fish of one age, past which their count is all but normal.


def aged(fish: Array, size: float, noise: Noise, source: str, year: int) -> Array:
    """Shares by age, (ages, replicates), in a sample of about `size` of these `fish`.

    Each age's count is Poisson, so given their sum the counts are multinomial. They are quantiles
    at deviates that depend on the source and year alone, so every rule meets the same luck.
    """
    shares = fish / np.maximum(total(fish), 1e-300)
    if math.isinf(size):
        return shares
    deviates = noise.normal(f"ages of {source} in {year}", len(fish))
    expected = np.broadcast_to(size * shares, deviates.shape)
    counts = _poisson(expected.flatten(), deviates.flatten()).reshape(deviates.shape)
    return counts / np.maximum(total(counts), 1)


@kernel
def _poisson(means: Array, deviates: Array) -> Array:
    counts = np.zeros(len(means))
    for i, (mean, z) in enumerate(zip(means, deviates)):  # noqa: B905
        if mean > _MANY:  # Cornish and Fisher's expansion.
            counts[i] = round(mean + math.sqrt(mean) * z + (z * z - 1) / 6)
            continue
        chance = math.exp(-mean)
        left = 0.5 * math.erfc(-z / math.sqrt(2)) - chance
        while left > 0 and chance > 0:
            counts[i] += 1
            chance *= mean / counts[i]
            left -= chance
    return counts

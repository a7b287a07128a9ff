"""The random numbers of one block of replicates."""

import zlib
from dataclasses import dataclass, replace

import numpy as np

from mse_core.arrays import Array


@dataclass(frozen=True)
class Noise:
    """One stream for each (seed, source of noise, block).

    Draws always fill a whole block, a year at a time, and are then cut to `replicates`. So a run
    with fewer years or replicates meets the first futures of a larger one.
    """

    seed: int
    block: int
    block_size: int
    replicates: int
    first: int = 0  # The place in the block at which they begin.

    @property
    def whole(self) -> "Noise":
        """Of the whole block, for sums that must round alike in any run. `cut` their results."""
        return replace(self, replicates=self.block_size, first=0)

    def normal(self, source: str, *shape: int) -> Array:
        """Standard normal deviates of shape (*shape, replicates). Put years first."""
        return self.cut(self._stream(source).standard_normal((*shape, self.block_size)))

    def uniform(self, source: str, *shape: int) -> Array:
        """Deviates on [0, 1), shaped like `normal`."""
        return self.cut(self._stream(source).random((*shape, self.block_size)))

    def _stream(self, source: str) -> np.random.Generator:
        key = (zlib.crc32(source.encode()), self.block)
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=key))

    def cut(self, draws: Array) -> Array:
        """These replicates, from values for the whole block."""
        if self.replicates == self.block_size:
            return draws
        return draws[..., self.first : self.first + self.replicates].copy()


def autocorrelate(deviates: Array, correlation: float) -> Array:
    """Independent deviates e made AR(1) along the first axis, with the same shape and marginal sd.

    x[0] = e[0] and x[t] = rho x[t-1] + sqrt(1 - rho^2) e[t], where rho is `correlation`.
    """
    if correlation == 0:
        return deviates
    linked = deviates * np.sqrt(1 - correlation**2)
    linked[0] = deviates[0]
    for step in range(1, len(linked)):
        linked[step] += correlation * linked[step - 1]
    return linked


def mean_one_lognormal(deviates: Array, sd: float | Array) -> Array:
    """Lognormal multipliers of mean 1 from standard normal deviates e: exp(sd e - sd^2/2)."""
    return np.exp(sd * deviates - np.square(sd) / 2)

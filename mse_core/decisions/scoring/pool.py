"""One MP's futures under one OM, or under several with weights."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array
from mse_core.decisions.scoring import estimates
from mse_core.decisions.scoring.status import STATES
from mse_core.procedures.binding import Binding, binding_shares
from mse_core.simulation.trajectories import Trajectories


@dataclass(frozen=True, eq=False)
class Pool:
    """Pooling weights the replicates. It never averages quantiles."""

    runs: tuple[Trajectories, ...]
    weights: Array  # They add up to 1.

    @classmethod
    def of(cls, runs: Sequence[Trajectories], weights: Sequence[float] | None = None) -> "Pool":
        """From one run for each OM, equally weighted by default. A run of weight 0 is dropped."""
        shares = [1.0] * len(runs) if weights is None else weights
        counted = tuple(run for run, share in zip(runs, shares, strict=True) if share > 0)
        total = sum(shares)
        return cls(counted, np.array([share / total for share in shares if share > 0]))

    @property
    def years(self) -> range:
        return self.runs[0].years

    def between(self, first: int, last: int) -> "Pool":
        return Pool(tuple(run.between(first, last) for run in self.runs), self.weights)

    def values(self, function: Callable[[Trajectories], Array | None]) -> Array | None:
        """`function` of each run, with the OMs along a new first axis."""
        found = [values for run in self.runs if (values := function(run)) is not None]
        if len(found) < len(self.runs):
            return None
        return found[0][None] if len(found) == 1 else np.stack(found)

    def chance_by_year(self, state: str) -> Array:
        """The weighted share of futures in one of the STATES, (years,)."""
        holds = STATES[state].holds
        counts = np.array([np.count_nonzero(holds(run), axis=1) for run in self.runs])
        return np.minimum(self.weights @ (counts / self.runs[0].replicates), 1)

    def quantiles_by_year(self, series: str, levels: Array) -> Array:
        """Weighted quantiles, (levels, years), of an attribute of Trajectories such as `b_bmsy`."""
        if len(self.runs) == 1:
            return estimates.interpolated(getattr(self.runs[0], series), levels).T
        yearly = zip(*(getattr(run, series) for run in self.runs), strict=True)
        return np.transpose(
            [estimates.quantiles(np.array(values), self.weights, levels) for values in yearly]
        )

    def sample(self, series: str, count: int) -> Array:
        """(years, up to `count`): the first replicates, from the OMs in turn by their weights."""
        numbers = np.arange(min(count, self.runs[0].replicates))
        # Steps of the golden ratio spread evenly over the weights, however few are taken.
        owners = np.searchsorted(np.cumsum(self.weights[:-1]), (numbers * 0.618034 + 0.3) % 1)
        firsts = np.stack([getattr(run, series)[:, : len(numbers)] for run in self.runs])
        return firsts[owners, :, numbers].T

    @property
    def held_share(self) -> float:
        """The share of futures in which the rule ever gave no TAC, so that it stayed."""
        return float(self.weights @ [np.mean(run.held > 0) for run in self.runs])

    @property
    def binding(self) -> Binding:
        """How often the MP's limits overrode its rule."""
        shares = self.weights @ np.array([binding_shares(run.outcomes) for run in self.runs])
        return Binding(*shares.tolist())

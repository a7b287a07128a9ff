"""From what people want to an order of MPs: by points on the criteria, or by ranked ballots."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array
from mse_core.decisions.scoring.comparison import Comparison
from mse_core.decisions.scoring.objectives import Objective

POINTS = 100  # What each person divides among the criteria.


def attainment(found: Comparison) -> Array:
    """The share of a criterion's points that each MP earns, (MPs, criteria), from 0 to 1.

    It is (value - worst) / (best - worst) among these MPs, with an objective's threshold as the
    best. An MP earns all by meeting the objective, or by being within noise of a metric's best.
    """
    shares = np.zeros_like(found.values)
    for column, (criterion, merits) in enumerate(zip(found.criteria, found.merits.T, strict=True)):
        is_known = np.isfinite(merits)
        if not is_known.any():
            continue
        worst, best = merits[is_known].min(), merits[is_known].max()
        if isinstance(criterion, Objective):
            best = criterion.threshold * (1 if criterion.is_floor else -1)
            is_full = np.array([bool(criterion.is_met(v)) for v in found.values[:, column]])
        else:
            # Or a gap that is only Monte Carlo noise would be stretched to all of the points.
            is_full = is_known & found.is_alike[merits.argmax(), :, column]
        if best > worst:
            shares[is_known, column] = (merits[is_known] - worst) / (best - worst)
        shares[is_full | (merits == np.inf), column] = 1
    return shares


def places(scores: Sequence[float] | Array) -> list[int]:
    """1 for the highest. Equal scores share a place."""
    rounded = np.round(scores, 9)
    return [1 + int((rounded > score).sum()) for score in rounded]


@dataclass(frozen=True)
class Count:
    """A ranked vote counted head to head (Copeland's method), with margins to break ties."""

    ballots: int
    prefer: Array  # [i, j]: how many put option i above option j.

    @classmethod
    def of(cls, rankings: Sequence[Sequence[int]], options: int) -> "Count":
        """Options that a ballot leaves out share its last place."""
        ranks = np.full((len(rankings), options), options)
        for row, ranking in zip(ranks, rankings, strict=True):
            row[list(ranking)] = range(len(ranking))
        return cls(len(rankings), (ranks[:, :, None] < ranks[:, None, :]).sum(axis=0))

    @property
    def scores(self) -> Array:
        """Copeland scores, (options,): 1 for each contest won, and a half for each drawn."""
        return (np.sign(self.prefer - self.prefer.T) + 1).sum(axis=1) / 2 - 0.5

    @property
    def margins(self) -> Array:
        """Each option's votes for less its votes against, summed over its contests."""
        return (self.prefer - self.prefer.T).sum(axis=1)

    @property
    def places(self) -> list[int]:
        records = list(zip(self.scores.tolist(), self.margins.tolist(), strict=True))
        return [1 + sum(other > record for other in records) for record in records]

    @property
    def winners(self) -> list[int]:
        return [option for option, place in enumerate(self.places) if place == 1 and self.ballots]

    def beats_all(self, option: int) -> bool:
        return bool(self.scores[option] == len(self.prefer) - 1)

"""Several MPs side by side on the same futures: which pass, which are beaten, which are alike."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from mse_core.arrays import Array
from mse_core.decisions.scoring.estimates import Estimate, cannot_tell_apart
from mse_core.decisions.scoring.measures import Measure
from mse_core.decisions.scoring.objectives import Objective
from mse_core.decisions.scoring.pool import Pool

Criterion = Measure | Objective


@dataclass(frozen=True)
class Comparison:
    """`values` and `errors` are (MPs, criteria), and `is_alike` is (MPs, MPs, criteria)."""

    criteria: Sequence[Criterion]
    values: Array
    errors: Array
    is_alike: Array  # Equal, or nearer than twice the paired error.

    @classmethod
    def of(cls, pools: Iterable[Pool], criteria: Sequence[Criterion]) -> "Comparison":
        """Estimate every criterion for each MP's pool, and find which pairs of MPs are alike.

        It takes the pools one at a time, so that only one need be in memory.
        """

        def estimates(pool: Pool) -> list[Estimate]:
            return [criterion.estimate(pool) for criterion in criteria]

        rows = list(map(estimates, pools))
        is_alike = np.ones((len(rows), len(rows), len(criteria)), bool)
        for i, j in combinations(range(len(rows)), 2):
            is_alike[i, j] = is_alike[j, i] = list(map(cannot_tell_apart, rows[i], rows[j]))
        values = np.array([[estimate.value for estimate in row] for row in rows])
        errors = np.array([[estimate.se for estimate in row] for row in rows])
        return cls(criteria, values, errors, is_alike)

    @property
    def merits(self) -> Array:
        return np.transpose(list(map(merits, self.criteria, self.values.T)))

    def missed(self, mp: int) -> list[int]:
        return missed(self.criteria, self.values[mp])

    def shortfall(self, mp: int) -> float:
        return sum(map(shortfall, self.criteria, self.values[mp]))

    def beaten_by(self, mp: int) -> list[int]:
        """The MPs that are as good on every criterion, and on one better by more than noise."""
        mine = self.merits[mp]
        return [
            other
            for other, theirs in enumerate(self.merits)
            if (theirs >= mine).all() and ((theirs > mine) & ~self.is_alike[mp, other]).any()
        ]

    def ranked(self, by: int) -> list[int]:
        """Those that pass, best first on criterion `by`; then the others, nearest first."""
        merit = self.merits[:, by]
        return sorted(
            range(len(merit)), key=lambda mp: (len(self.missed(mp)), self.shortfall(mp), -merit[mp])
        )

    def close_calls(self) -> dict[tuple[int, int], list[int]]:
        """For each pair of MPs, the criteria on which they differ, but by no more than noise."""
        return {
            (i, j): close.tolist()
            for i, j in combinations(range(len(self.values)), 2)
            if len(
                close := np.flatnonzero(self.is_alike[i, j] & (self.values[i] != self.values[j]))
            )
        }

    def twins(self) -> list[tuple[int, int]]:
        """The pairs that no criterion tells apart."""
        pairs = combinations(range(len(self.values)), 2)
        is_unknown = np.isnan(self.values)
        return [(i, j) for i, j in pairs if (self.is_alike[i, j] | is_unknown[i]).all()]


def measure_of(criterion: Criterion) -> Measure:
    return criterion.measure if isinstance(criterion, Objective) else criterion


def merits(criterion: Criterion, values: Sequence[float] | Array) -> Array:
    """The values, signed so that more is better. One with no meaning comes last."""
    is_more = (
        criterion.is_floor if isinstance(criterion, Objective) else criterion.better == "higher"
    )
    return np.where(np.isnan(values), -np.inf, np.multiply(values, 1 if is_more else -1))


def missed(criteria: Sequence[Criterion], values: Sequence[float] | Array) -> list[int]:
    """The positions of the objectives that these values miss."""
    return [
        position
        for position, (criterion, value) in enumerate(zip(criteria, values, strict=True))
        if isinstance(criterion, Objective) and criterion.is_met(float(value)) is False
    ]


def shortfall(criterion: Criterion, value: float) -> float:
    """How badly an objective is missed: |value - threshold| / max(|value|, |threshold|).

    It is 0 unless `criterion` is an objective that is missed, and 1 for an infinite value. Having
    no unit, it lets unlike objectives be ranked together.
    """
    if not missed([criterion], [value]):
        return 0
    assert isinstance(criterion, Objective)
    scale = max(abs(value), abs(criterion.threshold))
    return 1 if math.isinf(value) else -criterion.margin(value) / (scale or 1)


def is_close_call(objective: Objective, value: float, error: float) -> bool:
    """Whether `value` is within two Monte Carlo errors of the threshold.

    Other random numbers could then well give the other verdict.
    """
    return abs(value - objective.threshold) < 2 * error

"""What an assessment knows, from which a forecast starts."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mse_core.arrays import Array
from mse_core.models.age.forecast import Forecast
from mse_core.models.age.kernels import FEWEST_FISH
from mse_core.models.age.life import PLAIN, Life, detail_of, life_of


class RecruitHistory:
    """Recruits year by year, as running totals, so that the mean of any period costs the same."""

    def __init__(self, past: Array) -> None:
        """`past` is (years, replicates), oldest first."""
        self._totals = [*np.cumsum([np.zeros((2, past.shape[1])), *map(_both, past)], axis=0)]

    def add(self, recruits: Array) -> None:
        self._totals.append(self._totals[-1] + _both(recruits))

    def mean(self, years: int | None, is_geometric: bool, years_ago: int = 0) -> Array:
        """Of the last `years`, or of all, leaving out the newest `years_ago`."""
        end = len(self._totals) - 1 - years_ago
        count, row = min(years or end, end), int(is_geometric)
        mean: Array = (self._totals[end][row] - self._totals[end - count][row]) / count
        return np.exp(mean) if is_geometric else mean


def _both(recruits: Array) -> Array:
    return np.array([recruits, np.log(np.maximum(recruits, FEWEST_FISH))])


@dataclass(frozen=True)
class Known:
    """A stock on 1 January of the first year whose catch was not assessed."""

    year: int
    life: Life  # The mean of the last years, with a Detail.
    numbers: Array  # (cells, ·)
    has_recruits: bool  # Whether `numbers` holds an estimate of that year's.
    past_recruits: Array  # (years, ·), oldest first.
    last_f: Array
    points: dict[str, float] = field(default_factory=dict)  # Reference points that it states.

    def forecast(self, recruits: Array) -> Forecast:
        """With these `recruits` in each year for which there is no estimate."""
        start = Forecast(self.year, self.life, self.numbers.copy(), recruits, self.last_f)
        return start if self.has_recruits else start.with_expected_recruits()

    def as_json(self) -> dict[str, Any]:
        """All of it, so that a record of advice can be worked again without the source's file."""
        detail = detail_of(self.life)._asdict()
        del detail["fleet_share"]
        life = _listed(self.life._asdict() | {"detail": _listed(detail)})
        return _listed(vars(self) | {"life": life})

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Known":
        values, life = _arrays(stored), _arrays(stored["life"])
        life["detail"] = PLAIN._replace(**_arrays(life["detail"]))
        values["life"] = life_of(**life)
        return cls(**values)


def _listed(values: dict[str, Any]) -> dict[str, Any]:
    return {name: v.tolist() if isinstance(v, np.ndarray) else v for name, v in values.items()}


def _arrays(values: dict[str, Any]) -> dict[str, Any]:
    return {name: np.array(v, float) if isinstance(v, list) else v for name, v in values.items()}

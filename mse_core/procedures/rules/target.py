"""The target formula, which serves indices and mean lengths alike."""

from typing import Self

import numpy as np
from pydantic import model_validator

from mse_core.arrays import Array
from mse_core.i18n import N_
from mse_core.procedures.procedure import Lagged, Responsive, Sketch, StartingTac
from mse_core.settings import setting


class RecentAgainstBase(Responsive, Lagged):
    """For rules that compare recent data with a fixed period of the past."""

    window: int = setting(
        5, range=(1, 10), limits=(1, 500), unit="years", help="Recent years that are averaged"
    )
    base_years: int = setting(
        10,
        range=(1, 20),
        limits=(1, 500),
        unit="years",
        help="The last historical years, with which they are compared",
    )


class Target(StartingTac, RecentAgainstBase):
    main_settings = ("start", "target", "weight")

    target: float
    limit: float
    weight: float = setting(
        0.5,
        range=(0, 1),
        limits=(0, 1),
        label="TAC at the limit",
        unit="× starting TAC",
        help="Nearer 1, the TAC responds less to the data",
    )

    def response(self, ratio: Array) -> Array:
        """TAC over T*, where recent data are x = `ratio` times those of the base years.

        x >= limit: w + (1 - w) (x - limit) / (target - limit), where w is `weight`.
        x < limit: w (x / limit)^2.
        """
        above = self.weight + (1 - self.weight) * (ratio - self.limit) / (self.target - self.limit)
        if self.limit == 0:
            return above
        return np.where(ratio < self.limit, self.weight * (ratio / self.limit) ** 2, above)

    def sketch(self) -> Sketch:
        ratio = np.linspace(0, 1.3 * self.target, 66)
        return Sketch(
            N_("Recent data ÷ base years"), N_("TAC ÷ starting TAC"), ratio, self.response(ratio)
        )

    @model_validator(mode="after")
    def _limit_below_target(self) -> Self:
        self.refuse_reversed("limit", "target", may_equal=False)
        return self

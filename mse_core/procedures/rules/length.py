"""Rules that follow the mean length of the catch, for stocks that have no index."""

from typing import Self

import numpy as np
from pydantic import model_validator

from mse_core.arrays import Array
from mse_core.i18n import N_
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import Adjusting, Needs, Sketch
from mse_core.procedures.readings import length_ratio
from mse_core.procedures.registry import register
from mse_core.procedures.rules.target import RecentAgainstBase, Target
from mse_core.settings import setting


class ReadsLengths(RecentAgainstBase):
    data_needed = Needs.LENGTHS
    reads_lengths = True

    def length_ratio(self, data: Observed) -> Array:
        """Mean length over the newest `window` years / that over `base_years`, (replicates,)."""
        data.indicator = ratio = length_ratio(data, self.window, self.base_years)
        return ratio


@register
class LengthStep(Adjusting, ReadsLengths):
    """Step the TAC up when the fish caught get longer, and down when they get shorter."""

    label = N_("Length steps")
    main_settings = ("start", "step")

    step: float = setting(
        0.05, range=(0, 0.25), limits=(0, 10), unit="× recent catch", help="The size of one step"
    )
    up: float = setting(
        1.05,
        range=(1, 1.3),
        limits=(0, None),
        label="Step up above",
        unit="× base years",
        help="The mean length above which the TAC rises a step",
    )
    down: float = setting(
        0.98,
        range=(0.96, 1.05),
        limits=(0, None),
        label="Step down below",
        unit="× base years",
        help="The mean length below which the TAC falls a step",
    )
    down_twice: float = setting(
        0.96,
        range=(0.8, 0.98),
        limits=(0, None),
        label="Two steps down below",
        unit="× base years",
        help="The mean length below which the TAC falls two steps",
    )

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        """The last TAC + `response`(length ratio) x `step` x the mean catch of `catch_years`."""
        steps = self.response(self.length_ratio(data))
        data.note(N_("Steps"), steps)
        return previous_tac + steps * self.step * data.recent_catch(self.catch_years)

    def response(self, ratio: Array) -> Array:
        """Steps to take: 1 above `up`, -1 below `down`, -2 below `down_twice`, else 0, or NaN."""
        steps = 1.0 * (ratio > self.up) - (ratio < self.down) - (ratio < self.down_twice)
        return np.where(np.isnan(ratio), np.nan, steps)

    def sketch(self) -> Sketch:
        edges = np.add.outer([self.down_twice, self.down, self.up], [-1e-9, 1e-9]).ravel()
        ratio = np.sort([0.95 * self.down_twice, *edges, 1.05 * self.up])
        return Sketch(
            N_("Mean length ÷ base years"),
            N_("Change in TAC ÷ recent catch"),
            ratio,
            self.step * self.response(ratio),
        )

    def unused(self) -> dict[str, str]:
        # Recent catch sets the size of a step, even where it does not set the starting TAC.
        return {name: why for name, why in super().unused().items() if name != "catch_years"}

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        self.refuse_reversed("down_twice", "down")
        self.refuse_reversed("down", "up")
        return self


@register
class LengthTarget(Target, ReadsLengths):
    """Set the TAC by how far the mean length of the catch stands from a target."""

    label = N_("Length target")

    target: float = setting(
        1.05,
        range=(1, 1.4),
        limits=(0, None),
        unit="× base years",
        help="The mean length at which the starting TAC is taken in full",
    )
    limit: float = setting(
        0.9,
        range=(0.5, 0.99),
        limits=(0, None),
        unit="× base years",
        help="Below this mean length the TAC falls steeply",
    )

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        return self.starting_tac(data) * self.response(self.length_ratio(data))

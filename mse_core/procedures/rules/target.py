"""The target formula, which serves indices and mean lengths alike."""

from typing import Self

import numpy as np
from pydantic import model_validator

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.i18n import N_, _
from mse_core.procedures.curve_wording import indicator_sentence
from mse_core.procedures.indicators import average
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import Lagged, Responsive, Sketch, StartingTac
from mse_core.procedures.scales import INDICATORS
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

    @property
    def compares(self) -> str:
        """Its indicator, among those of scales.py."""
        return "mean_length" if self.reads_lengths else "index"

    def say_level(self, level: float, unit: str) -> tuple[str, str]:
        return INDICATORS[self.compares].say_level(level, unit)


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

    def tac_at(self, data: Observed, ratios: Array) -> Array:
        """T* x the mean `response` to the `ratios`, (series, replicates), with its working."""
        start, shares = self.starting_tac(data), self.response(ratios)
        if data.trace is not None:
            for ratio, share in zip(ratios, shares, strict=True):
                self._show(data, ratio, share)
        share = average(shares)
        terms = {
            N_("starting TAC"): start,
            N_("mean share") if len(ratios) > 1 else N_("share"): share,
        }
        return data.formula(N_("TAC"), start * share, "{0} × {1}", terms)

    def _show(self, data: Observed, ratio: Array, share: Array) -> None:
        terms = {N_("share at the limit"): self.weight, N_("ratio"): ratio, N_("limit"): self.limit}
        if ratio[0] < self.limit:
            data.formula(N_("Share"), share, "{0} × ({1} ÷ {2})²", terms)
        elif np.isfinite(ratio[0]):
            formula = "{0} + (1 − {0}) × ({1} − {2}) ÷ ({3} − {2})"
            data.formula(N_("Share"), share, formula, terms | {N_("target"): self.target})

    def sentences(self, unit: str) -> list[str]:
        words = _(
            "When {subject} is at {target}, the TAC is the starting TAC. At {limit}, it is {share} "
            "of that. It follows a straight line through these two points and on upwards, and "
            "falls steeply towards 0 below the lower one."
        )
        subject, target = self.say_level(self.target, unit)
        limit, share = self.say_level(self.limit, unit)[1], numbers.exact_percent(self.weight)
        return [
            words.format(subject=subject, target=target, limit=limit, share=share),
            *indicator_sentence(self.compares, self.window, self.base_years),
        ]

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

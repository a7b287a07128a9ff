"""What is stated of a stock that has no assessment, and the biology that follows from it."""

import re
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from mse_core import limits
from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.settings import Interval, Settings, setting

_NEGLIGIBLE = 0.015  # Of biomass. It leaves Fmsy about 1% too high.

RANGES = "ranges"
LIFE_HISTORY = "life history"

ByAge = tuple[float, ...]  # From age 0. The last value holds for all older ages.


class StatedBiology(Settings):
    """The ranges and the life history."""

    depletion: Interval = setting(
        (0.1, 0.3),
        range=(0.02, 0.95),
        limits=(0.001, 1),
        label="Stock size today",
        unit="× unfished",
        group=RANGES,
        help="Spawning biomass now, as a share of the unfished",
    )
    first_depletion: Interval = setting(
        (1.0, 1.0),
        range=(0.05, 1),
        limits=(0.001, 1),
        label="Stock size when the catches begin",
        unit="× unfished",
        group=RANGES,
        help="Below 1, steady fishing before the first catch had brought it there",
    )
    natural_mortality: Interval = setting(
        (0.2, 0.4),
        range=(0.02, 1.2),
        limits=(0.005, 3),
        label="Natural mortality (M)",
        unit="a year",
        group=RANGES,
        help="Short-lived fish, with a high M, are more productive",
    )
    steepness: Interval = setting(
        (0.5, 0.9),
        range=(0.25, 1),
        limits=(0.21, 1),
        label="Steepness",
        unit="fraction",
        group=RANGES,
        help="The share of recruitment left when spawners fall to a fifth",
    )

    plus_age: int = setting(
        10,
        range=(5, 40),
        limits=(1, limits.AGES - 1),
        label="Oldest age",
        unit="years",
        group=LIFE_HISTORY,
        help="Older fish are counted with this age, or with a later one if they still grow much",
    )
    growth_stops: bool = setting(
        False,
        label="Growth stops at the oldest age",
        group=LIFE_HISTORY,
        help="Older fish keep that age's weight, as some published models assume",
    )
    maturity_age: float = setting(
        3.0,
        range=(1, 10),
        limits=(1, None),
        label="Age at maturity",
        unit="years",
        group=LIFE_HISTORY,
        help="All spawn from this age on; at 2.5, half do at age 2",
    )
    linf: float = setting(
        50.0,
        range=(10, 200),
        limits=(0.1, 1e4),
        label="Full-grown length (Linf)",
        unit="cm",
        group=LIFE_HISTORY,
        help="The length that old fish approach",
    )
    growth_rate: float = setting(
        0.2,
        range=(0.05, 1),
        limits=(0.005, 5),
        label="Growth rate (k)",
        unit="a year",
        group=LIFE_HISTORY,
        help="How quickly fish approach their full length",
    )
    t0: float = setting(
        -0.5,
        range=(-3, 0),
        limits=(-20, 0.9),
        label="Age at zero length (t0)",
        unit="years",
        group=LIFE_HISTORY,
        help="Where the growth curve, drawn backwards, reaches zero",
    )
    growth_follows_mortality: bool = setting(
        False,
        label="Growth follows mortality",
        group=LIFE_HISTORY,
        help="Each future's k is in proportion to its M, and as set at the middle of M's range",
    )
    # Grams at 1 cm. It is drawn on the Stock page, but cancels out of every result.
    weight_coefficient: float = Field(0.01, ge=1e-12, le=1e6)
    weight_exponent: float = setting(
        3.0,
        range=(2.5, 3.5),
        limits=(1, 5),
        label="Weight exponent (b)",
        unit="power",
        group=LIFE_HISTORY,
        help="Weight rises as length to this power",
    )
    recruitment: Literal["beverton_holt", "ricker"] = setting(
        "beverton_holt",
        label="Stock-recruit curve",
        group=LIFE_HISTORY,
        help="Beverton-Holt levels off; Ricker falls again when spawners are many",
    )
    recruitment_sd: float = setting(
        0.5,
        range=(0, 1.2),
        limits=(0, 2),
        label="Variation in recruitment",
        unit="log sd",
        group=LIFE_HISTORY,
        help="How much year classes differ, past and future",
    )
    selection_ages: Interval = setting(
        (0.0, 5.0),
        range=(0, 10),
        label="Ages of entry to the fishery",
        unit="years",
        group=LIFE_HISTORY,
        help="Selectivity rises in a line from none to full between them",
    )
    selectivity: ByAge | None = setting(
        None,
        label="Selectivity at age",
        group=LIFE_HISTORY,
        help="Replaces the ages of entry: a value for each age from 0, such as 0+0.3+1",
    )
    selectivity_sd: float = setting(
        0.4,
        range=(0, 1),
        limits=(0, 2),
        label="Variation in selectivity",
        unit="log sd",
        group=LIFE_HISTORY,
        help="How much the ages that are caught vary from year to year",
    )
    selectivity_autocorrelation: float = setting(
        0.5,
        range=(0, 0.95),
        limits=(-0.999, 0.999),
        label="Smoothness of that variation",
        unit="correlation",
        group=LIFE_HISTORY,
        help="How alike neighbouring ages and years are",
    )

    @property
    def ages(self) -> Array:
        """From 0 to the plus group, which is late enough for its weight to stand for all older."""
        if self.growth_stops:
            return np.arange(self.plus_age + 1)
        grown = int(np.count_nonzero(self.missed_growth() > _NEGLIGIBLE))
        return np.arange(max(self.plus_age, min(grown, limits.AGES - 1)) + 1)

    def missed_growth(self) -> Array:
        """The share of unfished biomass left out by a plus group at each age from 0.

        At age A it is sum(l[a] (w[a] - w[A])) over older ages, divided by sum(l w) over all, where
        l = exp(-M age) at the middle of M's range.
        """
        ages = np.arange(3 * limits.AGES)
        alive = np.exp(-np.mean(self.natural_mortality) * ages)
        grown = -np.expm1(-self.growth_rate * np.maximum(ages - self.t0, 1e-3))
        weight = grown**self.weight_exponent
        biomass, numbers = np.cumsum([(alive * weight)[::-1], alive[::-1]], axis=1)[:, ::-1]
        return (biomass - weight * numbers) / biomass[0]

    @property
    def maturity(self) -> Array:
        """The share mature, (ages,): age + 1 - `maturity_age`, held between 0 and 1."""
        return np.clip(self.ages + 1 - self.maturity_age, 0, 1)

    def expected_selectivity(self, given: ByAge | None = None) -> Array:
        """Selectivity before any error, (ages,), scaled to a maximum of 1.

        It is `given`, or else `selectivity`, with the last value held for older ages. With neither,
        it rises in a line from 0 to 1 between the `selection_ages`.
        """
        first, full = self.selection_ages
        if listed := given or self.selectivity:
            values = np.array(listed)[np.minimum(self.ages, len(listed) - 1)]
        else:
            values = np.clip(1 + (self.ages - full) / max(full - first, 1e-9), 0, 1)
        return values / values.max()

    @field_validator("selectivity", "future_selectivity", mode="before", check_fields=False)
    @classmethod
    def _from_text(cls, value: Any) -> Any:
        return re.split(r"\.\.|\+|\s+", value.strip()) if isinstance(value, str) else value

    @model_validator(mode="after")
    def _fits_the_ages(self) -> Self:
        if self.maturity_age > self.plus_age:
            message = _("{low} ({first:g}) must not be above {high} ({second:g}).")
            names = {"low": self.called("maturity_age"), "high": self.called("plus_age")}
            ages = {"first": self.maturity_age, "second": self.plus_age}
            raise InputError(message.format(**names, **ages), "maturity_age")
        if self.selectivity is None and min(self.selection_ages) + 0.01 > self.plus_age:
            message = _("{entry} must begin below {plus} ({oldest}), or none is caught.")
            names = {"entry": self.called("selection_ages"), "plus": self.called("plus_age")}
            raise InputError(message.format(oldest=self.plus_age, **names), "selection_ages")
        for name in ("selectivity", "future_selectivity"):
            listed = getattr(self, name, None)
            if listed is not None and not (
                0 < len(listed) <= len(self.ages) and min(listed) >= 0 and max(listed) > 0
            ):
                message = _("{name} needs 1 to {most} values, none negative and not all 0.")
                raise InputError(message.format(name=self.called(name), most=len(self.ages)), name)
        return self

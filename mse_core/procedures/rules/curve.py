"""The rule that is drawn: any indicator, points joined by lines or steps, and what they set."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import model_validator

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.models.block import Outline
from mse_core.procedures import readings
from mse_core.procedures.assessed import Assessed, Assessing
from mse_core.procedures.curve_wording import curve_sentences, indicator_sentence
from mse_core.procedures.curves import corners, note_reading, on_curve
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import START, Adjusting, Needs, Sketch, limits_above_setting
from mse_core.procedures.registry import register
from mse_core.procedures.rules.target import RecentAgainstBase
from mse_core.procedures.scales import (
    INDICATORS,
    OUTPUTS,
    Indicator,
    IndicatorName,
    Output,
    OutputName,
    Scale,
)
from mse_core.settings import AMOUNTS, Interval, Names, Numbers, Setting, setting
from mse_core.stocks.stock import Stock

POINTS = "points"
MOST_POINTS = 30
_AXES: dict[str, tuple[str, Mapping[str, Scale]]] = {
    "at": ("indicator", INDICATORS),
    "gives": ("sets", OUTPUTS),
}


@register
class Curve(Assessing, RecentAgainstBase, Adjusting):
    """Read the TAC, its change, the fishing rate or the effort from a curve that you draw."""

    label = N_("Your own curve")
    main_settings: ClassVar[Names] = ("scale",)
    defaults: ClassVar[Mapping[str, Any]] = {"from_last_tac": True, "adjust_first": True}

    indicator: IndicatorName = setting(
        "index",
        label="Responds to",
        group=POINTS,
        help="What the rule measures at each decision",
        choice_labels={name: each.label for name, each in INDICATORS.items()},
    )
    sets: OutputName = setting(
        "tac",
        group=POINTS,
        help="What the curve gives",
        choice_labels={name: each.label for name, each in OUTPUTS.items()},
    )
    at: Numbers = setting(
        (), label="Indicator", group=POINTS, help="The indicator at each point, from low to high"
    )
    gives: Numbers = setting(
        (), label="Response", limits=(0, None), group=POINTS, help="What each point sets"
    )
    steps: bool = setting(
        False, group=POINTS, help="Hold each point's value until the next, in place of a line"
    )
    scale: float = setting(
        1.0,
        range=(0, 2),
        limits=(0, 1e9),
        label="Height of the curve",
        unit="× its points",
        help="Multiplies what every point gives",
    )
    bend: float = setting(
        1.0,
        range=(0.2, 5),
        limits=(0.001, 1000),
        group=POINTS,
        help="1 joins the points by straight lines. Above 1 a line moves early, and below 1 late",
    )
    base_until: int | None = setting(
        None,
        limits=(1, 9999),
        label="Last base year",
        help="The year in which the base years end; the last year of data if not set",
    )
    start: float = setting(
        1.0,
        range=(0, 3),
        limits=(0, 1e9),
        label="Starting level",
        unit="×",
        group=START,
        help="Where the TAC begins, as a multiple of the last TAC or of recent catches",
    )
    limits_above: float | None = limits_above_setting((-0.3, 3), "")

    @property
    def reads(self) -> Indicator:
        return INDICATORS[self.indicator]

    @property
    def output(self) -> Output:
        return OUTPUTS[self.sets]

    @property
    def compares(self) -> str:
        return self.indicator

    @property
    def heights(self) -> Numbers:
        """What the points give, once scaled."""
        return tuple(self.scale * value for value in self.gives)

    @property
    def assesses(self) -> bool:
        return self.reads.needs is Needs.ASSESSMENT or self.sets == "f"

    @property
    def assessed_figures(self) -> Names:
        against = {"b_bmsy": ("bmsy",), "depletion": ("unfished",)}.get(self.indicator, ())
        return ("biomass", *against, *["fmsy"] * (self.sets == "f")) if self.assesses else ()

    @property
    def data_needed(self) -> Needs:  # type: ignore[override]
        return Needs.ASSESSMENT if self.assesses else self.reads.needs

    @property
    def reads_lengths(self) -> bool:  # type: ignore[override]
        return self.reads.needs is Needs.LENGTHS

    @property
    def scales_tac(self) -> bool:  # type: ignore[override]
        return self.sets == "change"

    @property
    def advises_effort(self) -> bool:  # type: ignore[override]
        return self.sets == "effort"

    sets_effort = advises_effort

    @property
    def reads_indices(self) -> bool:
        return self.reads.needs is Needs.INDEX or self.fits_model

    def propose(self, data: Observed, previous_tac: Array) -> Array:
        """Only a curve of changes needs a starting TAC, to make its first change to."""
        return (super().propose if self.scales_tac else self._adjust)(data, previous_tac)

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        """The curve at the indicator, times whatever turns that into a TAC."""
        found = self.assessed(data) if self.assesses else None
        data.indicator = level = self.measure(data, found)
        value = self.response(level)
        if data.trace is not None:
            note_reading(data, level, value, self.at, self.heights, self.steps, self.bend)
        if found and self.sets == "f":
            return found.catch(data, value)
        if self.sets == "change":
            base = previous_tac
        elif self.sets == "start":
            base = self.starting_tac(data)
        elif self.sets == "catch":
            base = data.catches(1).sum(axis=0)
        else:
            return value
        terms = {self.output.times: base, N_("value of the curve"): value}
        return data.formula(N_("TAC"), base * value, "{0} × {1}", terms)

    def measure(self, data: Observed, found: Assessed | None) -> Array:
        """The indicator, (replicates,)."""
        against_base = data, self.window, self.base_years, self.base_until
        match self.indicator:
            case "index":
                return readings.over_surveys(data, readings.index_ratios(*against_base))
            case "trend":
                return readings.index_trend(data, self.window)
            case "index_change":
                return readings.index_change(data, self.window, self.base_years)
            case "mean_length":
                return readings.length_ratio(*against_base)
        assert found
        if self.indicator == "biomass":
            return found.biomass
        return found.b_bmsy(data) if self.indicator == "b_bmsy" else found.depletion(data)

    def response(self, level: Array) -> Array:
        return on_curve(level, self.at, self.heights, self.steps, self.bend)

    def sketch(self) -> Sketch:
        first, last = self.at[0], self.at[-1]
        margin = 0.3 * (last - first or abs(last) or 1)
        low = min(first - margin, self.reads.range[0]) if self.indicator == "trend" else 0
        low = max(first - 2 * margin, 0) if self.reads_lengths else low
        x = corners(self.at, low, last + margin, self.bend != 1 and not self.steps)
        return Sketch(self.reads.axis, self.output.axis, x, self.response(x))

    def sentences(self, unit: str) -> list[str]:
        points = list(zip(self.at, self.heights, strict=True))
        return [
            *curve_sentences(self.reads, self.output, points, unit, self.steps, self.bend),
            *indicator_sentence(self.indicator, self.window, self.base_years, self.base_until),
        ]

    def declarations(self) -> dict[str, Setting]:
        declared = super().declarations()
        for name, each in declared.items():
            on = self.list_of(name) or name
            if on in ("gives", "at", "limits_above", "transfers_above"):
                axis = self.output if on == "gives" else self.reads
                declared[name] = replace(each, unit=axis.unit, range=axis.range)
        return declared

    def search_span(self, name: str, catch_scale: float) -> Interval:
        """A point's reaches well past where it is, but along the indicator not past the next."""
        low, high = super().search_span(name, catch_scale)
        if not (whole := self.list_of(name)):
            return low, high
        values, place = getattr(self, whole), int(name.rpartition("_")[2])
        low, high = min(low, *values), max(high, 2 * max(values))
        if whole == "gives":
            return low, high
        return (low, *values)[place - 1], (*values, high)[place]

    def unused(self) -> dict[str, str]:
        idle = super().unused()
        other = {"window", "base_years", "base_until"} - set(self.reads.settings)
        idle |= dict.fromkeys(other, N_("It has no bearing on this indicator"))
        if self.steps:
            idle["bend"] = N_("Steps have no lines to bend")
            idle["at_1"] = N_("The first step reaches down without end")
        if not self.scales_tac:
            idle["adjust_first"] = N_("The rule applies from its first year")
        if self.advises_effort or not (self.sets in ("change", "start") or self.hold_years):
            starts = "start", "tac", "catch_years", "from_last_tac"
            idle |= dict.fromkeys(starts, N_("The rule has no starting TAC"))
        return idle

    def check(self, outline: Outline, years: int) -> None:
        super().check(outline, years)
        if self.base_until is not None and self.base_until >= outline.first_year:
            message = _("The base years must end before {year}, when the rule starts.")
            raise InputError(message.format(year=outline.first_year), "base_until")

    def given(self) -> dict[str, Any]:
        # Left out, the points of another axis would be filled in afresh.
        values = super().given()
        return values | {n: getattr(self, n) for n, (axis, _s) in _AXES.items() if axis in values}

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """Points on one axis mean nothing on another, so they are left behind with it."""
        moved = [
            n for n, (a, _s) in _AXES.items() if changes.get(a) not in (None, getattr(self, a))
        ]
        return super().changed(dict.fromkeys(moved, ()) | {**changes})

    @classmethod
    def completed(cls, values: dict[str, Any], stock: Stock) -> dict[str, Any]:
        return cls._with_points(values, stock.catch_scale)

    @classmethod
    def prepared(cls, values: Mapping[str, Any]) -> Mapping[str, Any]:
        return super().prepared(cls._with_points(dict(values), None))

    @classmethod
    def _with_points(cls, values: dict[str, Any], catch_scale: float | None) -> dict[str, Any]:
        """With evenly spread points on an axis that has none. Amounts need a `catch_scale`."""
        usual = {name: each.default for name, each in cls.settings().items()}
        points: dict[str, Any] = {}
        for name, (axis, _scales) in _AXES.items():
            is_own = values.get(axis, usual[axis]) == usual[axis]
            points[name] = values.get(name, usual[name] if is_own else ())
        lists = [each for each in points.values() if isinstance(each, tuple | list)]
        count = max(map(len, lists), default=0) or 2
        for name, (axis, scales) in _AXES.items():
            scale = scales.get(str(values.get(axis, usual[axis])))
            times = catch_scale if scale and scale.unit in AMOUNTS else 1
            if scale and times and isinstance(points[name], tuple) and not points[name]:
                even = times * np.linspace(*scale.usual, count)
                points[name] = tuple(float(f"{value:.3g}") for value in even)
        return values | points

    @model_validator(mode="after")
    def _points_make_a_curve(self) -> Self:
        at, gives = self.called("at"), self.called("gives")
        for name in _AXES:
            if not 0 < len(getattr(self, name)) <= MOST_POINTS:
                words = _("{name} needs from 1 to {most} numbers, such as 1000+5000.")
                raise InputError(words.format(name=self.called(name), most=MOST_POINTS), name)
        if len(self.at) != len(self.gives):
            words = _("Each point needs both its numbers, but {at} has {m} and {gives} has {n}.")
            facts = {"at": at, "gives": gives, "m": len(self.at), "n": len(self.gives)}
            raise InputError(words.format(**facts), "gives")
        for before, after in pairwise(self.at):
            if after < before:
                words = _("{at} must run from low to high, but {after:g} follows {before:g}.")
                raise InputError(words.format(at=at, after=after, before=before), "at")
        if self.indicator != "trend" and self.at[0] < 0:
            raise InputError(_("This indicator is never below 0, so no point can be."), "at")
        if self.indicator == "trend" and self.window < 2:
            raise InputError(_("A trend needs a window of at least 2 years."), "window")
        return self

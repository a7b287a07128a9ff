"""What a user says of a new stock, besides its data."""

from copy import copy
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.fitting.bayesian.settings import check_depletion, check_year
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings
from mse_core.fitting.defaults import DEPLETION as FIRST_DEPLETION
from mse_core.i18n import N_, _
from mse_core.importing.life_history import around, check_facts, sound_facts
from mse_core.importing.tables import has_assessment
from mse_core.importing.uploads import Reading
from mse_core.models.assessment.settings import AssessmentSettings, Curve
from mse_core.settings import STOCK_UNIT, Interval, Settings, setting
from mse_core.stocks.series import Series
from mse_core.tables.report import shown

Route = Literal["production", "life_history", "assessment", "catch_at_age"]
Resilience = Literal["unknown", "very_low", "low", "medium", "high"]
Depletion = Literal["unknown", "unfished", "light", "moderate", "heavy"]

ROUTES: dict[Route, str] = {
    "production": N_("Fit a production model to catches and indices"),
    "life_history": N_("Simulate from catches and life history"),
    "assessment": N_("Build on an assessment's numbers and F at age"),
    "catch_at_age": N_("Fit a model by age to catches at age and surveys"),
}
BY_AGE: tuple[Route, ...] = ("assessment", "catch_at_age")  # Their OMs take the same settings.
RESILIENCE: dict[Resilience, str] = {
    "unknown": N_("Not known"),
    "very_low": N_("Very low: long-lived and late to mature, like deep-sea fish and sharks"),
    "low": N_("Low: slow to recover, like many rockfish and groupers"),
    "medium": N_("Medium: like cod, flatfish and tuna"),
    "high": N_("High: short-lived and quick to recover, like anchovy and shrimp"),
}
DEPLETION: dict[Depletion, str] = {
    "unknown": N_("Not known"),
    "unfished": N_("Hardly fished"),
    "light": N_("Lightly fished: well over half is left"),
    "moderate": N_("Fully fished: about half is left"),
    "heavy": N_("Heavily fished: about a quarter is left"),
}
FEWEST_INDEX_VALUES = 5
_OTHER_UNIT = 300  # A factor, between what a fishery can do and tonnes written as thousands.
# The choices that are settings of an assessment's OMs.
OF_ASSESSMENT: tuple[str, ...] = ("bpa", "btrigger", "fmsy", "bmsy", "recruitment", "steepness")
OF_ASSESSMENT += ("fbar_ages", "numbers_cv")


def _as_in_the_om(name: str) -> Any:
    return copy(AssessmentSettings.model_fields[name])


class Choices(Settings):
    format: Literal[1] = 1
    name: str = setting(..., label="Name", help="As it will appear in menus and reports")
    unit: str = setting(
        "t", label="Unit of catch", help="Such as t or kt. It is a label: nothing is converted"
    )
    route: Route = setting("production", label="Model", help="How the data become a model")
    resilience: Resilience = setting("unknown", help="How quickly the stock recovers from fishing")
    first_depletion: Depletion = setting(
        "unknown", label="State when the catches begin", help="What the model supposes at first"
    )
    depletion: Depletion = setting(
        "unknown", label="State today", help="Results depend strongly on this"
    )
    blim: float = setting(
        0.5,
        range=(0.1, 1),
        limits=(0.01, 5),
        label="Limit (Blim)",
        unit="× Bmsy",
        help="The stock size to stay above",
    )
    breakpoint: float | None = setting(
        None,
        limits=(1e-9, 1e18),
        label="Limit (Blim)",
        unit=STOCK_UNIT,
        help="In the unit of the spawning biomass; from the files, or estimated, if not set",
    )
    upper_stock_reference: float = setting(
        0.8,
        range=(0.5, 1.5),
        limits=(0.01, 5),
        label="Healthy level",
        unit="× Bmsy",
        help="Above this, the stock counts as healthy (upper stock reference)",
    )
    last_tac: float | None = setting(
        None,
        limits=(0, None),
        label="TAC now in force",
        unit=STOCK_UNIT,
        help="The last catch stands in for it, if not set",
    )
    shape: float = setting(
        2.0,
        range=(0.5, 4),
        limits=(0.1, 10),
        label="Shape of production",
        help="2 is Schaefer, with Bmsy at half of K; 1.19 puts it at 40%",
    )
    bpa: float | None = _as_in_the_om("bpa")
    btrigger: float | None = _as_in_the_om("btrigger")
    fmsy: float | None = _as_in_the_om("fmsy")
    bmsy: float | None = _as_in_the_om("bmsy")
    recruitment: Curve | None = _as_in_the_om("recruitment")
    steepness: float | None = _as_in_the_om("steepness")
    fbar_ages: Interval | None = _as_in_the_om("fbar_ages")
    numbers_cv: float | None = _as_in_the_om("numbers_cv")
    natural_mortality: float | None = setting(
        None,
        limits=(0.01, 5),
        label="Natural mortality (M)",
        unit="per year",
        help="For all ages and years, in place of any in the files",
    )
    age_at_maturity: float | None = setting(
        None,
        limits=(0, 100),
        label="Age at maturity",
        unit="years",
        help="Half spawn at this age, and all a year later. It replaces any maturity in the files",
    )
    fit: CatchAtAgeSettings | None = None
    fit_of_files: dict[str, Any] | None = None  # The part of its `sources` that the files implied.
    answers: dict[str, str] | None = None  # On the data by age, kept for the next year's files.
    weights: dict[str, float] | None = None  # Of the stored assessments, by name.
    blim_over_breakpoint: bool = False  # `blim` was chosen, on a route whose Blim is a breakpoint.
    # By year, the range of the share that was left of the unfished stock.
    depletion_in: dict[str, Interval] | None = None
    # What the files gave. A range counts only while its plain word is "unknown".
    life_history: dict[str, float] = Field(default_factory=dict)
    ranges: dict[str, Interval] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _sound(self) -> Self:
        for name, most in (("name", 200), ("unit", 60)):
            if not 0 < len(getattr(self, name).strip()) <= most:
                message = _("{name} needs 1 to {most} characters.")
                raise InputError(message.format(name=name, most=most), name)
        check_facts(self.life_history)
        weights = [*(self.weights or {"": 1}).values()]
        if not all(0 <= weight <= 1e9 for weight in weights) or not any(weights):
            raise InputError(_("Weights must be 0 or more, and not all 0."), "weights")
        for year, ends in (self.depletion_in or {}).items():
            if not (year.isdecimal() and len(year) <= 4):
                raise InputError(
                    _('"{text}" is not a year.').format(text=year[:40]), "depletion_in"
                )
            check_depletion(int(year), ends)
        return self

    def stated_depletion(self, years: Array) -> dict[int, Interval]:
        """All that was said of B/K, by year. Today is the last year of the data."""
        today = FIRST_DEPLETION[self.depletion] if self.depletion != "unknown" else None
        today = (
            today or self.ranges.get("depletion") or around(self.life_history, "depletion", 0.01, 1)
        )
        stated = {}
        if today:
            # A file may give one figure, or a range from 0.
            low, high = (min(max(end, 0.01), 1.5) for end in today)
            stated[int(years[-1])] = min(low, round(high / 1.2, 3)), high
        for year, ends in (self.depletion_in or {}).items():
            check_year(int(year), years)
            stated[int(year)] = ends
        return dict(sorted(stated.items()))

    def depletion_range(self, is_narrowed: bool = False) -> Interval:
        """Of spawning biomass today. An unfished stock is no target for a search under catches.

        If nothing was said, and real data will narrow it, it leaves all to them.
        """
        if self.depletion == "unknown":
            given = self.ranges.get("depletion") or around(self.life_history, "depletion", 0.01, 1)
            low, high = given or ((0.02, 0.95) if is_narrowed else (0.1, 0.7))
        else:
            low, high = FIRST_DEPLETION[self.depletion]
        return min(max(low, 0.01), 0.9), min(max(high, 0.01), 0.95)

    def first_depletion_range(self, is_narrowed: bool) -> Interval:
        """As `depletion_range`, when the catches begin. With no word or data, it is unfished."""
        if self.first_depletion == "unknown":
            low, high = self.ranges.get("first_depletion") or (0.1 if is_narrowed else 1.0, 1.0)
        else:
            low, high = FIRST_DEPLETION[self.first_depletion]
        return min(max(low, 0.01), 1.0), min(max(high, 0.01), 1.0)


def routes(reading: Reading) -> list[Route]:
    """Those that the data allow, the usual one first."""
    allowed = routes_for(reading.checked(), has_assessment(reading), bool(reading.aged.data))
    return sorted(allowed, key=lambda r: not (r == "catch_at_age" and reading.aged.is_preferred))


def routes_for(series: Series, is_assessed: bool, is_aged: bool = False) -> list[Route]:
    counts = [np.isfinite(values).sum() for values in series.indices.values()]
    allowed: dict[Route, bool] = {
        "assessment": is_assessed,
        "production": max(counts, default=0) >= FEWEST_INDEX_VALUES,
        "life_history": True,
        "catch_at_age": is_aged,
    }
    return [route for route in allowed if allowed[route]]


def recorded_tac(reading: Reading) -> float | None:
    """The files' TAC for the last year of catch, unless its size suggests another unit."""
    series, history = reading.series, reading.records.history
    if series is None or "tac" not in history:
        return None
    tac, most = history["tac"].get(series.years[-1], np.nan), np.nanmax(series.catch)
    return float(tac) if tac == 0 or most / _OTHER_UNIT < tac < most * _OTHER_UNIT else None


def suggest(reading: Reading, name: str = "My stock") -> Choices:
    """Choices filled in from the files. `name` is used where they give none."""
    hints = reading.hints
    is_known = hints.resilience in RESILIENCE and "r" not in hints.ranges
    return Choices.build(
        {
            "name": shown(hints.name or name, 190) or "My stock",
            "unit": shown(hints.unit, 50) or "t",
            "route": routes(reading)[0],
            "resilience": hints.resilience if is_known else "unknown",
            "last_tac": recorded_tac(reading) if hints.last_tac is None else hints.last_tac,
            "life_history": sound_facts(hints.life_history)[0],
            "ranges": hints.ranges,
            "weights": dict.fromkeys(reading.accepted, 1.0) or None,
        }
    )

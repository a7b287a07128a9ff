"""The biomass safeguard b, the multiplier m and the stability clause of rfb, rb and chr."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import N_, _, in_a_list, ngettext
from mse_core.limits import DATA_YEARS
from mse_core.models.block import Outline
from mse_core.procedures.formulas.rounding import ices_rounded
from mse_core.procedures.indicators import window_mean
from mse_core.procedures.observed import Observed, Timeline
from mse_core.procedures.procedure import Sketch, limits_above_setting
from mse_core.procedures.readings import newest, over_surveys
from mse_core.procedures.rules.category3.last_advice import FromLastAdvice
from mse_core.settings import Names, setting

TRIGGER = "trigger"
INDEX = N_("index")


def at_first_use(data: Observed, timeline: Timeline) -> Array:
    """The historical years that the first decision could see, (years, series, replicates)."""
    values = data.base(timeline, DATA_YEARS)
    return values[: data.memory.setdefault("years at first use", len(values))]


class Safeguarded(FromLastAdvice):
    main_settings: ClassVar[Names] = ("multiplier", "trigger_ratio")
    defaults: ClassVar[Mapping[str, Any]] = {"max_increase": 0.2, "max_decrease": 0.3}

    multiplier: float | None = setting(
        0.5,
        range=(0, 1.5),
        limits=(0, 100),
        label="Precautionary multiplier (m)",
        unit="×",
        help="Multiplies the advice. If not set it is ICES's own: for rfb, 0.9 or 0.95",
    )
    trigger_ratio: float = setting(
        1.4,
        range=(1, 4),
        limits=(0.01, 100),
        label="Trigger, over the lowest survey (w)",
        unit="× lowest",
        help="Below the trigger the advice falls with the survey",
    )
    trigger: float | None = setting(
        None,
        limits=(1e-30, 1e30),
        label="Trigger (Itrigger)",
        unit="as in the survey",
        group=TRIGGER,
        help="If not set, it follows from the lowest survey when the rule is adopted",
    )
    lowest_year: int | None = setting(
        None,
        limits=(1, 9999),
        label="Year of the lowest survey",
        unit="year",
        group=TRIGGER,
        help="Where earlier advice has already fixed it",
    )
    index_years: int = setting(
        1,
        range=(1, 5),
        limits=(1, 500),
        label="Newest surveys averaged",
        unit="years",
        group=TRIGGER,
        help="The years whose mean counts as today's survey",
    )
    limits_above: float | None = limits_above_setting((0, 2), N_("× trigger"), default=1.0)

    @property
    def m(self) -> float:
        return 0.5 if self.multiplier is None else self.multiplier

    def index_now(self, data: Observed) -> Array:
        """I, (indices, replicates): the mean of the newest `index_years`."""
        if self.index_years == 1:
            return newest(data, data.index_timeline, data.index_names)
        mean = window_mean(data.indices(self.index_years))
        data.note(N_("Recent mean"), mean, data.index_names)
        return mean

    def safeguard(self, data: Observed, index: Array) -> Array:
        """b = min(1, I / Itrigger), (replicates,), with the ratio averaged over the indices."""
        trigger = self.itrigger(data)
        if len(index) == 1:
            data.indicator = ratio = index[0] / trigger[0]
            terms = {INDEX: index, "Itrigger": trigger}
            return data.formula("b", np.minimum(ratio, 1), "min(1, {0} ÷ {1})", terms)
        data.note(N_("Survey ÷ trigger"), index / trigger, data.index_names)
        data.indicator = ratio = over_surveys(data, index / trigger)
        return data.formula("b", np.minimum(ratio, 1), "min(1, {0})", {N_("average"): ratio})

    def itrigger(self, data: Observed) -> Array:
        """w x Iloss, (indices, replicates).

        Iloss is the index in the year in which it was lowest, but above 0, at first use. That year
        stays, whatever comes later, and however the index is revised.
        """
        if self.trigger is not None:
            return np.full((1, data.replicates), self.trigger)
        key = f"Itrigger {self.trigger_ratio} {self.lowest_year}"
        if key in data.memory and data.trace is None:
            return data.memory[key]
        values = at_first_use(data, data.index_timeline)
        first_year = data.record.first_year - len(data.record.catch)
        if not len(values):
            return np.full(values.shape[1:], np.nan)
        if self.lowest_year is None:
            seen = data.unrevised.base(data.unrevised.index_timeline, DATA_YEARS)[: len(values)]
            rows = np.where(seen > 0, seen, np.inf).argmin(axis=0)
        else:
            rows = np.full(values.shape[1:], self.lowest_year - first_year)
        lowest = np.take_along_axis(values, rows[None].clip(0, len(values) - 1), axis=0)[0]
        if (
            self.lowest_year is not None
            and not (lowest[rows == rows.clip(0, len(values) - 1)] > 0).any()
        ):
            message = _("The rule sees no survey above 0 in {year}. Choose a year that has one.")
            raise InputError(message.format(year=self.lowest_year), "lowest_year")
        data.memory[key] = trigger = self.trigger_ratio * np.where(lowest > 0, lowest, np.nan)
        if data.trace is not None:
            years = in_a_list(str(first_year + row) for row in rows[:, 0])
            data.remark(_("Iloss, the lowest survey, is that of {year}.").format(year=years))
            if len(trigger) > 1:
                data.note("Itrigger", trigger, data.index_names)
            else:
                terms = {"w": self.trigger_ratio, "Iloss": lowest}
                data.formula("Itrigger", trigger, "{0} × {1}", terms)
        return trigger

    def product(self, data: Observed, factors: Mapping[str, Array | float]) -> Array:
        """The advice before the stability clause."""
        advice = np.ones(data.replicates)
        for factor in factors.values():
            advice = advice * factor
        if data.trace is not None:
            formula = " × ".join(f"{{{place}}}" for place in range(len(factors)))
            data.formula(N_("Advice"), advice, formula, factors)
            ratios = (name for name in ("r", "f", "b", "m") if name in factors)
            shown = (f"{name} {ices_rounded(np.ravel(factors[name])[0])}" for name in ratios)
            words = _("Rounded as ICES prints them: {factors}.")
            data.remark(words.format(factors=in_a_list(shown)))
        return advice

    def sketch(self) -> Sketch:
        x = np.array([0, 1, 2.0])
        return Sketch(N_("Survey ÷ trigger"), N_("Safeguard, b"), x, np.minimum(x, 1))

    def say_level(self, level: float, unit: str) -> tuple[str, str]:
        share = _("{percent} of the trigger").format(percent=numbers.exact_percent(level))
        return _("the survey"), _("the trigger") if level == 1 else share

    def safeguard_sentences(self) -> list[str]:
        if self.trigger is not None:
            level = numbers.exact(self.trigger)
        else:
            words = _("{ratio} times its lowest value before the rule began")
            words = _("{ratio} times its value in {year}") if self.lowest_year else words
            level = words.format(ratio=numbers.exact(self.trigger_ratio), year=self.lowest_year)
        words = ngettext(
            "While the survey is below a trigger of {level}, the TAC is cut in proportion.",
            "While the survey's mean over {count} years is below a trigger of {level}, the TAC is "
            "cut in proportion.",
            self.index_years,
        )
        return [words.format(level=level, count=self.index_years), *self.discard_sentences()]

    def unused(self) -> dict[str, str]:
        masked = () if self.trigger is None else ("trigger_ratio", "lowest_year")
        return super().unused() | dict.fromkeys(masked, N_("Replaced by the trigger"))

    def check(self, outline: Outline, years: int) -> None:
        super().check(outline, years)
        self.need_one_index(outline, "trigger")
        if self.lowest_year is not None and self.lowest_year > outline.first_year - self.lag:
            message = _("{name} must be {year} or earlier: the rule has seen no later data.")
            facts = {"name": self.called("lowest_year"), "year": outline.first_year - self.lag}
            raise InputError(message.format(**facts), "lowest_year")

    def need_one_index(self, outline: Outline, name: str) -> None:
        """For a setting that is on the scale of a survey."""
        if getattr(self, name) is not None and len(self.index_names(outline)) > 1:
            message = _("{name} is on the scale of one survey. Choose which, with {indices}.")
            facts = {"name": self.called(name), "indices": self.called("indices")}
            raise InputError(message.format(**facts), name)

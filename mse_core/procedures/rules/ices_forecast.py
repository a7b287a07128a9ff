"""ICES's rules for stocks that have an assessment by age."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.i18n import N_, _
from mse_core.models.age.forecast import Forecast
from mse_core.models.block import Outline
from mse_core.procedures.forecasting import POINTS, SPAWNERS, Forecasting
from mse_core.procedures.given import Choices
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import Sketch, limits_above_setting
from mse_core.procedures.registry import register
from mse_core.procedures.rules.fishing_rate import HockeyStick
from mse_core.settings import BIOMASS_UNIT, Names, setting, setting_like, unit_words

_CATCH = N_("Catch at that rate")
_RATE = N_("Fishing rate from the rule")
_TINY = 1e-30


def _multiple(times: float, name: str, value: float | None, unit: str = "") -> str:
    """As in "80% of Fmsy (0.3)"."""
    if value is not None:
        name = f"{name} ({numbers.exact(value)} {unit_words(BIOMASS_UNIT, unit)}".rstrip() + ")"
    share = numbers.exact_percent(round(times, 6))
    return name if times == 1 else _("{share} of {point}").format(share=share, point=name)


@register
class IcesMsy(Forecasting):
    """Fish at Fmsy, and below Btrigger reduce the rate in proportion to the spawning biomass."""

    label = N_("ICES MSY rule")
    used_in = N_("ICES advises by it for stocks that have an assessment by age and a forecast.")
    main_settings: ClassVar[Names] = ("fraction", "trigger")
    defaults: ClassVar[Mapping[str, Any]] = {"lag": 2, "limits_above": 1.0}

    fraction: float = setting_like(HockeyStick, "fraction")
    trigger: float = setting(
        1.0,
        range=(0, 2),
        limits=(0, 100),
        label="Full rate above",
        unit="× Btrigger",
        help="Below this, the rate falls in proportion to the spawning biomass",
    )
    fmsy: float | None = setting(
        None,
        range=(0, 1),
        limits=(0, 5),
        label="Fmsy",
        unit="a year",
        group=POINTS,
        help="The agreed target rate; the model's if not set",
    )
    btrigger: float | None = setting(
        None,
        range=(0, 6),
        limits=(0, 1e18),
        label="Btrigger",
        unit=BIOMASS_UNIT,
        group=POINTS,
        help="The agreed trigger. If not set the model's, or else its Bpa, or else 1.4 × its Blim",
    )
    blim: float | None = setting(
        None,
        range=(0, 6),
        limits=(0, 1e18),
        label="Leave at least (Blim)",
        unit=BIOMASS_UNIT,
        group=POINTS,
        help="The rate is lowered, to 0 if need be, to leave this spawning biomass a year later",
    )
    limits_above: float | None = limits_above_setting((0, 2), N_("× the trigger"))

    @property
    def assessed_figures(self) -> Names:
        return tuple(name for name in ("fmsy", "btrigger") if getattr(self, name) is None)

    def from_forecast(self, data: Observed, stock: Forecast, assessed_in: int) -> Array:
        """The catch at F = fraction x Fmsy x min(1, SSB / (trigger x Btrigger))."""
        fmsy = self.point(data, "fmsy") if self.fmsy is None else self.fmsy
        btrigger = self.point(data, "btrigger") if self.btrigger is None else self.btrigger
        full, bend = self.fraction * fmsy, np.maximum(self.trigger * btrigger, _TINY)
        f, spawners = stock.f_following(lambda ssb: full * np.minimum(ssb / bend, 1))
        data.indicator = spawners / bend
        data.note(SPAWNERS, spawners)
        terms = {N_("multiple of Fmsy"): self.fraction, "Fmsy": fmsy, "SSB": spawners}
        terms |= {N_("multiple of Btrigger"): self.trigger, "Btrigger": btrigger}
        rate = "{1}" if self.fraction == 1 else "{0} × {1}"
        trigger = "{4}" if self.trigger == 1 else "({3} × {4})"
        data.formula(_RATE, f, f"{rate} × min(1, {{2}} ÷ {trigger})", terms)
        levels = {"Btrigger": btrigger}
        if self.blim:
            levels["Blim"], f = self.blim, stock.f_leaving(self.blim, f)
            data.note(N_("Highest rate, up to that, which leaves Blim a year later"), f)
        data.choices = Choices(stock, {"Fmsy": fmsy}, levels)
        return self.catch_at(data, stock, f, _CATCH)

    def sketch(self) -> Sketch:
        y = self.fraction * np.array([0, 1, 1])
        return Sketch(N_("Spawning biomass ÷ the trigger"), N_("F/Fmsy"), np.array([0, 1, 2]), y)

    def say_level(self, level: float, unit: str) -> tuple[str, str]:
        said = _multiple(level * self.trigger, "Btrigger", self.btrigger, unit)
        return _("the spawning biomass"), said

    def sentences(self, unit: str) -> list[str]:
        words = _(
            "The TAC is the catch at {rate}. Below {trigger}, the rate falls in proportion to the "
            "spawning biomass."
        )
        rate = _multiple(self.fraction, "Fmsy", self.fmsy)
        sentences = [words.format(rate=rate, trigger=self.say_level(1, unit)[1])]
        if self.blim:
            words = _("The rate is lowered, to 0 if need be, to leave {level} a year later.")
            sentences.append(words.format(level=_multiple(1, "Blim", self.blim, unit)))
        return [*sentences, *self.forecast_sentences()]


@register
class Escapement(Forecasting):
    """Catch whatever is above a spawning biomass that must be left, up to a highest rate."""

    label = N_("ICES escapement rule")
    used_in = N_("ICES advises by it for short-lived stocks, such as North Sea sandeel.")
    main_settings: ClassVar[Names] = ("fraction", "leave")
    defaults: ClassVar[Mapping[str, Any]] = {"lag": 2}

    fraction: float = setting(
        1.0,
        range=(0, 2),
        limits=(0, 100),
        label="Highest fishing rate",
        unit="× Fcap",
        help="The rate when there are fish to spare",
    )
    leave: float = setting(
        1.0,
        range=(0, 3),
        limits=(0, 100),
        label="Spawners to leave",
        unit="× Bescapement",
        help="The spawning biomass that must be left in the year after the fishing",
    )
    fcap: float | None = setting(
        None,
        range=(0, 2),
        limits=(0, 5),
        label="Fcap",
        unit="a year",
        group=POINTS,
        help="The agreed highest rate; the model's Fmsy if not set",
    )
    bescapement: float | None = setting(
        None,
        range=(0, 6),
        limits=(0, 1e18),
        label="Bescapement",
        unit=BIOMASS_UNIT,
        group=POINTS,
        help="The agreed biomass to leave. If not set the model's Bpa, or else 1.4 × its Blim",
    )
    counts_recruits: bool = setting(
        True,
        label="Count next year's recruits",
        group=POINTS,
        help="Whether those that will already spawn count as left. For sandeel they do not",
    )
    limits_above: float | None = limits_above_setting((0, 2), N_("× what must be left"))

    @property
    def assessed_figures(self) -> Names:
        return ("fmsy",) * (self.fcap is None) + ("bpa",) * (self.bescapement is None)

    def from_forecast(self, data: Observed, stock: Forecast, assessed_in: int) -> Array:
        """The catch at the F, from 0 to the cap, that leaves the escapement a year later."""
        cap = self.fraction * (self.point(data, "fmsy") if self.fcap is None else self.fcap)
        level = self.point(data, "bpa") if self.bescapement is None else self.bescapement
        level = np.maximum(self.leave * level, _TINY)
        stock = stock if self.counts_recruits else replace(stock, recruits=np.zeros(1))
        unfished, f = stock.spawners_after(np.zeros(1)), stock.f_leaving(level, cap)
        data.indicator = unfished / level
        if data.trace is not None:
            data.note(SPAWNERS, stock.spawners(f))
            data.note(N_("Spawning biomass a year later, with no fishing"), unfished)
            data.note(N_("Spawning biomass to leave"), np.ravel(level))
            data.note(N_("Highest rate allowed"), np.ravel(cap))
            data.note(_RATE, f)
        data.choices = Choices(stock, {"Fcap": cap}, {"Bescapement": level})
        return self.catch_at(data, stock, f, _CATCH)

    def inapplicable(self, outline: Outline) -> dict[str, str]:
        are_young = outline.biology and not outline.biology.maturity[0]
        idle = {"counts_recruits": N_("Recruits do not spawn in this model")} if are_young else {}
        return super().inapplicable(outline) | idle

    def sketch(self) -> Sketch:
        """Roughly: the spare biomass is caught. Where the cap takes over depends on the stock."""
        across, up = (
            N_("Spawners if unfished ÷ those to leave"),
            N_("Spare spawners, before the cap"),
        )
        return Sketch(across, up, np.array([0, 1, 2]), np.array([0, 0, 1]))

    def say_level(self, level: float, unit: str) -> tuple[str, str]:
        said = _multiple(level * self.leave, "Bescapement", self.bescapement, unit)
        return _("the spawning biomass that no fishing would leave"), said

    def sentences(self, unit: str) -> list[str]:
        words = _(
            "The TAC is the catch that leaves a spawning biomass of {level} a year later, at a "
            "rate of at most {cap}. If no fishing would leave less, the TAC is 0."
        )
        cap = _multiple(self.fraction, "Fmsy" if self.fcap is None else "Fcap", self.fcap)
        level = _multiple(
            self.leave, "Bescapement" if self.bescapement else "Bpa", self.bescapement, unit
        )
        recruits = [] if self.counts_recruits else [_("That year's new recruits do not count.")]
        return [words.format(level=level, cap=cap), *recruits, *self.forecast_sentences()]

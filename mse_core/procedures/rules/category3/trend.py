"""The rules that follow the survey's trend: rfb, rb, and the 2-over-3 rule that they replaced."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import N_, _
from mse_core.models.samples import ABOVE_LC
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import Lagged, Sketch, limits_above_setting
from mse_core.procedures.readings import index_change, newest
from mse_core.procedures.registry import register
from mse_core.procedures.rules.category3.last_advice import LAST_ADVICE, FromLastAdvice
from mse_core.procedures.rules.category3.lengths import ReadsLengthsAboveLc, StatesLengths
from mse_core.settings import Names, setting

TREND = "trend"
_BUFFER = 0.8


class RecentOverEarlier(Lagged):
    recent_years: int = setting(
        2,
        range=(1, 5),
        limits=(1, 200),
        unit="years",
        group=TREND,
        help="The newest years of the survey, which are averaged",
    )
    earlier_years: int = setting(
        3,
        range=(1, 8),
        limits=(1, 200),
        unit="years",
        group=TREND,
        help="The years just before those, with which they are compared",
    )

    def trend(self, data: Observed) -> Array:
        """r, (replicates,). It is NaN for a rise from nothing, which no ratio measures."""
        ratio = self.ratio(data)
        return np.where(ratio > 1e100, np.nan, ratio)

    def ratio(self, data: Observed) -> Array:
        years = self.recent_years + self.earlier_years
        if data.trace is not None and (count := len(data.indices(years))) < years:
            words = _("The rule compares {years} years of the survey, and the stock has {count}.")
            advice = _("Add any earlier surveys to the data.")
            sentence = words.format(years=years, count=count)
            data.doubts.append(Doubt("survey_too_short", Gravity.GRAVE, sentence, advice))
        data.note("r", ratio := index_change(data, self.recent_years, self.earlier_years))
        return ratio

    def trend_words(self) -> str:
        words = _("the survey's mean over the newest {recent} years ÷ that of the {earlier} before")
        return words.format(recent=self.recent_years, earlier=self.earlier_years)


@register
class IcesRfb(ReadsLengthsAboveLc, RecentOverEarlier):
    """Move the advice with the survey's trend and the length of the fish caught."""

    label = N_("ICES rfb rule")
    used_in = N_("ICES, for stocks in its category 3 that grow slowly (k below 0.32).")
    defaults: ClassVar[Mapping[str, Any]] = {"interval": 2, "multiplier": None}
    scales_tac = True
    suits_growth = (0, 0.32)

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        """The last advice x r f b m, where f is the newest mean length above Lc over Lref."""
        r, reference = self.trend(data), self.reference(data)
        length = newest(data, data.sampled[ABOVE_LC], [ABOVE_LC])[0]
        f = data.formula("f", length / reference, "{0} ÷ {1}", {"Lmean": length, "Lref": reference})
        b = self.safeguard(data, self.index_now(data))
        m = self.precaution(self.rate(data.outline))
        return self.product(data, {LAST_ADVICE: previous_tac, "r": r, "f": f, "b": b, "m": m})

    def precaution(self, rate: float | None) -> float:
        """m: as set, or 0.95 where k is below 0.2, and otherwise 0.9."""
        if self.multiplier is not None:
            return self.multiplier
        return 0.95 if rate and rate < 0.2 else 0.9

    def sentences(self, unit: str) -> list[str]:
        words = _(
            "The last TAC is multiplied by {trend}, by the mean length of the fish caught above "
            "Lc ÷ {reference}, and by {multiplier}."
        )
        multiplier = numbers.exact(self.precaution(self.growth_rate))
        if self.multiplier is None and self.growth_rate is None:
            multiplier = _("0.9, or 0.95 if the growth rate is below 0.2")
        facts = {"trend": self.trend_words(), "reference": self.reference_words()}
        return [
            words.format(multiplier=multiplier, **facts),
            *self.lc_sentences(),
            *self.safeguard_sentences(),
        ]


@register
class IcesRb(StatesLengths, RecentOverEarlier):
    """Move the advice with the survey's trend, very cautiously, where there are no lengths."""

    label = N_("ICES rb rule")
    used_in = N_("ICES, for stocks in its category 3 that have no length data.")
    defaults: ClassVar[Mapping[str, Any]] = {"interval": 2}
    never_read: ClassVar[Names] = ("linf", "growth_rate", "lc")
    scales_tac = True

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        """The last advice x r b m."""
        r, b = self.trend(data), self.safeguard(data, self.index_now(data))
        return self.product(data, {LAST_ADVICE: previous_tac, "r": r, "b": b, "m": self.m})

    def sentences(self, unit: str) -> list[str]:
        words = _("The last TAC is multiplied by {trend}, and by {multiplier}.")
        first = words.format(trend=self.trend_words(), multiplier=numbers.exact(self.m))
        return [first, *self.safeguard_sentences()]

    def unused(self) -> dict[str, str]:
        idle = dict.fromkeys(self.never_read, N_("The rule reads no lengths"))
        return super().unused() | idle


@register
class IcesTwoOverThree(FromLastAdvice, RecentOverEarlier):
    """Move the advice with the survey's last 2 years over the 3 before, by at most 20%."""

    label = N_("ICES 2-over-3 rule")
    used_in = N_("ICES, for stocks in its category 3, before the rfb, rb and chr rules.")
    main_settings: ClassVar[Names] = ("start", "cap")
    scales_tac = True

    cap: float = setting(
        0.2,
        range=(0, 0.5),
        limits=(0, 1),
        label="Uncertainty cap",
        unit="fraction",
        help="The most that the survey may move the advice, up or down",
    )
    buffer: bool = setting(
        False, label="Precautionary buffer", help="Cut the advice by a further 20%, after the cap"
    )
    buffer_every: int = setting(
        1,
        range=(1, 6),
        limits=(1, 200),
        label="Years between buffers",
        unit="years",
        group=TREND,
        help="The buffer applies at the first decision, and again once this long has passed",
    )
    limits_above: float | None = limits_above_setting((0, 2), N_("× the years before"))

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        """The last advice x clip(r, 1 - cap, 1 + cap), and x 0.8 when the buffer applies."""
        data.indicator = r = self.ratio(data)
        terms = {LAST_ADVICE: previous_tac, "r": r, N_("cap"): self.cap}
        advice, formula = previous_tac * self.response(r), "{0} × min(max({1}, 1 − {2}), 1 + {2})"
        since = data.year - data.memory.get("last buffer", -9999)
        if self.buffer and since >= self.buffer_every:
            data.memory["last buffer"] = data.year
            advice, formula, terms = (
                advice * _BUFFER,
                formula + " × {3}",
                terms | {N_("buffer"): _BUFFER},
            )
        return data.formula(N_("Advice"), advice, formula, terms)

    def response(self, ratio: Array) -> Array:
        return np.clip(ratio, 1 - self.cap, 1 + self.cap)

    def sketch(self) -> Sketch:
        x = np.array([0, 1 - self.cap, 1 + self.cap, 2.0])
        y = self.response(x) * (_BUFFER if self.buffer else 1)
        return Sketch(N_("Survey ÷ the years before"), N_("TAC ÷ last TAC"), x, y)

    def sentences(self, unit: str) -> list[str]:
        words = _("The last TAC is multiplied by {trend}, which may move it by up to {cap}.")
        sentences = [words.format(trend=self.trend_words(), cap=numbers.exact_percent(self.cap))]
        if self.buffer and self.buffer_every <= self.interval:
            sentences.append(_("A buffer then cuts it by a further 20%, at every decision."))
        elif self.buffer:
            words = _("A buffer then cuts it by a further 20%, at most once in {count} years.")
            sentences.append(words.format(count=self.buffer_every))
        return [*sentences, *self.discard_sentences()]

    def unused(self) -> dict[str, str]:
        return super().unused() | ({} if self.buffer else {"buffer_every": N_("Needs the buffer")})

"""What all these rules share: they start from the last advice, and advise on the whole catch."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.models.block import Outline
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import START, Responsive, Rule
from mse_core.settings import setting

DISCARDS = "discards"
_DISCARD_YEARS = 3
_STALE = 3  # Years. Older advice on record is not the last.
LAST_ADVICE, ADVICE = N_("last advice"), N_("advice")
_RATE, _SURVIVAL = N_("discard rate"), N_("survival")


class FromLastAdvice(Responsive, Rule):
    follows_advice = True
    defaults: ClassVar[Mapping[str, Any]] = {"from_last_tac": True, "adjust_first": True}

    start: float = setting(
        1.0,
        range=(0, 3),
        limits=(0, 1e9),
        label="Starting level",
        unit="×",
        group=START,
        help="Multiplies the last advice, or the recent catches that stand in for it",
    )
    discard_rate: float | None = setting(
        None,
        range=(0, 0.9),
        limits=(0, 0.99),
        unit="fraction",
        group=DISCARDS,
        help="The share of the catch's weight that is discarded; as in the last 3 years if not set",
    )
    discard_survival: float = setting(
        0.0,
        range=(0, 1),
        limits=(0, 1),
        unit="fraction",
        group=DISCARDS,
        help="The share of discards that live. The rule then works on the dead catch",
    )
    last_discard_rate: float | None = setting(
        None,
        range=(0, 0.9),
        limits=(0, 0.99),
        label="Discard rate in the last advice",
        unit="fraction",
        group=DISCARDS,
        help="Where the advice before the rule's first assumed another rate",
    )

    def last_tac(self, data: Observed, previous_tac: Array) -> Array:
        """At first, the last advice, as the catch that would now kill as many fish as it did."""
        if data.t > 0:
            return previous_tac
        last = previous_tac if data.is_in_force else self.starting_tac(data)
        if self.last_discard_rate is None or not self.discard_survival:
            return last
        rate, survival = self.discarded(data), self.discard_survival
        terms = {LAST_ADVICE: last, N_("its discard rate"): self.last_discard_rate}
        return data.formula(
            N_("Last advice at today's discard rate"),
            last * (1 - self.last_discard_rate * survival) / (1 - rate * survival),
            "{0} × (1 − {1} × {3}) ÷ (1 − {2} × {3})",
            terms | {_RATE: rate, _SURVIVAL: survival},
        )

    def starting_tac(self, data: Observed) -> Array:
        """With `from_last_tac`, the newest advice that the stock has on record comes first."""
        advice = data.outline.records.history.get("advice", pd.Series(dtype=float)).dropna()
        # Advice for a year rests on data that end at least two years before it.
        newest = data.record.first_year - max(self.lag, 1) + 1
        advice = advice[(advice.index <= newest) & (advice.index >= newest - _STALE)]
        if self.tac is not None or not self.from_last_tac or advice.empty:
            return super().starting_tac(data)
        if data.trace is not None:
            words = _("The last advice on record is that for {year}: {amount}.")
            data.remark(words.format(year=advice.index[-1], amount=numbers.exact(advice.iloc[-1])))
        return np.full(data.replicates, self.start * advice.iloc[-1])

    def propose(self, data: Observed, previous_tac: Array) -> Array:
        """`last_tac` has already put the starting TAC in the place of the previous one."""
        is_first = data.t == 0 and not (data.is_in_force or self.adjust_first)
        return previous_tac if is_first else self._adjust(data, previous_tac)

    def discarded(self, data: Observed) -> float:
        """The discard rate: as set, or the mean of the newest 3 years' on record, or else 0."""
        if self.discard_rate is not None:
            return self.discard_rate
        year = (data.year if data.outline.is_real else data.record.first_year) - self.lag
        parts = self.parts_of_catch(data.outline).loc[:year].tail(_DISCARD_YEARS)
        return float((parts["discards"] / parts.sum(axis="columns")).mean()) if len(parts) else 0.0

    def parts_of_catch(self, outline: Outline) -> pd.DataFrame:
        """Landings and discards, in the years that have both on record."""
        parts = outline.records.history.reindex(columns=["landings", "discards"]).dropna()
        return parts[parts["landings"] > 0]

    def conclude(self, data: Observed, tac: Array) -> None:
        super().conclude(data, tac)
        if data.trace is not None and (rate := self.discarded(data)):
            terms = {ADVICE: tac, _RATE: rate}
            data.formula(N_("Landings"), tac * (1 - rate), "{0} × (1 − {1})", terms)

    def unused(self) -> dict[str, str]:
        names = () if self.discard_survival else ("last_discard_rate",)
        return super().unused() | dict.fromkeys(names, N_("Needs some discards to survive"))

    def check(self, outline: Outline, years: int) -> None:
        super().check(outline, years)
        if (
            self.discard_survival
            and self.discard_rate is None
            and self.parts_of_catch(outline).empty
        ):
            message = _("The stock has no discards on record, so their survival needs {name}.")
            raise InputError(message.format(name=self.called("discard_rate")), "discard_rate")

    def start_words(self, unit: str) -> str:
        if self.tac is not None or not self.from_last_tac:
            return super().start_words(unit)
        last = _("the last advice on record, or else the last TAC")
        times = _("{times} times {amount}").format(times=numbers.exact(self.start), amount=last)
        return last if self.start == 1 else times

    def discard_sentences(self) -> list[str]:
        stated = {
            _("{share} of the catch is taken to be discarded."): self.discard_rate,
            _("{share} of discards are taken to survive, and do not count."): self.discard_survival,
            _("The last advice took {share} to be discarded."): self.last_discard_rate,
        }
        return [say.format(share=numbers.exact_percent(x)) for say, x in stated.items() if x]

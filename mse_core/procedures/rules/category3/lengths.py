"""The length indicator of rfb and chr: the mean length above Lc, against that at F = M."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pandas as pd

from mse_core import numbers
from mse_core.doubts import Doubt, Gravity
from mse_core.errors import InputError
from mse_core.i18n import N_, _, in_a_list
from mse_core.models.age.sizes import expected_lc
from mse_core.models.biology import Growth
from mse_core.models.block import Outline
from mse_core.models.samples import ABOVE_LC, Sample, no_ages
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import Needs
from mse_core.procedures.rules.category3.safeguard import Safeguarded
from mse_core.settings import Interval, setting
from mse_core.stocks.lengths import lc_of, length_unit, usual_length
from mse_core.tables.report import spans

LENGTHS = "lengths"
_LC_YEARS = 5
_PLAUSIBLE = 0.2, 1.3  # Real mean lengths over Linf. Beyond, their units must differ.


@dataclass(frozen=True)
class Basis:
    """What is fixed when the rule is adopted."""

    sample: Sample
    linf: float | None
    reference: float
    lc_years: list[int]  # Those whose length frequencies gave Lc, if any did.


class StatesLengths(Safeguarded):
    """What is known of a stock's lengths, so that one set of settings serves all three rules."""

    linf: float | None = setting(
        None,
        limits=(1e-3, 1e6),
        label="Full-grown length (Linf)",
        unit="as in the lengths",
        group=LENGTHS,
        help="The length that old fish approach; the model's if not set",
    )
    growth_rate: float | None = setting(
        None,
        limits=(0.005, 5),
        label="Growth rate (k)",
        unit="a year",
        group=LENGTHS,
        help="How quickly fish approach their full length; the model's if not set",
    )
    lc: float | None = setting(
        None,
        limits=(0, 1e6),
        label="Length at first capture (Lc)",
        unit="as in the lengths",
        group=LENGTHS,
        help="If not set, it comes from the length frequencies, or else from the model",
    )


class ReadsLengthsAboveLc(StatesLengths):
    data_needed: ClassVar[Needs] = Needs.INDEX_AND_LENGTHS
    suits_growth: ClassVar[Interval]  # The values of k for which ICES uses the rule.
    reads_new_lengths: ClassVar[bool] = True

    lc_years: Interval | None = setting(
        None,
        limits=(1, 9999),
        label="Years that give Lc",
        unit="year",
        group=LENGTHS,
        help="If not set, the last 5 with length frequencies before the rule is adopted",
    )
    lc_averaged: bool = setting(
        False,
        label="Average each year's Lc",
        group=LENGTHS,
        help="In place of finding one Lc from the years' pooled numbers",
    )
    excludes_lc: bool = setting(
        False,
        label="Leave out the class at Lc",
        group=LENGTHS,
        help="The mean length is then that of the longer classes only",
    )
    mk_ratio: float = setting(
        1.5,
        range=(0.5, 3),
        limits=(0.01, 100),
        label="Natural mortality over growth rate (M/k)",
        group=LENGTHS,
        help="A higher value lowers the reference length",
    )
    reference_length: float | None = setting(
        None,
        limits=(1e-3, 1e6),
        unit="as in the lengths",
        group=LENGTHS,
        help="Where earlier advice has already fixed it. Otherwise it follows from Linf and Lc",
    )

    @property
    def uses_lengths(self) -> bool:
        return True

    def samples(self, outline: Outline) -> tuple[Sample, ...]:
        return (self.basis(outline).sample,) if self.uses_lengths else ()

    def rate(self, outline: Outline) -> float | None:
        """k, if it is known."""
        growth = outline.biology and outline.biology.growth
        return self.growth_rate or (growth.rate if growth and not growth.is_guess else None)

    def basis(self, outline: Outline) -> Basis:
        """Raises InputError where neither the settings, the stock nor the OM can supply it."""
        growth = outline.biology.growth if outline.biology else None
        usual = usual_length(outline.records)
        hint = self.linf or usual or self.reference_length or self.lc
        unit = length_unit(hint, growth.linf) if growth and hint else 1.0
        linf = self.linf or (growth.linf * unit if growth else None)
        stated = Growth(linf, self.growth_rate) if linf and self.growth_rate else None
        frequencies = self._frequencies_for_lc(outline)
        if self.lc is not None:
            lc = self.lc
        elif len(frequencies):
            lc = lc_of(frequencies, not self.lc_averaged)
        elif outline.biology and (known := growth or stated):
            lc = unit * expected_lc(outline.biology, known)
        else:
            to_grow = "growth_rate" if linf else "linf"
            raise self._missing(outline, "lc" if outline.is_real and linf else to_grow)
        if self.reference_length is not None:
            reference = self.reference_length
        elif linf:
            reference = (linf + 2 * self.mk_ratio * lc) / (1 + 2 * self.mk_ratio)
        else:
            raise self._missing(outline, "linf")
        self._refuse_mixed_units(usual, linf or reference / 0.7, lc)
        own = None if growth else stated
        sample = Sample(ABOVE_LC, self.reads_new_lengths, lc, not self.excludes_lc, unit, own)
        return Basis(sample, linf, reference, frequencies.index.tolist())

    def reference(self, data: Observed) -> float:
        """Lref = (Linf + 2 q Lc) / (1 + 2 q), with q = M/k: the mean length at F = M."""
        key = f"length basis {id(self)}"
        if key not in data.memory:
            data.memory[key] = self.basis(data.outline)
        basis: Basis = data.memory[key]
        lc = basis.sample.lc
        if data.trace is not None:
            data.note("Lc", np.array([lc]))
            if basis.lc_years:
                words = _("Lc comes from the length frequencies of {years}.")
                data.remark(words.format(years=spans(basis.lc_years)))
        if self.reference_length is None and basis.linf:
            terms = {"Linf": basis.linf, "M/k": self.mk_ratio, "Lc": lc}
            formula = "({0} + 2 × {1} × {2}) ÷ (1 + 2 × {1})"
            data.formula("Lref", np.array(basis.reference), formula, terms)
        else:
            data.note("Lref", np.array([basis.reference]))
        return basis.reference

    def check(self, outline: Outline, years: int) -> None:
        super().check(outline, years)
        for sample in () if outline.is_real else self.samples(outline):
            if outline.biology and not (outline.biology.growth or sample.growth):
                raise self._missing(outline, "growth_rate" if self.linf else "linf")

    def doubts_under(self, outline: Outline) -> Iterator[Doubt]:
        yield from super().doubts_under(outline)
        rate, (low, high) = self.rate(outline), self.suits_growth
        if rate and not low <= rate < high + 1e-9 * bool(low):
            words = _(
                "This stock's growth rate, k, is {rate}. ICES uses rfb below 0.32, and chr from "
                "0.32 to 0.45."
            )
            sentence = words.format(rate=numbers.amount(rate, 2))
            advice = _("Check the rule's risk before relying on its usual multiplier.")
            yield Doubt("growth_outside_rule", Gravity.MODERATE, sentence, advice)
        if not self.uses_lengths:
            return
        basis = self.basis(outline)
        if basis.sample.growth and not outline.is_real:
            sentence = _("The model has no growth, so its fish grow exactly as the rule assumes.")
            advice = _("To test an error in growth, give the model its own linf and growth_rate.")
            yield Doubt("growth_from_rule", Gravity.SLIGHT, sentence, advice)
        growth = outline.biology and outline.biology.growth
        is_guess = growth and growth.is_guess and not (self.linf or self.reference_length)
        if is_guess and usual_length(outline.records):
            words = _(
                "Nobody has given this stock's Linf, so real lengths are judged by a guess, {linf}."
            )
            sentence, advice = (
                words.format(linf=numbers.amount(basis.linf)),
                _("Set the rule's linf."),
            )
            gravity = Gravity.GRAVE if outline.is_real else Gravity.MODERATE
            yield Doubt("linf_guessed", gravity, sentence, advice)
        if self.lc is None and not basis.lc_years and usual_length(outline.records):
            words = _(
                "With no length frequencies, Lc is the model's, {lc}, and the real mean lengths "
                "are taken to be those above it."
            )
            sentence = words.format(lc=numbers.amount(basis.sample.lc))
            advice = _("Set lc to the length above which they were really averaged.")
            yield Doubt("lc_assumed", Gravity.MODERATE, sentence, advice)

    def unused(self) -> dict[str, str]:
        idle = super().unused()
        if self.lc is not None:
            idle |= dict.fromkeys(("lc_years", "lc_averaged"), N_("Replaced by Lc"))
        if self.reference_length is not None:
            idle["mk_ratio"] = N_("Replaced by the reference length")
        return idle

    def inapplicable(self, outline: Outline) -> dict[str, str]:
        names = ("lc_years", "lc_averaged", "excludes_lc") * outline.records.lengths.empty
        reason = N_("The stock has no length frequencies")
        return super().inapplicable(outline) | dict.fromkeys(names, reason)

    def reference_words(self) -> str:
        if self.reference_length is not None:
            return numbers.exact(self.reference_length)
        words = _("that expected when fishing equals natural mortality ({facts})")
        stated = {"Linf": self.linf, "Lc": self.lc, "M/k": self.mk_ratio}
        facts = (f"{name} {numbers.exact(x)}" for name, x in stated.items() if x is not None)
        return words.format(facts=in_a_list(facts))

    def lc_sentences(self) -> list[str]:
        """What `reference_words` leaves unsaid."""
        if not self.uses_lengths:
            return []
        sentences = []
        if self.lc is None and (self.lc_years or self.lc_averaged):
            words = _("Lc comes from the length frequencies of {years}.")
            first, last = map(round, self.lc_years or (0, 0))
            years = spans(range(first, last + 1)) if first else _("the last 5 historical years")
            sentences += [
                words.format(years=years),
                *[_("Each year's Lc is averaged.")] * self.lc_averaged,
            ]
        if self.reference_length is not None and self.lc is not None:
            sentences.append(_("Lc is {lc}.").format(lc=numbers.exact(self.lc)))
        if self.growth_rate:
            words = _("The growth rate, k, is taken to be {rate} a year.")
            sentences.append(words.format(rate=numbers.exact(self.growth_rate)))
        return sentences + [_("The length class at Lc is left out.")] * self.excludes_lc

    def _frequencies_for_lc(self, outline: Outline) -> pd.DataFrame:
        known = outline.records.lengths
        if self.lc is not None or known.empty:
            return pd.DataFrame()
        if self.lc_years is None:
            return known[known.index <= outline.first_year - self.lag].tail(_LC_YEARS)
        first, last = self.lc_years
        if (chosen := known[(known.index >= first) & (known.index <= last)]).empty:
            message = _("{name} has no year with length frequencies. There are some for {years}.")
            facts = {"name": self.called("lc_years"), "years": spans(known.index)}
            raise InputError(message.format(**facts), "lc_years")
        return chosen

    def _missing(self, outline: Outline, name: str) -> InputError:
        if not (outline.biology or outline.is_real):
            return no_ages(ABOVE_LC)
        message = _("It needs {name}, which neither the stock nor its model gives. Set it.")
        return InputError(message.format(name=self.called(name)), name)

    def _refuse_mixed_units(self, usual: float | None, linf: float, lc: float) -> None:
        if usual and not _PLAUSIBLE[0] < usual / linf < _PLAUSIBLE[1]:
            name = "linf" if self.linf or not self.reference_length else "reference_length"
            message = _("The stock's lengths average {usual}. Give {name} in the same unit.")
            facts = {"usual": numbers.amount(usual), "name": self.called(name)}
            raise InputError(message.format(**facts), name)
        if lc >= linf or 0 < lc < linf / 12:
            message = _("Lc ({lc}) must be below Linf ({linf}), and in the same unit.")
            raise InputError(message.format(lc=numbers.amount(lc), linf=numbers.amount(linf)), "lc")

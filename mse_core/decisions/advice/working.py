"""The working of a TAC, and the warnings that go with it, as plain sentences."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from mse_core import numbers
from mse_core.decisions.advice.checks import Check, Expected
from mse_core.decisions.advice.data import RealData
from mse_core.decisions.advice.replay import ReplayedYear
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import _, captioned, in_a_list, localised
from mse_core.procedures.actions import AGREED_ACTION
from mse_core.procedures.constraints import CLOSED
from mse_core.procedures.limit_wording import on_change
from mse_core.procedures.manager import BEFORE_ACTIONS, BEFORE_LIMITS
from mse_core.procedures.observed import Note
from mse_core.procedures.procedure import LIFTED, StartingTac
from mse_core.stocks.series import CATCH
from mse_core.tables.report import spans

_DIGITS = 5
_LONG_WINDOW = 25  # Years. Past this, the gaps in a series are not listed.


@dataclass(frozen=True)
class Wording:
    real: RealData
    unit: str
    label: Callable[[str], str]  # From a column to its name in a sentence.

    def steps(self, replayed: Sequence[ReplayedYear], is_in_force: bool) -> Iterator[str]:
        *earlier, step = replayed
        yield _("The rule was adopted for {year}.").format(year=replayed[0].year)
        for name, years in self.real.revised.items():
            words = _("The new data revise {series} for {years}.")
            yield words.format(series=self.label(name), years=spans(years))
        if step.procedure.advises_effort:
            yield from self._effort(step, replayed[0].year)
            return
        if is_in_force:
            yield _("The rule is in force, and the last TAC was {tac}.").format(
                tac=self.tac(step.previous)
            )
        elif any(past.is_blind for past in earlier):
            words = _("No last TAC was given. The last that is known is {tac}.")
            yield words.format(tac=self.tac(step.previous))
        elif earlier:
            listed = in_a_list(captioned(past.year, self.tac(past.tac)) for past in earlier)
            yield _("No last TAC was given, so the rule is replayed. {tacs}.").format(tacs=listed)
        else:
            words = _("The last TAC, or failing that the last catch, was {tac}.")
            yield words.format(tac=self.tac(step.previous))
        adopted, held = replayed[0].year, step.procedure.hold_years
        if is_holding := step.year < adopted + held:
            words = _("The starting TAC is held until the rule takes over in {year}.")
            yield words.format(year=adopted + held)
        if step.is_decision:
            yield from self._decision(step, adopted)
        elif any(doubt.code == AGREED_ACTION for doubt in step.doubts) and step.notes:
            yield _("{year} is not a decision year, but the survey is checked.").format(
                year=step.year
            )
            yield from self._values_read(step)
            yield from (self._note(note, step, adopted) for note in step.notes)
        elif not is_holding:
            words = _("{year} is not a decision year: the last was {last}, so the TAC stays.")
            last = max(past.year for past in earlier if past.is_decision)
            yield words.format(year=step.year, last=last)
        yield _("The TAC for {year} is {tac}.").format(year=step.year, tac=self.tac(step.tac))

    def outside(self, check: Check, expected: Expected) -> str:
        show = self.tac if check.series == CATCH else _number
        words = _("{series} in {year} was {value}, outside the expected range of {low} to {high}.")
        if check.series == CATCH and expected.catch_tolerance:
            words += " " + _("That range includes the catch tolerance of {tolerance}.")
        return words.format(
            series=self.label(check.series),
            year=check.year,
            value=show(check.value),
            low=show(check.low),
            high=show(check.high),
            tolerance=numbers.exact_percent(expected.catch_tolerance),
        )

    def empty(self, name: str, years: Sequence[int]) -> str:
        words = _("{series} found nothing in {years}.")
        return words.format(series=self.label(name), years=spans(years))

    def empty_doubt(self, name: str, years: Sequence[int]) -> Doubt:
        treatment = _(
            "In a trend or a fit, a zero counts as a tenth of the survey's lowest earlier level."
        )
        advice = _("If there was no survey, leave the value empty instead.")
        sentence = f"{self.empty(name, years)} {treatment}"
        return Doubt("survey_zero", Gravity.MODERATE, sentence, advice)

    def missing(self, name: str, years: Sequence[int]) -> str:
        words = _("{series} is missing for {years}, and the rule needs it.")
        if name in self.real.simulated and years[0] < self.real.modelled.first_year:
            words += " " + _(
                "The models made up its past values, so real advice needs your own: "
                'add them to the data, in a column "{column}".'
            )
        return words.format(series=self.label(name), column=name, years=spans(years))

    def tac(self, value: float) -> str:
        return f"{_number(value)} {self.unit}"

    def _values_read(self, step: ReplayedYear) -> Iterator[str]:
        if not (step.read or step.given):
            yield _("The rule reads no survey or other new data in this year.")
        for name, years in step.read.items():
            values = self.real.table[name].reindex(years)
            if len(years) > _LONG_WINDOW or values.isna().all():
                values = values.dropna()
            listed = in_a_list(captioned(year, _number(value)) for year, value in values.items())
            words = _("Values of {series} read. {values}.")
            words = words if listed else _("{series} has no values to read.")
            yield words.format(series=self.label(name), values=listed)

    def _decision(self, step: ReplayedYear, adopted: int) -> Iterator[str]:
        yield from self._values_read(step)
        limited = next((n.values[""] for n in step.notes if n.label == BEFORE_ACTIONS), step.tac)
        for note in step.notes:
            if note.label == BEFORE_LIMITS and step.is_held:
                yield _("The rule gives no TAC from these data, so the last one stays.")
                yield from self._constraints(step, step.previous, limited)
            elif note.label == BEFORE_LIMITS:
                raw = note.values[""]
                yield _("Before constraints, the rule gives {tac}.").format(tac=self.tac(raw))
                yield from self._constraints(step, raw, limited)
            elif note.label != BEFORE_ACTIONS:
                yield self._note(note, step, adopted)

    def _effort(self, step: ReplayedYear, adopted: int) -> Iterator[str]:
        """The working of a rule that sets no TAC."""
        words = _(
            "The rule sets effort, as a multiple of the last historical year's. It was {last}."
        )
        if step.is_decision:
            yield words.format(last=_number(step.previous))
        else:
            yield _("{year} is not a decision year.").format(year=step.year)
        if step.notes:
            yield from self._values_read(step)
        for note in step.notes:
            if note.label == BEFORE_LIMITS:
                words = _("Before constraints, the rule gives {tac}.")
                yield words.format(tac=_number(note.values[""]))
                yield from on_change(step.procedure, self.unit)
            elif note.label != BEFORE_ACTIONS:
                yield self._note(note, step, adopted)
        words = _("Effort for {year} is {effort} times that of the last historical year.")
        yield words.format(year=step.year, effort=_number(step.tac))

    def _note(self, note: Note, step: ReplayedYear, adopted: int) -> str:
        rule = step.procedure
        if not note.values:
            return note.label
        if note.formula:
            return _formula(note)
        if note.label != "Starting TAC" or not isinstance(rule, StartingTac):
            named = (f"{n and self.label(n)} {_number(v)}" for n, v in note.values.items())
            listed = in_a_list(map(str.strip, named))
            return captioned(_(note.label), f"{listed}.")
        if rule.tac is not None:
            return _("The starting TAC is {tac}.").format(tac=self.tac(rule.tac))
        if rule.from_last_tac:
            words = _("The starting TAC is {start} × the last TAC: {tac}.")
            return words.format(start=_number(rule.start), tac=self.tac(note.values[""]))
        modelled = self.real.modelled
        end = adopted - (modelled.years_after_data if adopted == modelled.first_year else 0)
        years = range(max(end - rule.catch_years, self.real.table.index[0]), end)
        return _("The starting TAC is {start} × the mean catch of {years}: {tac}.").format(
            start=_number(rule.start), years=spans(years), tac=self.tac(note.values[""])
        )

    def _constraints(self, step: ReplayedYear, raw: float, tac: float) -> Iterator[str]:
        """How the limits turned the rule's `raw` figure into `tac`."""
        rule, result, last = step.procedure, np.empty(1), step.previous
        change_only = rule.model_copy(update={"min_tac": -math.inf, "max_tac": None})
        lifted = np.array([any(note.label == LIFTED for note in step.notes)])
        change_only.constrain(
            np.array([raw]), np.array([last]), result, np.zeros(1, np.int32), lifted
        )
        limited = result.item()
        if limited != raw and limited == rule.reopen_tac and last < CLOSED * limited:
            yield _("A closed fishery reopens at no more than {tac}.").format(tac=self.tac(limited))
        elif limited != raw:
            change, sign = abs(limited - last), "+" if raw > limited else "−"
            amounts = rule.change_floor, rule.change_ceiling
            if not last or any(a and math.isclose(a, change) for a in amounts):
                limit, sums = self.tac(change), f"{_number(last)} {sign} {_number(change)}"
            else:
                limit = numbers.exact_percent(change / last)
                sums = f"{_number(last)} × (1 {sign} {_number(change / last)})"
            words = (
                _("The TAC may rise by at most {limit}, which holds it to {tac}.")
                if raw > limited
                else _("The TAC may be cut by at most {limit}, which holds it at {tac}.")
            )
            yield words.format(limit=limit, tac=f"{sums} = {self.tac(limited)}")
        if tac > limited:
            yield _("The TAC may not be below {tac}.").format(tac=self.tac(tac))
        elif tac < limited:
            yield _("The TAC may not be above {tac}.").format(tac=self.tac(tac))
        elif limited == raw:
            yield _("No constraint binds.")


def _formula(note: Note) -> str:
    """As in "TAC = last TAC × (1 + slope) = 500 × (1 + (-0.2)) = 400."."""
    # Where a comma is the decimal mark, it cannot also part the arguments of min and max.
    formula = note.formula.replace(", ", in_a_list(["", ""]) if "," in _number(0.5) else ", ")
    figures = (f"({_number(v)})" if v < 0 else _number(v) for v in note.terms.values())
    forms = _(note.label), formula.format(*map(_, note.terms)), formula.format(*figures)
    return " = ".join(dict.fromkeys([*forms, _number(note.values[""])])) + "."


def _number(value: float) -> str:
    """Enough digits to follow the sums by hand, in any unit."""
    if math.isnan(value):
        return _("missing")
    rounded = Decimal(np.format_float_positional(value, _DIGITS, fractional=False, trim="-"))
    return localised(f"{value:,.0f}" if abs(value) >= 10 ** (_DIGITS - 1) else f"{rounded:,f}")

"""Advice under the rule in force, from the stock's newest data and all that was recorded."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd

from mse_app.access.versions import newest
from mse_app.adoption.adopting import LONGEST_REASON, signature
from mse_app.adoption.entries import Adoption, Advised, Values, values_of
from mse_app.adoption.overruns import overrun_doubts
from mse_app.adoption.record import Overtaken, Record, is_listed
from mse_app.adoption.tested import tested_study
from mse_app.adoption.words import facts_of, tac_words
from mse_app.storage.text import tidy
from mse_core.catalogue import stock_by_id
from mse_core.decisions.advice.assessed_data import with_assessed
from mse_core.decisions.advice.assessor import Assessor, reads_assessment
from mse_core.decisions.advice.checks import CATCH_TOLERANCE
from mse_core.decisions.advice.data import NewData, given_values, own_values, real_data
from mse_core.decisions.advice.extras import DECIDED, is_extra
from mse_core.decisions.advice.for_rule import (
    applicable,
    real_outline,
    survey_year,
    with_series_for,
)
from mse_core.decisions.advice.supplied import read_assessed
from mse_core.decisions.advice.tac import Advice, give_advice
from mse_core.decisions.study import Study
from mse_core.doubts import Doubt, Gravity, gravest_first
from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.procedures.procedure import Procedure
from mse_core.procedures.wording import rule_sentence
from mse_core.stocks.series import CATCH
from mse_core.stocks.stock import Stock
from mse_core.stocks.tables import YEAR
from mse_core.tables.report import spans

# Arguments of `give_advice` that change the TAC, and so are recorded with it.
_GIVEN = ("last_tac", "assessed")
_DIFFERS = "differs_from_record"
# A later rule would take the figure for the last TAC.
NO_TAC_TO_RECORD = N_("This rule sets effort, so there is no TAC to record. Keep its advice sheet.")


@dataclass(frozen=True)
class Answer:
    advice: Advice
    draft: Advised  # The entry that would record it.
    record: Record

    @property
    def recorded(self) -> Advised | None:
        """What stands in the record for this year and rule."""
        return self.record.recorded(self.draft.adoption, self.draft.year)

    @property
    def is_as_recorded(self) -> bool:
        if not (entry := self.recorded):
            return False
        return (
            is_same(entry.tac, self.draft.tac)
            and entry.given == self.draft.given
            and (_before(entry.table, entry.year) == _before(self.draft.table, entry.year))
        )

    @property
    def shown(self) -> Advised:
        """What its sheet shows: the entry itself, unless this differs from it."""
        return self.recorded if self.recorded and self.is_as_recorded else self.draft

    @property
    def as_kept(self) -> Advice:
        """Once it is recorded, it no longer differs from the record."""
        kept = tuple(doubt for doubt in self.advice.warnings if doubt.code != _DIFFERS)
        return replace(self.advice, warnings=kept)

    def keep(self, by: str = "", amend: str | None = None) -> Advised:
        """Record it. A year is recorded once, unless `amend` says why it is recorded again."""
        if not self.draft.adoption:
            raise InputError(_("A trial cannot be recorded. Adopt its rule first."))
        if self.advice.is_effort:
            raise InputError(_(NO_TAC_TO_RECORD))
        reason = "" if amend is None else tidy(amend, _("Why"), LONGEST_REASON, is_needed=True)
        if self.recorded and (not reason or self.is_as_recorded):
            raise AlreadyRecorded(self.recorded)
        if reason and not self.recorded:
            message = _("No TAC is recorded for {year}, so there is nothing to amend.")
            raise InputError(message.format(year=self.draft.year))
        try:
            entry = self.draft.model_copy(update={"by": signature(by), "reason": reason})
            return self.record.add(entry)
        except Overtaken:
            first = replace(self, record=Record.of(self.record.stock)).recorded
            if first and first != self.recorded:
                raise AlreadyRecorded(first) from None
            raise


class AlreadyRecorded(InputError):
    def __init__(self, entry: Advised) -> None:
        words = _("{recorded} Nothing was changed. To replace it, amend it and say why.")
        already = _("The TAC for {year} is already recorded as {tac}, by {who} on {day}.")
        super().__init__(words.format(recorded=already.format(**facts_of(entry))))


class InForce:
    """The rule keeps the models that it was tested on. Only its data move on."""

    def __init__(self, record: Record, adoption: Adoption, **size: int) -> None:
        self.record, self.adoption, self.size = record, adoption, size
        stock = record.stock
        self.newest = stock_by_id(newest(stock.id)) if is_listed(stock) else stock
        self.study: Study = tested_study(record, adoption).resized(**size)
        self.procedure = self.study.procedure(adoption.rule)

    @cached_property
    def known(self) -> Values:
        """What has come to be known since the test: from newer versions, and from the record.

        Where those two disagree about a value, whichever gave it last is believed.
        """
        held, last = _own(self.newest), next(reversed(self.record.advised), None)
        layers = [_changed(held, _own(self.study.stock))]
        layers += [last.data, _changed(held, last.held)] if last else []
        names = real_data(self.study).table.columns
        return {n: column for n, column in _laid(*layers).items() if n in names or is_extra(n)}

    @cached_property
    def tacs(self) -> dict[int, float]:
        return self._stated_tac | self.record.tacs

    def table(self, data: NewData | None = None) -> pd.DataFrame | None:
        """All that is known, with `data` laid over it, as `give_advice` takes it."""
        return _frame(self._with(data))

    def first_without_data(self) -> int:
        """The year whose catch is the next to be entered."""
        return max([self.study.lead.years[0], *(year + 1 for year in self.known.get(CATCH, ()))])

    def next_year(self, data: NewData | None = None) -> int:
        """The one after the newest data; or, for a rule with no lag, that of the newest survey."""
        measured = (column for name, column in self._with(data).items() if name not in DECIDED)
        years = [year + 1 for column in measured for year in column]
        if surveyed := survey_year(self.procedure, self.study, pd.DataFrame(self._with(data))):
            years = [surveyed]
        return max([self.study.lead.years[0], *years, *self.record.tacs])

    def answer(
        self,
        data: NewData | None = None,
        year: int | None = None,
        trial: tuple[str, Procedure] | None = None,
        **options: Any,
    ) -> Answer:
        """`options` are those of `give_advice`. A `trial` is another MP, on the same record."""
        asked = self.next_year(data) if year is None else year
        supplied = read_assessed(options.get("assessed"))
        if year is None:
            assessor = Assessor(self.study, real_data(self.study), supplied, self.newest)
            asked = max(asked, assessor.usual_year(trial[1] if trial else self.procedure))
        if asked < self.adoption.year:  # Until it begins, the rule before it holds.
            earlier = [rule for rule in self.record.standing if rule.year <= asked]
            if earlier and (year is not None or asked not in self.record.tacs):
                before = InForce(self.record, earlier[-1], **self.size)
                return before.answer(data, asked, trial, **options)
        year = max(asked, self.adoption.year) if year is None else year
        adoption = self.adoption
        values = self._with(with_assessed(self.study, self.table(data), supplied, year))
        recorded = self.record.recorded(adoption.number, year)
        mp, procedure = trial or (adoption.mp, self.procedure)
        given = dict(recorded.given) if recorded else {}
        if trial and not reads_assessment(procedure):
            given.pop("assessed", None)
        given |= {name: v for name in _GIVEN if (v := options.pop(name, None)) is not None}
        advice = give_advice(
            self.study,
            procedure,
            _frame(values),
            adopted=adoption.year,
            year=year,
            past_tacs=self.tacs,
            newest=self.newest,
            **given,
            **options,
        )
        overruns = overrun_doubts(
            advice, self.tacs, options.get("catch_tolerance", CATCH_TOLERANCE)
        )
        advice = _warned(advice, *self._doubts(advice, bool(trial)), *overruns)
        draft = draft_of(advice, self.study, mp, _frame(values))
        if trial:
            return Answer(advice, draft, self.record)
        given |= {"assessed": advice.assessed.as_json()} if "assessed" in given else {}
        about = {"version": adoption.version, "name": adoption.name, "adoption": adoption.number}
        basis = {"data": values, "held": _own(self.newest), "given": given}
        if recorded and not is_same(recorded.tac, advice.tac):
            advice = _warned(advice, _differs(recorded))
        return Answer(advice, draft.model_copy(update=about | basis), self.record)

    def _with(self, data: NewData | None) -> Values:
        if data is None:
            return self.known
        return _laid(self.known, values_of(given_values(self.study, data)))

    @property
    def _stated_tac(self) -> dict[int, float]:
        """The one that was typed in with a newer version's last year."""
        series, tac = self.newest.series, self.newest.manifest.projection.last_tac
        if not series or tac is None or series.years[-1] < self.study.lead.years[0]:
            return {}
        is_newer = self.newest.fingerprint != self.study.stock.fingerprint
        return {int(series.years[-1]): tac} if is_newer else {}

    def _doubts(self, advice: Advice, is_trial: bool) -> Iterator[Doubt]:
        adoption, tested, moderate = self.adoption, self.study.stock, Gravity.MODERATE
        again = _("Test the rule on the stock as it is now, and adopt it again.")
        if adoption.is_review_due(advice.year) and not is_trial:
            words = _("The rule's review is due: it was set for {day}.")
            yield Doubt("review_due", moderate, words.format(day=adoption.review), again)
        if tested.fingerprint != adoption.fingerprint:
            words = _("This stock's models or data were changed after the rule was tested on them.")
            yield Doubt("tested_stock_changed", moderate, words, again)
        if self.newest.unit != tested.unit:
            words = _("The stock is now in {now}, and the rule and its record are in {then}.")
            sentence = words.format(now=self.newest.unit, then=tested.unit)
            yield Doubt("unit_changed", Gravity.GRAVE, sentence, again)
        held = _own(self.newest)
        for name, column in _own(tested).items():
            if gone := [year for year in column if year not in held.get(name, {})]:
                words = _(
                    "The stock no longer has {series} for {years}, and the rule still reads it."
                )
                sentence = words.format(series=_(tested.index_label(name)), years=spans(gone))
                yield Doubt("data_removed", moderate, sentence, again)
        for year, tac in self._stated_tac.items():
            if year == advice.year - 1 and not math.isclose(tac, self.tacs[year], rel_tol=1e-3):
                words = _("The stock gives {stated} as the TAC for {year}, and the record {tac}.")
                amounts = {"stated": tac, "tac": self.tacs[year]}
                shown = {key: tac_words(value, advice.unit) for key, value in amounts.items()}
                way_out = _("The record's is used, unless you give the last TAC yourself.")
                yield Doubt("tacs_differ", moderate, words.format(year=year, **shown), way_out)


def draft_of(advice: Advice, study: Study, mp: str, data: NewData | None) -> Advised:
    """As a trial: it belongs to no adoption."""
    procedure, real = applicable(study, advice.mp), real_data(study, data)
    real = with_series_for(procedure, real_outline(study, real, advice.adopted), real, study)
    return Advised(
        version=study.stock.id,
        mp=mp,
        year=advice.year,
        tac=advice.tac,
        adoption=0,
        advice=advice.as_json(),
        sentence=rule_sentence(procedure, advice.unit),
        table=values_of(real.whole),
    )


def is_same(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-9)


def _differs(entry: Advised) -> Doubt:
    words = _("This differs from the {tac} that {who} recorded for {year} on {day}.")
    way_out = _("That TAC stands until it is amended.")
    return Doubt(_DIFFERS, Gravity.MODERATE, words.format(**facts_of(entry)), way_out)


def _warned(advice: Advice, *doubts: Doubt) -> Advice:
    return replace(advice, warnings=tuple(gravest_first([*doubts, *advice.warnings])))


def _own(stock: Stock) -> Values:
    return values_of(own_values(stock))


def _before(values: Values, year: int) -> Values:
    kept = {name: {y: v for y, v in column.items() if y < year} for name, column in values.items()}
    return {name: column for name, column in kept.items() if column}


def _changed(values: Values, earlier: Values) -> Values:
    return {
        name: {year: v for year, v in column.items() if v != earlier.get(name, {}).get(year)}
        for name, column in values.items()
    }


def _laid(*layers: Values) -> Values:
    """Each over those before it."""
    merged: Values = {}
    for layer in layers:
        for name, column in layer.items():
            merged[name] = merged.get(name, {}) | column
    return {name: dict(sorted(column.items())) for name, column in merged.items() if column}


def _frame(values: Values) -> pd.DataFrame | None:
    return pd.DataFrame(values).sort_index().rename_axis(YEAR).reset_index() if values else None

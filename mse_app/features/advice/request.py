"""What advice is asked for: the rule in force or one on trial, its dates, and the data."""

from typing import Any

from mse_app.adoption.entries import Advised, values_of
from mse_app.adoption.in_force import Answer, draft_of
from mse_app.features.advice import assessment
from mse_app.features.advice.basis import basis
from mse_app.features.advice.entries import KEY, Entries
from mse_app.scenario.candidates import Candidate, describe
from mse_app.scenario.query import Changes
from mse_app.scenario.scenario import ADVICE_KEYS
from mse_app.ui import controls
from mse_app.ui.page import View
from mse_app.ui.reading import read_number
from mse_core.decisions.advice.checks import CATCH_TOLERANCE, LEVEL
from mse_core.decisions.advice.for_rule import applicable
from mse_core.decisions.advice.tac import give_advice, why_no_advice
from mse_core.errors import InputError
from mse_core.i18n import _, captioned
from mse_core.procedures.wording import rule_sentence

KEYS = ADVICE_KEYS
TRIAL_KEYS = ("adopt", "trial", "adopted")
_IN_FORCE = "*"  # As `trial`: a menu cannot offer an empty value.
_KEY_OF = {"mp": "adopt", "adopted": "adopted", "last_tac": "last_tac", "year": "tac_year"}


class Request:
    def __init__(self, view: View) -> None:
        self.view, self.scenario = view, view.scenario
        self.entries = Entries(view)
        self.record, self.force = basis(view).record, basis(view).force
        self._key = "trial" if self.force else "adopt"
        self._tried = view.query.get(self._key).replace(_IN_FORCE, "")
        self.is_trial = bool(self._tried or not self.force)
        self.candidate = self._read_candidate()
        self.entries.ask_for(self.candidate.procedure)
        first, last = self.entries.years[0] + 1, self.entries.years.stop
        self.adopted, self.year = (
            None if year is None else int(year)
            for key in ("adopted", "tac_year")
            for year in [read_number(view, key, None, first, last, is_whole=True)]
        )
        self.last_tac = read_number(view, "last_tac", None, 0)
        self.assessed = assessment.supplied(view, self.candidate.procedure)
        self.coverage = read_number(view, "coverage", None, 1, 99.99) or 100 * LEVEL
        tolerance = read_number(view, "catch_tolerance", None, 0, 100)
        self.catch_tolerance = 100 * CATCH_TOLERANCE if tolerance is None else tolerance

    def answer(self) -> Answer:
        """Other pages set a bad value aside and go on. A TAC must not rest on such a guess."""
        view, candidate, data = self.view, self.candidate, self.entries.table()
        inputs = {KEY, *KEYS} | (set() if self.force else {"om"})
        inputs |= set() if self.force or self._tried else {"mp"}
        if any(key.partition(".")[0] in inputs for key in view.problems):
            raise InputError(_("Correct what is marked in red, and the TAC will appear."))
        if assessment.lacks_figures(view, candidate.procedure):
            raise InputError(_("Type the assessment's figures, and the TAC will appear."))
        options: dict[str, Any] = {
            "assessed": self.assessed,
            "last_tac": self.last_tac,
            "year": self.year,
            "level": self.coverage / 100,
            "catch_tolerance": self.catch_tolerance / 100,
            "progress": view.progress,
            "label": self.entries.label,
        }
        try:
            if self.force:
                trial = (candidate.spec, candidate.procedure) if self.is_trial else None
                return self.force.answer(data, trial=trial, **options)
            study = self.scenario.study
            advice = give_advice(study, candidate.procedure, data, adopted=self.adopted, **options)
            return Answer(advice, draft_of(advice, study, candidate.spec, data), self.record)
        except InputError as error:
            if (key := _KEY_OF.get(error.setting or "", "")) in view.query or key == "last_tac":
                view.problems[key] = str(error)
            raise

    def unanswered(self) -> Advised:
        """The data alone, for the charts while there is no TAC."""
        table = self.entries.merged()
        return Advised(
            version=self.entries.study.stock.id,
            mp=self.candidate.spec,
            year=max([self.entries.first_year, *(year + 1 for year in self.entries.values.index)]),
            tac=0,
            adoption=self.force.adoption.number if self.force and not self.is_trial else 0,
            advice={},
            table=values_of(table),
        )

    def controls(self) -> list[Any]:
        first_year = self.entries.first_year
        adopted = controls.number(
            "adopted",
            _("Year of adoption"),
            self.adopted or first_year,
            first_year,
            None,
            help=_("The first year whose TAC the rule set."),
            is_whole=True,
        )
        last_tac = _("The TAC now in force. Left empty, it is worked out from the adoption on.")
        if self.force:
            last_tac = _("Give it only if the TAC that was set differs from the one on record.")
        return [
            self._rule_choice(),
            None if self.force else adopted,
            controls.number(
                "last_tac",
                _("Last TAC"),
                self.last_tac,
                None,
                None,
                self.scenario.stock.unit,
                last_tac,
            ),
            controls.number(
                "tac_year",
                _("Year of the TAC"),
                self.year,
                None,
                None,
                help=_("Left empty, it is the year after the newest data that you enter."),
                is_whole=True,
            ),
            controls.number(
                "coverage",
                _("Expected range"),
                self.coverage,
                100 * LEVEL,
                (50, 99),
                "%",
                _("If the models are right, this is the chance that no value is exceptional."),
            ),
            controls.number(
                "catch_tolerance",
                _("Catch tolerance"),
                self.catch_tolerance,
                100 * CATCH_TOLERANCE,
                (0, 50),
                "%",
                _("How far a catch may be from those simulated before it is exceptional."),
            ),
        ]

    def trying(self, spec: str) -> Changes:
        return {self._key: spec}

    def _rule_choice(self) -> Any:
        tried = [self.candidate] * self.is_trial
        offered = {c.spec: c for c in (*tried, *self.scenario.candidates)}
        options = [
            {"value": spec, "label": f"{c.label}. {why}" if why else c.label, "disabled": bool(why)}
            for spec, c in offered.items()
            for why in [why_no_advice(c.procedure)]
        ]
        label, stock = _("Rule to try"), self.scenario.stock
        if self.force:
            own = captioned(_("In force"), self.force.adoption.title(stock))
            trials = [o | {"label": captioned(_("Try"), o["label"])} for o in options]
            label, options = _("Rule"), [{"value": _IN_FORCE, "label": own}, *trials]
        chosen = self.candidate.spec if self.is_trial else _IN_FORCE
        summary = rule_sentence(self.candidate.procedure, stock.unit)
        return controls.choice(self._key, label, options, chosen, summary, rebuild=True)

    def _read_candidate(self) -> Candidate:
        """The link holds the MP in full, so that sliders and pins cannot change advice later."""
        scenario, spec = self.scenario, self._tried
        if spec:
            try:
                procedure = applicable(scenario.study, spec)
                return Candidate(spec, procedure, describe(scenario.stock, spec))
            except InputError as error:
                self.view.problems[self._key] = str(error)
        if self.force and not spec:
            rule = self.force.adoption
            return Candidate(rule.mp, self.force.procedure, rule.title(scenario.stock))
        return scenario.current

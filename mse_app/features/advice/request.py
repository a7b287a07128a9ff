"""What advice is asked for: the adopted MP, its dates, and the data."""

from typing import Any

from mse_app.features.advice.entries import KEY, Entries
from mse_app.scenario.candidates import Candidate, describe
from mse_app.ui import controls
from mse_app.ui.page import View
from mse_app.ui.reading import read_number
from mse_core.decisions.advice.checks import CATCH_TOLERANCE, LEVEL
from mse_core.decisions.advice.tac import Advice, give_advice, why_no_advice
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.procedures.wording import rule_sentence

KEYS = ("adopt", "adopted", "last_tac", "tac_year", "coverage", "catch_tolerance")
_KEY_OF = {"mp": "adopt", "adopted": "adopted", "last_tac": "last_tac", "year": "tac_year"}


class Request:
    def __init__(self, view: View) -> None:
        self.view, self.scenario = view, view.scenario
        self.entries = Entries(view)
        self.candidate = self._read_candidate()
        first, last = self.entries.years[0] + 1, self.entries.years.stop
        self.adopted, self.year = (
            None if year is None else int(year)
            for key in ("adopted", "tac_year")
            for year in [read_number(view, key, None, first, last, is_whole=True)]
        )
        self.last_tac = read_number(view, "last_tac", None, 0)
        self.coverage = read_number(view, "coverage", None, 1, 99.99) or 100 * LEVEL
        tolerance = read_number(view, "catch_tolerance", None, 0, 100)
        self.catch_tolerance = 100 * CATCH_TOLERANCE if tolerance is None else tolerance

    def advice(self) -> Advice:
        """Other pages set a bad value aside and go on. A TAC must not rest on such a guess."""
        view = self.view
        inputs = {KEY, *KEYS, "om"} | ({"mp"} if "adopt" not in view.query else set())
        if any(key.partition(".")[0] in inputs for key in view.problems):
            raise InputError(_("Correct what is marked in red, and the TAC will appear."))
        try:
            return give_advice(
                self.scenario.study,
                self.candidate.procedure,
                self.entries.table(),
                last_tac=self.last_tac,
                adopted=self.adopted,
                year=self.year,
                level=self.coverage / 100,
                catch_tolerance=self.catch_tolerance / 100,
                progress=view.progress,
                label=self.entries.label,
            )
        except InputError as error:
            if (key := _KEY_OF.get(error.setting or "", "")) in view.query:
                view.problems[key] = str(error)
            raise

    def controls(self) -> list[Any]:
        offered = {c.spec: c for c in (self.candidate, *self.scenario.candidates)}
        options = [
            {"value": spec, "label": f"{c.label}. {why}" if why else c.label, "disabled": bool(why)}
            for spec, c in offered.items()
            for why in [why_no_advice(c.procedure)]
        ]
        first_year = self.entries.first_year
        summary = rule_sentence(self.candidate.procedure, self.scenario.stock.unit)
        return [
            controls.choice(
                "adopt", _("Adopted rule"), options, self.candidate.spec, summary, rebuild=True
            ),
            controls.number(
                "adopted",
                _("Year of adoption"),
                self.adopted or first_year,
                first_year,
                None,
                help=_("The first year whose TAC the rule set."),
                is_whole=True,
            ),
            controls.number(
                "last_tac",
                _("Last TAC"),
                self.last_tac,
                None,
                None,
                self.scenario.stock.unit,
                _("The TAC now in force. Left empty, it is worked out from the adoption on."),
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

    def _read_candidate(self) -> Candidate:
        """The link holds the MP in full, so that sliders and pins cannot change advice later."""
        scenario, spec = self.scenario, self.view.query.get("adopt")
        if spec:
            try:
                procedure = scenario.study.procedure(spec)
                return Candidate(spec, procedure, describe(scenario.stock, spec))
            except InputError as error:
                self.view.problems["adopt"] = str(error)
        return scenario.current

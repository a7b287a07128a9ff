"""How each rule does, wherever a room looks at its rules: a few figures, and its pass marks."""

from dataclasses import dataclass
from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.features.workshop.room.meeting import Meeting
from mse_app.features.workshop.room.seats import need_results
from mse_app.results import comparisons
from mse_app.results.findings import CATCH
from mse_app.scenario.candidates import Candidate
from mse_app.scenario.scenario import Scenario
from mse_app.ui.cards import named
from mse_app.ui.criteria import ordinal
from mse_app.ui.notices import verdict
from mse_core.decisions.scoring.measures import in_words, parse_measure
from mse_core.i18n import _
from mse_core.progress import Progress

_FINAL_SIZE = parse_measure("final_b_bmsy.median")


@dataclass(frozen=True)
class Standings:
    scenario: Scenario
    values: dict[str, list[float]]  # By spec: the objectives' figures, then catch and final size.

    @classmethod
    def of(cls, meeting: Meeting, scenario: Scenario, progress: Progress) -> "Standings":
        need_results(meeting.room)
        rules, criteria = scenario.pinned, [*scenario.objectives, CATCH, _FINAL_SIZE]
        found = comparisons.compare(scenario.study, rules, criteria, progress)
        return cls(scenario, dict(zip((r.spec for r in rules), found.values.tolist(), strict=True)))

    def key(self) -> Component:
        goals, unit = self.scenario.objectives, self.scenario.stock.unit
        items = [html.Li([ordinal(i), goal.sentence(unit)]) for i, goal in enumerate(goals)]
        return html.Ol(items, className="goals key")

    def about(self, rule: Candidate) -> list[Component]:
        """Only spans, so that it can go in a ballot's button."""
        *figures, catch, size = self.values[rule.spec]
        unit = self.scenario.stock.unit
        said = [
            _("Average catch: {catch} {unit} a year.").format(catch=CATCH.show(catch), unit=unit),
            _("Final stock: {size}.").format(size=in_words(_FINAL_SIZE, size, unit)),
            *[_("A yardstick, not a choice")] * rule.procedure.is_yardstick,
        ]
        verdicts = [
            verdict(goal.is_met(value), [ordinal(i), " ", goal.show(value)])
            for i, (goal, value) in enumerate(zip(self.scenario.objectives, figures, strict=True))
        ]
        return [
            html.Span([named(rule), *map(html.Small, said)], className="name"),
            html.Span(verdicts, className="verdicts"),
        ]

    def row(self, rule: Candidate, *more: Any) -> Component:
        return html.Li([*self.about(rule), *more], className="tabled")

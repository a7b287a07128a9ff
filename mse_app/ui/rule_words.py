"""Rules read back as sentences, since a name that a user gave says nothing of what a rule does."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from mse_app.scenario.candidates import Candidate
from mse_app.ui import controls
from mse_app.ui.cards import named
from mse_core.procedures.wording import description


def words_fold(title: str, rules: Sequence[Candidate], unit: str) -> Component | None:
    listed = [
        part
        for rule in rules
        for part in (html.Dt(named(rule)), html.Dd(" ".join(description(rule.procedure, unit))))
    ]
    return controls.fold(title, [html.Dl(listed, className="rule-words")]) if rules else None

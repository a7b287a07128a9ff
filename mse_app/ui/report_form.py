"""The fields in which a report's author makes their choices."""

from dataclasses import replace
from urllib.parse import quote_plus

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from mse_app.exports.brief import CHARTS, LONGEST_TITLE, LONGEST_WORDS, REPORT, Brief
from mse_app.results.findings import name
from mse_app.scenario.query import Changes
from mse_app.scenario.scenario import Scenario
from mse_app.ui.buttons import action_button
from mse_app.ui.controls import field, fold
from mse_app.ui.page import Action, View
from mse_core.errors import InputError
from mse_core.i18n import _

_USUAL = "*"  # A menu cannot offer an empty value.
_MOST_IN_A_LINK = 4000  # Bytes. Proxies refuse an address of 8 kB, and the scenario needs the rest.


def report_form(scenario: Scenario, download: Action, usual: str) -> Component:
    """`usual` names the rule that the report is about unless another is chosen."""
    rules = {_USUAL: usual} | {rule.spec: name(rule) for rule in scenario.candidates}
    saved = _saved(scenario)
    boxes = [dmc.Checkbox(value=chart, label=_(title)) for chart, title in CHARTS.items()]
    fields = [
        dmc.Select(
            id=field("report-rule"),
            label=_("The rule on its first page"),
            data=[{"value": spec, "label": label} for spec, label in rules.items()],
            value=saved.rule or _USUAL,
            allowDeselect=False,
            comboboxProps={"withinPortal": False},  # Or a click on it would close the menu.
        ),
        dmc.TextInput(
            id=field("report-title"),
            label=_("Title"),
            value=saved.title,
            inputProps={"maxLength": LONGEST_TITLE},
        ),
        dmc.Textarea(
            id=field("report-words"),
            label=_("Your own words"),
            value=saved.words,
            inputProps={"maxLength": LONGEST_WORDS, "rows": 4},
        ),
        dmc.CheckboxGroup(
            boxes, id=field("report-charts"), label=_("Charts"), value=[*saved.charts]
        ),
        action_button(_("Download this report"), download, "html", "primary"),
    ]
    return fold(_("Choose what the report says"), [html.Div(fields, className="report-form")])


def brief_of(view: View) -> Brief:
    """What the fields say; or, where there are none, the link."""
    if not any(key.startswith("report-") for key in view.form):
        return _saved(view.scenario)
    rule, title, words = (
        str(view.form.get(f"report-{key}") or "") for key in ("rule", "title", "words")
    )
    ticked = view.form.get("report-charts")
    charts = [chart for chart in CHARTS if not isinstance(ticked, list) or chart in ticked]
    return Brief("" if rule == _USUAL else rule, charts, title, words)


def in_link(brief: Brief) -> tuple[Changes, list[str]]:
    """The edit that keeps these choices, and a word on any that it cannot."""
    texts, said = brief.texts(), []
    if len(quote_plus(brief.words)) > _MOST_IN_A_LINK:
        del texts["words"]
        said.append(_("Your own words are too long for a link. A scenario file keeps them."))
    return {REPORT: None} | {f"{REPORT}.{key}": text for key, text in texts.items()}, said


def _saved(scenario: Scenario) -> Brief:
    """Its rule may have been unpinned or changed since."""
    brief = Brief.of(scenario.query.under(REPORT))
    try:
        place = brief.subject(scenario)
    except InputError:
        place = None
    return replace(brief, rule="" if place is None else scenario.candidates[place].spec)

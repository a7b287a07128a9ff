"""The advice: the TAC, its working and any exceptional circumstances, on screen and as a file."""

import json
from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.access.levels import Access
from mse_app.adoption.in_force import Answer
from mse_app.adoption.words import (
    change_words,
    circumstances_words,
    facts_of,
    recorded_words,
    tac_words,
)
from mse_app.exports.advice_sheet import advice_sheet
from mse_app.features.advice.request import Request
from mse_app.results.parameter_words import in_plain_words
from mse_app.ui.buttons import action_button, edit_button, icon
from mse_app.ui.cards import card, named, table
from mse_app.ui.notices import notice, verdict
from mse_app.ui.page import Outcome, View, action
from mse_app.ui.reading import as_typed
from mse_core.decisions.advice.options import OPTIONS_TITLE, options_table
from mse_core.decisions.advice.tac import Advice, why_no_advice
from mse_core.doubts import (
    qualifier,
)
from mse_core.i18n import _, captioned
from mse_core.procedures.procedure import Adjusting
from mse_core.settings import BIOMASS_UNIT, unit_words


def tac(request: Request, given: Answer) -> list[Component]:
    advice = given.advice
    flag = verdict(False, _("Exceptional circumstances")) if advice.exceptional else None
    title = _("Trial TAC for {year}") if request.is_trial else _("TAC for {year}")
    title = _("Effort for {year}") if advice.is_effort else title
    figure = [
        html.H2(title.format(year=advice.year)),
        html.P(tac_words(advice.tac, advice.unit), className="figure"),
    ]
    rule = given.draft.title(request.scenario.stock)
    about = [html.P(_change(advice)), html.P(rule, className="help"), _standing(given), flag]
    if words := _opening_words(request, advice):
        about.append(html.P(words, className="help"))
    if said := qualifier(advice.warnings):
        about.insert(0, html.P(said, className="qualifier"))
    about += [html.P(reason, className="help") for reason in advice.exceptional[:1]]
    saves = [
        action_button([icon("download"), _("Advice sheet")], download, "html", "primary"),
        action_button(_("As text"), download, "txt"),
        action_button(_("As JSON"), download, "json"),
    ]
    return [
        html.Div(figure),
        html.Div(about, className="about"),
        html.Div(saves, className="tools"),
    ]


def no_tac(request: Request, reason: str) -> list[Component]:
    """Where the rule itself is the reason, with a button for each rule that would do."""
    said = html.Div([html.H2(_("No TAC yet")), html.P(reason, className="lead")])
    if not why_no_advice(request.candidate.procedure):
        return [said]
    others = [
        edit_button(named(candidate), request.trying(candidate.spec), "small")
        for candidate in request.scenario.candidates
        if not why_no_advice(candidate.procedure)
    ]
    return [said, html.Div(others, className="legend")]


def options(advice: Advice) -> list[Component]:
    if not advice.options:
        return []
    title = _(OPTIONS_TITLE)
    reading = _("What other catches would do, by the same forecast. Unit of spawners: {unit}.")
    return [
        card(
            title,
            reading.format(unit=unit_words(BIOMASS_UNIT, advice.unit)),
            table(*options_table(advice.as_json()), title),
        )
    ]


def circumstances(advice: Advice) -> list[Any]:
    found = [notice(sentence, "error") for sentence in advice.exceptional]
    state = notice(circumstances_words(advice.as_json()), "warning" if found else "info")
    return [state, *found, *(notice(gap, "warning") for gap in advice.unchecked)]


def report(request: Request, advice: Advice) -> str:
    """Plain text, with all that is needed to get the same advice again."""
    scenario, entries = request.scenario, request.entries
    study = entries.study
    entered = [
        captioned(f"{entries.label(series)}, {year}", as_typed(value))
        for series, column in entries.values.items()
        for year, value in column.dropna().items()
    ]
    title = _("{stock}: TAC for {year}").format(stock=_(scenario.stock.name), year=advice.year)
    simulations = _("Models: {models}; {count:,} futures each; seed {seed}").format(
        models=", ".join(study.pooled),
        count=study.lead.replicates,
        seed=study.size.seed,
    )
    sections = {
        title: [tac_words(advice.tac, advice.unit), _change(advice), *_warnings(request, advice)],
        _("Rule on trial") if request.is_trial else _("The rule in force"): [
            request.candidate.label,
            advice.mp,
        ],
        _("Data entered"): entered or [_("None")],
        _("Working"): [f"{number}. {step}" for number, step in enumerate(advice.steps, 1)],
        **({_(OPTIONS_TITLE): _options_text(advice)} if advice.options else {}),
        _("Exceptional circumstances"): [
            circumstances_words(advice.as_json()),
            *advice.exceptional,
            *advice.unchecked,
            simulations,
        ],
        _("To reopen it, add this to the dashboard's address"): [f"/advice?{request.view.query}"],
    }
    return "\n".join(
        "\n".join([heading, "-" * len(heading), *lines, ""]) for heading, lines in sections.items()
    )


@action(Access.VIEW)
def download(view: View) -> Outcome:
    given = (request := Request(view)).answer()
    advice = given.advice
    if view.argument == "html":
        return Outcome(download=advice_sheet(request.record, given.shown))
    name = f"{view.scenario.stock.id}-advice-{advice.year}"
    if view.argument == "json":
        return Outcome(download=(f"{name}.json", json.dumps(advice.as_json(), indent=2).encode()))
    return Outcome(download=(f"{name}.txt", report(request, advice).encode()))


def _options_text(advice: Advice) -> list[str]:
    header, rows = options_table(advice.as_json())
    return ["\t".join(row) for row in (header, *rows)]


def _opening_words(request: Request, advice: Advice) -> str:
    """For a first TAC that owes nothing to the data."""
    rule = request.candidate.procedure
    waits = isinstance(rule, Adjusting) and not (
        rule.adjust_first or "adjust_first" in rule.unused()
    )
    is_first = advice.year == advice.adopted and request.last_tac is None
    if not (is_first and (waits or rule.hold_years)) or advice.is_effort:
        return ""
    if advice.before_limits != advice.tac:
        words = _("The rule's starting TAC is {start}, and this is as near as it is allowed to go.")
        return words.format(start=tac_words(advice.before_limits or 0, advice.unit))
    return _("This is the rule's starting TAC. It follows the data from its next decision on.")


def _warnings(request: Request, advice: Advice) -> list[str]:
    plain = [in_plain_words(request.scenario.stock, warning) for warning in advice.warnings]
    return [*filter(None, [qualifier(advice.warnings)]), *plain]


def _standing(given: Answer) -> Component | None:
    if given.recorded and given.is_as_recorded:
        return html.P([icon("check"), recorded_words(given.recorded)], className="recorded")
    if given.recorded:
        words = _("The record has {tac} for {year}, which rests on other data.")
        return html.P(words.format(**facts_of(given.recorded)), className="help")
    return html.P(_("Not recorded yet."), className="help") if given.draft.adoption else None


def _change(advice: Advice) -> str:
    return change_words(advice.tac, advice.previous_tac, advice.unit)

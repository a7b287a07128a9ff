"""Putting a rule in force, recording a year's TAC, and withdrawing the rule."""

from dash import html
from dash.development.base_component import Component

from mse_app.access.levels import Access
from mse_app.adoption import adopting, words
from mse_app.adoption.in_force import NO_TAC_TO_RECORD, AlreadyRecorded, Answer
from mse_app.adoption.record import may_keep
from mse_app.features.advice import grid
from mse_app.features.advice.request import KEYS, Request
from mse_app.scenario.scenario import sound
from mse_app.ui import adoption_form, cards, controls
from mse_app.ui.adoption_form import attempt, box, name_box, problem, signed, typed
from mse_app.ui.buttons import action_button
from mse_app.ui.page import Outcome, View, action
from mse_core.errors import InputError
from mse_core.i18n import _, in_a_list

RECORDING = "recording"
_RECORD_PROBLEM, _WITHDRAW_PROBLEM = "record-problem", "withdraw-problem"
_LONGEST_WHY = 400


def adopting_card(request: Request) -> Component | None:
    scenario, record = request.scenario, request.record
    if not may_keep(scenario.stock):
        return None
    study = scenario.study
    about = _("It is kept with the present objectives, and tested on these models: {models}.")
    tested = html.P(
        about.format(models=in_a_list(map(study.label, study.pooled))), className="help"
    )
    year = request.adopted or adopting.usual_year(study, record)
    why = box("reason", _("Reasons and conditions"), most=_LONGEST_WHY)
    form = adoption_form.form(record, year, adopt_rule, request.candidate.spec, why)
    return html.Div(controls.fold(_("Adopt this rule…"), [tested, form]), className="card")


def recording_card() -> Component:
    why = html.Div(box("amend", _("Why it is amended"), most=_LONGEST_WHY), className="amend-only")
    boxes = html.Div([name_box("recorded_by"), why], className="boxes")
    return cards.card(
        _("Record this TAC"),
        _("The record keeps the data, the working and your name. Next year's TAC starts from it."),
        html.Div([boxes, problem(_RECORD_PROBLEM), html.Div(id=RECORDING)], className="signed"),
        look="recording",
    )


def recording(answer: Answer) -> list[Component]:
    """The button carries the year and the TAC, so that what is recorded is what was seen."""
    draft = answer.draft
    if answer.is_as_recorded:
        return []
    if answer.advice.is_effort:
        return [html.P(_(NO_TAC_TO_RECORD), className="help")]
    label = _("Amend {year} to {tac}") if answer.recorded else _("Record {tac} for {year}")
    label = label.format(year=draft.year, tac=words.tac_words(draft.tac, answer.advice.unit))
    send, look = (amend_tac, "amending") if answer.recorded else (record_tac, "primary")
    return [action_button(label, send, _seen(answer), look)]


def withdrawing() -> Component:
    boxes = [name_box("withdrawn_by"), box("withdrawal", _("Why"), most=_LONGEST_WHY)]
    send = action_button(_("Withdraw it"), withdraw_rule, look="danger")
    said = html.P(_("The stock will have no rule in force. Its record stays."), className="help")
    form = [said, html.Div(boxes, className="boxes"), problem(_WITHDRAW_PROBLEM), cards.tools(send)]
    return controls.fold(_("Withdraw the rule…"), [html.Div(form, className="signed")])


@action(Access.CHANGE)
def adopt_rule(view: View) -> Outcome:
    scenario = view.scenario

    def adopt() -> Outcome:
        terms = adoption_form.read_terms(view, typed(view, "reason"))
        adoption, _doubts = adopting.put_in_force(
            sound(scenario).study, view.argument, scenario.objectives, terms, progress=view.progress
        )
        said = words.adopted_words(adoption, scenario.stock)
        return Outcome(dict.fromkeys(KEYS), message=said)

    return attempt(adopt)


@action(Access.CHANGE)
def record_tac(view: View) -> Outcome:
    return _record(view, None)


@action(Access.CHANGE)
def amend_tac(view: View) -> Outcome:
    return _record(view, typed(view, "amend"))


@action(Access.CHANGE)
def withdraw_rule(view: View) -> Outcome:
    stock = view.scenario.stock

    def withdraw() -> Outcome:
        entry = adopting.take_out_of_force(
            stock, typed(view, "withdrawal"), signed(view, "withdrawn_by")
        )
        return Outcome(dict.fromkeys(KEYS), message=words.entry_words(entry, stock))

    return attempt(withdraw, _WITHDRAW_PROBLEM)


def _record(view: View, amend: str | None) -> Outcome:
    request = Request(view)

    def record() -> Outcome:
        by, answer = signed(view, "recorded_by"), request.answer()
        if view.argument != _seen(answer) and not request.is_trial:  # `keep` refuses a trial.
            year = view.argument.partition(" ")[0]
            for entry in reversed(request.record.advised):
                if (str(entry.year), entry.adoption) == (year, answer.draft.adoption):
                    raise AlreadyRecorded(entry)
            raise InputError(_("Nothing was recorded: the TAC has changed. Reload the page."))
        view.progress(1, _("Saving"))  # The last moment at which a cancel leaves nothing.
        said = words.entry_words(answer.keep(by, amend), request.scenario.stock)
        return Outcome(dict.fromkeys((*grid.KEYS, "last_tac")), message=said)

    return attempt(record, _RECORD_PROBLEM)


def _seen(answer: Answer) -> str:
    replaced = answer.recorded.number if answer.recorded else 0
    return f"{answer.draft.year} {answer.draft.tac:.9g} {answer.draft.adoption} {replaced}"

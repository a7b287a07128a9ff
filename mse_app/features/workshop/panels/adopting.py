"""From the room's decision to the rule in force."""

from dash import html
from dash.development.base_component import Component

from mse_app.access.levels import Access
from mse_app.access.network import Refused
from mse_app.adoption.adopting import put_in_force, usual_year
from mse_app.adoption.record import Record, may_keep
from mse_app.adoption.words import adopted_words
from mse_app.features.workshop.panels import parts
from mse_app.features.workshop.room.meeting import Meeting
from mse_app.scenario.query import Query
from mse_app.ui import adoption_form, cards
from mse_app.ui.page import Outcome, View, action
from mse_core.errors import InputError
from mse_core.i18n import _


def card(meeting: Meeting) -> Component | None:
    room, stock = meeting.room, meeting.scenario.stock
    if not (room.decision and may_keep(stock)):
        return None
    record = Record.of(stock)
    rule = record.in_force
    if rule and (rule.room, rule.mp) == (room.code, room.decision):
        address = f"/advice?{Query({'stock': [stock.id]})}"
        link = html.A(_("Get the TAC"), href=address, className="button primary")
        said = parts.received(adopted_words(rule, stock))
        return cards.card(_("The rule in force"), "", said, cards.tools(link))
    year = usual_year(meeting.scenario.study, record)
    reading = _("Advice then opens on this rule, with the room's objectives and models.")
    form = adoption_form.form(record, year, adopt_decision, room.decision)
    return cards.card(_("Put the decision in force"), reading, form)


@action(Access.CHANGE)
def adopt_decision(view: View) -> Outcome:
    meeting = Meeting.of(view.query.get("room"))
    room, scenario = meeting.room, meeting.scenario
    if meeting.me:
        raise Refused(_("Only the facilitator can do that."))

    def adopt() -> Outcome:
        if not room.decision or view.argument != room.decision:
            raise InputError(_("That is no longer the room's decision. Reload the page."))
        terms = adoption_form.read_terms(view, room.reasons)
        adoption, _doubts = put_in_force(
            scenario.study, room.decision, scenario.objectives, terms, room, view.progress
        )
        said = adopted_words(adoption, scenario.stock)
        return Outcome({"room": room.code}, message=said)

    return adoption_form.attempt(adopt)

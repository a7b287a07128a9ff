"""Joining: the form on a phone, and the code on the projector."""

from typing import Any
from urllib.parse import urlsplit

import segno
from dash import html
from dash.development.base_component import Component

from mse_app.access.network import is_loopback
from mse_app.features.workshop.panels import forms, parts
from mse_app.features.workshop.panels.forms import command_button, command_form
from mse_app.features.workshop.room import rooms
from mse_app.features.workshop.room.meeting import Meeting
from mse_app.features.workshop.room.rooms import GROUPS
from mse_app.storage.rooms import Participant
from mse_app.ui import cards
from mse_app.ui.buttons import icon, labelled
from mse_app.ui.cards import card
from mse_app.ui.notices import notice
from mse_app.ui.page import View
from mse_app.ui.typed_text import read_code
from mse_app.web import addresses
from mse_core.i18n import _, ngettext


def join_form(code: str = "") -> Component:
    groups = {"": _("Choose…")} | {group: _(label) for group, label in GROUPS.items()}
    form = command_form(
        rooms.join,
        _("Join"),
        forms.line("code", _("Room code"), 12, read_code(code), autoCapitalize="characters"),
        forms.line("name", _("Your name"), rooms.LONGEST_NAME),
        forms.menu("group", _("Your group"), groups),
        given={"code": read_code(code)},
    )
    return card(_("Join a room"), _("The code is on the screen. You need no account."), form)


def code_text(code: str) -> Component:
    half = len(code) // 2
    return html.Span([html.Span(code[:half]), html.Span(code[half:])], className="code")


def layout(meeting: Meeting, view: View) -> Component:
    if me := meeting.me:
        words = _("Keep this page open: it follows the facilitator. You can explore at any time.")
        if meeting.room.hides_results:
            words = _("Keep this page open: it follows the facilitator.")
        story = html.P(_(meeting.scenario.stock.manifest.story), className="lead")
        return parts.waiting(_("Welcome, {name}").format(name=me.name), words, story)
    return cards.columns(_invitation(meeting), parts.live())


def live(meeting: Meeting, view: View) -> list[Any]:
    if meeting.me:
        return []
    count = len(meeting.people)
    title = ngettext("{count} person is here", "{count} people are here", count)
    groups = [
        html.Div([html.H3(_(label)), html.Div(people or "–", className="legend")])
        for group, label in GROUPS.items()
        for people in [[_person(p) for p in meeting.people if p.group == group]]
    ]
    return [card(title.format(count=count), "", *groups, look="people")]


def _invitation(meeting: Meeting) -> Component:
    room = meeting.room
    link = addresses.public(f"{rooms.LOBBY}?room={room.code}")
    picture = segno.make_qr(link, error="m").svg_data_uri(light="#fff", omitsize=True)
    typed = html.Strong(addresses.public(rooms.LOBBY).removeprefix("http://"), className="address")
    toggle = _("Close the room to newcomers") if room.is_joinable else _("Let newcomers in")
    alone = _('Phones cannot reach this address. Start the app with "mse serve --workshop".')
    return card(
        _("Scan to join"),
        "",
        html.Img(src=picture, alt=_("QR code of {link}").format(link=link), className="qr"),
        html.P([_("Or open this address, and type the code:"), typed]),
        code_text(room.code),
        notice(alone, "warning") if is_loopback(urlsplit(link).hostname or "") else None,
        None if room.is_joinable else notice(_("The room is closed to newcomers."), "warning"),
        command_button(toggle, rooms.set_door, {"is_open": not room.is_joinable}, "small"),
        look="invitation",
    )


def _person(person: Participant) -> Component:
    question = _("Remove {name}, with their points, their proposals and any open ballot?")
    remove = command_button(
        icon("cross"),
        rooms.remove_person,
        {"person": person.id},
        "quiet",
        question.format(name=person.name),
        **labelled(_("Remove {name}").format(name=person.name)),
    )
    return html.Span([html.Bdi(person.name), remove], className="chip")

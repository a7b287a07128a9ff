"""The teaching game, played by the whole room."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.features.workshop.panels import forms, parts
from mse_app.features.workshop.panels.forms import command_button, command_form
from mse_app.features.workshop.room import games
from mse_app.features.workshop.room.meeting import Meeting
from mse_app.ui import cards
from mse_app.ui.game_board import board
from mse_app.ui.page import View
from mse_app.ui.reading import for_any_reader
from mse_core import numbers
from mse_core.i18n import _


def layout(meeting: Meeting, view: View) -> Component:
    if not (stored := meeting.game):
        words = _(
            "Each year everybody asks for a catch limit (TAC), and the middle one is set. At the "
            "end, see the true stock, and how the rules did with the same luck."
        )
        start = command_button(_("Start the game"), games.start_game, look="primary")
        return parts.waiting(_("Can the room beat a rule?"), words, None if meeting.me else start)
    game, turn = games.playing(stored), {"game": stored.id, "turn": len(stored.tacs)}
    question = "" if game.is_over else _("Drop this game, and start another?")
    again = command_button(_("Play another future"), games.start_game, confirm=question)
    if game.is_over:
        return board(game, None if meeting.me else cards.tools(again))
    unit = game.scenario.stock.unit
    words = _("The room's last TAC, the middle of those asked for, was {tac} {unit}.")
    last = html.P(words.format(tac=numbers.exact(game.last_tac), unit=unit)) if game.tacs else None
    if not meeting.me:
        play = command_button(_("Play this year"), games.play_year, turn, "primary")
        return board(game, last, cards.tools(parts.live(), play, again))
    choices = [
        command_button(
            [label, html.Small(f"{numbers.exact(tac)} {unit}")],
            games.bid,
            turn | {"tac": for_any_reader(tac)},
            "choice",
        )
        for label, tac in game.choices().items()
    ]
    box = forms.line("tac", _("Or your own ({unit})").format(unit=unit), 20, inputMode="decimal")
    own = command_form(games.bid, _("Ask for it"), box, given=turn, look="inline")
    return board(game, last, html.Div(choices, className="moves"), own, parts.live())


def live(meeting: Meeting, view: View) -> list[Any]:
    if not meeting.me:
        return [parts.turnout(meeting, len(meeting.bids), _("TACs received: {count} of {people}"))]
    if (tac := meeting.bids.get(meeting.me.id)) is None:
        return []
    words = _("You asked for {tac} {unit}. You can change it until the year is played.")
    return [parts.received(words.format(tac=numbers.exact(tac), unit=meeting.scenario.stock.unit))]

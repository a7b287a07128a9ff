"""How does this work? Set the TAC year by year, then see the truth."""

from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from mse_app.access.levels import Access
from mse_app.results.game import Game, read_tacs, write_tacs
from mse_app.ui import controls, panels
from mse_app.ui.attributes import attrs
from mse_app.ui.buttons import action_button, edit_button, page_link
from mse_app.ui.cards import heading
from mse_app.ui.game_board import board
from mse_app.ui.glossary import glossary
from mse_app.ui.notices import notice
from mse_app.ui.page import Outcome, Page, View, action
from mse_app.ui.reading import read_number, read_tac
from mse_core import numbers
from mse_core.errors import InputError
from mse_core.i18n import N_, _

SEED, TACS = "learn.seed", "learn.tacs"
_SEEDS = 2**32


def layout(view: View) -> Component:
    game = _game(view)
    lead = _(
        "You manage this fishery. Each year, set the catch limit (TAC) from surveys that are "
        "never quite right. Catch what you can, and leave a healthy stock."
    )
    top = heading(_("Can you beat a rule?"), lead, panels.stock_choice(view.scenario))
    moves = _afterwards(game) if game.is_over else _moves(game)
    warning = _(view.scenario.stock.manifest.warning)
    caution = notice(warning, "warning") if warning else None
    return html.Div([top, caution, board(game, *moves), glossary()], className="sheet learn")


def _game(view: View) -> Game:
    scenario = view.scenario
    seed = read_number(view, SEED, scenario.study.size.seed, 0, _SEEDS - 1, is_whole=True)
    try:
        return Game(scenario, int(seed or 0), read_tacs(view.query.get(TACS)))
    except InputError as error:
        view.problems[TACS] = str(error)
        return Game(scenario, int(seed or 0))


def _moves(game: Game) -> list[Component]:
    unit = game.scenario.stock.unit
    choices = [
        edit_button(
            [label, html.Small(f"{numbers.exact(tac)} {unit}")],
            {TACS: write_tacs([*game.tacs, tac])},
            "choice",
            **_refocus(label),
        )
        for label, tac in game.choices().items()
    ]
    box = dmc.TextInput(
        id=controls.field("tac"),
        label=_("Or your own ({unit})").format(unit=unit),
        value="",
        autoComplete="off",
        inputProps={"inputMode": "decimal"},
        **_refocus("own"),
    )
    button = action_button(_("Set"), set_tac, game.year, "primary", **_refocus("own"))
    own = html.Div([box, button], className="own")
    again = edit_button(_("Start again"), {TACS: None}, "small again") if game.tacs else None
    return [html.Div([*choices, own, again], className="moves"), html.Div(id="tac-problem")]


def _afterwards(game: Game) -> list[Component]:
    other = {TACS: None, SEED: str((game.seed + 1) % _SEEDS)}
    buttons = [
        page_link(_("Try rules on thousands of futures"), "/explore", "button primary"),
        edit_button(_("Play another future"), other) if game.ensemble.outline.is_random else None,
        edit_button(_("Play this future again"), {TACS: None}),
    ]
    return [html.Div(buttons, className="moves")]


def _refocus(name: str) -> dict[str, Any]:
    return attrs(data_refocus=f"tac {name}")


@action(Access.VIEW)
def set_tac(view: View) -> Outcome:
    game = _game(view)
    if view.argument != str(game.year):  # Pressed twice: that year has been played.
        return Outcome()
    try:
        played = game.then(read_tac(str(view.form.get("tac") or "")))
    except InputError as error:
        return Outcome(slots={"tac-problem": notice(str(error), "error")})
    return Outcome({TACS: write_tacs(played.tacs)})


page = Page("/learn", N_("Learn"), 80, layout, options=("learn",))

"""The frame around every page, and its wiring to the scripts in assets/."""

from typing import Any

import dash_mantine_components as dmc
from dash import MATCH, ClientsideFunction, Dash, Input, Output, State, html
from dash.development.base_component import Component

from mse_app.access.visitor import visitor
from mse_app.config import config
from mse_app.ui import full_run_notice
from mse_app.ui.attributes import attrs, data
from mse_app.ui.buttons import icon, labelled
from mse_app.web.languages import language_switch, translation_note
from mse_app.web.menu import menu
from mse_app.web.plain import guests_entrance
from mse_app.web.sign_in import SIGN_OUT
from mse_core.i18n import _

LANES = ("draw", "act")

THEME = {
    "primaryColor": "blue",
    "primaryShade": {"light": 9, "dark": 9},
    "defaultRadius": "md",
    "fontFamily": "var(--font)",
    "headings": {"fontFamily": "var(--font)"},
}


def frame(*on_every_page: Component) -> Component:
    alerts = html.Div(id="alerts", role="alert", **data(drop=_("Remove it")))
    troubles = data(
        offline=_("The server cannot be reached. Trying again…"),
        lost=_("The answer was lost. Check if it was done, or run it again."),
    )
    return dmc.MantineProvider(
        [
            html.A(_("Skip to the content"), href="#page", className="skip"),
            _header(),
            translation_note(),
            html.Div([alerts, *map(_bar, LANES)], className="toasts", **troubles),
            html.Div(id=full_run_notice.SLOT, role="status"),
            html.Main(id="page", tabIndex=-1),
            *on_every_page,
        ],
        theme=THEME,
        defaultColorScheme="auto",
    )


def _header() -> Component:
    first = "/" if visitor().is_member else guests_entrance()
    return html.Header(
        [
            html.A([icon("fish"), "MSE Explorer"], href=first, className="brand"),
            menu(),
            language_switch(),
            dmc.ColorSchemeToggle(
                lightIcon=icon("sun"),
                darkIcon=icon("moon"),
                variant="subtle",
                color="gray",
                **_named(_("Switch between the light and dark themes")),
            ),
            _sign_out(),
        ],
        className="masthead",
    )


def _sign_out() -> Component | None:
    if not (config().password and visitor().is_member):
        return None
    button = html.Button(icon("leave"), className="button quiet", **labelled(_("Sign out")))
    return html.Form(button, action=SIGN_OUT, method="post", className="sign-out")


def _bar(lane: str) -> Component:
    """Progress with Cancel; or, once the work has stopped short, why, with Run again."""
    return html.Div(
        [
            html.Span(role="status", **data(stopped=_("Stopped."), busy=_("Working…"))),
            html.Progress(max="1", **_named(_("Progress"))),
            html.Button(_("Cancel"), className="button small", **data(cancel=lane)),
            html.Button(_("Run again"), className="button small", **data(again=lane)),
            html.Button(_("Close"), className="button small", **data(dismiss=lane)),
        ],
        id=f"{lane}-bar",
        className="job",
    )


def _named(label: str) -> dict[str, Any]:
    return attrs(aria_label=label)


def wire_scripts(app: Dash) -> None:
    def part(kind: str) -> dict[str, object]:
        return {"type": kind, "key": MATCH}

    def script(name: str, *dependencies: object, at_start: bool = False) -> None:
        function = ClientsideFunction("mse", name)
        app.clientside_callback(function, *dependencies, prevent_initial_call=not at_start)

    script("start", Input("page", "id"), at_start=True)
    for kind, prop in (("choice", "value"), ("switch", "checked")):
        control = {"type": kind, "key": MATCH, "rebuild": MATCH}
        script("choose", Output(control, "name"), Input(control, prop), State(control, "id"))
    for name, slider, boxes in (("slide", "slider", ["box"]), ("span", "span", ["low", "high"])):
        values = [(part(kind), "value") for kind in (slider, *boxes)]
        script(
            name,
            *(Output(*value) for value in values),
            *(Input(*value) for value in values[name == "slide" :]),  # Its script watches it.
            Input(part(f"{slider}-reset"), "n_clicks"),
            State(part(f"{slider}-reset"), "value"),
        )

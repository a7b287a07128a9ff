"""One chart at a time, in large type. The one on show is in the URL."""

from dash import html
from dash.development.base_component import Component

from mse_app.features.compare.slides import KEY, PATH, SLIDES, leave
from mse_app.ui import warnings
from mse_app.ui.attributes import attrs
from mse_app.ui.buttons import action_button, edit_button, icon, labelled
from mse_app.ui.criteria import findings_of
from mse_app.ui.page import Page, View
from mse_app.ui.reading import read_choice
from mse_core.i18n import N_, _


def layout(view: View) -> Component:
    key = read_choice(view, KEY, SLIDES, next(iter(SLIDES)))
    slide, cautions = SLIDES[key], warnings.cautions(view.scenario, findings_of(view).warnings)
    live = attrs(aria_live="polite")
    top = [html.H1(_(slide.title), id="slide-title", **live), html.P(_(view.scenario.stock.name))]
    parts = [html.Div(top, className="top"), *slide.content(view), html.Div(cautions)]
    order = attrs(data_slides=" ".join(SLIDES))
    return html.Div([*parts, _bar(key)], className="present", **order)


def _bar(key: str) -> Component:
    keys = list(SLIDES)
    at = keys.index(key)

    def step(by: int, label: str, look: str) -> Component:
        to = min(max(at + by, 0), len(keys) - 1)
        more = labelled(label) | attrs(data_refocus=look, disabled=to == at)
        return edit_button(icon("arrow"), {KEY: keys[to]}, look, **more)

    screen = attrs(data_fullscreen="true")
    place = _("{number} of {count}").format(number=at + 1, count=len(keys))
    parts = [
        step(-1, _("Previous chart"), "previous"),
        html.Span(place),
        step(1, _("Next chart"), "next"),
        html.Span(_("Arrow keys turn the page. Escape leaves."), className="help"),
        html.Button(_("Full screen"), className="button", **screen),
        action_button(_("Leave"), leave, key, "leave"),
    ]
    return html.Div(parts, className="bar")


page = Page(PATH, N_("Presentation"), None, layout, options=(KEY,))

"""Add a stock: upload, check, fit, explore."""

from collections.abc import Iterator

from dash import html
from dash.development.base_component import Component

from mse_app.access.levels import Access
from mse_app.features.add import check, create, files
from mse_app.features.add.request import KEYS, Request
from mse_app.ui.cards import heading
from mse_app.ui.page import Page, Slots, View
from mse_core.i18n import N_, _


def layout(view: View) -> Component:
    request = Request(view)
    lead = _("Yearly catches are enough to start. Surveys or an assessment make a better model.")
    steps = [
        files.step(request),
        *(check.step(request) if request.files else ()),
        create.step(request) if request.is_ready else None,
    ]
    title = _("Add a stock")
    if request.earlier:
        title = _("A new version of {name}").format(name=request.earlier.name)
    return html.Div([heading(title, lead), *steps], className="sheet adding")


def draw(view: View) -> Iterator[Slots]:
    request = Request(view)
    yield create.modelled(request) if request.is_ready else {}


page = Page("/add", N_("Add a stock"), None, layout, draw, KEYS, Access.CHANGE)

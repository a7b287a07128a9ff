"""The third step: the stock's name, model and priors, and then the fit."""

from dash import html
from dash.development.base_component import Component

from mse_app.access.levels import Access
from mse_app.features.add.check import bullets, question_menu
from mse_app.features.add.files import opened, store
from mse_app.features.add.form import Form
from mse_app.features.add.request import ABOUT, Request
from mse_app.ui import controls
from mse_app.ui.buttons import action_button, icon
from mse_app.ui.cards import card
from mse_app.ui.notices import notice
from mse_app.ui.page import Outcome, Slots, View, action
from mse_core import importing
from mse_core.errors import InputError
from mse_core.i18n import _, captioned


def step(request: Request) -> Component:
    form = _form(request)
    is_fitted = form.choices.route in ("production", "catch_at_age")
    words = _("Fit and explore") if is_fitted else _("Build and explore")
    return card(
        _("3. Describe the stock"),
        _("All of this can be changed later."),
        *form.fields(),
        _by_age(request, form),
        html.H3(_("What the model will assume")),
        html.Div(_assumptions(request), id="modelled"),
        html.Div(action_button([words, icon("arrow")], create_stock, look="primary")),
        look="form",
    )


def _by_age(request: Request, form: Form) -> Component | None:
    """Its questions, or why files with catches by age cannot take it."""
    aged = request.reading.aged
    if aged.inputs and aged.problem:
        return html.P(captioned(_("No fit by age"), aged.problem), className="help")
    if form.choices.route != "catch_at_age":
        return None
    asked = aged.told(form.choices.answers or {}).report.questions.values()
    menus = html.Div([*map(question_menu, asked)], className="fields questions")
    return controls.fold(_("Ages and surveys"), [menus], is_open=True) if asked else None


def modelled(request: Request) -> Slots:
    return {"modelled": _assumptions(request)}


def _assumptions(request: Request) -> Component:
    try:
        draft = importing.draft_stock(request.reading, _form(request).choices, request.earlier)
    except InputError as error:
        return notice(str(error), "error")
    return html.Div([*(notice(doubt, "warning") for doubt in draft.doubts), bullets(draft.notes)])


@action(Access.CHANGE)
def create_stock(view: View) -> Outcome:
    request = Request(view)
    draft = importing.draft_stock(request.reading, _form(request).checked(), request.earlier)
    stock = store(request, draft.files)
    return opened(stock, _("The stock was added. The Stock page shows how well its model fits."))


def _form(request: Request) -> Form:
    routes, lacking = importing.routes(request.reading), request.reading.aged.lacking
    return Form(request.view, ABOUT, request.suggested, routes, lacking)

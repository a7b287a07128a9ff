"""Editing, extending, exporting and deleting a stock that the user added.

edit.CHOICE=VALUE    keep_earlier=true
"""

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from mse_app.access import own_stocks, ownership
from mse_app.access.levels import Access
from mse_app.features.add.files import opened
from mse_app.features.add.form import Form
from mse_app.features.add.new_year import NEXT, NEXT_TAC, NewYear
from mse_app.features.add.request import VERSION_OF
from mse_app.scenario.query import Query
from mse_app.ui import controls
from mse_app.ui.buttons import action_button, icon
from mse_app.ui.cards import card
from mse_app.ui.notices import notice
from mse_app.ui.page import Outcome, View, action
from mse_core import importing
from mse_core.catalogue import stock_by_id, stock_name
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.stocks.series import Series
from mse_core.stocks.stock import Stock

EDIT, KEEP = "edit", "keep_earlier"
KEYS = (EDIT, KEEP, NEXT, NEXT_TAC)


def stock_of(view: View) -> Stock:
    """Never a default: a link without a stock must not change one."""
    if "stock" not in view.query:
        raise InputError(_("The link does not say which stock to change."))
    return stock_by_id(view.query.get("stock"))


def form(view: View) -> Form:
    stock = stock_of(view)
    return Form(view, EDIT, importing.saved_choices(stock), importing.saved_routes(stock))


def cards(view: View, stock: Stock) -> list[Component | None]:
    apart = controls.switch(
        KEEP,
        _("Save as a separate stock"),
        view.query.get(KEEP) == "true",
        _("Otherwise a change makes a new version. Either way, the present one is kept."),
    )
    data = dmc.Textarea(
        id=controls.field("series"),
        label=_("A row of headers, then one row for each year"),
        value=importing.series_text(stock),
        autosize=True,
        maxRows=16,
        size="xs",
        persistence=stock.id,
        persistence_type="session",
        spellCheck=False,
    )
    editing = card(
        _("Edit"),
        _("A change of model or priors makes the operating models afresh, and fits them again."),
        *form(view).fields(),
        controls.fold(_("Correct the data"), [data]) if stock.series else None,
        apart,
        html.Div(action_button(_("Save changes"), save_changes, look="primary")),
        look="form",
    )
    new_files = html.A(
        _("Make a new version from files"),
        href=f"/add?{Query({VERSION_OF: [stock.id]})}",
        className="button",
    )
    return [
        _year_card(view, stock, stock.series) if stock.series else None,
        editing,
        card(
            _("A new assessment, or revised files"),
            _("They make a new version of this stock. Its page says what is kept of this one."),
            html.Div(new_files),
        ),
    ]


def check_entries(view: View) -> None:
    """Reading them puts any problem beside its box."""
    stock = stock_of(view)
    if own_stocks.may_change(stock):
        form(view)
        if stock.series:
            NewYear(view, stock, stock.series)


def export_button() -> Component:
    return action_button([icon("table"), _("Export as one file")], export_stock)


@action(Access.CHANGE)
def save_changes(view: View) -> Outcome:
    table = str(view.form.get("series") or "")
    files = importing.with_choices(stock_of(view), dict(form(view).checked()), table)
    return _revised(view, files, own_stocks.edited(stock_of(view), files))


@action(Access.CHANGE)
def add_year(view: View) -> Outcome:
    stock = stock_of(view)
    if stock.series is None:
        raise InputError(_("This stock comes without its data, so no year can be added."))
    entered = NewYear(view, stock, stock.series)
    if entered.problems:
        raise InputError("\n".join(entered.problems))
    files = importing.with_year(stock, entered.values, entered.tac)
    return _revised(view, files, _("{year} was added.").format(year=entered.year))


@action(Access.CHANGE)
def delete_stock(view: View) -> Outcome:
    name = stock_name(view.argument) or view.argument
    own_stocks.delete(view.argument)
    return Outcome({"stock": None}, "/", message=_("“{name}” was deleted.").format(name=name))


@action(Access.VIEW)
def export_stock(view: View) -> Outcome:
    if not ownership.may_pass_on(stock_id := stock_of(view).id):
        raise InputError(_("This stock is only lent to your workshop. Ask its owner for a copy."))
    return Outcome(download=importing.export_stock(stock_id))


def _year_card(view: View, stock: Stock, series: Series) -> Component:
    entered = NewYear(view, stock, series)
    title = _("Add {year}").format(year=entered.year)
    is_assessed = importing.saved_choices(stock).route == "assessment"
    caution = _(
        "Forecasts start where the assessment ends. To move them on, make a new version from "
        "the new assessment's files."
    )
    return card(
        _("A new year of data"),
        _("The catch is needed. Leave empty whatever was not measured."),
        notice(caution) if is_assessed else None,
        entered.fields(),
        html.Div(action_button([icon("plus"), title], add_year, look="primary")),
        look="form",
    )


def _revised(view: View, files: importing.Files, change: str) -> Outcome:
    earlier = stock_of(view)
    if view.query.get(KEEP) == "true":
        return opened(own_stocks.add_apart(earlier, files, view.progress), change)
    stock = own_stocks.revise(earlier, files, change, view.progress)
    return opened(stock, _("Nothing was changed.") if stock.id == earlier.id else change)

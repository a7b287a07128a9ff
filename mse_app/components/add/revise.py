"""Editing, extending, exporting and deleting a stock that the user added.

edit.CHOICE=VALUE    next.SERIES=VALUE    next_tac=VALUE    keep_earlier=true
"""

from dash import html
from dash.development.base_component import Component

from mse_app import own_stocks
from mse_app.components import controls
from mse_app.components.add.files import opened
from mse_app.components.add.form import Form
from mse_app.components.buttons import action_button, icon
from mse_app.components.cards import card
from mse_app.components.notices import notice
from mse_app.components.reading import typed_amount
from mse_app.web.callbacks import Access
from mse_app.web.page import Outcome, View, action
from mse_core import importing, numbers
from mse_core.catalogue import stock_by_id
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.stocks.series import CATCH, MEAN_LENGTH, Series
from mse_core.stocks.stock import Stock

EDIT, NEXT, NEXT_TAC, KEEP = KEYS = ("edit", "next", "next_tac", "keep_earlier")


def stock_of(view: View) -> Stock:
    """Never a default: a link without a stock must not change one."""
    if "stock" not in view.query:
        raise InputError(_("The link does not say which stock to change."))
    return stock_by_id(view.query.get("stock"))


def form(view: View) -> Form:
    stock = stock_of(view)
    return Form(view, EDIT, importing.saved_choices(stock), importing.saved_routes(stock))


class NewYear:
    def __init__(self, view: View, stock: Stock, series: Series) -> None:
        self.view, self.year = view, int(series.years[-1]) + 1
        columns = {CATCH: (_("Catch ({unit})").format(unit=stock.unit), series.catch)}
        columns |= {name: (stock.index_label(name), v) for name, v in series.indices.items()}
        if series.mean_length is not None:
            columns[MEAN_LENGTH] = (_("Mean length"), series.mean_length)
        self.columns = columns
        self.problems: list[str] = []
        self.values = {
            name: self._read(f"{NEXT}.{name}", label, name == CATCH)
            for name, (label, _values) in columns.items()
        }
        self.tac_label = _("TAC in {year} ({unit})").format(year=self.year, unit=stock.unit)
        self.tac = self._read(NEXT_TAC, self.tac_label, True)

    def fields(self) -> Component:
        boxes = []
        for name, (label, values) in self.columns.items():
            before = _("{year}: {value}").format(
                year=self.year - 1, value=numbers.amount(values[-1], 5)
            )
            boxes.append(self._box(f"{NEXT}.{name}", label, before))
        tac = self._box(NEXT_TAC, self.tac_label, _("The last catch stands in for it, if not set"))
        return html.Div([*boxes, tac], className="fields roles")

    def _box(self, key: str, label: str, help: str) -> Component:
        return controls.text(key, label, self.view.query.get(key), help)

    def _read(self, key: str, label: str, may_be_zero: bool) -> float | None:
        try:
            text = self.view.query.get(key).strip()
            return typed_amount(text, may_be_zero) if text else None
        except InputError as error:
            self.view.problems[key] = str(error)
            self.problems.append(f"{label}: {error}")
            return None


def cards(view: View, stock: Stock) -> list[Component | None]:
    versions = controls.switch(
        KEEP, _("Keep the present version too"), view.query.get(KEEP) == "true",
        _("A changed stock gets a new link. Earlier links and saved scenarios need this version."),
    )  # fmt: skip
    editing = card(
        _("Edit"),
        _("A change of model or priors makes the operating models afresh, and fits them again."),
        *form(view).fields(),
        html.Div(action_button(_("Save changes"), save_changes, look="primary")),
        look="form",
    )
    warning = _("“{name}” and its fits will be deleted for good. Export it first to keep a copy.")
    confirming = [
        notice(warning.format(name=stock.name), "warning"),
        action_button(_("Yes, delete it"), delete_stock, stock.id, "danger"),
    ]
    return [
        html.Div(versions, className="card"),
        _year_card(view, stock, stock.series) if stock.series else None,
        editing,
        html.Div(controls.fold(_("Delete this stock…"), confirming), className="card deleting"),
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
    files = importing.with_choices(stock_of(view), dict(form(view).checked()))
    return _revised(view, files, _("The changes were saved."))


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
    stock = stock_by_id(view.argument)
    own_stocks.delete(stock)
    return Outcome({"stock": None}, "/", message=_("“{name}” was deleted.").format(name=stock.name))


@action(Access.VIEW)
def export_stock(view: View) -> Outcome:
    return Outcome(download=importing.export_stock(stock_of(view).id))


def _year_card(view: View, stock: Stock, series: Series) -> Component:
    entered = NewYear(view, stock, series)
    title = _("Add {year}").format(year=entered.year)
    is_assessed = importing.saved_choices(stock).route == "assessment"
    caution = _(
        "Forecasts start where the assessment ends. To move them on, add the new assessment "
        "as a stock."
    )
    return card(
        _("A new year of data"),
        _("The catch is needed. Leave empty whatever was not measured."),
        notice(caution) if is_assessed else None,
        entered.fields(),
        html.Div(action_button([icon("plus"), title], add_year, look="primary")),
        look="form",
    )


def _revised(view: View, files: importing.Files, message: str) -> Outcome:
    keep_earlier = view.query.get(KEEP) == "true"
    return opened(own_stocks.revise(stock_of(view), files, view.progress, keep_earlier), message)

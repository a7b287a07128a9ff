"""The grid for typing new data, and the ways to bring in a table. See assets/pages/advice.js."""

import base64
import binascii
import math

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from mse_app.access.levels import Access
from mse_app.features.advice.entries import KEY, Entries, cell_key
from mse_app.ui import controls
from mse_app.ui.attributes import attrs
from mse_app.ui.buttons import action_button, edit_button, icon
from mse_app.ui.cards import card, table
from mse_app.ui.notices import notice
from mse_app.ui.page import Outcome, View, action, action_name
from mse_app.ui.reading import as_typed, read_number
from mse_core import limits
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.stocks.tables import YEAR

KEYS = (KEY, "first_row", "last_row")
_PAST_ROWS = 3
_PAST_ROWS_TO_FILL = 10  # Where the stock has no real past values of a series.
_MORE_ROWS = 5


def rows(entries: Entries) -> range:
    """A few old years for comparison, every year with an entry, and one new year at least."""
    allowed, entered = entries.years, entries.entered_years
    past = _PAST_ROWS_TO_FILL if entries.known.simulated else _PAST_ROWS
    usual = {
        "first_row": max(entries.first_year - past, allowed[0]),
        "last_row": entries.first_year,
    }
    asked = [
        read_number(entries.view, key, year, allowed[0], allowed[-1], is_whole=True) or year
        for key, year in usual.items()
    ]
    years = [*map(int, asked), *usual.values(), *entered]
    return range(min(years), max(years) + 1)


def data_card(entries: Entries) -> Component:
    years, allowed = rows(entries), entries.years
    header = [_("Year"), *map(entries.label, entries.series)]
    body = [[str(year), *(_cell(entries, name, year) for name in entries.series)] for year in years]
    earlier = {"first_row": str(max(years[0] - _MORE_ROWS, allowed[0]))}
    tools = [
        edit_button(
            [icon("plus"), _("Add {year}").format(year=years.stop)],
            {"last_row": str(years.stop)},
            "small",
            disabled=years.stop not in allowed,
            **attrs(data_refocus="last_row"),
        ),
        edit_button(
            _("Earlier years"),
            earlier,
            "small",
            disabled=years[0] == allowed[0],
            **attrs(data_refocus="first_row"),
        ),
        html.Button(
            _("Upload a table"),
            className="button small",
            **attrs(data_choose_table=action_name(upload), data_most=limits.UPLOAD_BYTES),
        ),
        action_button([icon("table"), _("Download a template")], template, look="small"),
        edit_button([icon("reset"), _("Clear")], dict.fromkeys(KEYS), "small"),
    ]
    pasted = dmc.Textarea(
        id=controls.field("pasted"),
        label=_("A row of headers, then one row for each year"),
        placeholder=",".join([YEAR, *entries.series]),
        value="",
        autosize=True,
        minRows=3,
        maxRows=10,
        size="xs",
        persistence=entries.study.stock.id,
        persistence_type="session",
    )
    too_big = _("The copied cells do not fit from here. Add years, or use “Paste a table”.")
    return card(
        _("The newest data"),
        _("Grey values are known already; type over one to revise it. Empty means not measured."),
        html.Div(
            table(header, body, _("The newest data")),
            className="entries",
            **attrs(data_too_big=too_big),
        ),
        _replay_notice(entries),
        html.Div(tools, className="tools"),
        controls.fold(
            _("Paste a table"), [pasted, action_button(_("Read it"), paste, look="small")]
        ),
        html.Div(id="table-problem", role="alert"),
        html.Data(id=controls.field("file"), value="", hidden=True),
    )


def _replay_notice(entries: Entries) -> Component | None:
    first, last = entries.first_year, entries.known.table.index[-1]
    words = _(
        "This model starts in {first}, and so does the advice. The stock's data run to {last}: to "
        "use more of them, set a later year of the TAC."
    )
    return (
        notice(words.format(first=first, last=last))
        if last >= first and not entries.force
        else None
    )


def _cell(entries: Entries, series: str, year: int) -> Component:
    box = dmc.TextInput(
        value=entries.cells.get(series, {}).get(year, ""),
        size="xs",
        placeholder=as_typed(entries.held(series).get(year, math.nan)),
        inputProps={"inputMode": "decimal", "maxLength": 40},
        **attrs(aria_label=f"{entries.label(series)}, {year}"),
    )
    place = attrs(
        data_key=cell_key(series, year),
        data_column=f"{KEY}.{series}",
        data_year=year,
    )
    remark = html.P(className="remark", **attrs(aria_live="polite"))
    return html.Div([box, remark], className="control", **place)


@action(Access.VIEW)
def upload(view: View) -> Outcome:
    try:
        content = base64.b64decode(str(view.form.get("file") or ""), validate=True)
    except (binascii.Error, ValueError):
        raise InputError(_("The file did not arrive whole. Choose it again.")) from None
    return _take(view, view.argument, content)


@action(Access.VIEW)
def paste(view: View) -> Outcome:
    text = str(view.form.get("pasted") or "")
    return _take(view, _("Pasted table"), text.encode(errors="replace"))


@action(Access.VIEW)
def template(view: View) -> Outcome:
    entries = Entries(view)
    sheet = entries.merged().reindex(rows(entries), columns=entries.series)
    content = sheet.to_csv(index_label=YEAR, float_format="%.10g").encode()
    return Outcome(download=(f"{view.scenario.stock.id}-new-data.csv", content))


def _take(view: View, name: str, content: bytes) -> Outcome:
    try:
        changes = Entries(view).with_file(name, content)
    except InputError as error:
        return Outcome(slots={"table-problem": notice(str(error), "error")})
    return Outcome(changes, slots={"table-problem": []}, message=_("The table is now in the grid."))

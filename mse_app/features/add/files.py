"""The first step: files, a pasted table, or a template. assets/pages/add.js sends the files."""

import json
from base64 import b64decode
from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from mse_app.access import own_stocks
from mse_app.access.levels import Access
from mse_app.features.add.request import PASTED, UPLOAD, Request
from mse_app.storage import uploads
from mse_app.ui import controls
from mse_app.ui.attributes import attrs
from mse_app.ui.buttons import action_button, icon, labelled
from mse_app.ui.cards import card
from mse_app.ui.notices import notice
from mse_app.ui.page import Action, Outcome, View, action, action_name
from mse_core import importing, limits
from mse_core.errors import InputError, located
from mse_core.i18n import N_, _
from mse_core.stocks.stock import Stock
from mse_core.tables.report import shown

_TEMPLATES = {
    "production": N_("Catches and indices"),
    "life_history": N_("Catches and mean lengths"),
    "assessment": N_("Numbers and F at age"),
    "catch_at_age": N_("Catches at age and a survey"),
}


def step(request: Request) -> Component:
    formats = _(
        "CSV, text or Excel; exports of ICES SAG, TAF, Stock SMART or RAM Legacy; or the files of "
        "JABBA, SPiCT, CMSY, ASPIC, MSEtool or a Lowestoft VPA. Several files are joined by year."
    )
    assessed = _(
        "Or the file that your assessment wrote: a Stock Synthesis Report.sso, an ASAP .rdat, or "
        "an R file with a SAM or WHAM fit or an FLStock. Several make a grid of models."
    )
    zone = html.Div(
        [
            chooser(
                [icon("plus"), _("Choose files")], add_files, "" if request.files else "primary"
            ),
            html.Span(_("or drop them here")),
        ],
        className="drop",
    )
    pasted = dmc.Textarea(
        id=controls.field("pasted"),
        label=_("A row of headers, then one row for each year"),
        placeholder="year,catch,survey\n2001,1200,3.4\n2002,1350,3.1",
        minRows=4,
        maxRows=12,
        value=request.files.get(PASTED, b"").decode(errors="replace"),
        autosize=True,
        size="xs",
        persistence=request.key or True,
        persistence_type="session",
        spellCheck=False,
    )
    templates = [
        action_button([icon("table"), _(name)], download_template, route, "small")
        for route, name in _TEMPLATES.items()
    ]
    return card(
        _("1. Your data"),
        formats,
        html.P(assessed, className="reading"),
        notice(request.lost, "warning") if request.lost else None,
        zone,
        html.Div([_chip(name) for name in request.files], className="legend"),
        controls.fold(
            _("Paste a table"),
            [pasted, action_button(_("Read it"), add_pasted, look="small")],
            is_open=PASTED in request.files,
        ),
        controls.fold(
            _("Start from a template"),
            [
                html.P(_("Replace its made-up numbers with yours."), className="help"),
                html.Div(templates, className="tools"),
            ],
        ),
    )


def chooser(content: Any, receiver: Action, look: str = "") -> Component:
    """A button that asks for files, and hands them to `receiver`. One to a page."""
    too_big = _("These files come to more than the limit of {limit:,.0f} MB.")
    too_big = too_big.format(limit=limits.UPLOAD_BYTES / 1e6)
    facts = attrs(
        data_choose_files=action_name(receiver),
        data_most=limits.UPLOAD_BYTES,
        data_too_big=too_big + " " + _("A zip of them may be small enough."),
        data_unreadable=_("That could not be opened. Choose files, not a folder."),
    )
    return html.Div(
        [
            html.Button(content, className=f"button {look}", **facts),
            html.P(className="refusal", role="alert"),
            html.Data(id=controls.field("files"), value="", hidden=True),
        ],
        className="chooser",
    )


def store(request: Request, files: importing.Files) -> Stock:
    progress = request.view.progress
    if request.earlier is None:
        return own_stocks.add(files, progress, request.key)
    change = _("It was made afresh from files.")
    return own_stocks.revise(request.earlier, files, change, progress, request.key)


def opened(stock: Stock, message: str) -> Outcome:
    return Outcome({"stock": stock.id}, "/explore", message=message)


@action(Access.CHANGE)
def add_files(view: View) -> Outcome:
    """A file takes the place of an earlier one of the same name."""
    sent = _sent(view)
    if len(sent) == 1 and importing.is_export(*sent.values()):
        return import_stock(view)
    return _holding(Request(view).files | sent)


@action(Access.CHANGE)
def add_pasted(view: View) -> Outcome:
    if not (text := str(view.form.get("pasted") or "")).strip():
        raise InputError(_("Paste a table into the box first."))
    return _holding(Request(view).files | {PASTED: text.encode(errors="replace")})


@action(Access.CHANGE)
def remove_file(view: View) -> Outcome:
    return _holding({n: part for n, part in Request(view).files.items() if n != view.argument})


@action(Access.CHANGE)
def import_stock(view: View) -> Outcome:
    sent = _sent(view)
    if len(sent) != 1 or not importing.is_export(*sent.values()):
        raise InputError(_("Choose one exported stock. For any other file, use “Add a stock”."))
    with located(*sent):
        stock = store(Request(view), importing.exported_files(*sent.values()))
    return opened(stock, _("The stock was imported."))


@action(Access.VIEW)
def download_template(view: View) -> Outcome:
    return Outcome(download=importing.template(view.argument))


def _chip(name: str) -> Component:
    words = labelled(_("Remove {file}").format(file=name))
    remove = action_button(icon("cross"), remove_file, name, "quiet", **words)
    return html.Span([html.Span(name, className="named"), remove], className="chip")


def _sent(view: View) -> dict[str, bytes]:
    try:
        pairs = json.loads(view.form["files"])
        files = {shown(name, 120): b64decode(content, validate=True) for name, content in pairs}
    except (KeyError, TypeError, ValueError, AttributeError):
        raise InputError(_("The file did not arrive whole. Choose it again.")) from None
    if len(files) < len(pairs):
        raise InputError(_("Two of these files have the same name. Rename one."))
    return files


def _holding(files: Mapping[str, bytes]) -> Outcome:
    return Outcome({UPLOAD: uploads.keep(files) if files else None})

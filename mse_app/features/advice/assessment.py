"""The assessment that a rule reads: the stock's own, a file, or figures that are typed."""

import base64
import binascii
from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.access.levels import Access
from mse_app.storage import uploads
from mse_app.ui import controls
from mse_app.ui.attributes import attrs
from mse_app.ui.cards import card
from mse_app.ui.notices import notice
from mse_app.ui.page import Outcome, View, action, action_name
from mse_app.ui.reading import read_number
from mse_core import limits
from mse_core.compute.memory import KEPT
from mse_core.decisions.advice.assessor import reads_assessment
from mse_core.decisions.advice.supplied import OWN, Source, Supplied, figure_of
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.importing.for_advice import basis_in
from mse_core.procedures.given import FIGURES
from mse_core.procedures.procedure import Procedure
from mse_core.settings import unit_words

SOURCE = "assessed"  # OWN, TYPED, or the key of an upload. Left out, it is the stock's own if new.
TYPED = "figures"
_USUAL = "*"  # A menu cannot offer an empty value.
_PROBLEM = "assessment-problem"


def supplied(view: View, procedure: Procedure) -> Supplied | None:
    """What the link holds that this rule can read. What cannot be used is marked as a problem."""
    if not reads_assessment(procedure):
        return None
    source, figures = _source(view), {}
    for name in _names(view, procedure):
        if (value := read_number(view, _key(name), None, 0)) is not None:
            try:
                figures[name] = figure_of(name, value)
            except InputError as error:
                view.problems[_key(name)] = str(error)
    if source in ("", OWN, TYPED):
        return Supplied(figures, name=OWN * (source == OWN)) or None
    try:
        files = uploads.load(source)
        found = _read(source, files, procedure.fits_by_age)
    except InputError as error:
        view.problems[SOURCE] = str(error)
        return None
    return Supplied(figures, found, next(iter(files)))


def lacks_figures(view: View, procedure: Procedure) -> bool:
    """Whether figures were chosen as the source, and some are yet to be typed."""
    is_typed = reads_assessment(procedure) and _source(view) == TYPED
    return is_typed and not all(view.query.get(_key(name)) for name in _names(view, procedure))


def assessment_card(view: View, procedure: Procedure, found: Supplied | None) -> Component | None:
    if not reads_assessment(procedure):
        return None
    usual = (
        _("Fitted to the data") if procedure.fits_model else _("The stock's own, or as recorded")
    )
    options = {_USUAL: usual, OWN: _("The stock's own, even if it is old")}
    if procedure.figures_for_ages or not procedure.ages_kept():
        options[TYPED] = _("Figures that I type")
    chosen = _source(view) or _USUAL
    options.setdefault(chosen, found.name if found else _("A file"))
    boxes = [_box(view, name, found) for name in _names(view, procedure)]
    reading = _(
        "This rule reads an assessment. A file may be from SAM, Stock Synthesis, FLR, ASAP or WHAM."
    )
    button, taking = _("Upload an assessment"), upload
    if procedure.fits_by_age:
        button, taking = _("Upload data by age"), upload_data
        reading = _(
            "This rule fits a model to the stock's data by age, with any totals entered below. For "
            "new ages, upload all the years, in one file or a zip that the Add page can read."
        )
    choose = attrs(data_choose_table=action_name(taking), data_most=limits.UPLOAD_BYTES)
    return card(
        _("The assessment"),
        reading,
        html.Div(
            [
                controls.choice(SOURCE, _("Take it from"), options, chosen, rebuild=True),
                html.Button(button, className="button small", **choose),
            ],
            className="assessed source",
        ),
        html.Div(boxes, className="assessed") if boxes else None,
        html.Div(id=_PROBLEM, role="alert"),
    )


@action(Access.CHANGE)
def upload(view: View) -> Outcome:
    return _uploaded(view, is_for_fit=False)


@action(Access.CHANGE)
def upload_data(view: View) -> Outcome:
    return _uploaded(view, is_for_fit=True)


def _uploaded(view: View, is_for_fit: bool) -> Outcome:
    try:
        content = base64.b64decode(str(view.form.get("file") or ""), validate=True)
    except (binascii.Error, ValueError):
        raise InputError(_("The file did not arrive whole. Choose it again.")) from None
    files = {view.argument[-100:]: content}
    try:
        key = uploads.keep(files)
        _read(key, files, is_for_fit)
    except InputError as error:
        return Outcome(slots={_PROBLEM: notice(str(error), "error")})
    changes = {SOURCE: key} | dict.fromkeys(map(_key, FIGURES))
    return Outcome(changes, slots={_PROBLEM: []}, message=_("The advice now rests on this file."))


def _read(key: str, files: dict[str, bytes], is_for_fit: bool) -> Source:
    return KEPT.get(("assessed", key, is_for_fit), lambda: basis_in(files.items(), is_for_fit))


def _source(view: View) -> str:
    has_status = any(view.query.get(_key(name)) for name in ("biomass", "ofl"))
    return (view.query.get(SOURCE) or TYPED * has_status).replace(_USUAL, "")


def _names(view: View, procedure: Procedure) -> tuple[str, ...]:
    """The figures that can be typed. Beside a file, those are its reference points."""
    source = _source(view)
    if source == TYPED:
        return procedure.figures_for_ages or procedure.assessed_figures
    is_file = source not in ("", OWN)
    return tuple(n for n in procedure.assessed_figures if is_file and n not in ("biomass", "f"))


def _key(name: str) -> str:
    return f"{SOURCE}.{name}"


def _box(view: View, name: str, found: Supplied | None) -> Any:
    label, unit = FIGURES[name]
    unit = unit_words(unit, view.scenario.stock.unit)
    value = found.figures.get(name) if found else None
    help = "" if _source(view) == TYPED else _("Left empty, it is the file's or else the model's.")
    return controls.number(_key(name), _(label), value, None, None, unit, help, name == "year")

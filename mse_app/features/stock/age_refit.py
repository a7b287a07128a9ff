"""Refitting a catch-at-age model under other assumptions, and its fits side by side."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from mse_app.access import quota
from mse_app.access.levels import Access
from mse_app.features.stock.shown import Shown, model_label, with_range
from mse_app.results import parameter_words, stock_status, summaries
from mse_app.ui.attributes import attrs
from mse_app.ui.buttons import action_button
from mse_app.ui.cards import card, table
from mse_app.ui.controls import field
from mse_app.ui.notices import notice
from mse_app.ui.page import Outcome, View, action
from mse_app.ui.reading import as_typed, typed_number
from mse_core.errors import InputError
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings
from mse_core.i18n import N_, _, captioned
from mse_core.models.catch_at_age.model import CatchAtAge
from mse_core.models.catch_at_age.summary import fit_summary
from mse_core.models.choose import choose_model
from mse_core.settings import Setting

_AUTO, _BLOCKS = "auto", "blocks"
_BLOCKS_LABEL = N_("Years in which selectivity changed")
_BLOCKS_HELP = N_(
    "Such as 1995 2008, or 0 for none. If empty, every ten years where the data favour it"
)
_COMPARED = ("ssb", "b_bmsy", "f_fmsy", "msy", "steepness")


def form(model: CatchAtAge, shown: Shown) -> Component:
    """Filled in from the fit in use, which may be a refit."""
    texts = _texts(model.stored_fit(shown.stock).settings)
    rows = [
        _row(name, _(each.label), _(each.help), _box(each, texts[name]))
        for name, each in CatchAtAgeSettings.settings().items()
    ]
    years = dmc.TextInput(id=field(_BLOCKS), value=texts[_BLOCKS], **_look(_(_BLOCKS_LABEL)))
    rows.insert(1, _row(_BLOCKS, _(_BLOCKS_LABEL), _(_BLOCKS_HELP), years))
    return card(
        _("What the fit assumes"),
        _("The data seldom tell natural deaths or steepness, so try those first."),
        html.Div(rows, className="priors"),
        html.Div(id="refit-problem"),
        html.Div(action_button(_("Refit the model"), run, look="primary")),
    )


@action(Access.CHANGE)
def run(view: View) -> Outcome:
    shown = Shown.of(view.scenario)
    if not isinstance(model := shown.model, CatchAtAge):
        raise InputError(_("This kind of model is not fitted to the data."))
    in_use = model.stored_fit(shown.stock).settings
    slots: dict[str, Any] = {f"refit-problem-{name}": [] for name in _texts(in_use)}
    slots["refit-problem"] = []
    try:
        settings = in_use.changed(_typed(view.form, in_use))
        if settings == model.fit:
            raise InputError(_("These are the original settings. Change a value."))
        quota.check()
        key = model.run_refit(shown.stock, settings, view.progress)
        quota.charge_refits(shown.stock.id, [key])
    except InputError as error:
        place = f"refit-problem-{error.setting}"
        place = place if place in slots else "refit-problem"
        return Outcome(slots=slots | {place: notice(str(error), "error")}, message=str(error))
    kept = {f"om.{name}": text for name, text in view.scenario.om_changes.items()}
    message = _("The refit is done. Every page now uses it.")
    return Outcome({"om": shown.name, **kept, "om.refit": key}, message=message)


def distinct_fits(shown: Shown) -> dict[str, CatchAtAge]:
    """By OM: the original of the one shown, any refit of it, and then the stock's others."""
    stock, found = shown.stock, dict[str, tuple[str, CatchAtAge]]()
    for om in (shown.name, shown.om, *stock.manifest.oms):
        with suppress(InputError):  # It has not been fitted yet.
            if isinstance(model := choose_model(stock, om), CatchAtAge):
                found.setdefault(model.stored_fit(stock).fingerprint, (om, model))
    return dict(found.values())


def comparison(shown: Shown, fits: Mapping[str, CatchAtAge]) -> Component:
    stock, rows = shown.stock, []
    first = next(iter(fits.values())).stored_fit(stock).settings
    for om, model in fits.items():
        found = summaries.remembered(
            stock_status.brief_study(stock, om),
            ["age fit"],
            lambda model=model: fit_summary(stock, model)["parameters"],  # type: ignore[misc]
        )
        changes = " ".join(_differences(first, model.stored_fit(stock).settings))
        label = [model_label(stock, om), html.P(changes, className="help")]
        rows.append([label, *(_cell(found.get(name, {})) for name in _COMPARED)])
    header = [_("Fit"), *(parameter_words.label(stock, name) for name in _COMPARED)]
    title = _("Estimates under each fit")
    return card(title, _("Medians, with 95% intervals."), table(header, rows, title))


def _cell(figures: Mapping[str, float]) -> Component:
    return with_range(
        *(parameter_words.figure_of(figures.get(n)) for n in ("median", "q025", "q975"))
    )


def _differences(first: CatchAtAgeSettings, other: CatchAtAgeSettings) -> Iterator[str]:
    before, declared = _texts(first), CatchAtAgeSettings.settings()
    for name, text in _texts(other).items():
        if text != before[name]:
            each = declared.get(name)
            words = _choices(each)[text] if each and each.choices else text or _("Automatic")
            yield f"{captioned(_(each.label if each else _BLOCKS_LABEL), words)}."
    if first.sources != other.sources:
        yield _("Its fleets or surveys have other settings.")


def _texts(fit: CatchAtAgeSettings) -> dict[str, str]:
    """What the form shows."""
    texts = {_BLOCKS: "" if fit.blocks is None else " ".join(map(str, fit.blocks or (0,)))}
    for name, declared in fit.settings().items():
        value = getattr(fit, name)
        if declared.choices:
            texts[name] = value or _AUTO
        else:
            texts[name] = "" if value is None else as_typed(value)
    return texts


def _typed(form: Mapping[str, Any], in_use: CatchAtAgeSettings) -> dict[str, Any]:
    """The settings whose boxes were changed."""
    values: dict[str, Any] = {}
    for name, shown in _texts(in_use).items():
        if (text := str(form.get(name, shown) or "").strip()) != shown:
            try:
                values[name] = _read(in_use.settings().get(name), text)
            except InputError as error:
                raise InputError(str(error), name) from None
    return values


def _read(declared: Setting | None, text: str) -> Any:
    if declared and not (text or declared.optional):
        return declared.default
    if text in ("", _AUTO):
        return None
    if declared:
        return text if declared.choices else typed_number(text)
    years = text.replace(",", " ").replace(";", " ").split()
    for year in years:
        if year != "0" and not (year.isdecimal() and len(year) <= 4):
            raise InputError(_('"{text}" is not a year.').format(text=year[:40]))
    return sorted({*map(int, years)} - {0})


def _choices(declared: Setting) -> dict[str, str]:
    options = {name: declared.choice_label(name) for name in declared.choices}
    return {_AUTO: _("Automatic")} | options if declared.optional else options


def _box(declared: Setting, text: str) -> Component:
    box = {"id": field(declared.name), "value": text} | _look(_(declared.label))
    if declared.choices:
        data: Any = [{"value": n, "label": words} for n, words in _choices(declared).items()]
        return dmc.Select(data=data, allowDeselect=False, **box)
    return dmc.TextInput(placeholder=_("auto") if declared.optional else "", **box)


def _look(label: str) -> dict[str, Any]:
    return {"size": "xs", "className": "form", **attrs(aria_label=label)}


def _row(name: str, label: str, help: str, box: Component) -> Component:
    about = html.Div([html.Strong(label), html.P(help, className="help")])
    parts = [about, html.Div(box, className="boxes"), html.Div(id=f"refit-problem-{name}")]
    return html.Div(parts, className="prior")

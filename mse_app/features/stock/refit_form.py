"""The form in which priors are changed and indices dropped, and the refit that follows."""

from collections.abc import Mapping
from math import exp
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from mse_app.access import quota
from mse_app.access.levels import Access
from mse_app.features.stock import refit_options
from mse_app.features.stock.shown import Shown
from mse_app.results import parameter_words
from mse_app.ui.attributes import attrs
from mse_app.ui.buttons import action_button
from mse_app.ui.cards import card
from mse_app.ui.controls import field
from mse_app.ui.notices import notice
from mse_app.ui.page import Outcome, View, action
from mse_app.ui.reading import typed_number
from mse_core import specs
from mse_core.errors import InputError
from mse_core.fitting import FitSettings, store
from mse_core.fitting.bayesian.fit import BayesianFit
from mse_core.fitting.bayesian.observations import observations
from mse_core.fitting.bootstrap.fit import BootstrapFit, IndexUse
from mse_core.fitting.priors import NEEDS, Prior, fixed, uniform
from mse_core.i18n import _, captioned, localised
from mse_core.stocks.series import Series

_INDICES = "indices"


def form(shown: Shown, series: Series) -> Component:
    """It has the rows of the OM's own fit, filled in from the refit if one is in use."""
    stock, model, in_use = shown.stock, shown.production, shown.fit.settings
    is_bayesian, current = isinstance(model.fit, BayesianFit), priors(in_use, series)
    rows = [
        _row(
            position,
            parameter_words.label(stock, name),
            current.get(name, prior),
            prior,
            is_bayesian,
        )
        for position, (name, prior) in enumerate(priors(model.fit, series).items())
    ]
    boxes = [
        dmc.Checkbox(value=name, label=_(stock.index_label(name)))
        for name in _indices(model.fit, series)
    ]
    indices = dmc.CheckboxGroup(
        html.Div(boxes, className="ticks"),
        id=field(_INDICES),
        label=_("Indices to fit"),
        value=list(_indices(in_use, series)),
    )
    reading = _(
        "A prior is what you believe before seeing the data. A lognormal takes its median and the "
        "standard deviation of its natural log: not a log-mean, and not a precision."
    )
    if not is_bayesian:
        reading = _("The best fit is sought between these bounds. Make both the same to fix one.")
    return card(
        _("Priors and indices") if is_bayesian else _("Bounds and indices"),
        reading,
        refit_options.rows(in_use) if isinstance(in_use, BayesianFit) else None,
        html.Div(rows, className="priors"),
        refit_options.from_cv(in_use) if isinstance(in_use, BayesianFit) else None,
        indices,
        html.Div(id="refit-problem"),
        html.Div(action_button(_("Refit the model"), run, look="primary")),
    )


@action(Access.CHANGE)
def run(view: View) -> Outcome:
    shown = Shown.of(view.scenario)
    model, series = shown.production, shown.fitted_series()
    usual, changed, problems = priors(model.fit, series), {}, {}
    for position, (name, prior) in enumerate(usual.items()):
        try:
            if (typed := _read(view.form, position, isinstance(model.fit, BayesianFit))) != prior:
                changed[name] = typed
        except InputError as error:
            problems[f"prior-problem-{position}"] = notice(str(error), "error")
    slots: dict[str, Any] = {f"prior-problem-{n}": [] for n in range(len(usual))}
    slots["refit-problem"] = []
    if problems:
        return Outcome(slots=slots | problems, message=_("Correct the marked values first."))
    try:
        settings = _edited(model.fit, series, changed, view.form.get(_INDICES) or [])
        in_use = shown.fit.settings
        if isinstance(settings, BayesianFit) and isinstance(in_use, BayesianFit):
            settings = refit_options.applied(view.form, settings, in_use)
        if settings == model.fit:
            raise InputError(_("These are the original settings. Change a value or drop an index."))
        quota.check()
        key = store.refit(shown.stock, settings, progress=view.progress)
        quota.charge_refits(shown.stock.id, [key])
    except InputError as error:
        reason = parameter_words.in_plain_words(shown.stock, str(error))
        return Outcome(slots=slots | {"refit-problem": notice(reason, "error")})
    kept = {f"om.{name}": text for name, text in view.scenario.om_changes.items()}
    message = _("The refit is done. Every page now uses it.")
    return Outcome({"om": shown.name, **kept, "om.refit": key}, message=message)


def _indices(fit: FitSettings, series: Series) -> tuple[str, ...]:
    return tuple(fit.indices or series.indices)


def priors(fit: FitSettings, series: Series) -> dict[str, Prior]:
    """What can be edited. A bootstrap's bounds pass as uniform priors."""
    if isinstance(fit, BootstrapFit):
        problem = fit.prepare(series)[2]  # It knows the bounds that were left to their defaults.
        logs = zip(("msy", "k", "first_depletion"), problem.low, problem.high, strict=True)
        return {name: _between(*(float(f"{exp(e):.10g}") for e in ends)) for name, *ends in logs}
    observed = observations(fit, series).values if fit.sd_from_cv else None
    # The areas share their priors.
    return {
        name if name.startswith(("q.", "sd.")) else name.partition(".")[0]: prior
        for name, prior in fit.priors(_indices(fit, series), observed).items()
    }


def _between(low: float, high: float) -> Prior:
    return fixed(low) if low == high else uniform(low, high)


def _edited(
    fit: FitSettings, series: Series, changed: dict[str, Prior], kept: list[str]
) -> FitSettings:
    dropped = [name for name in _indices(fit, series) if name not in kept]
    if not (changed or dropped):
        return fit
    if len(dropped) == len(_indices(fit, series)):
        raise InputError(_("A fit needs at least one index. Tick one."))
    if isinstance(fit, BootstrapFit):
        uses = {n: fit.indices.get(n, IndexUse()) for n in _indices(fit, series) if n in kept}
        return fit.changed({name: p.bounds for name, p in changed.items()} | {_INDICES: uses})
    changes: dict[str, Any] = {_INDICES: dict(fit.index_fits(series))}
    for name, prior in changed.items():
        kind, _dot, index = name.partition(".")
        if index:
            changes[_INDICES][index] = changes[_INDICES][index].changed({kind: prior})
        else:
            changes[kind] = prior
    edited = fit.changed(changes)
    for name in dropped:
        edited = edited.without_index(name, series)
    return edited


def _read(typed: Mapping[str, Any], position: int, is_bayesian: bool) -> Prior:
    kind = str(typed.get(f"form-{position}")) if is_bayesian else "uniform"
    given = {
        name: text
        for name in parameter_words.NUMBERS
        if kind in _forms_with(name)
        and (text := str(typed.get(f"{name}-{position}") or "").strip())
    }
    values = {name: _number(name, text) for name, text in given.items()}
    if not is_bayesian and values.keys() == {"low", "high"}:
        if values["low"] <= 0:
            raise InputError(_("The lowest value must be above 0."))
        if values["low"] == values["high"]:
            return Prior.build({"form": "fixed", "value": values["low"]})
    return Prior.build({"form": kind, **values})


def _number(name: str, text: str) -> float:
    try:
        return typed_number(text)
    except InputError as error:
        raise InputError(captioned(_(parameter_words.NUMBERS[name]), error)) from None


def _forms_with(number: str) -> list[str]:
    is_bound = number in ("low", "high")
    return [
        form for form, needs in NEEDS.items() if number in needs or (is_bound and form != "fixed")
    ]


def _row(position: int, label: str, prior: Prior, original: Prior, is_bayesian: bool) -> Component:
    """assets/pages/stock.css shows only the boxes that the chosen form takes."""
    values = prior.given() if is_bayesian else dict(zip(("low", "high"), prior.bounds, strict=True))
    boxes = [
        dmc.TextInput(
            id=field(f"{name}-{position}"),
            label=_(words),
            size="xs",
            value=localised(specs.write_value(float(values[name]))) if name in values else "",
            className=" ".join(["figure-box", *(f"for-{form}" for form in _forms_with(name))]),
        )
        for name, words in parameter_words.NUMBERS.items()
        if is_bayesian or name in values
    ]
    about = []
    if is_bayesian:
        forms: Any = [
            {"value": name, "label": _(words)} for name, words in parameter_words.FORMS.items()
        ]
        choice = dmc.Select(
            id=field(f"form-{position}"),
            label=_("Form"),
            data=forms,
            value=prior.form,
            allowDeselect=False,
            size="xs",
            className="form",
        )
        boxes.insert(0, choice)
        if words := parameter_words.prior_range(prior):
            about.append(_("In use: {range}.").format(range=words))
    if prior != original:
        about.append(_("Was {prior}.").format(prior=parameter_words.prior_in_words(original)))
    name = html.Div([html.Strong(label), html.P(" ".join(about), className="help")])
    return html.Div(
        [name, html.Div(boxes, className="boxes"), html.Div(id=f"prior-problem-{position}")],
        className="prior",
        role="group",
        **attrs(aria_label=label),
    )

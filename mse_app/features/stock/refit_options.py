"""What a Bayesian refit can assume besides its priors: depletions, a changing K, errors by CV."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from mse_app.ui import depletion
from mse_app.ui.attributes import attrs
from mse_app.ui.controls import field
from mse_app.ui.reading import as_typed, typed_number
from mse_core import numbers
from mse_core.errors import InputError
from mse_core.fitting.bayesian.fit import BayesianFit
from mse_core.fitting.bayesian.settings import K_WALK_SDS
from mse_core.i18n import _
from mse_core.settings import Interval

_YEAR, _DRIFT, _FROM_CV = "k-year", "k-drift", "sd-from-cv"


def rows(fit: BayesianFit) -> Component:
    statements = [
        _boxes(
            *(
                (f"left-{box}-{at}", _(label), text)
                for (box, label), text in zip(depletion.BOXES.items(), row, strict=True)
            )
        )
        for at, row in enumerate(depletion.rows(fit.depletion))
    ]
    year, drift = _k_texts(fit)
    about_k = _(
        "If the sea holds more or fewer fish than it did, give the year in which that changed, or "
        "else how far it may drift each year, such as 5%."
    )
    k = _boxes(
        (_YEAR, _("Changed in year"), year),
        (_DRIFT, _("Or drifts, % a year"), drift),
        look="form",
    )
    return html.Div(
        [
            _group(_(depletion.TITLE), _(depletion.HELP), statements),
            _group(_("A change in the unfished size (K)"), about_k, [k]),
        ]
    )


def from_cv(fit: BayesianFit) -> Component:
    words = _("Take each survey's error as 1 to 3 times its own CV, in place of its prior above")
    return dmc.CheckboxGroup(
        dmc.Checkbox(value=_FROM_CV, label=words),
        id=field(_FROM_CV),
        value=[_FROM_CV] * fit.sd_from_cv,
    )


def applied(typed: Mapping[str, Any], edited: BayesianFit, in_use: BayesianFit) -> BayesianFit:
    """`edited`, with what these fields hold. They were filled in from `in_use`."""
    year, drift = (
        str(typed.get(name, usual) or "").strip().removesuffix("%").strip()
        for name, usual in zip((_YEAR, _DRIFT), _k_texts(in_use), strict=True)
    )
    if year and not (year.isdecimal() and len(year) <= 4):
        raise InputError(_('"{text}" is not a year.').format(text=year[:40]))
    sd = round(typed_number(drift) / 100, 10) if drift else 0
    if sd and not K_WALK_SDS[0] <= sd <= K_WALK_SDS[1]:
        low, high = map(numbers.exact_percent, K_WALK_SDS)
        raise InputError(_("K can drift by {low} to {high} a year.").format(low=low, high=high))
    return edited.changed(
        {
            "depletion": _stated(typed, in_use),
            "k_change_year": int(year) if year else None,
            "k_change": edited.k_change if year else None,
            "k_walk_sd": sd or None,
            "sd_from_cv": bool(typed.get(_FROM_CV, in_use.sd_from_cv)),
        }
    )


def k_in_words(fit: BayesianFit) -> str:
    if fit.k_change_year is not None:
        return _("K changes in {year}.").format(year=fit.k_change_year)
    if fit.k_walk_sd:
        return _("K drifts by {share} a year.").format(share=numbers.exact_percent(fit.k_walk_sd))
    return _("K is steady.")


def _k_texts(fit: BayesianFit) -> tuple[str, str]:
    return str(fit.k_change_year or ""), as_typed(100 * fit.k_walk_sd) if fit.k_walk_sd else ""


def _boxes(*boxes: tuple[str, str, str], look: str = "") -> Component:
    inputs = [
        dmc.TextInput(id=field(name), label=label, size="xs", value=text, className=look)
        for name, label, text in boxes
    ]
    return html.Div(inputs, className="boxes")


def _group(title: str, about: str, content: list[Component]) -> Component:
    name = html.Div([html.Strong(title), html.P(about, className="help")])
    parts = [name, html.Div(content), html.Div()]
    return html.Div(parts, className="prior", role="group", **attrs(aria_label=title))


def _stated(typed: Mapping[str, Any], fit: BayesianFit) -> dict[int, Interval]:
    return depletion.read(
        [
            [
                str(typed.get(f"left-{box}-{at}", usual) or "")
                for box, usual in zip(depletion.BOXES, row, strict=True)
            ]
            for at, row in enumerate(depletion.rows(fit.depletion))
        ]
    )

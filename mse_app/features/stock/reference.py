"""Reference points from long simulations, in the manner of EqSim."""

from collections.abc import Iterator
from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.features.stock.figures import reference as figures
from mse_app.features.stock.shown import Shown, grid, part
from mse_app.figures.style import blank
from mse_app.results import summaries
from mse_app.ui import controls, warnings
from mse_app.ui.attributes import attrs
from mse_app.ui.cards import card, chart, table
from mse_app.ui.notices import notice
from mse_app.ui.page import Slots, View
from mse_app.ui.verdicts import emphasised
from mse_core import numbers, specs
from mse_core.decisions.reference.estimate import REPLICATES, estimate, inapplicable
from mse_core.decisions.reference.method import CURVE_LABELS, Method
from mse_core.decisions.reference.report import ReferenceReport
from mse_core.errors import InputError
from mse_core.i18n import N_, _

NAME = N_("Reference points")
KEYS = {name: f"points_{name}" for name in Method.settings()}
_CHARTS = {"long-landings": figures.landings, "long-biomass": figures.biomass}
_CHARTS["long-risk"] = figures.risk


def applies(shown: Shown) -> bool:
    return True


def layout(view: View, shown: Shown) -> list[Component | None]:
    method, idle = _method(view), inapplicable(view.scenario.study.lead)
    choices = [_control(shown, method, name) for name in KEYS if name not in idle]
    is_changed = any(key in view.query for key in KEYS.values())
    charts = [
        chart(
            "long-landings",
            _("Landings in the long run"),
            _("The median and 90% of years. The green band is the range of Fmsy."),
        ),
        chart("long-biomass", _("Stock size in the long run"), _("The median and 90% of years.")),
        chart(
            "long-risk",
            _("Risk in the long run"),
            _("Fp.05 is where the blue line crosses 5%, and Flim where the grey one crosses 50%."),
        ),
    ]
    return [
        part(
            _("How hard can this stock be fished?"),
            _("Found by fishing at each of many rates for two centuries, as ICES does with EqSim."),
            html.Div(id="answer", className="part", **attrs(aria_live="polite")),
            grid([html.Div(id="points"), *charts]),
            html.Div(
                controls.fold(_("Change the method"), [grid(choices, "multiples")], is_changed),
                className="card",
            ),
        )
    ]


def draw(view: View, shown: Shown) -> Iterator[Slots]:
    method = _method(view)
    study = view.scenario.study.alone(shown.om).resized(replicates=REPLICATES)
    idle = {n: _(why) for n, why in method.unused().items()} | inapplicable(study.lead)
    view.remarks |= {KEYS[name]: reason for name, reason in idle.items()}
    method = Method.build({name: v for name, v in method.given().items() if name not in idle})
    try:
        report = summaries.remembered(
            study, ["reference points", method], lambda: estimate(study, method, view.progress)
        )
    except InputError as error:
        yield {"answer": notice(str(error), "error"), "points": []} | dict.fromkeys(
            _CHARTS, blank()
        )
        return
    own = [doubt for doubt in report.warnings if doubt not in study.warnings]
    title = _("Reference points")
    header = [_("Point"), _("Simulated"), _("In the model")]
    rows = [
        [[name, html.P(meaning, className="help")], ours, theirs]
        for name, ours, theirs, meaning in report.rows()
    ]
    reading = _("Rules are judged by those in the model, which this page does not change.")
    answer = [
        html.Div(
            html.P(warnings.qualified(_headline(report), report.warnings)), className="card rates"
        ),
        *(notice(doubt, "error" if doubt.is_grave else "warning") for doubt in own),
    ]
    points = card(title, f"{report.basis()} {reading}", table(header, rows, title))
    yield {"answer": answer, "points": points} | {
        slot: figure(report) for slot, figure in _CHARTS.items()
    }


def _headline(report: ReferenceReport) -> list[Component | str]:
    points = report.points
    if not 0 < points["fmsy"] < float("inf"):
        return [_("These simulations give no Fmsy.")]
    return emphasised(
        _("A fishing rate of {fmsy} a year (Fmsy) lands the most that is safe: {msy} a year."),
        fmsy=numbers.amount(points["fmsy"], 2),
        msy=f"{numbers.amount(points['msy'])}\N{NO-BREAK SPACE}{report.unit}",
    )


def _control(shown: Shown, method: Method, name: str) -> Any:
    declared = Method.settings()[name]
    if name == "curves":
        options = {curve: _(label) for curve, label in CURVE_LABELS.items()}
        label, help = _(declared.label), _(declared.help)
        return controls.several(KEYS[name], label, options, method.curves, help)
    value = getattr(method, name)
    return controls.setting_control(KEYS[name], declared, value, declared.default, shown.stock)


def _method(view: View) -> Method:
    """A value that cannot be used is marked, and set aside."""
    method = Method()
    for name, key in KEYS.items():
        if text := view.query.get(key):
            try:
                method = method.changed({name: specs.read_value(Method, name, text)})
            except InputError as error:
                view.problems[key] = str(error)
    return method

"""How much catch can we have for this much risk?"""

from collections.abc import Iterator

from dash import html
from dash.development.base_component import Component

from mse_app.features.frontier import setting_map, sweep, tuner
from mse_app.ui import panels, warnings
from mse_app.ui.attributes import attrs
from mse_app.ui.buttons import edit_button
from mse_app.ui.in_force_notice import in_force_notice
from mse_app.ui.page import Page, Slots, Step, View
from mse_app.ui.reading import read_choice
from mse_core.i18n import N_, _

Tool = sweep.Sweep | tuner.Tuner | setting_map.SettingMap
TOOLS: dict[str, tuple[str, type[Tool]]] = {
    "frontier": (N_("Frontier"), sweep.Sweep),
    "tune": (N_("Tune"), tuner.Tuner),
    "map": (N_("Heat map"), setting_map.SettingMap),
}


def layout(view: View) -> Component:
    scenario, chosen = view.scenario, _chosen(view)
    tool = TOOLS[chosen][1](view)
    tabs = [
        edit_button(_(label), {"tool": name}, **attrs(aria_pressed=str(name == chosen).lower()))
        for name, (label, _tool) in TOOLS.items()
    ]
    summary = [
        html.Div(
            [
                html.H1(_("How much catch can we have for this much risk?")),
                html.Div(tabs, className="segments", role="group", **attrs(aria_label=_("Tools"))),
            ],
            className="heading",
        ),
        html.P(_("Working…"), id="headline", className="headline", **attrs(aria_live="polite")),
        html.Ul(id="findings", className="findings"),
        html.Div(id="cautions"),
        *in_force_notice(scenario),
    ]
    side = [
        panels.stock_choice(scenario),
        panels.model_choice(scenario),
        *tool.side(),
        panels.weights_fold(scenario),
        panels.size_fold(scenario),
    ]
    return html.Div(
        [
            html.Section(summary, className="summary"),
            html.Aside(side, className="side", **attrs(aria_label=_("Controls"))),
            html.Div(tool.results(), className="results"),
        ],
        className="workbench frontier",
    )


def draw(view: View) -> Iterator[Slots]:
    """A tool gives the warnings of its answer, once it has one, beside its slots."""
    for slots in TOOLS[_chosen(view)][1](view).draw():
        if "headline" in slots:
            doubts = slots.pop("warnings", view.scenario.study.warnings)
            slots |= warnings.warned(view.scenario, slots["headline"], doubts)
        yield slots


def _chosen(view: View) -> str:
    return read_choice(view, "tool", TOOLS, "frontier")


options = ("tool", *sweep.KEYS, *tuner.KEYS, *setting_map.KEYS)
page = Page("/frontier", N_("Frontier"), 50, layout, draw, options, step=Step.TRY)

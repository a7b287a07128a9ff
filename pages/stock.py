"""What do we know?"""

from collections.abc import Iterator
from types import ModuleType
from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.features.stock import (
    biology,
    fit,
    narrowing,
    overview,
    proof,
    reference,
    refit,
    spreads,
    surveys,
)
from mse_app.features.stock.age_fit import topic as age_fit
from mse_app.features.stock.shown import Shown
from mse_app.ui import panels, warnings
from mse_app.ui.attributes import attrs
from mse_app.ui.buttons import edit_button
from mse_app.ui.cards import heading
from mse_app.ui.page import Page, Slots, Step, View
from mse_core.errors import unknown
from mse_core.i18n import N_, _
from mse_core.models.choose import model_entry

TOPICS = {
    "overview": overview,
    "proof": proof,
    "biology": biology,
    "reference": reference,
    "fit": fit,
    "narrowing": narrowing,
    "refit": refit,
    "surveys": surveys,
}


def layout(view: View) -> Component:
    scenario, shown = view.scenario, Shown.of(view.scenario)
    topic, stock = _topic(view, shown), scenario.stock
    choices = panels.stock_choice(scenario), panels.model_choice(scenario)
    tabs = [
        edit_button(
            _(each.NAME), {"topic": key}, "topic", **attrs(aria_pressed=str(each is topic).lower())
        )
        for key, each in TOPICS.items()
        if each.applies(shown)
    ]
    return html.Div(
        [
            heading(_(stock.name), _(stock.manifest.area), *choices),
            html.Div(tabs, className="topics", role="group", **attrs(aria_label=_("Topics"))),
            _about_model(shown, len(scenario.study.weights) > 1) if topic is not surveys else None,
            html.Div(warnings.cautions(scenario, scenario.study.warnings), id="cautions"),
            html.Div(topic.layout(view, shown), className="parts"),
        ],
        className="sheet stock-page",
    )


def draw(view: View) -> Iterator[Slots]:
    shown = Shown.of(view.scenario)
    yield from _topic(view, shown).draw(view, shown)


def _topic(view: View, shown: Shown) -> ModuleType:
    """One that does not apply to this OM gives way to the overview."""
    key = view.query.get("topic", "overview")
    if key not in TOPICS:
        view.problems["topic"] = str(unknown(_("topic"), key, TOPICS))
    return TOPICS[key] if key in TOPICS and TOPICS[key].applies(shown) else overview


def _about_model(shown: Shown, is_pooled: bool) -> Component:
    words: list[Any] = [
        html.Strong(f"{shown.label}. "),
        _(model_entry(shown.stock, shown.om).description),
    ]
    if is_pooled:
        words += [" ", _("This page shows one of the pooled models at a time.")]
    return html.P(words, className="about-model")


page = Page(
    "/stock",
    N_("Stock"),
    20,
    layout,
    draw,
    options=(
        "topic",
        "parameter",
        age_fit.KEY,
        spreads.KEY,
        surveys.LIMIT,
        *biology.Options.settings(),
        *reference.KEYS.values(),
    ),
    step=Step.STOCK,
    label=N_("This stock"),
)

"""The groups of controls that edit a scenario."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.access import versions
from mse_app.access.visitor import visitor
from mse_app.scenario.scenario import STOCKS_OWN, Scenario
from mse_app.ui import controls
from mse_app.ui.attributes import attrs
from mse_app.ui.buttons import edit_button, page_link
from mse_core import specs
from mse_core.catalogue import bundled_stocks, stock_name
from mse_core.i18n import N_, _
from mse_core.models.assessment.model import Assessment
from mse_core.models.choose import choose_model, default_models
from mse_core.models.ensemble import RunSize
from mse_core.settings import Setting, Settings

GROUPS = {
    "more": N_("More about the rule"),
    "points": N_("More about the curve"),
    "start": N_("Starting point"),
    "assessment": N_("Assessment"),
    "limits": N_("Limits"),
    "timing": N_("Timing and data"),
    "transfers": N_("Banking and borrowing"),
    "actions": N_("If data fail, or surprise"),
    "ranges": N_("What is known of the stock"),
    "life history": N_("Life history"),
    "uncertain growth": N_("Uncertain growth"),
    "data": N_("Data"),
}
ROLES = {
    "reference": N_("Reference models"),
    "alternative": N_("Alternatives"),
    "robustness": N_("Robustness tests"),
}
_MOST_IN_MENU = 30  # Of users' stocks, the latest changed. The home page finds the rest.


def stock_choice(scenario: Scenario) -> Component:
    shown, own = scenario.stock, list(islice(versions.listed(), _MOST_IN_MENU + 1))
    names = {stock.id: _(stock.name) for stock in bundled_stocks()}
    names |= {each: name for each in own[:_MOST_IN_MENU] if (name := stock_name(each))}
    names[shown.id] = versions.label(shown.id, _(shown.name))
    more = html.A(_("Find another stock"), href="/") if own[_MOST_IN_MENU:] else ""
    return controls.choice("stock", _("Stock"), names, shown.id, more, rebuild=True)


def model_choice(scenario: Scenario) -> Component:
    entries, defaults = scenario.stock.manifest.oms, default_models(scenario.stock)
    options: list[dict[str, Any]] = []
    if len(defaults) > 1:
        options.append({"value": STOCKS_OWN, "label": _("All reference models, pooled")})
    for role, title in ROLES.items():
        items = [
            {"value": name, "label": _(entry.label) or name}
            for name, entry in entries.items()
            if entry.role == role
        ]
        options += [{"group": _(title), "items": items}] if items else []
    chosen = scenario.om or (STOCKS_OWN if len(defaults) > 1 else defaults[0])
    return controls.choice("om", _("Model of the stock"), options, chosen, rebuild=True)


def model_grid(scenario: Scenario) -> Component | None:
    """For a stock whose OMs cross two qualities, such as depletion and productivity."""
    cells = {e.grid: name for name, e in scenario.stock.manifest.oms.items() if e.grid}
    if not cells:
        return None
    # By last mention, because the default OM is declared first, out of its turn.
    rows, columns = ([*dict.fromkeys(c[axis] for c in reversed(cells))][::-1] for axis in (0, 1))
    chosen = scenario.om or default_models(scenario.stock)[0]

    def button(row: str, column: str) -> Component | None:
        if (name := cells.get((row, column))) is None:
            return None
        state = attrs(
            aria_pressed=str(name == chosen).lower(),
            aria_label=f"{_(row)}, {_(column)}",
        )
        return edit_button("", {"om": name}, "cell", **state)

    head = html.Tr([html.Td(), *(html.Th(_(column), scope="col") for column in columns)])
    body = [
        html.Tr([html.Th(_(row), scope="row"), *(html.Td(button(row, c)) for c in columns)])
        for row in rows
    ]
    return html.Table(html.Tbody([head, *body]), className="model-grid")


def model_folds(scenario: Scenario) -> list[Component]:
    model = scenario.study.lead.model
    usual = choose_model(scenario.stock, scenario.om or default_models(scenario.stock)[0])
    groups: dict[str, list[Any]] = {}
    for name, declared in model.settings().items():
        if all(name in e.inapplicable for e in scenario.study.ensembles.values()):
            continue
        keyed = [(f"om.{name}", _control(scenario, "om", declared, model, usual))]
        if name == "fleet_mix" and isinstance(model, Assessment) and isinstance(usual, Assessment):
            keyed = [*_fleet_sliders(model, usual, scenario)]
        groups.setdefault(declared.group or N_("Uncertainty"), []).extend(keyed)
    keep = page_link(_("Keep or weigh models…"), "/models", "button small")
    return [*folds(scenario, groups), *([keep] if visitor().is_member else [])]


def _fleet_sliders(
    model: Assessment, usual: Assessment, scenario: Scenario
) -> Iterator[tuple[str, Component]]:
    fleets, declared = model.fleets(scenario.stock), model.settings()["fleet_mix"]
    words = _("Each fleet's part in the fishing, as a multiple of what it has been.")
    yield "om.fleet_mix", html.P(words, className="help")
    for place, fleet in enumerate(fleets, 1):
        key, values = f"om.fleet_mix_{place}", (model.mix(fleets)[fleet], usual.mix(fleets)[fleet])
        yield key, controls.number(key, fleet, *values, declared.range, declared.unit)


def weights_fold(scenario: Scenario) -> Component | None:
    if len(scenario.study.weights) < 2:
        return None
    sliders = []
    for om, weight in scenario.study.weights.items():
        name = specs.split(om)[0]
        entry = scenario.stock.manifest.oms[name]
        label, key = _(entry.label) or name, f"weight.{name}"
        sliders.append((key, controls.number(key, label, weight, entry.weight, (0, 3))))
    explanation = html.P(_("How much each model counts in the pooled results."), className="help")
    return _fold(scenario, _("Model weights"), [("", explanation), *sliders])


def size_fold(scenario: Scenario) -> Component:
    size, usual = scenario.study.size, RunSize.of(scenario.stock)
    sliders = [(n, _control(scenario, "", d, size, usual)) for n, d in size.settings().items()]
    return _fold(scenario, _("Run size"), sliders)


def idle_controls(scenario: Scenario) -> dict[str, str]:
    """Why each control that has no effect now has none, by key."""
    owners: dict[str, Settings] = {
        "mp": scenario.current.procedure,
        "om": scenario.study.lead.model,
    }
    return {
        f"{prefix}.{name}": _(reason)
        for prefix, owner in owners.items()
        for name, reason in owner.unused().items()
    }


def _control(
    scenario: Scenario, prefix: str, declared: Setting, chosen: Settings, usual: Settings
) -> Any:
    name = declared.name
    key = f"{prefix}.{name}" if prefix else name
    values = getattr(chosen, name), getattr(usual, name, declared.default)
    return controls.setting_control(key, declared, *values, scenario.stock)


def folds(scenario: Scenario, groups: dict[str, list[Any]]) -> list[Component]:
    order = [*(group for group in GROUPS if group in groups), *groups]
    return [
        _fold(scenario, _(GROUPS.get(group, group.capitalize())), groups[group])
        for group in dict.fromkeys(order)
        if any(control is not None for _key, control in groups[group])
    ]


def _fold(scenario: Scenario, title: str, keyed: Iterable[tuple[str, Any]]) -> Component:
    """Open if the URL changes anything in it, so that no change is out of sight."""
    keys, content = zip(*keyed, strict=True)
    return controls.fold(title, content, any(key in scenario.query for key in keys))

"""The rules on offer, grouped by the data that they need, with those that suit the stock first."""

from dataclasses import dataclass
from typing import Any

from dash.development.base_component import Component

from mse_app.results.curve_points import first_curve
from mse_app.scenario.scenario import Scenario
from mse_app.ui import controls
from mse_core import specs
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.models.assessment.model import Assessment
from mse_core.procedures.procedure import Needs, Procedure
from mse_core.procedures.registry import NO_FISHING, presets, rule_label, rule_summary, rules
from mse_core.procedures.rules.curve import Curve
from mse_core.settings import Setting

_MOST_READY_MADE = 10


@dataclass(frozen=True)
class Offer:
    name: str
    rule: type[Procedure]
    needs: Needs
    refusal: str = ""  # Why it cannot run on this stock, if it cannot.
    lacking: tuple[Setting, ...] = ()  # Unset facts, such as growth, that would let it.


def offers(scenario: Scenario) -> dict[Needs, list[Offer]]:
    """Every rule but the one that is drawn."""
    found = [_offer(scenario, name, rule) for name, rule in rules().items() if rule is not Curve]
    order = needs_in_order(scenario)
    groups = {needs: [offer for offer in found if offer.needs is needs] for needs in order}
    return {needs: group for needs, group in groups.items() if group}


def needs_in_order(scenario: Scenario) -> list[Needs]:
    """The most that the stock's real data allow comes first."""
    met = needs_met(scenario)
    return [*reversed(met), *(needs for needs in Needs if needs not in met)]


def heading(needs: Needs) -> str:
    data = _(needs.value)
    return data if needs is Needs.TRUTH else _("Needs: {data}").format(data=data)


def needs_met(scenario: Scenario) -> list[Needs]:
    """By the stock's real data, and not only by what its model simulates. From least to most."""
    lead = scenario.study.lead
    has_index = bool(scenario.stock.manifest.indices) and lead.outline.has_past_indices
    has_lengths, has_ages = lead.outline.has_real_lengths, isinstance(lead.model, Assessment)
    is_met = {
        Needs.CATCH: True,
        Needs.LENGTHS: has_lengths,
        Needs.INDEX: has_index,
        Needs.INDEX_AND_LENGTHS: has_index and has_lengths,
        Needs.ASSESSMENT: has_ages or not lead.outline.has_lengths,
        Needs.AGES: has_ages,
    }
    return [needs for needs in Needs if is_met.get(needs)]


def rule_choice(scenario: Scenario) -> Component:
    """The short menu. The page of rules has the rest."""
    study, offered = scenario.study, presets(scenario.stock)
    ready = {name: _(offered[name].label) or name for name in _ready_made(scenario)}
    drawn = "curve" if scenario.mp == "curve" else first_curve(study)
    groups = {_("Ready-made for this stock"): ready, _("Your own"): {drawn: rule_label(Curve)}}
    for place, (needs, group) in enumerate(offers(scenario).items()):
        items = groups[heading(needs)] = {}
        for offer in group:
            label = rule_label(offer.rule)
            is_repeat = label in ready.values()
            is_ready = is_repeat or any(offered[name].mp == offer.name for name in ready)
            is_usual = not (offer.rule.is_template or offer.refusal or is_ready)
            is_listed = is_usual and (place == 0 or not offer.rule.used_in)
            if offer.name not in offered and (is_listed or offer.name == scenario.mp):
                plain = _("{rule}, from its usual settings").format(rule=label)
                items[offer.name] = plain if is_repeat else label
    options: list[dict[str, Any]] = [
        {"group": title, "items": [{"value": name, "label": text} for name, text in items.items()]}
        for title, items in groups.items()
        if items
    ]
    summary = rule_summary(type(scenario.current.procedure))
    return controls.choice("mp", _("Harvest rule"), options, scenario.mp, summary, rebuild=True)


def _ready_made(scenario: Scenario) -> list[str]:
    """The stock's own that can run. Of many, the pinned ones and the first of each other kind."""
    offered = presets(scenario.stock)
    kinds = {n: specs.split(e.mp)[0] for n, e in offered.items() if scenario.study.can_run(n)}
    if len(kinds) <= _MOST_READY_MADE:
        return list(kinds)
    pinned = [name for name in kinds if offered[name].pinned]
    firsts = {kinds[name]: name for name in reversed([*pinned, *kinds])}
    return [name for name in kinds if name in (*pinned, *firsts.values(), scenario.mp, NO_FISHING)]


def _offer(scenario: Scenario, name: str, rule: type[Procedure]) -> Offer:
    needs = rule.model_construct().data_needed
    try:
        scenario.study.procedure(name)
    except InputError as error:
        unset = [s for s in rule.settings().values() if s.kind == "number" and s.default is None]
        groups = [each.group for each in unset if each.name == error.setting]
        return Offer(name, rule, needs, error.problem, tuple(s for s in unset if s.group in groups))
    return Offer(name, rule, needs)

"""Which rules a frontier tries, and which of their settings it varies."""

import re
from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.results import frontiers
from mse_app.results.frontiers import Family
from mse_app.scenario.candidates import LIVE_COLOUR, PINNED_COLOURS
from mse_app.ui import controls, rule_menu
from mse_app.ui.figure_choice import variable_settings
from mse_app.ui.page import View
from mse_core.decisions.search.space import choose_ranges, main_settings, setting_name
from mse_core.decisions.search.trials import Scorer
from mse_core.errors import InputError, unknown
from mse_core.i18n import _
from mse_core.procedures.manager import check_procedure
from mse_core.procedures.registry import choose_procedure, presets, rule_id, rules

MOST_RULES = len(PINNED_COLOURS)
_USUAL_RULES = 4
_BASELINE = "constant_catch"  # It reads no data, so it shows what the data are worth.


class RuleChoice:
    def __init__(self, view: View) -> None:
        self.view, self.scenario = view, view.scenario
        self.starts = self._starts()
        self.refusals = {rule: self._refusal(spec) for rule, spec in self.starts.items()}
        colours = self._colours(chosen := self._read_rules())
        self.families = [self._read_family(rule, colours[rule]) for rule in chosen]

    def rules_control(self) -> Component:
        chosen = [family.rule for family in self.families]
        options: list[dict[str, Any]] = []
        for needs in rule_menu.needs_in_order(self.scenario):
            items = [
                {"value": rule, "label": frontiers.name_of(rules()[rule])}
                for rule, spec in self.starts.items()
                if not self.refusals[rule]
                and choose_procedure(self.scenario.stock, spec).data_needed is needs
            ]
            options += [{"group": rule_menu.heading(needs), "items": items}] if items else []
        return controls.several("rules", _("Rules to try"), options, chosen, rebuild=True)

    def settings_fold(self) -> Component:
        varied = [
            controls.several(
                f"vary.{family.rule}",
                family.label,
                variable_settings(family.base),
                [*map(setting_name, family.vary)],
            )
            for family in self.families
        ]
        held = _("Other settings stay as in your rule of that kind, or else the first pinned one.")
        content = [*varied, html.P(held, className="help")]
        return controls.fold(_("Settings to vary"), content, is_open=True)

    def _starts(self) -> dict[str, str]:
        """For each rule, the MP whose other settings are kept."""
        stock = self.scenario.stock
        offered = [*(c.spec for c in (self.scenario.current, *self.scenario.pinned))]
        offered += presets(stock)
        starts = {rule: rule for rule in rules()}
        for spec in reversed(offered):
            starts[rule_id(type(choose_procedure(stock, spec)))] = spec
        return starts

    def _refusal(self, spec: str) -> str:
        study = self.scenario.study
        try:
            base = choose_procedure(study.stock, spec)
            for ensemble in study.ensembles.values():
                check_procedure(base, ensemble.outline, study.size.years)
        except InputError as reason:
            return str(reason)
        return "" if base.main_settings else _("It has no setting to vary.")

    def _read_rules(self) -> list[str]:
        chosen = []
        for rule in _listed(self.view, "rules"):
            if rule not in self.refusals:
                self.view.problems["rules"] = str(unknown(_("rule"), rule, self.refusals))
            elif self.refusals[rule]:
                label = frontiers.name_of(rules()[rule])
                self.view.problems["rules"] = f"{label}. {self.refusals[rule]}"
            else:
                chosen.append(rule)
        if len(chosen) > MOST_RULES:
            message = _("Only the first {count} rules are tried.")
            self.view.problems["rules"] = message.format(count=MOST_RULES)
        if chosen:
            return chosen[:MOST_RULES]
        shown = [self.scenario.current, *self.scenario.pinned]
        usual = dict.fromkeys([_BASELINE, *(rule_id(type(c.procedure)) for c in shown)])
        usable = [rule for rule in usual if not self.refusals[rule]][:_USUAL_RULES]
        return [rule for rule in rules() if rule in usable]

    def _read_family(self, rule: str, colour: str) -> Family:
        study, key = self.scenario.study, f"vary.{rule}"
        base = choose_procedure(study.stock, self.starts[rule])
        vary = _listed(self.view, key)
        try:
            if vary:
                Scorer(study, []).spread_over(base, choose_ranges(study.stock, base, vary), 2)
        except InputError as error:
            self.view.problems[key], vary = str(error), []
        vary = vary or [span.name for span in choose_ranges(study.stock, base)]
        return Family(self.starts[rule], base, tuple(vary or main_settings(base)), colour)

    def _colours(self, chosen: Sequence[str]) -> dict[str, str]:
        """A rule takes the colour of its first pinned MP, and otherwise one that no MP has."""
        pinned = self.scenario.pinned
        colours = {rule_id(type(c.procedure)): c.colour for c in reversed(pinned)}
        taken = [colours[rule] for rule in chosen if rule in colours]
        spare = [colour for colour in (*PINNED_COLOURS, LIVE_COLOUR) if colour not in taken]
        spare.sort(key=lambda colour: any(c.colour == colour for c in pinned))
        return {rule: colours.get(rule) or spare.pop(0) for rule in chosen}


def _listed(view: View, key: str) -> list[str]:
    """A "+" typed into a link arrives as a space."""
    return list(dict.fromkeys(re.findall(r"[^+ ]+", view.query.get(key))))

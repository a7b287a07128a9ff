"""Tuning: one MP or all the pinned ones to a target, and the search for a rule's best settings."""

from collections.abc import Iterator
from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.access.levels import Access
from mse_app.features.frontier import tuning_words
from mse_app.features.frontier.figures import tuning_curve
from mse_app.features.frontier.sweep import risk_choice
from mse_app.figures.style import blank
from mse_app.results import frontiers, summaries
from mse_app.results.findings import name
from mse_app.results.frontiers import Family
from mse_app.scenario.candidates import Candidate
from mse_app.ui import controls, rule_menu, variants
from mse_app.ui.attributes import attrs
from mse_app.ui.buttons import action_button, edit_button, icon
from mse_app.ui.cards import card, chart
from mse_app.ui.figure_choice import variable_settings
from mse_app.ui.notices import notice
from mse_app.ui.page import Outcome, Slots, View, action, action_name
from mse_app.ui.reading import read_choice
from mse_core.decisions.advice.tac import why_no_advice
from mse_core.decisions.scoring.objectives import at_least_as_good
from mse_core.decisions.search.space import main_settings
from mse_core.decisions.search.tuning_result import Target, Tuning
from mse_core.errors import InputError
from mse_core.i18n import N_, _, captioned
from mse_core.procedures.registry import rule_id
from mse_core.progress import part_of

KEYS = ("task", "aim", "tune")
TASKS = {
    "one": N_("Tune this rule"),
    "all": N_("Tune all pinned rules"),
    "best": N_("Find the best"),
}
_FIGURE = "figure"


class Tuner:
    def __init__(self, view: View) -> None:
        self.view, self.scenario = view, view.scenario
        self.task = read_choice(view, "task", TASKS, "one")
        self.figure = risk_choice(view)
        unit = self.scenario.stock.unit
        self.aims = {str(n): o.sentence(unit) for n, o in enumerate(self.scenario.objectives, 1)}
        self.rivals = {f"pin-{rival.mark}": rival for rival in self.scenario.pinned}
        same = _("The same risk as {rule}")
        self.aims |= {aim: same.format(rule=name(rival)) for aim, rival in self.rivals.items()}
        self.aims[_FIGURE] = _("A figure of my choice")
        on_risk = [o.measure == self.figure.measure for o in self.scenario.objectives]
        usual = str(on_risk.index(True) + 1) if any(on_risk) else next(iter(self.aims))
        self.aim = read_choice(view, "aim", self.aims, usual)

    @property
    def target(self) -> Target:
        if self.aim == _FIGURE:
            return Target(self.figure.level(), is_equality=True)
        if rival := self.rivals.get(self.aim):
            risk = self.figure.measure
            (score,) = summaries.scores(self.scenario.study, rival.procedure, [risk])
            return Target(at_least_as_good(risk, float(f"{score.value:.3g}")))
        return Target(self.scenario.objectives[int(self.aim) - 1])

    def side(self) -> list[Any]:
        tasks = [
            edit_button(
                _(label), {"task": task}, **attrs(aria_pressed=str(task == self.task).lower())
            )
            for task, label in TASKS.items()
        ]
        parts: list[Any] = [html.Div(tasks, className="segments stacked")]
        if self.task != "all":
            parts.append(rule_menu.rule_choice(self.scenario))
        if self.task == "best":
            return parts
        tuned = [self.scenario.current] if self.task == "one" else self.scenario.pinned
        families = {family.rule: family for c in tuned if (family := self._family(c))}
        for rule, family in families.items():
            label = _("Setting to tune") if self.task == "one" else _("In {rule}, tune")
            options = variable_settings(family.base)
            label = label.format(rule=family.label)
            parts.append(controls.choice(f"tune.{rule}", label, options, family.vary[0]))
        parts.append(controls.choice("aim", _("Tune to"), self.aims, self.aim, rebuild=True))
        if self.aim == _FIGURE:
            shared = _("It is also the frontier's risk threshold.")
            parts += [
                *self.figure.controls(_("Figure")),
                self.figure.level_control(_("Value"), shared),
            ]
        return parts

    def results(self) -> list[Component]:
        title = {
            "one": _("What the tuning found"),
            "all": _("The pinned rules, each tuned to the same target"),
            "best": _("The best settings, against each objective"),
        }[self.task]
        reading = _(
            "The check runs the answer on fresh futures (another seed), which the search never "
            "saw. ± is the simulation (Monte Carlo) error."
        )
        parts = [card(title, reading, html.Div(id="tuned"))]
        if self.task == "one":
            reading = _("Each dot is a value that was tried. Click one to explore it.")
            curve = chart("curve", _("How the figure follows the setting"), reading)
            parts.append(html.Div(curve, **attrs(data_opens=action_name(variants.explore))))
        return parts

    def draw(self) -> Iterator[Slots]:
        work = {"one": self._tune_one, "all": self._tune_all, "best": self._find_best}[self.task]
        try:
            yield from work()
        except InputError as error:
            nothing = _("There is nothing to show.")
            yield {"headline": str(error), "tuned": nothing, "curve": blank(), "findings": []}

    def _tune_one(self) -> Iterator[Slots]:
        scenario, unit = self.scenario, self.scenario.stock.unit
        if (family := self._family(scenario.current)) is None:
            raise InputError(_("This rule has no setting to tune. Choose another."))
        tuning = frontiers.tuned(scenario.study, family, self.target, self.view.progress)
        findings = [*tuning_words.ends(tuning, unit), *tuning_words.plateau(tuning)]
        if why_no_advice(scenario.current.procedure):
            findings.append(_("This rule can be simulated, but Advice cannot set a TAC with it."))
        yield {
            "warnings": tuning.warnings,
            "headline": tuning_words.headline(tuning, self.target, unit),
            "findings": [html.Li(line) for line in findings],
            "tuned": tuning_words.tunings_table(scenario, [(scenario.current, family, tuning)]),
            "curve": tuning_curve(tuning, family, unit),
        }

    def _tune_all(self) -> Iterator[Slots]:
        scenario, unit = self.scenario, self.scenario.stock.unit
        done: list[tuple[Candidate, Family, Tuning]] = []
        notes = []
        for candidate, outcome in self.pinned_tunings():
            if isinstance(outcome, str):
                notes.append(notice(captioned(candidate.label, outcome)))
                continue
            done.append((candidate, *outcome))
            if ends := tuning_words.ends(outcome[1], unit):
                notes.append(notice(captioned(candidate.label, " ".join(ends)), "warning"))
            listed = tuning_words.tunings_table(scenario, done)
            yield {"headline": _("Tuning the pinned rules…"), "tuned": [listed, *notes]}
        if not done:
            raise InputError(_("No pinned rule can be tuned to this. Pin some on Explore first."))
        swap = action_button([icon("pin"), _("Pin the tuned rules in their place")], repin)
        has_reached = any(tuning.reached for *_rest, tuning in done)
        yield {
            "warnings": tuning_words.all_warnings(scenario, done),
            "headline": tuning_words.all_headline(done, self.target, unit),
            "findings": [html.Li(swap)] if has_reached else [],
            "tuned": [tuning_words.tunings_table(scenario, done), *notes],
        }

    def pinned_tunings(self) -> Iterator[tuple[Candidate, tuple[Family, Tuning] | str]]:
        """Each pinned MP with its tuning, or with the reason why it has none."""
        study, pinned = self.scenario.study, self.scenario.pinned
        for position, candidate in enumerate(pinned):
            part = part_of(self.view.progress, position, len(pinned))
            try:
                if (family := self._family(candidate)) is None:
                    raise InputError(_("It has no setting to tune."))
                yield candidate, (family, frontiers.tuned(study, family, self.target, part))
            except InputError as error:
                yield candidate, str(error)

    def _find_best(self) -> Iterator[Slots]:
        scenario, current = self.scenario, self.scenario.current
        found, fresh = frontiers.best(
            scenario.study, current.procedure, scenario.objectives, self.view.progress
        )
        spec = Family(current.spec, current.procedure, ()).tuned(found.point.values)
        yield {
            "warnings": found.warnings,
            "headline": tuning_words.best_headline(found, scenario.stock.unit),
            "findings": [html.Li(variants.keep_buttons(scenario.stock, spec))],
            "tuned": tuning_words.best_table(scenario, found, fresh),
        }

    def _family(self, candidate: Candidate) -> Family | None:
        base = candidate.procedure
        if not base.main_settings:
            return None
        options, key = variable_settings(base), f"tune.{rule_id(type(base))}"
        # Another MP of the same rule may have chosen a setting that this one leaves unused.
        is_idle = self.view.query.get(key) in base.declarations().keys() - options.keys()
        usual = main_settings(base)[0]
        setting = usual if is_idle else read_choice(self.view, key, options, usual)
        return Family(candidate.spec, base, (setting,), candidate.colour)


@action(Access.VIEW)
def repin(view: View) -> Outcome:
    slots = list(view.scenario.pinning()["pin"] or ())
    for candidate, outcome in Tuner(view).pinned_tunings():
        if candidate.slot is not None and not isinstance(outcome, str) and outcome[1].reached:
            slots[candidate.slot] = outcome[0].variant(outcome[1].point.values, replaces=True)
    message = _("The rules that reached the target are now pinned as tuned.")
    return Outcome({"pin": slots}, path="/compare", message=message)

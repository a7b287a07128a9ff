"""The four steps of a fair test: tune with hindsight, see the risk, tune blind, then replay.

The comparison at equal catch is a step of its own.
The URL keeps the tuned MPs of steps 1 and 3, and how far the reader has come. Every figure is
worked out from those.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.access.levels import Access
from mse_app.features.hindsight import differences
from mse_app.results import summaries
from mse_app.results.replays import FIGURES, Hindsight
from mse_app.scenario.candidates import PINNED_COLOURS, Candidate, describe
from mse_app.scenario.scenario import Scenario
from mse_app.ui.buttons import action_button, edit_button, icon
from mse_app.ui.cards import named, table
from mse_app.ui.notices import notice, verdict
from mse_app.ui.page import Outcome, Slots, View, action
from mse_app.ui.reading import read_choice
from mse_app.ui.variants import with_error
from mse_app.ui.verdicts import emphasised
from mse_core import numbers, specs
from mse_core.decisions.scoring.measures import Measure, parse_measure
from mse_core.decisions.search.hindsight import END_LEVEL, END_SAFELY, equal_catch, tune_any_setting
from mse_core.decisions.search.trials import Figure
from mse_core.decisions.search.tuning_result import Target
from mse_core.decisions.study import Study
from mse_core.errors import InputError, look_up
from mse_core.i18n import N_, _
from mse_core.progress import part_of

STEP = "hindsight.step"
_TUNED = {1: "hindsight.level", 3: "hindsight.safe"}
_AT_EQUAL_CATCH = "hindsight.catch"
_LOW_END = END_SAFELY.objective.measure
_ENDS_BELOW = parse_measure("P(b_btarget<1).final")
_STEPS = (
    (
        N_("Tune with hindsight"),
        N_(
            "Set each kind of rule so that, in the years as they really came, the stock ends where "
            "it really did (Btarget). Its catch then compares fairly with the real one."
        ),
        N_("Tune to the real past"),
    ),
    (
        N_("See how risky that was"),
        N_(
            "At the start nobody knew which years would be good. Run those same rules through the "
            "futures that were possible then."
        ),
        N_("Run the forecast"),
    ),
    (
        N_("Tune without hindsight"),
        N_("Set each rule again, on those futures alone, so that only 1 in 40 ends below Btarget."),
        N_("Tune to be safe"),
    ),
    (
        N_("Replay what really came"),
        N_("These rules could have been adopted at the start. Put them through the real years."),
        N_("Replay the past"),
    ),
)


def layout(view: View, hindsight: Hindsight) -> list[Any]:
    if hindsight.forecast is None:
        return [notice(_("The steps need a forecast of the same years, and this stock has none."))]
    done = _done(view)
    items = []
    for step, (title, explanation, verb) in enumerate(_STEPS, 1):
        content: list[Any] = [html.H3(_(title)), html.P(_(explanation), className="lead")]
        if step <= done:
            content.append(html.Div(id=f"step-{step}", className="outcome"))
        elif step == done + 1 and step in _TUNED:
            content.append(action_button(_(verb), tune, step, "primary"))
        elif step == done + 1:
            content.append(edit_button(_(verb), {STEP: str(step)}, "primary"))
        state = "done" if step <= done else "next" if step == done + 1 else "later"
        items.append(html.Li(content, className=state))
    afresh = dict.fromkeys([STEP, *_TUNED.values()])
    again = edit_button([icon("reset"), _("Start again")], afresh, "small") if done else None
    return [html.Ol(items, className="path"), html.Div(again)]


def draw(view: View, hindsight: Hindsight) -> Iterator[Slots]:
    for step, show in enumerate((_level, _risk, _safe, _replay)[: _done(view)], 1):
        if rules := _tuned(view, hindsight, _TUNED[1 if step < 3 else 3]):
            yield {f"step-{step}": show(view, hindsight, rules)}


@action(Access.VIEW)
def tune(view: View) -> Outcome:
    step = look_up(_("step"), view.argument, {str(step): step for step in _TUNED})
    hindsight = Hindsight.of(view.scenario)
    if hindsight is None or hindsight.forecast is None:
        raise InputError(_("This stock has no past to replay."))
    study, target = hindsight.forecast, END_SAFELY
    if step == 1:
        study, target = hindsight.replayed, END_LEVEL
    # Step 3 starts again from the pinned MPs, since those of step 1 have seen the answer.
    return Outcome({STEP: str(step), _TUNED[step]: _tune_pinned(view, hindsight, study, target)})


def equal_catch_layout(view: View) -> list[Any]:
    if not view.query.get(_AT_EQUAL_CATCH):
        return [html.Div(action_button(_("Tune to the real catch"), tune_to_catch, look="primary"))]
    again = edit_button([icon("reset"), _("Start again")], {_AT_EQUAL_CATCH: None}, "small")
    return [html.Div(id="equal-catch", className="outcome"), html.Div(again)]


def draw_equal_catch(view: View, hindsight: Hindsight) -> Iterator[Slots]:
    if not (rules := _tuned(view, hindsight, _AT_EQUAL_CATCH)):
        return
    replayed = [(rule, hindsight.replay(rule.procedure)) for rule in rules]
    real = equal_catch(hindsight.replayed.lead.outline).objective.threshold
    misses = [rule for rule, replay in replayed if _is_off(replay.figures["catch"] / real, 0)]
    best = max(replayed, key=lambda pair: (pair[0] not in misses, pair[1].figures["end"]))
    found = [
        html.P(differences.in_words(hindsight.actual, [best]), className="finding"),
        differences.differences(hindsight, replayed, _("Rules at the real catch")),
    ]
    yield {"equal-catch": [*found, *_off_target(misses)]}


@action(Access.VIEW)
def tune_to_catch(view: View) -> Outcome:
    if (hindsight := Hindsight.of(view.scenario)) is None:
        raise InputError(_("This stock has no past to replay."))
    study = hindsight.replayed
    tuned = _tune_pinned(view, hindsight, study, equal_catch(study.lead.outline))
    return Outcome({_AT_EQUAL_CATCH: tuned})


def _tune_pinned(view: View, hindsight: Hindsight, study: Study, target: Target) -> list[str]:
    if not (bases := _kinds(view.scenario, hindsight)):
        raise InputError(_("No pinned rule has a setting to tune. Pin one on the Explore page."))
    tuned = []
    for position, base in enumerate(bases):
        progress = part_of(view.progress, position, len(bases))
        tuning = tune_any_setting(study, base.procedure, target, progress)
        name, changes = specs.split(base.spec)
        tuned.append(specs.join(name, {**changes, tuning.setting: tuning.value}))
    return tuned


def _done(view: View) -> int:
    """A step whose tuned MPs are missing from the link is still to do."""
    asked = int(read_choice(view, STEP, [*"1234"], "0"))
    return min([asked, *(step - 1 for step, key in _TUNED.items() if not view.query.get(key))])


def _kinds(scenario: Scenario, hindsight: Hindsight) -> list[Candidate]:
    """The first pinned MP of each rule that can be tuned."""
    kinds: dict[type, Candidate] = {}
    for candidate in scenario.candidates:
        rule = candidate.procedure
        if rule.main_settings and not rule.is_yardstick and hindsight.replayed.can_run(rule):
            kinds.setdefault(type(rule), candidate)
    return list(kinds.values())[: len(PINNED_COLOURS)]


def _tuned(view: View, hindsight: Hindsight, key: str) -> list[Candidate]:
    """Each wears the letter and colour of the pinned MP that it came from."""
    scenario, found = view.scenario, []
    slots = {type(c.procedure): c.slot for c in _kinds(scenario, hindsight)}
    for spec in view.query.all(key)[: len(PINNED_COLOURS)]:
        try:
            procedure = hindsight.replayed.procedure(spec)
            if key != _AT_EQUAL_CATCH:
                _forecast(hindsight).procedure(procedure)
        except InputError as error:
            view.problems[key] = str(error)
        else:
            label = describe(scenario.stock, spec)
            found.append(Candidate(spec, procedure, label, slots.get(type(procedure))))
    return found


def _forecast(hindsight: Hindsight) -> Study:
    assert hindsight.forecast
    return hindsight.forecast


def _level(view: View, hindsight: Hindsight, rules: Sequence[Candidate]) -> list[Any]:
    replayed = [(rule, hindsight.replay(rule.procedure)) for rule in rules]
    misses = [rule for rule, replay in replayed if _is_off(replay.figures["end"], 0)]
    label = _("Rules tuned with hindsight")
    return [differences.differences(hindsight, replayed, label), *_off_target(misses)]


def _risk(view: View, hindsight: Hindsight, rules: Sequence[Candidate]) -> list[Any]:
    chances = [_scores(view, _forecast(hindsight), rule)[_ENDS_BELOW].value for rule in rules]
    risky = sum(hindsight.looked_safe(rule.procedure, view.progress) is False for rule in rules)
    words = emphasised(
        _(
            "{risky} of {count} would have been too risky to adopt. The chance of ending below "
            "Btarget reaches {chance}, where the aim is 1 in 40."
        ),
        risky=str(risky),
        count=str(len(rules)),
        chance=numbers.percent(max(chances), 1),
    )
    label = _("Those rules in the forecast")
    figures = _forecast_table(view, hindsight, rules, [], label)
    return [html.P(words, className="finding"), figures]


def _safe(view: View, hindsight: Hindsight, rules: Sequence[Candidate]) -> list[Any]:
    study = _forecast(hindsight)
    other = study.resized(seed=(study.size.seed + 1) % 2**32)
    fresh = [_scores(view, other, rule)[_LOW_END] for rule in rules]
    low_ends = [_scores(view, study, rule)[_LOW_END] for rule in rules]
    misses = [rule for rule, end in zip(rules, low_ends, strict=True) if _is_off(end.value, end.se)]
    label = _("Rules tuned without hindsight")
    return [_forecast_table(view, hindsight, rules, fresh, label), *_off_target(misses)]


def _replay(view: View, hindsight: Hindsight, rules: Sequence[Candidate]) -> list[Any]:
    replayed = [(rule, hindsight.replay(rule.procedure)) for rule in rules]
    # Each takes the place of the MP that it came from, and so keeps its colour.
    slots = {rule.slot: rule.spec for rule in rules if rule.slot is not None}
    pins = [slots.get(slot, "") for slot in range(max(slots, default=-1) + 1)]
    pins += [rule.spec for rule in rules if rule.spec not in pins]
    changes = {"pin": pins, **rules[0].on_sliders}
    return [
        html.P(differences.in_words(hindsight.actual, replayed), className="finding"),
        differences.differences(hindsight, replayed, _("Those rules in the real years")),
        html.Div(edit_button([icon("pin"), _("Pin these instead, and chart them")], changes)),
    ]


def _scores(view: View, study: Study, rule: Candidate) -> dict[Measure, Figure]:
    measures = [FIGURES["catch"], FIGURES["end"], _ENDS_BELOW, _LOW_END]
    found = summaries.scores(study, rule.procedure, measures, view.progress)
    return {m: Figure(s.value, s.se) for m, s in zip(measures, found, strict=True)}


def _forecast_table(
    view: View,
    hindsight: Hindsight,
    rules: Sequence[Candidate],
    fresh: Sequence[Figure],
    label: str,
) -> Component:
    unit, rows = view.scenario.stock.unit, []
    for i, rule in enumerate(rules):
        scores = _scores(view, _forecast(hindsight), rule)
        *plain, low_end = (with_error(measure, figure, unit) for measure, figure in scores.items())
        row = [
            named(rule),
            *plain,
            verdict(hindsight.looked_safe(rule.procedure, view.progress), low_end),
        ]
        rows.append([*row, with_error(_LOW_END, fresh[i], unit)] if fresh else row)
    header = [_("Rule"), *(measure.label(unit) for measure in scores)]
    return table([*header, _("The same, on fresh futures")] if fresh else header, rows, label)


def _is_off(value: float, error: float) -> bool:
    """Both targets are 1."""
    return not abs(value - 1) <= max(differences.SAME, error)


def _off_target(rules: Sequence[Candidate]) -> list[Component]:
    words = _(
        "{rule} is off the target: none of its main settings reaches it, or the run has "
        "changed since it was tuned."
    )
    return [notice(words.format(rule=rule.label), "warning") for rule in rules]

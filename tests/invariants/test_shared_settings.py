"""What every rule gets without asking: a hold, transfers, agreed actions, words and a working."""

import re
from math import exp, log
from urllib.parse import quote

import numpy as np
import pytest

from mse_core.procedures.manager import Manager
from mse_core.procedures.procedure import Lagged
from mse_core.procedures.registry import rules
from mse_core.procedures.wording import description
from tests.invariants import invented
from tests.invariants.cases import CASES, each_model, every_mp, plus, run, study

each_rule = pytest.mark.parametrize("mp", list(rules()))
EVERY_MP = sorted({mp for case in CASES for mp in every_mp(case)})


def case_for(mp):
    return next(case for case in (*invented.CASES, *CASES) if mp in every_mp(case))


def small(mp, **changes):
    return study(case_for(mp), replicates=8, years=6, **changes)


@each_rule
def test_the_tac_or_the_effort_stays_while_it_is_held(mp):
    on = small(mp)
    held, rule = run(on, plus(mp, "hold_years=3")), on.procedure(mp)
    steady = held.f if rule.sets_effort and rule.advises_effort else held.tac
    assert steady[1:3] == pytest.approx(np.tile(steady[0], (2, 1)), rel=1e-5)


@each_rule
def test_the_catch_is_the_tac_after_transfers(mp):
    on = small(mp)
    if "transfer" not in on.procedure(mp).unused():
        result = run(on, plus(mp, "transfer=0.2"))
        moved = result.tac * np.array([-0.2, 0.2] * 3)[:, None]
        allowed = np.maximum(result.tac + np.diff(moved, axis=0, prepend=0), 0)
        is_taken = ~result.fell_short
        assert result.catch[is_taken] == pytest.approx(allowed[is_taken], rel=1e-5)


@each_rule
@pytest.mark.parametrize("action", ["missing_cut=1", "exceptional_below=1e6,exceptional_cut=1"])
def test_an_agreed_closure_overrides_the_rule_and_its_limits(mp, action):
    if not small(mp).lead.outline.is_random:
        return
    on = small(mp, survey_every=2)
    spec = plus(mp, f"{action},max_decrease=0.01,interval=1")
    if on.can_run(spec) and not ("missing" in action and on.procedure(mp).reads_lengths):
        assert (run(on, spec).tac == 0).all(axis=1).any()


@each_model
def test_a_survey_that_sets_its_own_years_tac_is_the_one_that_is_published(case):
    on = study(case, replicates=8, years=6)
    outline = on.lead.outline
    if not (outline.early_indices and outline.has_past_indices):
        assert not on.can_run("curve:lag=0")
        return
    name = outline.early_indices[-1]
    rule = on.procedure(f"curve:at=0+1e6,gives=0+1,window=1,lag=0,indices={quote(name, safe='')}")
    # Catches this small leave no doubt about the fishing before the survey, after the first year.
    result = run(on, rule, keep_data=True)
    per_survey = (result.tac / result.indices[:, outline.indices.index(name)])[1:]
    assert per_survey == pytest.approx(np.tile(per_survey[0], (5, 1)), rel=1e-4)


@pytest.mark.parametrize("mp", EVERY_MP)
def test_each_setting_that_matters_changes_the_description(mp):
    rule = study(case_for(mp)).procedure(mp)
    said = description(rule, "t")
    assert not re.search(r"[{}_]", " ".join(said))
    for name in rule.declarations().keys() - rule.unused().keys():
        declared, value = rule.declarations()[name], rule.value_of(name)
        if declared.kind in ("number", "integer", "flag"):
            assert any(text != said for text in _with_others(rule, declared, value)), name


def _with_others(rule, declared, value):
    if declared.kind == "flag":
        others = [not value]
    elif declared.kind == "integer":
        others = [(value or 1990) + 1, 1, 2]
    else:
        others = [0.11, 0.93 * (value or 1), 1.07 * (value or 1)]
    valid = []
    for other in others:
        try:
            valid.append(description(rule.changed({declared.name: other}), "t"))
        except ValueError:
            continue
    return valid or [None]


def evaluated(note):
    """A formula of the working, done again from its own numbers."""
    text = note.formula.format(*(f"({value!r})" for value in note.terms.values()))
    for sign, python in {"×": "*", "÷": "/", "−": "-", "²": "**2", "^": "**"}.items():
        text = text.replace(sign, python)
    return eval(text, {"exp": exp, "ln": log, "min": min, "max": max})


@pytest.mark.parametrize("mp", EVERY_MP)
def test_each_formula_in_the_working_gives_its_result(mp, monkeypatch):
    notes, start = [], Manager.__init__

    def traced(manager, *arguments):
        start(manager, *arguments)
        manager.data.trace = notes

    monkeypatch.setattr(Manager, "__init__", traced)
    on = small(mp)
    run(on, mp)
    formulas = [n for n in notes if n.formula and np.isfinite(list(n.terms.values())).all()]
    rule = on.procedure(mp)
    has_none = getattr(rule, "steps", False) or rule.ages_kept()  # Looked up, or solved for.
    assert formulas or has_none or not isinstance(rule, Lagged)
    for note in formulas:
        found, shown = evaluated(note), note.values[""]
        assert found == pytest.approx(shown, rel=1e-6, abs=1e-9) or round(found, 3) == shown, note

"""What every rule does between decisions, and under its limits."""

import numpy as np
import pytest

import mse_core as mse
from mse_app.figures.small import rule_shape
from mse_core import specs
from mse_core.procedures.procedure import Adjusting, Lagged
from mse_core.procedures.registry import rules
from mse_core.procedures.wording import rule_sentence
from tests.invariants.cases import (
    CASES,
    each_model,
    every_mp,
    plus,
    run,
    same,
    stock_of,
    study,
)


def unlimited(mp):
    """Without the limits on change that some rules come with."""
    own = rules()[specs.split(mp)[0]].settings()
    names = "max_change", "max_increase", "max_decrease", "limits_above"
    off = {name: None for name in names if name in own and own[name].default is not None}
    return changed(mp, **off)


def changed(mp, **changes):
    name, given = specs.split(mp)
    return specs.join(name, given | changes)


def holding(case):
    return [mp for mp in every_mp(case) if study(case).procedure(mp).holds_rate]


@each_model
@pytest.mark.parametrize("bias", [0, 0.18])
def test_effort_or_f_is_held_between_decisions_and_the_catch_is_not(case, bias):
    on = study(case, implementation_bias=bias)
    assert {"constant_effort", "constant_f"} <= set(holding(case))
    for mp in holding(case):
        yearly, seldom = run(on, mp), run(on, plus(mp, "interval=5"))
        assert same(yearly, seldom), mp
        assert (seldom.catch[1] != seldom.catch[2]).any()
        if not bias and on.lead.outline.is_random:
            steady = np.isclose(seldom.f, seldom.f[0], rtol=1e-5)
            assert steady[:, ~seldom.fell_short[-1]].all(), mp


def test_a_review_changes_the_fishing_rate_at_the_next_decision():
    result = run(study(("rockfish", "yearly"), years=6), "constant_f:interval=4,fraction@2022=0.1")
    assert result.f_fmsy[:, 0] == pytest.approx([2 / 3] * 4 + [0.1] * 2)


def test_overcatch_does_not_build_up_under_a_limit_on_an_effort_rule():
    on = study(("rockfish", "yearly"), implementation_bias=0.18)
    assert run(on, "constant_effort:max_change=0").catch == pytest.approx(500 * np.exp(0.18))


@pytest.mark.parametrize("mp", sorted({mp for case in CASES for mp in every_mp(case)}))
def test_a_limit_that_overrides_a_rule_is_shown_and_counted(mp):
    case = next(case for case in reversed(CASES) if mp in every_mp(case))
    mp = unlimited(mp)
    stock, limited = stock_of(case), plus(mp, "max_tac=0.125")
    evaluation = mse.evaluate(stock, [mp, limited], [case[1]], replicates=20, years=5)
    free, bound = (found["limits_bound"] for found in evaluation.as_json()["results"])
    assert free["decisions"] == 0 < bound["decisions"]
    assert "limit_bound" in {doubt.code for doubt in evaluation.results[1].warnings}
    procedure = study(case).procedure(limited)
    assert "0.125" in rule_sentence(procedure, "t")
    assert procedure.sketch() is None or "0.125" in str(rule_shape(procedure, "t")["layout"])


@pytest.mark.parametrize("mp", sorted({mp for case in CASES for mp in every_mp(case)}))
def test_every_rule_that_reads_data_can_have_its_limits_lifted(mp):
    case = next(case for case in CASES if mp in every_mp(case))
    on = study(case)
    if isinstance(on.procedure(mp), Lagged):
        mp = plus(mp, "adjust_first=true") if isinstance(on.procedure(mp), Adjusting) else mp
        limited = changed(mp := unlimited(mp), max_change=0.001)
        assert not same(run(on, mp), run(on, limited))
        assert same(run(on, mp), run(on, changed(limited, limits_above=1e9)))

"""What a manager reads first says all that could change the decision, and little else."""

import re

import pytest

from mse_app.features.compare.by_term import terms_of
from mse_app.features.frontier.sweep import risk_choice
from mse_app.results import frontiers, summaries
from mse_app.results.findings import CATCH, Findings
from mse_app.ui.page import Step, pages
from tests.app.features.compare.test_compare_pages import (  # noqa: F401
    POOLED,
    drawn,
    empty_caches,
    view,
    words,
)


def test_every_model_under_which_the_winner_fails_is_counted_and_named():
    goal = "goal=final_b_bmsy.median>=1.6&pin=&mp=constant_catch:tac=18000"
    findings = Findings(scenario := view(f"{POOLED}&{goal}").scenario)
    study, rule = scenario.study, scenario.current.procedure
    sizes = {om: summaries.pool(study.alone(om), rule).runs[0].b_bmsy[-1] for om in study.pooled}
    failing = [om for om, size in sizes.items() if (size < 1.6).mean() > 0.5]
    assert len(failing) >= 2
    assert f"It fails under {len(failing)} of the 6 reference models" in findings.headline()
    assert all(study.label(om) in " ".join(findings.doubts()) for om in failing)


def test_a_pass_within_the_error_is_a_close_call():
    one = "replicates=200&pin=&mp=cst&goal=P(b_blim>1).final>="
    assert "close call" in Findings(view(f"{one}0.72").scenario).headline()
    assert "close call" not in Findings(view(f"{one}0.3").scenario).headline()


def test_a_cell_has_one_figure_until_more_is_asked_for():
    plain, full = (drawn("/compare", f"{POOLED}{more}") for more in ("", "&compare.detail=true"))
    assert not re.search("±|worst model", words(plain["scorecard"]))
    assert "±" in words(full["scorecard"]) and "worst model" in words(full["scorecard"])


def test_a_flat_tac_does_not_change():
    findings = Findings(view(f"{POOLED}&pin=&mp=constant_catch:tac=20000").scenario)
    assert findings.comparison.values[0, -1] == 0


def test_three_terms_cover_the_run():
    assert terms_of(range(2019, 2039)) == [range(2019, 2024), range(2024, 2029), range(2029, 2039)]
    assert "2021–2026" in words(drawn("/compare", f"{POOLED}&compare.terms=true")["by-term"])
    assert "too short" in words(drawn("/compare", "years=2&compare.terms=true")["by-term"])


def test_the_axes_are_the_objectives_and_an_old_link_keeps_its_own():
    scenario = view("stock=plaice-3lno").scenario
    assert frontiers.usual_axes(scenario) == (scenario.objectives[0].measure, CATCH)
    assert str(risk_choice(view("risk.level=0.2")).level()) == "final_depletion.q10>=0.2"
    assert str(risk_choice(view("risk.chance=60")).level()) == "P(b_blim>1).final>=0.6"


@pytest.mark.slow
def test_the_data_are_worth_their_extra_catch_less_their_cost():
    search = "replicates=100&rules=constant_catch+index_slope&worth.price=1000&worth.cost=100"
    said = words(drawn("/frontier", search)["findings"]).replace(",", "")
    worth, net = map(float, re.search(r"worth (-?[\d.]+) a year or (-?[\d.]+)", said).groups())
    assert worth and net == pytest.approx(worth - 100, abs=0.01 * abs(worth))


@pytest.mark.slow
def test_each_models_reference_points_and_errors_have_a_box():
    *_earlier, slots = pages()["/stock"].draw(view("stock=redfish-3ln&boxes=true"))
    said = words(slots["pasts"])
    assert all(name in said for name in ("MSY", "Catchability (q)", "Survey error (sd)"))
    first = next(part for part in slots["pasts"][1]._traverse() if hasattr(part, "figure"))
    assert len(first.figure["data"]) == 6  # Two of them share a fixed MSY.


def test_the_menu_takes_each_step_in_turn():
    assert [*dict.fromkeys(page.step for page in pages().values() if page.step)] == [*Step]

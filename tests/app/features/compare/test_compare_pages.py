"""Compare and Hindsight, drawn without a browser."""

import gc
import weakref

import numpy as np
import pytest
from dash.development.base_component import Component
from flask import Flask

from mse_app.features.hindsight import steps
from mse_app.figures.crowding import uncovered
from mse_app.results import comparisons, summaries
from mse_app.results.disk_runs import DiskRuns
from mse_app.results.findings import CATCH, Findings
from mse_app.results.replays import Hindsight
from mse_app.scenario.query import Query
from mse_app.ui.page import View, pages
from mse_core.catalogue import readable_stocks
from mse_core.compute.memory import ArrayCache
from mse_core.decisions.scoring.measures import parse_measure
from mse_core.simulation.execution import project

TOPICS = ("trade-offs", "robustness", "time", "chances", "status", "spread", "uncertainty")
POOLED = "stock=redfish-3ln&replicates=200"


@pytest.fixture(autouse=True)
def empty_caches(monkeypatch):
    app = Flask(__name__)
    summaries.cache.init_app(app, summaries.CACHE_CONFIG)
    monkeypatch.setattr(summaries, "_ON_DISK", DiskRuns(megabytes=200))
    monkeypatch.setattr(summaries, "KEPT", ArrayCache(megabytes=0))  # As if memory were full.
    with app.app_context():
        yield


@pytest.fixture
def simulations(monkeypatch):
    made, real = [], summaries.project_all
    monkeypatch.setattr(summaries, "project_all", lambda *a, **k: made.append(a) or real(*a, **k))
    return made


def view(search):
    return View(Query.parse(search))


def drawn(path, search):
    page, asked, slots = pages()[path], view(search), {}
    layout = page.layout(asked)
    for update in page.draw(asked):
        slots |= update
    assert set(slots) <= {
        id for c in layout._traverse() if isinstance(id := getattr(c, "id", 0), str)
    }
    return slots | {"layout": layout, "problems": asked.problems}


def words(content):
    if isinstance(content, Component):
        return words(getattr(content, "children", None))
    return "".join(map(words, content)) if isinstance(content, list) else str(content or "")


@pytest.mark.slow
@pytest.mark.parametrize("stock", [stock.id for stock in readable_stocks()])
def test_every_stock_draws_every_topic(stock):
    for topic in TOPICS:
        slots = drawn("/compare", f"stock={stock}&replicates=20&compare.topic={topic}")
        assert slots["problems"] == {}
        assert "objective" in words(slots["headline"])
    assert drawn("/hindsight", f"stock={stock}&replicates=20")["problems"] == {}


@pytest.mark.slow
@pytest.mark.parametrize(
    "search",
    [
        "replicates=1",
        "replicates=50&years=1&goal=aav_ongoing.median<1&goal=risk3.mean@first7<0.1",
        "replicates=50&goal=&pin=",
        "replicates=50&goal=years_to_bmsy.q90<3&compare.metrics=years_to_blim&up=years_to_bmsy",
        "stock=sole-north-sea&om=hindsight&replicates=20",
    ],
)
def test_odd_runs_draw_without_a_stray_nan(search):
    for topic in TOPICS:
        slots = drawn("/compare", f"{search}&compare.topic={topic}")
        text = words([slot for slot in slots.values() if not isinstance(slot, dict)])
        assert slots["problems"] == {}
        assert not {"nan", "inf"} & set(text.replace("%", " ").split())


def test_a_bad_choice_is_named_and_the_rest_survives():
    bad = "compare.topic=x&compare.metrics=nope&across=y&compare.bars=z&goal=oops&goal=aav<1"
    slots = drawn("/compare", f"replicates=50&{bad}")
    assert set(slots["problems"]) == {
        "compare.topic",
        "compare.metrics",
        "across",
        "compare.bars",
        "goal.0",
    }
    assert "Passes" in words(slots["scorecard"])


@pytest.mark.slow
def test_a_new_weight_or_objective_repeats_no_simulation(simulations):
    before = drawn("/compare", f"{POOLED}&compare.topic=robustness")
    scenario = view(POOLED).scenario
    pooled = len(scenario.study.pooled)
    trials = len(scenario.stock.manifest.oms) - pooled  # Each is made of every pooled OM.
    assert len(simulations) == len(scenario.candidates) * pooled * (1 + trials)
    simulations.clear()
    for change in ("weight.aspic-2014=3", "goal=P(depletion<0.55).ever@last3<0.2"):
        for topic in TOPICS[:-1]:  # The last runs the futures again with less noise.
            after = drawn("/compare", f"{POOLED}&{change}&compare.topic={topic}")
            assert words(after["scorecard"]) != words(before["scorecard"])
    assert simulations == []


def test_pooled_and_worst_figures_match_a_direct_calculation():
    scenario = view(f"{POOLED}&weight.aspic-2014=3").scenario
    study, rule = scenario.study, scenario.candidates[0]
    means = {om: project(e, rule.procedure).b_bmsy[-1].mean() for om, e in study.pooled.items()}
    measures = [parse_measure("final_b_bmsy.mean")]
    pooled = np.average(list(means.values()), weights=list(study.weights.values()))
    assert comparisons.compare(study, [rule], measures).values[0, 0] == pytest.approx(pooled)
    (worst,) = comparisons.worst(study, rule.procedure, measures)
    assert worst.value == pytest.approx(min(means.values()))
    assert worst.model == study.label(min(means, key=means.get))


def test_only_one_rule_s_futures_are_held_at_a_time(monkeypatch):
    made, held, real = [], [], summaries.pool

    def watched(*arguments, **options):
        gc.collect(0)
        held.append(sum(ref() is not None for ref in made))
        made.append(weakref.ref((pool := real(*arguments, **options)).runs[0].biomass))
        return pool

    monkeypatch.setattr(summaries, "pool", watched)
    drawn("/compare", "replicates=50")
    assert len(held) > 4
    assert max(held) == 0


def test_the_shelf_returns_runs_exactly_and_starts_afresh_when_full():
    scenario = view("stock=sole-north-sea&replicates=100").scenario
    run = project(scenario.study.lead, scenario.current.procedure)
    on_disk = DiskRuns(megabytes=0.2)
    for key in "ab":
        on_disk.put(key, run)
    np.testing.assert_equal(vars(on_disk.get("a").reference), vars(run.reference))
    np.testing.assert_equal(vars(on_disk.get("b")) | {"reference": 0}, vars(run) | {"reference": 0})
    on_disk.put("c", run)
    assert on_disk.get("a") is None
    np.testing.assert_equal(on_disk.get("c").catch, run.catch)


def test_near_twins_are_said_to_be_too_close_to_tell_apart():
    search = "replicates=50&pin=cst&mp=cst&pin=constant_catch:tac=2.9724,max_tac=99"
    assert "cannot tell Constant catch (A) from" in words(drawn("/compare", search)["cautions"])
    assert "cannot tell" not in words(drawn("/compare", "replicates=500")["cautions"])


def test_the_grid_names_the_model_that_breaks_a_rule():
    search = "replicates=500&pin=cst&mp=cst&goal=P(b_blim>1).final>=0.55&compare.topic=robustness"
    slots = drawn("/compare", search)
    assert "(A) loses one by the most, under Half the productivity" in words(slots["worst-case"])
    assert words(slots["robustness"]).count("Breaks no. 1") == 1


def test_a_robustness_model_keeps_its_own_change_and_takes_the_user_s_others():
    scenario = view("om.productivity=0.9&om.implementation_sd=0.2").scenario
    model = comparisons.under_model(scenario, "low-productivity").lead.model
    assert (model.productivity, model.implementation_sd) == (0.5, 0.2)


def test_hindsight_draws_the_real_catches():
    stock = view("stock=sole-north-sea").scenario.stock
    slots = drawn("/hindsight", "stock=sole-north-sea&replicates=50")
    real = slots["replayed-catch"]["data"][0]
    assert real["x"] == list(stock.series.years[-30:])
    np.testing.assert_allclose(real["y"], stock.series.catch[-30:], rtol=1e-3)


def test_the_guided_steps_tune_each_kind_of_rule_to_its_target():
    query = Query.parse("stock=sole-north-sea&replicates=400")
    for step in "13":
        query = query.changed(steps.tune(View(query, argument=step)).changes)
    hindsight = Hindsight.of(View(query).scenario)
    assert len(query.all("hindsight.level")) == len(query.all("hindsight.safe")) == 3
    for spec in query.all("hindsight.level"):
        run = project(hindsight.replayed.lead, hindsight.replayed.procedure(spec))
        assert run.biomass[-1] / run.reference.btarget == pytest.approx(1, abs=0.005)
    for spec in query.all("hindsight.safe"):
        run = project(hindsight.forecast.lead, hindsight.forecast.procedure(spec))
        ends = run.biomass[-1] / run.reference.btarget
        assert np.quantile(ends, 0.025) == pytest.approx(1, abs=0.005)


def test_a_link_with_an_untuned_or_bad_rule_says_so():
    level = "hindsight.level=constant_catch:tac=100&hindsight.level=nope"
    slots = drawn("/hindsight", f"stock=sole-north-sea&replicates=50&hindsight.step=4&{level}")
    assert "off the target" in words(slots["step-1"])
    assert set(slots["problems"]) == {"hindsight.level"}
    assert "step-3" not in slots


def test_a_low_quantile_lies_within_its_own_bar():
    figure = drawn("/compare", "stock=generic&replicates=400")["trade-off"]
    rows = [trace["meta"]["rows"][0] for trace in figure["data"] if "meta" in trace]
    assert "lowest 10%" in figure["layout"]["meta"]["columns"][1]
    assert rows and all(low < value < high for value, low, high, *_up in rows)


def test_a_yardstick_comes_last_however_well_it_does():
    found = Findings(view(POOLED).scenario)
    is_yardstick = [candidate.procedure.is_yardstick for candidate in found.scenario.candidates]
    assert is_yardstick[found.comparison.ranked(found.criteria.index(CATCH))[0]]
    assert is_yardstick[found.ranked[-1]] and not is_yardstick[found.ranked[0]]
    assert any("(D) is not counted" in doubt for doubt in found.doubts())


def test_a_verdict_that_luck_could_reverse_is_said_to_be_so():
    search = "replicates=400&pin=cst&mp=cst&goal=final_b_bmsy.median>="
    found = Findings(view(f"{search}0").scenario)
    assert found.doubts() == []
    (doubt,) = Findings(view(f"{search}{found.comparison.values[0, 0]:.4f}").scenario).doubts()
    assert "other luck" in doubt


def test_the_kobe_plot_keeps_every_point_in_view_and_the_true_values_in_its_csv():
    figure = drawn("/explore", "stock=plaice-north-sea&replicates=100")["kobe"]
    top = figure["layout"]["yaxis"]["range"][1]
    assert max(y for trace in figure["data"] for y in trace["y"]) == top
    (past,) = (trace for trace in figure["data"] if trace.get("name") == "Past")
    assert max(f_fmsy for _b_bmsy, f_fmsy in past["meta"]["rows"]) > top


def test_a_covered_rule_is_named_at_the_point_that_covers_it():
    points = [(1, 1), (5, 5), (1.01, 1), (1, 1.01)]
    (note,) = uncovered(view("").scenario.pinned, points, [(0, 10), (0, 10)])
    assert (note["text"], note["x"], note["y"]) == ("<b>+ A, C</b>", 1, 1.01)


def test_advice_shows_warnings_about_the_model_by_the_tac_and_not_as_circumstances():
    slots = drawn("/advice", "stock=plaice-2j3k&replicates=50")
    assert "rejected" in words(slots["cautions"])
    assert "rejected" not in words(slots["circumstances"])
    assert "starting TAC" in words(slots["tac"])

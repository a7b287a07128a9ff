import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mse_core as mse
from mse_core.decisions.scoring.measures import parse_measure
from mse_core.decisions.scoring.objectives import parse_objective
from mse_core.decisions.search.sweep import efficient, heat_map, sweep
from mse_core.decisions.search.trials import Figure, Point
from mse_core.decisions.study import Study
from mse_core.models.ensemble import RunSize
from mse_core.procedures.registry import rules

AXES = [parse_measure("mean_tac.median"), parse_measure("final_depletion.q10")]


@pytest.fixture(scope="module")
def study():
    stock = mse.load_stock("plaice-3lno")
    return Study.of(stock, size=RunSize.of(stock, replicates=200))


def swept(study, mp, vary=(), points=9, **options):
    return list(sweep(study, [study.procedure(mp)], vary, AXES, points=points, **options))


def test_a_grid_fills_in_from_coarse_to_fine(study):
    points = swept(study, "constant_catch", ["start=0..2"], 5)
    assert [point.values["start"] for point in points] == [0, 2, 1, 0.5, 1.5]


def test_tac_is_swept_where_it_masks_start(study):
    points = swept(study, "cst", points=2)
    assert [point.values for point in points] == [{"tac": 0}, {"tac": study.stock.catch_scale}]


def test_every_point_is_what_a_run_of_its_spec_gives(study):
    points = [p for rule in rules() if study.can_run(rule) for p in swept(study, rule, points=3)]
    results = mse.evaluate(study.stock, [point.mp for point in points], replicates=200).results
    for point, result in zip(points, results, strict=True):
        assert [f.value for f in point.figures] == [m.estimate(result.pool).value for m in AXES]


def test_invalid_combinations_are_replaced_and_whole_numbers_stay_whole(study):
    vary = ["target=0.5..2", "limit=0.5..2", "window=2..4"]
    points = swept(study, "index_target", vary, 20)
    assert len({point.mp for point in points}) == 20
    assert all(point.values["limit"] < point.values["target"] for point in points)
    assert {point.values["window"] for point in points} == {2, 3, 4}


def test_workers_change_nothing(study):
    assert swept(study, "SlpI", workers=1) == swept(study, "SlpI", workers=3)


@given(st.lists(st.tuples(*[st.sampled_from([0, 1, 2, 3, math.inf, math.nan])] * 2), max_size=12))
def test_efficient_points_are_those_that_no_other_beats(pairs):
    blank = Point("", "", None, {}, (), (), True)
    points = [
        replace(blank, mp=str(i), figures=(Figure(gain, 0), Figure(risk, 0)))
        for i, (gain, risk) in enumerate(pairs)
    ]
    expected = {
        str(i)
        for i, (gain, risk) in enumerate(pairs)
        if not math.isnan(gain) and not math.isnan(risk)
        if not any(g >= gain and r <= risk and (g, r) != (gain, risk) for g, r in pairs)
    }
    assert {p.mp for p in efficient(points, [AXES[0], parse_measure("risk1")])} == expected


def test_a_heat_map_marks_invalid_cells_and_the_region_that_passes(study):
    base, goal = study.procedure("constant_catch:tac=5"), parse_objective("mean_tac>=5")
    found = heat_map(study, base, ["min_tac=2..6", "max_tac=4..8"], AXES, [goal], steps=3)
    assert (found.x, found.y) == ([2, 4, 6], [4, 6, 8])
    assert found.values() == [[4, 4, None], [5, 5, 6], [5, 5, 6]]
    assert found.met() == [[False] * 3, [True] * 3, [True] * 3]


def test_a_sparse_sweep_is_refined_to_match_a_dense_search(study):
    found = mse.frontier(study.stock, ["SlpI"], threshold=0.05, points=8, replicates=200)
    dense = [
        mse.tune(
            study.stock, f"SlpI:gain={gain}", until="final_depletion.q10>=0.05", replicates=200
        )
        .point.figures[0]
        .value
        for gain in np.linspace(0, 3, 13)
    ]
    gain, risk = found.at_limit["index_slope"].figures
    assert risk.value >= 0.05
    assert gain.value >= 0.98 * max(dense)


def test_the_published_frontier_of_the_generic_stock():
    published = {"constant_catch": 400, "length_step": 425, "index_target": 475}
    found = mse.frontier(
        mse.load_stock("generic"),
        [*published],
        yield_measure="mean_tac.median",
        points=16,
        replicates=2000,
    )
    catches = {rule: point.figures[0].value for rule, point in found.at_limit.items()}
    assert found.limit.threshold == 0.2
    assert catches == pytest.approx(published, rel=0.08)
    gain = catches["index_target"] / catches["constant_catch"] - 1
    assert gain > 0
    assert f"target” (with a survey index) gives {gain:.0%} more catch" in found.sentences()[0]


def test_find_best_beats_a_grid_and_meets_every_objective(study):
    texts = ["final_depletion.q10>=0.05", "aav_ongoing.median<=0.1"]
    best = mse.find_best(study.stock, "SlpI", objectives=texts, replicates=200)
    goals = [*map(parse_objective, texts)]
    grid = heat_map(study, study.procedure("SlpI"), [], AXES, goals)
    run = mse.evaluate(study.stock, [best.mp], replicates=200).results[0].pool
    assert best.found
    assert all(goal.is_met(goal.estimate(run).value) for goal in goals)
    assert AXES[0].estimate(run).value > max(
        point.figures[0].value for row in grid.rows for point in row if point.met
    )


def test_find_best_gives_the_nearest_when_nothing_passes(study):
    best = mse.find_best(study.stock, "cst", objectives=["final_b_bmsy.q05>3"], replicates=200)
    assert (best.found, best.mp) == (False, "constant_catch:tac=0")
    assert "None of" in best.sentences("kt")[0]


def test_pooled_figures_equal_a_weighted_calculation_on_the_trajectories(study):
    weights = {"base": 3, "base:productivity=0.5": 1}
    options = {"oms": [*weights], "weights": weights, "replicates": 200}
    rows = []
    for yield_measure in ("mean_tac.median", "mean_catch.mean"):
        found = mse.frontier(study.stock, "SlpI", yield_measure=yield_measure, points=2, **options)
        rows.append(found.points[1])
    table = mse.evaluate(study.stock, [rows[0].mp], **options).trajectories()
    futures = table.groupby(["om", "replicate"])[["tac", "catch"]].mean()
    shares = futures.index.get_level_values("om").map(weights)
    median = np.quantile(futures.tac, 0.5, weights=shares, method="inverted_cdf")
    assert rows[0].figures[0].value == pytest.approx(median)
    assert rows[1].figures[0].value == pytest.approx(np.average(futures.catch, weights=shares))

"""Metrics, estimates and objectives on a tiny run, against values worked by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest

from mse_core import InputError, numbers
from mse_core.decisions.scoring import estimates
from mse_core.decisions.scoring.measures import parse_measure
from mse_core.decisions.scoring.metrics import METRICS
from mse_core.decisions.scoring.objectives import parse_objective
from mse_core.decisions.scoring.pool import Pool
from mse_core.models.block import Reference
from mse_core.simulation.trajectories import Trajectories


def by_year(*replicates):
    return np.array(replicates, float).T


RUN = Trajectories(
    years=range(2001, 2005),
    biomass=by_year([10, 20, 50, 80], [20, 10, 10, 40]),
    f=by_year([0.1, 0.2, 0.2 + 1e-12, 0.1], [0.3, 0.3, 0, 0]),
    tac=by_year([10, 5, 10, 10], [0, 0, 4, 3]),
    catch=by_year([9, 5, 10, 8], [1, 1, 4, 2]),
    fell_short=by_year([0, 0, 0, 0], [0, 0, 1, 1]).astype(bool),
    biomass_after=np.array([0.9, 0.5]),
    collapse_level=np.ones(2),
    catch_before=np.array([6.0, 2.0]),
    tac_before=np.array([8.0, 8.0]),
    f_before=np.array([0.1, 0.3]),
    held=np.zeros(2, int),
    last_biomass=np.array([10.0, 20.0]),
    last_catch_rate=np.array([50, 10 / 3]),
    reference=Reference(*(np.full(2, value) for value in (100, 50, 0.2, 10, 15, 40, 20.0))),
)
POOL = Pool.of([RUN])

BY_REPLICATE = {
    "mean_tac": [8.75, 1.75],
    "total_tac": [35, 7],
    "mean_catch": [8, 2],
    "total_catch": [32, 8],
    "mean_landings": [8, 2],
    "mean_discards": [0, 0],
    "catch_rate": [(90 + 25 + 50 + 80) / 50 / 4, (1 + 1 + 10 / 20 + 40 / 20) / 4],
    "aav": [(0.25 + 0.5 + 1 + 0) / 4, (1 + 0 + 1 + 0.25) / 4],
    "aav_ongoing": [1.5 / 3, 1.25 / 3],
    "aav_catch": [(0.5 + 4 / 9 + 1 + 0.2) / 4, (0.5 + 0 + 3 + 0.5) / 4],
    "largest_cut": [0.5, 1],
    "mean_f": [0.15, 0.15],
    "aav_f": [1.5 / 4, 1 / 4],
    "start_b_bmsy": [0.2, 0.4],
    "final_b_bmsy": [1.6, 0.8],
    "min_b_bmsy": [0.2, 0.2],
    "final_depletion": [0.8, 0.4],
    "final_b_btarget": [4, 2],
    "min_b_btarget": [0.5, 0.5],
    "years_to_blim": [1, 0],
    "years_to_bmsy": [2, math.inf],
}
PROBABILITIES = {
    "risk1": 3 / 8,
    "risk2": 1,
    "risk3": 0.5,
    "p_kobe_green": 2 / 8,
    "p_collapse": 1,
    "p_shortfall": 0.5,
}


@pytest.mark.parametrize("name", METRICS)
def test_each_metric(name):
    if METRICS[name].is_probability:
        assert parse_measure(name).estimate(POOL).value == pytest.approx(PROBABILITIES[name])
    else:
        assert METRICS[name].values(RUN) == pytest.approx(BY_REPLICATE[name])


@pytest.mark.parametrize(
    ("measure", "expected"),
    [
        ("mean_tac.mean@2002..2003", (7.5 + 2) / 2),
        ("mean_tac.mean@first1", 5),
        ("total_catch.mean@last2", 12),
        ("aav.mean@2003", 1),
        ("final_b_bmsy.q10", 0.88),
        ("risk2@last1", 0),
        ("years_to_bmsy.median", math.inf),
        ("P(b_blim<1).average", 3 / 8),
        ("P(b_blim<1).ever", 1),
        ("P(b_blim<1).final@first3", 0.5),
        ("P(f_fmsy>1).each@last2", 0),
        ("P(catch>4.5).each", 0.5),
    ],
)
def test_windows_and_chances(measure, expected):
    assert parse_measure(measure).estimate(POOL).value == pytest.approx(expected)


def test_a_window_outside_the_run_is_an_error_but_leaves_an_objective_unjudged():
    with pytest.raises(InputError, match="outside the run"):
        parse_measure("mean_tac@2003..2005").estimate(POOL)
    objective = parse_objective("P(b_blim<1).each@first7<0.1")
    assert objective.is_met(objective.estimate(POOL).value) is None


def test_each_year_means_the_year_that_is_worst_for_the_objective():
    assert parse_objective("P(b_blim>1).each>=0.9").estimate(POOL).value == 0.5
    assert parse_objective("P(b_blim>1).each<=0.9").estimate(POOL).value == 1


@pytest.mark.parametrize(
    ("text", "sentence", "met"),
    [
        (
            "P(b_blim<1).each@first3<0.5",
            "Less than 50% chance that the stock is below Blim in each of the first 3 years",
            False,
        ),
        (
            "P(tac>3.5).final@2003>=1",
            "At least 100% chance that the TAC is above 3.5 kt in 2003",
            True,
        ),
        ("final_b_bmsy.q10>=0.5", "Final stock size (lowest 10%) is at least 0.5 × Bmsy", True),
        ("p_collapse.mean<=0.5", "Risk of collapse is at most 50%", False),
    ],
)
def test_an_objective_reads_as_a_sentence_and_passes_or_fails(text, sentence, met):
    objective = parse_objective(text)
    assert (str(objective), objective.sentence("kt")) == (text, sentence)
    assert objective.is_met(objective.estimate(POOL).value) is met


@pytest.mark.parametrize(
    "text",
    [
        "mean_tac.median",
        "mean_tak.median>1",
        "mean_tac.q100x>1",
        "risk1.q10<0.1",
        "risk1<5",
        "P(b_blim<1).often<0.1",
        "P(size<1).each<0.1",
        "mean_tac@2005..2001>1",
    ],
)
def test_a_bad_objective_is_refused(text):
    with pytest.raises(InputError, match="Objective"):
        parse_objective(text)


def test_pooled_quantiles_are_those_of_the_weighted_replicates():
    values = np.random.default_rng(1).lognormal([[0], [1], [3]], size=(3, 501))
    weights, levels = np.array([0.5, 0.3, 0.2]), np.array([0.025, 0.1, 0.4, 0.9])
    direct = np.quantile(
        values.ravel(), levels, weights=np.repeat(weights, 501), method="inverted_cdf"
    )
    assert estimates.quantiles(values, weights, levels) == pytest.approx(direct)


@pytest.mark.parametrize(
    "estimate",
    [estimates.mean, lambda values, weights: estimates.quantile(values, weights, 0.1)],
    ids=["mean", "quantile"],
)
def test_monte_carlo_errors_match_the_scatter_between_seeds(estimate):
    """Two OMs and two MPs that share their random numbers, as real ones do."""
    weights, found = np.array([0.7, 0.3]), []
    for seed in range(400):
        luck, own = np.random.default_rng(seed).normal(size=(2, 2000))
        first = np.stack([luck, 1.2 * luck + 0.3])
        a, b = estimate(first, weights), estimate(first + 0.3 * own, weights)
        found.append([a.value, a.value - b.value, a.se, estimates.paired_error(a, b)])
    found = np.array(found)
    assert found[:, 2:].mean(axis=0) == pytest.approx(found[:, :2].std(axis=0), rel=0.12)


@pytest.mark.parametrize(
    ("share", "shown"),
    [(0, "0%"), (0.0004, "<1%"), (0.826, "83%"), (0.9996, ">99%"), (1, "100%"), (math.nan, "–")],
)
def test_rounding_never_claims_certainty(share, shown):
    assert numbers.percent(share) == shown


@pytest.mark.parametrize(
    ("value", "shown"),
    [(157502, "158,000"), (2.9724, "2.97"), (0.99996, "1.00"), (1e-7, "<0.0001")],
)
def test_amounts(value, shown):
    assert numbers.amount(value) == shown


def test_collapse_counts_what_the_last_year_of_a_period_leaves():
    run = replace(RUN, collapse_level=np.array([5, 15]))
    assert run.collapsed.T.tolist() == [[False, False, False, True], [True] * 4]
    collapse = METRICS["p_collapse"].values
    assert collapse(run.between(2001, 2001)).tolist() == [False, True]
    assert collapse(run.between(2004, 2004)).tolist() == [True, True]


def test_landings_and_discards_are_told_apart_and_a_period_keeps_the_historical_catch_rate():
    run = replace(RUN, landings=0.75 * RUN.catch, discards=0.25 * RUN.catch).between(2004, 2004)
    assert METRICS["mean_landings"].values(run) == pytest.approx([6, 1.5])
    assert METRICS["mean_discards"].values(run) == pytest.approx([2, 0.5])
    assert METRICS["catch_rate"].values(run) == pytest.approx([80 / 50, 40 / 20])

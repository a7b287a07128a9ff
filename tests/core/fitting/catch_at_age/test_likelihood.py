from dataclasses import replace

import numpy as np
import pytest

from mse_core.fitting.catch_at_age.choosing import most_flexible
from mse_core.fitting.catch_at_age.likelihood import cost_and_slopes
from mse_core.fitting.catch_at_age.model import Model
from mse_core.fitting.catch_at_age.search import starts
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings
from tests.reference.catch_at_age import cost_and_gradient
from tests.reference.sampled_stocks import invented


def model_and_point(data, **settings):
    """The point is far from any optimum, where a wrong slope cannot hide near 0."""
    model = Model(data, most_flexible(data, CatchAtAgeSettings(**settings)))
    point = next(starts(model))
    point[model.free] += np.random.default_rng(0).normal(0, 0.2, len(model.free))
    return model, point


def awkward(data):
    """With a second fleet, missing catches and ages, and a survey that pools its old fish."""
    fleet, survey = data.fleets[0], data.surveys[0]
    total, at_age = fleet.total * 0.3, survey.at_age.copy()
    total[[0, 7, -1]] = at_age[:, 0] = np.nan
    other = replace(fleet, name="other", total=total, at_age=fleet.at_age[:, ::-1])
    pooled = replace(survey, at_age=at_age, plus_age=int(data.ages[-3]))
    return replace(data, fleets=(fleet, other), surveys=(pooled, *data.surveys[1:]))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("selectivity", ["logistic", "free"])
@pytest.mark.parametrize("recruitment", ["beverton_holt", "ricker", "none"])
def test_gradients_equal_finite_differences(seed, selectivity, recruitment):
    data = replace(awkward(invented(seed).data), has_plus_group=seed != 1)
    settings = {"selectivity": selectivity, "recruitment": recruitment, "mortality_sd": 0.2}
    model, point = model_and_point(data, **settings)
    point[model.problem.level[0, 3]] = 2  # Past the highest F.
    problem = model.problem._replace(scale=3.0, scale_precision=2.0)
    slopes = cost_and_slopes(problem, point[:, None].copy())[1][:, 0]
    nudges = np.eye(len(point)) * 1e-5
    above, below = (cost_and_slopes(problem, point[:, None] + n)[0] for n in (nudges, -nudges))
    assert slopes == pytest.approx((above - below) / 2e-5, rel=1e-6, abs=1e-4)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("selectivity", ["logistic", "free"])
def test_cost_and_gradient_equal_those_in_numpy(seed, selectivity):
    model, point = model_and_point(invented(seed).data, selectivity=selectivity)
    cost, slopes = cost_and_slopes(model.problem, point[:, None].copy())
    plain_cost, plain_slopes = cost_and_gradient(point, model.problem)
    assert cost[0] == pytest.approx(plain_cost, rel=1e-11)
    assert slopes[model.free, 0] == pytest.approx(plain_slopes[model.free], abs=1e-10 * cost[0])

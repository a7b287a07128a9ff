import shutil

import numpy as np
import pytest
from scipy.optimize import brentq

import mse_core as mse
from mse_core.models.choose import choose_model
from tests.models.age import published
from tests.models.age.helpers import copy_of, result


def assert_near(found, measures, values):
    for (measure, tolerance), value in zip(measures.items(), values, strict=True):
        assert found.estimate(measure).value == pytest.approx(value, **tolerance), measure


@pytest.mark.parametrize(("mp", "om"), published.GENERIC)
def test_generic(mp, om):
    assert_near(result("generic", om, mp), published.GENERIC_MEASURES, published.GENERIC[mp, om])


def test_generic_starting_status():
    found = result("generic", "depleted-medium", "CC0")
    for measure, value in published.GENERIC_START.items():
        assert found.estimate(measure).value == pytest.approx(value, abs=0.02)


def test_better_data_allow_more_catch_at_the_same_risk():
    def tuned_catch(mp):
        def at(start, measure):
            return result("generic", "depleted-medium", f"{mp}:start={start}").estimate(measure).value

        start = brentq(lambda x: at(x, "final_depletion.q10") - 0.2, 0.5, 3, xtol=0.003)
        return at(start, "mean_tac.median")

    catches = [tuned_catch(mp) for mp in published.GENERIC_FRONTIER]
    assert catches == sorted(catches)
    assert catches == pytest.approx(list(published.GENERIC_FRONTIER.values()), rel=0.05)


@pytest.mark.parametrize(("stock", "mp"), published.FORECAST)
def test_forecast(stock, mp):
    found = result(stock, "forecast", mp)
    assert_near(found, published.FORECAST_MEASURES, published.FORECAST[stock, mp])


@pytest.mark.parametrize("stock", published.FLATFISH)
def test_the_actual_catches_end_where_the_assessment_does(stock):
    metrics = result(stock, "hindsight", "actual").metrics
    assert metrics["final_b_btarget"]["median"] == pytest.approx(1, abs=0.02)
    if stock in published.ACTUAL_MEAN_F:
        assert metrics["mean_f"]["median"] == pytest.approx(published.ACTUAL_MEAN_F[stock], abs=0.02)


def sole_slope(stock):
    metrics = result(stock, "hindsight", "slope-forecast").metrics
    return [metrics[name]["median"] / v for name, v in published.SOLE_SLOPE_IN_HINDSIGHT.items()]


def test_sole_slope_in_hindsight_with_one_set_of_weights():
    tac, biomass = sole_slope("sole-north-sea")
    assert tac == pytest.approx(1, abs=0.04)
    assert 1 < biomass < 1.45


def test_sole_slope_in_hindsight_with_yearly_weights(external, tmp_path):
    folder = copy_of("sole-north-sea", tmp_path)
    for kind in ("stock", "catch"):
        source = external / "weights" / f"sole-north-sea_{kind}.csv"
        shutil.copyfile(source, folder / f"{kind}_weights.csv")
    tac, biomass = sole_slope(folder)
    assert tac == pytest.approx(1, abs=0.04)
    assert biomass == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("stock_id", published.HOCKEY_STICKS)
def test_the_hockey_stick_fit(stock_id):
    stock = mse.load_stock(stock_id)
    curve = choose_model(stock, "forecast:plateau=none,breakpoint=none").typical(stock).recruitment
    found = np.concatenate([curve.slope * curve.scale, curve.scale])
    assert found == pytest.approx(published.HOCKEY_STICKS[stock_id], rel=1e-4)

"""Rules that forecast, simulated on an invented stock and against plain NumPy."""

import numpy as np
import pytest
import scipy

import mse_core as mse
from mse_core.decisions.study import Study
from mse_core.models.ensemble import RunSize
from mse_core.simulation.execution import project
from tests.core.models.assessment.invented import MATURITY, WEIGHT, Invented, M

PAST = Invented(f=np.linspace(0.1, 0.6, 30)[:, None])
QUIET = {"process_scale": 0, "numbers_cv": 0, "plateau": 1000, "breakpoint": 1, "blim": 500}
EXACT = "assessment_sd=0"


def catch(n, f):
    return (n * WEIGHT).sum() * f / (f + M) * (1 - np.exp(-f - M))


def older(n, f):
    alive = n * np.exp(-f - M)
    return np.array([1000, *alive[:-2], alive[-2:].sum()])


def ssb(n):
    return n @ (WEIGHT * MATURITY)


START = older(PAST.numbers[-1], 0.6)


@pytest.fixture(scope="module")
def stock(tmp_path_factory):
    return mse.load_stock(PAST.folder(tmp_path_factory.mktemp("invented") / "stock", QUIET))


def run(stock, mp, years=8, replicates=1):
    study = Study.of(stock, ["forecast"], RunSize(replicates=replicates, years=years))
    return project(study.lead, study.procedure(mp))


@pytest.mark.parametrize("timing", ["lag=1", "lag=2", "lag=4", "assessment_every=3"])
def test_with_no_error_the_stock_meets_the_rate_that_the_rule_intends(stock, timing):
    found = run(stock, f"ices_msy:{EXACT},fmsy=0.25,btrigger=4000,{timing}")
    assert found.biomass[0] < 4000 < found.biomass[-1]
    assert found.f == pytest.approx(0.25 * np.minimum(found.biomass / 4000, 1), rel=1e-5)


@pytest.mark.parametrize("intermediate", ["tac", "last_f"])
def test_a_biased_assessment_is_forecast_through_the_intermediate_year(stock, intermediate):
    rule = f"ices_msy:{EXACT},fmsy=0.25,btrigger=4000,assessment_bias=0.3"
    first, second = run(stock, f"{rule},intermediate={intermediate}", years=2).tac[:, 0]
    seen = np.append(1000, START[1:] * np.exp(0.3))
    assert first == pytest.approx(catch(seen, 0.25 * ssb(seen) / 4000), rel=1e-6)
    f = scipy.optimize.brentq(lambda f: catch(seen, f) - first, 0, 5)
    seen = older(seen, f if intermediate == "tac" else 0.6 * np.exp(-0.3))
    assert second == pytest.approx(catch(seen, 0.25 * min(ssb(seen) / 4000, 1)), rel=1e-6)


def test_the_limit_on_change_holds_only_above_the_trigger(stock):
    found = run(stock, f"ices_msy:{EXACT},fmsy=0.25,btrigger=4000,max_change=0.01")
    change = np.abs(np.diff(found.tac[:, 0]) / found.tac[:-1, 0])
    is_above = found.biomass[1:, 0] >= 4000
    assert change[is_above].max() == pytest.approx(0.01) and change[~is_above].min() > 0.02


@pytest.mark.parametrize("mp", ["ices_msy:fmsy=2,btrigger=0,blim", "escapement:fcap=2,bescapement"])
def test_the_biomass_that_must_be_left_is_left(stock, mp):
    level = 1.1 * ssb(older(START, 0))
    found = run(stock, f"{mp}={level},{EXACT}")
    assert found.tac[0] == 0 < found.tac[1]
    assert found.biomass[2:] == pytest.approx(level, rel=1e-5)


def test_recruits_that_spawn_can_be_left_out_of_the_escapement(tmp_path):
    stock = mse.load_stock(PAST.folder(tmp_path / "early", QUIET, maturity=1.0))
    for counts, left in (("true", 4000), ("false", 4000 + 1000 * WEIGHT[0])):
        found = run(stock, f"escapement:{EXACT},fcap=2,bescapement=4000,counts_recruits={counts}")
        assert found.biomass[-1] == pytest.approx(left, rel=1e-5)


def test_tier_3_settles_at_40_percent_and_spares_the_sea_lions_prey(stock):
    unfished = run(stock, "no-fishing", years=90).biomass[-1]
    assert run(stock, f"tier3:{EXACT}", 90).biomass[-1] == pytest.approx(0.4 * unfished, rel=1e-4)
    assert ssb(START) < 0.2 * unfished
    assert run(stock, f"tier3:{EXACT},prey_of_sea_lions=true").tac[0] == 0
    assert run(stock, f"tier3:{EXACT}").tac[0] > 0


def test_the_buffer_grows_until_the_next_assessment(stock):
    found = run(stock, f"forty_ten:{EXACT},lag=2,assessment_every=3", years=90)
    f = found.f[-6:, 0]  # Assessments fall in years 0, 3, 6...
    assert f[0] > f[1] > f[2] and f[:3] == pytest.approx(f[3:], rel=1e-4)


@pytest.mark.parametrize("mp", ["ices_msy:blim=3000", "escapement", "tier3", "forty_ten"])
def test_a_future_does_not_depend_on_the_others_where_fishing_comes_before_spawning(tmp_path, mp):
    folder = PAST.folder(tmp_path / "late", QUIET, f_before_spawning=0.6, m_before_spawning=0.6)
    few, many = (run(mse.load_stock(folder), mp, 4, count).tac for count in (3, 40))
    assert np.ptp(few[-1]) > 0 and (few == many[:, :3]).all()


def test_a_model_with_no_ages_says_why_it_cannot():
    with pytest.raises(mse.InputError, match="numbers at age"):
        mse.evaluate(mse.load_stock("plaice-3lno"), ["tier3"])

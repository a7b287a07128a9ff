"""The checks' figures against independent values, and their doubts on data with known faults."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import scipy

from mse_core.doubts import Gravity
from mse_core.fitting.catch_at_age.checks import Checks
from mse_core.fitting.catch_at_age.doubts import findings, fit_doubts
from mse_core.fitting.catch_at_age.fit import Posterior, find_modes
from mse_core.fitting.catch_at_age.model import Model
from mse_core.fitting.catch_at_age.peeling import log_ssb_covariance, peeled
from mse_core.fitting.catch_at_age.profile import scale_profile
from mse_core.fitting.catch_at_age.residuals import Misses, residuals_of
from mse_core.fitting.catch_at_age.search import from_afar, starts
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings
from mse_core.i18n import speaking
from tests.reference.sampled_stocks import invented
from tests.reference.spoiled_stocks import FAULTS

PLAIN = CatchAtAgeSettings(selectivity="logistic", blocks=())


def fitted(data, settings=PLAIN):
    """The modes, and normal draws about the first, which are quicker than the sampler's."""
    best = (modes := find_modes(data, settings))[0]
    draws, root = np.repeat(best.point[:, None], 200, axis=1), np.linalg.cholesky(best.curvature)
    noise = np.random.default_rng(1).standard_normal((len(root), 200))
    draws[best.model.free] += np.linalg.solve(root.T, noise)
    return modes, Posterior(draws, 1.0)


@cache
def sound():
    return fitted(invented(3, years=30, ages=8).data)


def warned(modes, posterior):
    doubts = fit_doubts(modes, posterior)
    return {doubt.code: doubt.gravity for doubt in doubts if doubt.gravity is not Gravity.SLIGHT}


def test_a_peel_is_the_fit_to_the_shorter_data():
    best = sound()[0][0]
    found, gaps = peeled(best), []
    assert [fit.years[-1] for fit in found.fits] == list(range(2024, 2016, -1))
    for fit in found.fits[1:]:
        model = Model(best.model.data.until(fit.years[-1]), best.model.settings)
        afresh = from_afar(model, next(starts(model))).ssb
        np.testing.assert_allclose(fit.ssb, afresh, rtol=0.005)
        gaps.append(afresh[-1] / best.ssb[len(afresh) - 1] - 1)
    assert found.rho["ssb"] == pytest.approx(np.mean(gaps), abs=0.002)


def test_a_survey_that_began_lately_is_peeled_away_whole():
    data = sound()[0][0].model.data
    late = np.where(data.years > 2021, 1, np.nan)
    first = data.surveys[0]
    new = replace(first, name="new", total=first.total * late, at_age=first.at_age * late[:, None])
    found = peeled(find_modes(replace(data, surveys=(*data.surveys, new)), PLAIN)[0])
    assert len(found.fits) == 8


@pytest.mark.slow
def test_chance_is_the_spread_of_revisions_over_stocks_that_the_model_suits():
    peels = [peeled(find_modes(invented(s, 25, 6).data, PLAIN)[0]) for s in range(30)]
    assert np.std([each.drift / each.chance for each in peels]) == pytest.approx(1, abs=0.25)


def test_the_profile_of_a_well_known_scale_is_the_parabola_of_its_variance():
    best = sound()[0][0]
    found, sd = scale_profile(best), np.sqrt(log_ssb_covariance(best).mean())
    assert np.log(found.interval) == pytest.approx([-1.96 * sd, 1.96 * sd], rel=0.15)
    assert found.total.min() == pytest.approx(0, abs=1e-4)
    assert [*found.parts] == ["catches", "catch_ages", "indices", "survey_ages", "assumptions"]


@pytest.mark.parametrize("power", [0.3, 1.5])  # At 2, F meets its ceiling.
def test_a_survey_that_is_made_to_fall_less_favours_a_larger_stock(power):
    data = invented(3, years=30, ages=8, effort=np.linspace(0.2, 2.5, 30)).data
    bent = tuple(replace(s, total=s.total**power, sd=np.full(30, 0.2)) for s in data.surveys)
    found = scale_profile(find_modes(replace(data, surveys=bent), PLAIN)[0])
    assert np.sign(np.log(found.factors[found.parts["indices"].argmin()])) == np.sign(1 - power)


def test_residuals_are_in_the_standard_errors_of_the_data():
    best = sound()[0][0]
    data, (catch, survey, *_others) = best.model.data, residuals_of(best)
    n, f = best.course.numbers[:-1, :, 0], best.course.f[..., 0]
    caught = n * f / (f + data.mortality) * (1 - np.exp(-f - data.mortality))
    fleet = data.fleets[0]
    expected = np.log(fleet.total / (caught * fleet.weight).sum(axis=1)) / 0.05
    np.testing.assert_allclose(catch.total.residuals, expected, atol=1e-6)
    seen, p = (each / each.sum(axis=1, keepdims=True) for each in (fleet.at_age, caught))
    pearson = (seen - p) * np.sqrt(catch.aged[:, None] / (p * (1 - p)))
    np.testing.assert_allclose(catch.shares.residuals[p > 0.01], pearson[p > 0.01], atol=1e-6)
    assert np.array_equal(np.isnan(survey.total.residuals), np.isnan(data.surveys[0].total))


def test_noise_seldom_shows_a_pattern_and_a_trend_has_the_slopes_own_p():
    noise = np.random.default_rng(1).standard_normal((2000, 20))
    assert 0.035 < np.mean([Misses(z, z, z).pattern_p < 0.05 for z in noise]) < 0.06
    z = np.arange(20) / 6 + (-1.0) ** np.arange(20)
    slope = scipy.stats.linregress(np.arange(20), z)
    assert Misses(z, z, z).pattern_p == pytest.approx(2 * slope.pvalue)


def test_sound_stocks_are_seldom_warned_of():
    assert sum(bool(warned(*fitted(FAULTS["sound"](seed)))) for seed in range(10)) <= 2


@pytest.mark.parametrize(
    ("fault", "code", "is_grave"),
    [
        ("unreported 200%", "retrospective_pattern", False),
        ("light fishing", "scale_unknown", True),
        ("noise for surveys", "surveys_not_followed", True),
        ("contradicting survey", "survey_pattern", False),
        ("surveys ended", "surveys_ended", True),
        ("errors understated", "errors_understated", False),
        ("shuffled ages", "ages_not_followed", True),
    ],
)
def test_a_fault_in_the_data_is_named(fault, code, is_grave):
    """In at least two of the first three stocks: no check finds every case."""
    found = [warned(*fitted(FAULTS[fault](seed))).get(code) for seed in range(3)]
    assert sum(each is Gravity.GRAVE if is_grave else bool(each) for each in found) >= 2


def test_a_catch_in_the_wrong_unit_is_named_by_its_year():
    data = sound()[0][0].model.data
    (fleet,), slip = data.fleets, np.where(data.years == 2010, 30, 1)
    spoiled = replace(data, fleets=(replace(fleet, total=fleet.total * slip),))
    doubts = fit_doubts(*fitted(spoiled, PLAIN.with_source("survey_1", sd=0.1, aged=100)))
    assert any(doubt.code == "catch_not_fitted" and "2010" in doubt for doubt in doubts)


def test_a_year_that_took_nearly_every_fish_is_named():
    data = invented(3, years=30, ages=8, effort=np.where(np.arange(30) == 20, 30, 1)).data
    assert any(d.code == "f_at_ceiling" and "2015" in d for d in fit_doubts(*fitted(data)))


def test_old_fish_that_nothing_sees_are_counted():
    data, dome = sound()[0][0].model.data, (0.1, 0.5, 1, 1, 0.5, 0.2, 0.2, 0.2)
    settings = PLAIN
    for source in data.sources:
        settings = settings.with_source(source.name, selectivity=dome)
    checks = Checks(*fitted(data, settings), (2, 4))
    spawners = checks.estimate.course.numbers[-2, :, 0] * (data.maturity * data.stock_weight)[-1]
    unseen = (0.5 * spawners[4] + 0.8 * spawners[5:].sum()) / spawners.sum()
    assert checks.unseen_share == pytest.approx(unseen)
    assert [doubt.code for doubt in findings(checks)["plausible"]] == ["cryptic_biomass"]


@pytest.mark.slow
def test_a_wrong_answer_about_the_plus_group_is_noticed():
    data = sound()[0][0].model.data
    cut = _without_oldest(data, 3)
    assert "plus_group_doubted" not in warned(*fitted(replace(cut, has_plus_group=False)))
    assert "plus_group_doubted" in warned(*fitted(cut))
    assert "plus_group_doubted" in warned(*fitted(replace(data, has_plus_group=False)))


def _without_oldest(data, count):
    """As if those fish had never been counted."""

    def cut(part):
        tables = {n: v for n, v in vars(part).items() if getattr(v, "ndim", 0) == 2}
        return replace(part, **{name: values[:, :-count] for name, values in tables.items()})

    def source(whole):
        mass = whole.at_age * whole.weight
        kept = mass[:, :-count].sum(axis=1) / mass.sum(axis=1)
        return replace(cut(whole), total=whole.total * kept)

    fleets, surveys = (tuple(map(source, each)) for each in (data.fleets, data.surveys))
    return replace(cut(data), ages=data.ages[:-count], fleets=fleets, surveys=surveys)


def test_a_rival_matters_only_if_it_fits_nearly_as_well_and_differs():
    (best, *_others), posterior = sound()
    classes = [at for key, at in best.model.layout.places.items() if key[0] == "year class"]

    def with_rival(factor, worse_by):
        point = best.point.copy()
        point[classes] += np.log(factor)
        return warned([best, replace(best, point=point, cost=best.cost + worse_by)], posterior)

    assert with_rival(1.5, 1) == {"rival_fit": Gravity.MODERATE}
    assert with_rival(0.3, 1) == {"rival_fit": Gravity.GRAVE}
    assert with_rival(1.5, 10) == with_rival(1.05, 1) == {}


def test_chains_that_disagree_are_a_warning_in_the_readers_language():
    modes, posterior = sound()
    (doubt,) = (d for d in fit_doubts(modes, replace(posterior, rhat=1.5)) if "chains" in d.code)
    assert doubt.gravity is Gravity.MODERATE
    with speaking("fr"):
        assert "R-hat vaut 1,50" in doubt.retold()

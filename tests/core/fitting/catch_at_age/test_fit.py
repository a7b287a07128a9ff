from dataclasses import replace

import numpy as np
import pytest

from mse_core.errors import InputError
from mse_core.fitting.catch_at_age.fit import find_modes, sample
from mse_core.fitting.catch_at_age.likelihood import cost_and_slopes
from mse_core.fitting.catch_at_age.model import Model
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings
from tests.reference.sampled_stocks import invented


def fitted(data, **settings):
    return find_modes(data, CatchAtAgeSettings(**settings))[0]


@pytest.mark.slow
def test_final_biomass_is_unbiased_and_its_intervals_hold_the_truth():
    ratios, ranks = [], []
    for stock in map(invented, range(300, 312)):
        estimate = fitted(stock.data)
        drawn = estimate.model.course(sample(estimate).draws).ssb[-1]
        ratios.append(estimate.ssb[-1] / stock.ssb[-1])
        ranks.append((drawn < stock.ssb[-1]).mean())
    assert np.mean(ratios) == pytest.approx(1, abs=0.1)  # Its standard error is 0.04.
    assert (np.abs(np.array(ranks) - 0.5) < 0.45).sum() >= 9
    assert np.std(ranks) > 0.15  # Or the intervals would be needlessly wide.


def precise(data):
    """Errors as small as these must be stated, since the fit never estimates any so small."""
    return {source.name: {"sd": 0.005, "aged": 1e5} for source in data.sources}


def test_precise_data_give_the_true_numbers_and_fishing_rates():
    stock = invented(2, noise=0.03)
    course = fitted(stock.data, sources=precise(stock.data)).course
    assert course.numbers[:-1, :, 0] == pytest.approx(stock.numbers, rel=0.05)
    assert course.f[:, -1, 0] == pytest.approx(stock.f[:, -1], rel=0.03)


def test_a_prior_on_natural_mortality_lets_precise_data_correct_it():
    stock = invented(5, noise=0.03, true_mortality=1.4)
    estimate = fitted(stock.data, mortality_sd=0.5, sources=precise(stock.data))
    assert estimate.course.mortality_factor[0] == pytest.approx(1.4, rel=0.05)


def test_draws_satisfy_the_posteriors_own_identities():
    """By parts, for any density exp(-U): the mean of x dU/dx is 1, for each parameter."""
    estimate = fitted(invented(3).data)
    draws, free = sample(estimate).draws, estimate.model.free
    slopes = cost_and_slopes(estimate.model.problem, np.ascontiguousarray(draws))[1]
    products = ((draws - draws.mean(axis=1, keepdims=True)) * slopes)[free]
    assert products.mean() == pytest.approx(1, abs=0.03)


def test_a_curve_that_never_levels_off_in_the_data_still_has_a_top():
    estimate = fitted(invented(15).data)
    posterior = sample(estimate)
    course = estimate.model.course(posterior.draws)
    assert posterior.rhat < 1.05
    assert (course.slope * course.scale).max() < 10 * estimate.course.numbers[:, 0].mean()


def test_units_change_nothing_but_the_scale():
    data = invented(6).data
    fleets = tuple(replace(fleet, total=fleet.total * 1e6) for fleet in data.fleets)
    surveys = tuple(replace(survey, total=survey.total * 1e-7) for survey in data.surveys)
    rescaled = fitted(replace(data, fleets=fleets, surveys=surveys))
    assert rescaled.ssb == pytest.approx(1e6 * fitted(data).ssb, rel=2e-3)


def test_missing_and_zero_catches_are_bridged():
    effort = np.linspace(0.5, 1.5, 30)
    effort[20] = 1e-9
    stock = invented(7, years=30, effort=effort, noise=0.2)
    fleet = stock.data.fleets[0]
    total, at_age = fleet.total.copy(), fleet.at_age.copy()
    total[[5, 6, 29]], total[20], at_age[[5, 6, 20, 29]] = np.nan, 0, np.nan
    estimate = fitted(replace(stock.data, fleets=(replace(fleet, total=total, at_age=at_age),)))
    assert estimate.ssb == pytest.approx(stock.ssb, rel=0.1)
    assert estimate.course.f[20].max() < 1e-4


def test_a_change_of_selectivity_earns_blocks_and_a_steady_one_does_not():
    data = invented(8, years=40, noise=0.5).data
    fleet = data.fleets[0]
    at_age = fleet.at_age.copy()
    at_age[30:, :2] *= 0.1
    changed = replace(data, fleets=(replace(fleet, at_age=at_age),))
    assert fitted(data).model.settings.source("catch").blocks == ()
    assert fitted(changed).model.settings.source("catch").blocks


def test_a_warm_refit_reaches_the_optimum_of_a_fresh_search():
    data = invented(9).data
    fresh = fitted(data)
    earlier = Model(data.until(data.years[-3]), fresh.model.settings)
    last = earlier.solve(earlier.carried(fresh.model, fresh.point))
    warm = fresh.model.solve(fresh.model.carried(earlier, last.point))
    assert warm.is_settled
    assert warm.ssb == pytest.approx(fresh.ssb, rel=1e-3)


def test_a_survey_may_have_ages_and_no_index():
    stock = invented(1, noise=0.3)
    first, second = stock.data.surveys
    data = replace(stock.data, surveys=(first, replace(second, total=second.total * np.nan)))
    assert fitted(data).ssb == pytest.approx(stock.ssb, rel=0.15)


def test_a_collapse_in_a_survey_counts_in_full_and_a_zero_counts_as_low():
    data = invented(4).data
    survey = data.surveys[0]
    lowest = np.nanmin(survey.total)

    def ending_in(value):
        ended = replace(survey, total=np.append(survey.total[:-1], value))
        return fitted(replace(data, surveys=(ended,)), sources={survey.name: {"sd": 0.3}}).ssb[-1]

    assert ending_in(lowest / 100) < 0.9 * ending_in(lowest / 20)
    assert ending_in(0) < 0.9 * ending_in(lowest)


def without_ages(data):
    fleet = data.fleets[0]
    return replace(data, fleets=(replace(fleet, at_age=fleet.at_age * np.nan),))


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda data: data.until(data.years[5]), "at least 8 years"),
        (lambda data: replace(data, surveys=()), "Catches alone"),
        (lambda data: replace(data, maturity=0 * data.maturity), "no fish spawn"),
        (without_ages, "which fish are caught"),
    ],
)
def test_data_that_cannot_support_a_fit_give_the_reason(spoil, reason):
    with pytest.raises(InputError, match=reason):
        fitted(spoil(invented(0).data))

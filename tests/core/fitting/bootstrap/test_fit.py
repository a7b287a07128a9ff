from dataclasses import replace

import numpy as np
import pytest

from mse_core.errors import InputError
from mse_core.fitting.bootstrap.dynamics import mean_path
from mse_core.fitting.bootstrap.fit import BootstrapFit
from mse_core.importing.uploads import read_files
from mse_core.stocks.series import read_series
from tests.reference.logistic import mean_biomass, simulated_series

NOISY = simulated_series(0.15)


def fit(series=NOISY, seed=1, **settings):
    return BootstrapFit.build({"resamples": 20} | settings).run(series, seed)


def assert_estimates(draws, rel, **expected):
    assert {name: draws.estimate[name] for name in expected} == pytest.approx(expected, rel=rel)


def test_gives_aspics_albacore_result(external):
    path = external / "uploads/aspic/albacore_run7.inp"
    series = read_files([(path.name, path.read_bytes())]).series
    draws = fit(series, msy=(11e3, 9e4), k=(3e5, 1.5e6), first_depletion=0.95)
    assert_estimates(draws, 0.01, msy=34_870, k=1_088_000, b_bmsy=0.911, f_fmsy=0.655)


def test_gives_the_published_redfish_status(external):
    indices = ["cpue", "canada_spring_3ln", "canada_autumn_3ln", "spain_3n"]
    series = read_series(external / "redfish-3ln/series.csv")
    draws = fit(series, msy=21_000, k=(1e5, 6e6), indices=indices)
    assert_estimates(draws, 0.05, b_bmsy=1.40, f_fmsy=0.22)


def test_path_and_its_derivatives_match_plain_python():
    def plain(theta):
        return np.log(mean_biomass(*np.exp(theta), NOISY.catch)) - theta[1]

    theta = np.log([105, 900, 0.8])
    path = mean_path(theta[:, None].copy(), NOISY.catch)[..., 0]
    np.testing.assert_allclose(np.log(path[0]), plain(theta), atol=1e-8)
    slopes = [(plain(theta + step) - plain(theta - step)) / 2e-5 for step in 1e-5 * np.eye(3)]
    np.testing.assert_allclose(path[1:], slopes, rtol=1e-4, atol=1e-5)


def test_recovers_exact_data():
    draws = fit(simulated_series(0))
    assert_estimates(draws, 1e-4, msy=100, k=1000, first_depletion=0.9, **{"q.a": 0.5, "q.b": 3})
    assert not draws.warnings


def test_intervals_cover_the_truth():
    fits = [fit(simulated_series(0.15, n), resamples=100, first_depletion=0.9) for n in range(30)]
    low, high = np.quantile([draws.k[0] for draws in fits], [0.1, 0.9], axis=1)
    assert 19 <= ((low < 1000) & (high > 1000)).sum() <= 28  # 24 are expected.
    assert np.mean([draws.sd for draws in fits]) == pytest.approx(0.15, rel=0.07)


def test_units_do_not_matter():
    scaled = replace(
        NOISY, catch=NOISY.catch * 1000, indices=NOISY.indices | {"a": NOISY.indices["a"] / 7}
    )
    np.testing.assert_allclose(fit(scaled).biomass, 1000 * fit().biomass, rtol=1e-3)


def test_a_seed_repeats_and_fewer_resamples_are_the_first():
    np.testing.assert_array_equal(fit(resamples=10).r, fit().r[:10])
    assert not np.isin(fit(seed=2).r, fit().r).any()


def test_year_limits_and_weights():
    limited = fit(indices={"a": {"first_year": 1990, "last_year": 2015}})
    assert np.isfinite(limited.observed).sum() == 26
    faint = fit(indices={"a": {}, "b": {"weight": 1e-6}})
    assert faint.estimate["k"] == pytest.approx(fit(indices=["a"]).estimate["k"], rel=1e-3)
    assert faint.estimate["k"] != pytest.approx(fit().estimate["k"], rel=1e-3)


def test_warns_at_a_bound():
    draws = fit(k=(2000, 5000))
    assert draws.estimate["k"] == pytest.approx(2000)
    assert any(warning.startswith("K is at a bound:") for warning in draws.warnings)


@pytest.mark.parametrize("seed", range(3))
def test_an_index_of_pure_noise_is_doubted(seed):
    noise = np.random.default_rng(seed).lognormal(0, 0.2, 40)
    assert "flat line" in " ".join(fit(replace(NOISY, indices={"a": noise})).warnings)


@pytest.mark.parametrize(
    ("index", "cause"),
    [
        (np.ones(40), "never changes"),
        (np.r_[3, 2, 1, [np.nan] * 37], "cover 3 years"),
        (np.full(40, np.nan), "has 0 values"),
        (np.arange(40.0) - 1, "0 or more in 1980"),
    ],
)
def test_refuses_data_that_cannot_support_a_fit(index, cause):
    with pytest.raises(InputError, match=cause):
        fit(replace(NOISY, indices={"a": index}))


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"msy": (1, 2), "k": (100, 200)}, "could supply"),
        ({"k": (5, 1)}, "lower first"),
        ({"indices": ["c"]}, "Unknown index"),
    ],
)
def test_refuses_impossible_settings(settings, cause):
    with pytest.raises(InputError, match=cause):
        fit(**settings)

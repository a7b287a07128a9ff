import numpy as np
import pytest
from scipy.stats import multivariate_normal, truncnorm

from mse_core.fitting.tempering import Particles, temper


def sampled(model, parameters):
    random = np.random.default_rng(3)
    prior = model(random.standard_normal((parameters, 2000)), None)
    return temper(model, prior, 2, random)


def test_a_linear_model_gives_the_exact_posterior_and_evidence():
    random = np.random.default_rng(1)
    design = 2 * random.standard_normal((12, 20))
    data = design @ random.standard_normal(20) + random.standard_normal(12)

    def model(z, _guess):
        residuals = data[:, None] - design @ z
        return Particles(z, -np.square(residuals).sum(axis=0) / 2, residuals, np.ones(z.shape[1]))

    found = sampled(model, 20)
    covariance = np.linalg.inv(np.eye(20) + design.T @ design)
    assert found.particles.z.mean(axis=1) == pytest.approx(covariance @ design.T @ data, abs=0.1)
    assert found.particles.z.std(axis=1) == pytest.approx(np.sqrt(np.diag(covariance)), rel=0.1)
    marginal = multivariate_normal(cov=np.eye(12) + design @ design.T).logpdf(data)
    assert found.log_evidence == pytest.approx(marginal + 6 * np.log(2 * np.pi), abs=0.5)
    assert found.distinct > 1000


def test_no_draw_lies_where_the_model_has_no_solution():
    def model(z, _guess):
        return Particles(z, np.where(z[0] > 1, 0, -np.inf), 0 * z, np.ones(z.shape[1]))

    found = sampled(model, 2)
    assert found.particles.z[0].min() > 1
    assert found.particles.z[0].mean() == pytest.approx(truncnorm(1, np.inf).mean(), abs=0.05)
    assert found.log_evidence == 0


def test_a_population_that_cannot_mix_is_worth_few_draws():
    def model(z, _guess):
        return Particles(z, 1e4 * np.sin(1e6 * z).sum(axis=0), 0 * z, np.ones(z.shape[1]))

    assert sampled(model, 4).distinct < 100

"""Data simulated from a fit's own priors, so that its intervals should cover the truth."""

import numpy as np

from mse_core.fitting.bayesian.fit import BayesianFit
from mse_core.fitting.bayesian.settings import IndexFit
from mse_core.fitting.priors import lognormal, uniform
from mse_core.stocks.series import Series
from tests.reference.production import surplus

YEARS = np.arange(2001, 2017)
CATCH = np.interp(YEARS, [2001, 2007, 2009, 2016], [40, 130, 40, 20])

ONE_AREA = BayesianFit(
    r=lognormal(0.3, 0.3),
    k=lognormal(1000, 0.2),
    shape=lognormal(1.6, 0.3),
    first_depletion=uniform(0.6, 1),
    process_sd=uniform(0.01, 0.15),
    q=lognormal(0.5, 0.5),
    sd=uniform(0.05, 0.3),
    indices={"a": IndexFit()},
)
TWO_AREAS = ONE_AREA.changed(
    {
        "r": None,
        "msy": lognormal(90, 0.25),
        "k": lognormal(600, 0.2),
        "shape": 2,
        "areas": ("north", "south"),
        "indices": {
            "a": IndexFit(),
            "n": IndexFit(area="north"),
            "s": IndexFit(area="south", same_q_as="n", same_sd_as="n"),
        },
    }
)


def simulate(fit, seed):
    """A series, and the true values behind it. Index "a" has yearly standard errors."""
    rng = np.random.default_rng([seed, 99])
    priors = fit.priors(tuple(fit.indices))
    truth = {name: float(prior.quantile(rng.random())) for name, prior in priors.items()}
    k, p = (
        np.array([v for n, v in truth.items() if n.split(".")[0] == kind])
        for kind in ("k", "first_depletion")
    )
    n = truth["shape"]
    bmsy = k.sum() * n ** (-1 / (n - 1))
    r = truth.get("r") or truth["msy"] * n / bmsy
    shares = np.array([0.6, 0.4] if fit.areas else [1.0])
    biomass = []
    for catch in CATCH:
        p = p * np.exp(rng.normal(0, truth["process_sd"]))
        biomass.append(p * k)
        p = np.maximum(p + surplus(p, r, n) - catch * shares / k, 1e-4)
    biomass = np.array(biomass)
    errors, indices = {"a": rng.uniform(0.02, 0.15, len(YEARS))}, {}
    for name, index in fit.indices.items():
        seen = biomass[:, fit.areas.index(index.area)] if index.area else biomass.sum(axis=1)
        sd = np.hypot(truth[f"sd.{fit.owner('sd', name)}"], errors.get(name, 0 * YEARS))
        indices[name] = truth[f"q.{fit.owner('q', name)}"] * seen * np.exp(rng.normal(0, sd))
    by_area = {area: CATCH * shares[at] for at, area in enumerate(fit.areas)}
    truth = {name: value for name, value in truth.items() if not priors[name].is_fixed}
    truth |= {"r": r, "b_bmsy": biomass[-1].sum() / bmsy}
    return Series(YEARS, CATCH, indices, errors, by_area), truth


def ranks(fit, seeds):
    """For each parameter, where the truth fell in its posterior: uniform, if the fit is right."""
    found = {}
    for seed in seeds:
        series, truth = simulate(fit, seed)
        values = fit.run(series, seed).parameters()
        for name, value in truth.items():
            found.setdefault(name, []).append(np.mean(values[name] < value))
    return {name: np.array(shares) for name, shares in found.items()}


def coverage(shares, level):
    return np.mean(np.abs(np.asarray(shares) - 0.5) < level / 2)

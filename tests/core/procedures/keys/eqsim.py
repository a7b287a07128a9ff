"""EqSim's fits and reference points for saithe, whose recruits are of age 3."""

import numpy as np
import scipy

from mse_core.decisions.reference.futures import Past, resampled
from mse_core.decisions.reference.long_run import long_run
from mse_core.decisions.reference.method import Method
from mse_core.decisions.reference.points import advice_error, rates_up_to
from mse_core.models.age.life import life_of, with_detail
from mse_core.models.age.profile import RecruitPoints
from mse_core.models.age.resampling import fit_curves
from mse_core.models.noise import Noise
from tests.core.procedures.keys.answering import answers

CURVES = {"ricker": "ricker", "segreg": "hockey_stick", "bevholt": "beverton_holt"}


@answers("eqsim_fit")
def fits(case):
    pairs = case.table().ssb.to_numpy(), case.table().recruits.to_numpy()
    found = {}
    for name, curve in CURVES.items():
        fit = fit_curves(*pairs, [curve])
        likelihood = scipy.stats.norm.logpdf(fit.residuals(*pairs), 0, fit.sd).sum()
        figures = {"a": fit.slope, "b": 1 / fit.scale, "plateau": fit.slope * fit.scale}
        figures |= {"sigma": fit.sd, "loglik": likelihood}
        found |= {f"{name}_{key}": value.item() for key, value in figures.items()}
    return found


@answers("eqsim")
def points(case):
    asked, pairs = case.settings, case.table(0)
    table = case.table(1).pivot(index="year", columns="age").loc[slice(*asked["years"])]
    fbar = table.f.loc[:, slice(*asked["fbar_ages"])].mean(axis=1)
    columns = table.m, table.f.div(fbar, axis=0), table.catch_weight
    arrays = [v.to_numpy()[..., None] for v in (*columns, table.maturity * table.stock_weight)]
    past = Past(
        life_of(*arrays),
        with_detail(life_of(*(values.mean(axis=0) for values in arrays))),
        RecruitPoints(*(pairs[name].to_numpy() for name in ("ssb_year", "ssb", "recruits"))),
        lag=int(table.f.columns[0]),
    )
    method = Method(
        curves=[CURVES[name] for name in asked["models"]],
        **{name: asked[name] for name in ("fcv", "fphi")},
    )
    noise = Noise(1, 0, asked["resamples"], asked["resamples"])
    futures = resampled(past, method, noise)[0]
    rates, blim = rates_up_to(asked["f_grid"][1]), np.array([asked["blim"]])
    trigger = np.array([asked["btrigger"]]) if asked["btrigger"] else None
    scan = long_run(futures, rates, blim, advice_error(method, noise), trigger)
    return {"fp05": scan.f_at_risk(0.05), "f50": scan.f_at_risk(0.5), "fmsy": scan.best_rates()[1]}

"""Invented stocks, fitted once for all the tests of this OM."""

import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from mse_core.decisions.study import Study
from mse_core.fitting.catch_at_age.data import Fleet
from mse_core.models.choose import choose_model
from mse_core.models.ensemble import RunSize
from tests.reference.sampled_folders import stock_of
from tests.reference.sampled_stocks import invented

_ROOT = tempfile.TemporaryDirectory()
TRUTH = invented(4, years=25, ages=6)


def _intricate(data):
    """Two fleets, one of which discards, spawning in spring, and a last year with only surveys."""
    (whole,), every = data.fleets, np.ones(data.mortality.shape)
    young, landed = np.linspace(0.8, 0.1, len(data.ages)), np.linspace(0.3, 1, len(data.ages))

    def part(name, share, **more):
        at_age = whole.at_age * share
        usual = np.nanmean(whole.at_age, axis=0) * whole.weight
        total = whole.total * (usual * share).sum(axis=1) / usual.sum(axis=1)
        total[-1] = at_age[-1] = np.nan
        return Fleet(name, total, whole.weight, at_age, whole.sd, **more)

    weights = {"landings_weight": 1.2 * whole.weight, "discards_weight": 0.7 * whole.weight}
    fleets = part("lines", 1 - young), part("trawls", young, landed=landed * every, **weights)
    return replace(data, fleets=fleets, f_before=0.3 * every, m_before=0.4 * every)


_KINDS = {
    "plain": (TRUTH.data, {}),
    "intricate": (
        _intricate(TRUTH.data),
        {
            "mortality_sd": 0.05,
            "recruitment": "ricker",
            "blocks": [2020],
            "selectivity": "logistic",
        },
    ),
    "curveless": (replace(TRUTH.data, has_plus_group=False), {"recruitment": "none"}),
}
KINDS = list(_KINDS)


def unfitted(kind, folder):
    data, fit = _KINDS[kind]
    return stock_of(data, folder, oms={"base": {"kind": "catch_at_age", "fit": fit}})


@cache
def fitted(kind):
    stock = unfitted(kind, Path(_ROOT.name) / kind)
    choose_model(stock, "base").fit_and_store(stock)
    return stock


def study(kind, om="base", replicates=40, years=6):
    return Study.of(fitted(kind), [om], RunSize(replicates=replicates, years=years))

"""The bundled stocks, against the papers that each stock.toml credits."""

import shutil

import numpy as np
import pytest

import mse_core as mse
from mse_core.fitting.checks import convergence
from scripts.published_values import VALUES, draws_of, figure
from tests.core.models.age.helpers import copy_of


@pytest.mark.slow
@pytest.mark.parametrize("value", VALUES, ids=lambda v: f"{v.stock}/{v.case}/{v.figure}")
def test_ours_is_within_the_tolerance(value):
    assert value.ours() == pytest.approx(value.published, abs=value.margin)


def test_better_data_allow_more_catch_at_the_same_risk():
    constant, lengths, index = (value.ours() for value in VALUES if " where " in value.figure)
    assert constant < lengths < index


def test_sole_in_hindsight_comes_close_with_yearly_weights(external, tmp_path):
    folder = copy_of("sole-north-sea", tmp_path)
    for kind in ("stock", "catch"):
        source = external / "weights" / f"sole-north-sea_{kind}.csv"
        shutil.copyfile(source, folder / f"{kind}_weights.csv")
    case = str(folder), "hindsight", "slope-forecast"
    assert figure(*case, "mean_tac") == pytest.approx(20_722, rel=0.04)
    assert figure(*case, "final_b_btarget") == pytest.approx(1.96, rel=0.15)


@pytest.mark.parametrize("stock", ["plaice-3lno", "plaice-3ps", "plaice-2j3k", "redfish-3ln"])
def test_every_bundled_fit_converged(stock):
    for om in mse.load_stock(stock).manifest.oms:
        assert convergence(draws_of(stock, om)).warning == "", om


def test_the_growth_of_labrador_plaice_follows_its_prior():
    low, base, high = (
        np.median(draws_of("plaice-2j3k", om).r) for om in ("low-r", "base", "high-r")
    )
    assert 2 * low < base < high / 2

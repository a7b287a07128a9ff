"""The bundled fits and their projections, against the papers that each stock.toml credits."""

import numpy as np
import pytest

import mse_core as mse
from mse_core.fitting.checks import convergence
from mse_core.fitting.report import fit_summary
from mse_core.models.choose import choose_model

# Stock, OM, parameter, published median (or best fit), relative tolerance.
PARAMETERS = [
    ("plaice-3lno", "base", "r", 0.163, 0.1),
    ("plaice-3lno", "base", "k", 878, 0.1),
    ("plaice-3lno", "base", "process_sd", 0.129, 0.2),
    ("plaice-3lno", "base", "q.canada_fall", 6.84, 0.1),
    ("plaice-3lno", "base", "q.canada_spring", 4.29, 0.1),
    ("plaice-3lno", "base", "sd.canada_fall", 0.104, 0.1),
    ("plaice-3lno", "base", "sd.canada_spring", 0.245, 0.1),
    ("plaice-3lno", "base", "sd.eu", 0.470, 0.1),
    ("plaice-3ps", "base", "r", 0.138, 0.1),
    ("plaice-3ps", "base", "k", 101.4, 0.1),
    ("plaice-3ps", "base", "msy", 3.58, 0.1),
    ("plaice-3ps", "base", "f_fmsy", 0.64, 0.1),
    ("plaice-3ps", "base", "b_bmsy", 0.2, 0.1),  # "About half of Blim."
    ("plaice-2j3k", "base", "r", 0.054, 0.1),
    ("plaice-2j3k", "base", "k", 148, 0.1),
    ("plaice-2j3k", "base", "msy", 2.11, 0.1),
    ("redfish-3ln", "aspic-2014", "b_bmsy", 1.40, 0.05),
    ("redfish-3ln", "aspic-2014", "f_fmsy", 0.22, 0.05),
]
# Grand Bank plaice: P(B > Blim) in 2020 and 2030, P(B > Bmsy) in 2030, total TAC, and AAV.
PROJECTIONS = {"cst": (0.321, 0.725, 0.242, 59.44, 0), "AvgI": (0.390, 0.822, 0.301, 29.69, 0.152)}
FITTED = ("plaice-3lno", "plaice-3ps", "plaice-2j3k", "redfish-3ln")


def draws_of(stock_id, om):
    stock = mse.load_stock(stock_id)
    return choose_model(stock, om).stored_fit(stock).draws


@pytest.mark.parametrize(("stock", "om", "name", "published", "tolerance"), PARAMETERS)
def test_parameters(stock, om, name, published, tolerance):
    ours = fit_summary(draws_of(stock, om))["parameters"][name]["estimate"]
    assert ours == pytest.approx(published, rel=tolerance)


def test_the_status_of_3ps_plaice():
    values = draws_of("plaice-3ps", "base").parameters()
    assert np.mean(values["b_bmsy"] < 0.4) == pytest.approx(0.94, abs=0.04)
    assert np.mean(values["f_fmsy"] > 1) == pytest.approx(0.2, abs=0.04)


@pytest.mark.parametrize("mp", PROJECTIONS)
def test_grand_bank_projections(mp):
    evaluation = mse.evaluate(mse.load_stock("plaice-3lno"), [mp], ["base"])
    status, metrics = (
        evaluation.trajectories().groupby("year").b_bmsy,
        evaluation.results[0].metrics,
    )
    blim_2020, blim_2030, bmsy_2030, total_tac, aav = PROJECTIONS[mp]
    assert (status.get_group(2020) > 0.3).mean() == pytest.approx(blim_2020, abs=0.05)
    assert (status.get_group(2030) > 0.3).mean() == pytest.approx(blim_2030, abs=0.08)
    assert (status.get_group(2030) > 1).mean() == pytest.approx(bmsy_2030, abs=0.05)
    assert metrics["total_tac"]["median"] == pytest.approx(total_tac, rel=0.12)
    assert metrics["aav_ongoing"]["median"] == pytest.approx(aav, abs=0.01)


@pytest.mark.parametrize("stock", FITTED)
def test_every_bundled_fit_converged(stock):
    for om in mse.load_stock(stock).manifest.oms:
        assert convergence(draws_of(stock, om)).warning == "", om


def test_the_growth_of_labrador_plaice_follows_its_prior():
    low, base, high = (
        np.median(draws_of("plaice-2j3k", om).r) for om in ("low-r", "base", "high-r")
    )
    assert 2 * low < base < high / 2

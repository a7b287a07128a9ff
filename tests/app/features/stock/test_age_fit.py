"""The Stock page and `mse check` show the checks of a catch-at-age fit, whatever its data."""

import json
from dataclasses import replace

import numpy as np
import pytest
from plotly.io.json import to_json_plotly

from mse_app.cli.fit_checks import print_fit_checks
from mse_app.features.stock import fit
from mse_app.features.stock.shown import Shown
from mse_app.scenario.query import Query
from mse_app.ui.page import View
from mse_core import importing
from mse_core.decisions.checking import check
from mse_core.importing.folder import read_folder
from mse_core.models.choose import choose_model
from mse_core.progress import silent
from tests.reference.sampled_folders import stock_of
from tests.reference.sampled_stocks import invented

pytestmark = pytest.mark.slow


@pytest.fixture
def added(make_app, tmp_path):
    make_app()

    def add(data, **settings):
        oms = {"base": {"kind": "catch_at_age", "fit": settings}}
        stock = importing.add_stock(read_folder(stock_of(data, tmp_path / "a", oms=oms).folder))
        choose_model(stock, "base").fit_and_store(stock)
        return stock

    return add


def page_of(stock, more=""):
    view = View(Query.parse(f"stock={stock.id}&topic=fit{more}"), silent)
    shown = Shown.of(view.scenario)
    layout = json.loads(to_json_plotly(fit.layout(view, shown)))
    return view, layout, {k: to_json_plotly(v) for k, v in next(fit.draw(view, shown)).items()}


def test_unreported_catch_opens_the_peel_and_is_in_the_commands_summary(added, capsys):
    stock = added(invented(4, unreported=1.5).data)
    _view, layout, slots = page_of(stock)
    summary = check(stock).to_dict()["fit_checks"]
    rho = summary["retrospective"]["rho"]["ssb"]
    assert rho > 0.2 and not summary["claims"]["retrospective"]["passed"]
    assert f"rho is {rho:.2f}" in slots["age-fit-peels"]
    assert summary["verdict"] in str(layout[0]) and "passes" not in summary["verdict"]
    (opened,) = (fold for fold in layout[-1]["props"]["children"] if fold["props"]["open"])
    assert "a retrospective pattern" in str(opened)
    print_fit_checks(summary)
    assert f"rho is {rho:.2f}" in capsys.readouterr().out


def test_ragged_data_are_all_drawn(added):
    data = invented(1, years=12, ages=6).data
    (fleet,), survey, none = data.fleets, data.surveys[0], np.full(data.mortality.shape, np.nan)
    late = np.where(data.years > 2020, 0.1, 0) * fleet.total
    fleets = (
        replace(fleet, name="trawl", total=np.where(data.years == 2024, np.nan, fleet.total)),
        replace(fleet, name="lines", total=late, at_age=none),
    )
    once = np.where(data.years == 2023, 5.0, np.nan)
    surveys = (
        replace(survey, plus_age=data.ages[3]),
        replace(survey, name="once", total=once, at_age=none),
    )
    stock = added(replace(data, fleets=fleets, surveys=surveys), recruitment="none")
    view, _layout, slots = page_of(stock, "&ages_in=nothing")
    assert "trawl" in view.problems["ages_in"]
    assert all(name in slots["age-fit-totals"] for name in ("trawl", "lines", "once"))
    assert "Steepness" not in slots["age-fit-assumed"]
    assert page_of(stock, "&ages_in=survey_1")[2]["age-fit-ages"] != slots["age-fit-ages"]

"""Figures and sentences that several pages, commands and reports must tell alike."""

import pytest

import mse_core as mse
from mse_app.results import comparisons, stock_status, summaries
from mse_app.results.frontiers import Family
from mse_core import importing
from mse_core.decisions.scoring.objectives import parse_objective
from mse_core.decisions.study import Study
from mse_core.importing.folder import read_folder
from mse_core.models.ensemble import RunSize
from mse_core.procedures.registry import choose_procedure
from mse_core.progress import silent
from tests.app.client import at_the_machine, words
from tests.core.models.assessment.test_candour import stored

SMALL = RunSize(replicates=20, years=5)


@pytest.fixture
def assessed(tmp_path, make_app):
    (folder := tmp_path / "stock").mkdir()
    stored(folder)
    with make_app().server.app_context():
        yield mse.load_stock(folder)


@pytest.mark.parametrize(
    ("objective", "value", "shown"),
    [
        ("risk1<0.1", 0.096, "9.6%"),
        ("risk1<0.1", 0.102, "10%"),
        ("aav<=0.15", 0.1504, "15.04%"),
        ("mean_catch.median>=1900", 1896.02, "1,896"),
        ("mean_catch.median>=1900", 1903, "1,900"),
    ],
)
def test_a_figure_reads_as_it_is_judged(objective, value, shown):
    assert parse_objective(objective).show(value) == shown


def test_fleets_catch_on_the_page_what_they_catch_in_a_command(assessed):
    study = Study.of(assessed, ["forecast"], SMALL)
    shown = comparisons.fleet_catches(study, study.procedure("constant_catch"), silent)
    (result,) = mse.evaluate(
        assessed, ["constant_catch"], ["forecast"], replicates=20, years=5
    ).results
    assert len(shown) == 2 and shown == result.fleet_catches


def test_only_a_stock_with_fleets_has_their_table(make_app, tmp_path):
    (folder := tmp_path / "stock").mkdir()
    stored(folder)
    client = at_the_machine(make_app())
    added = importing.add_stock(read_folder(folder))
    for stock, has_fleets in ((added.id, True), ("plaice-3lno", False)):
        shown = words(client.draw("/compare", f"stock={stock}&replicates=20&compare.topic=fleets"))
        assert ("Catch by fleet" in shown, '"children": "line"' in shown) == (
            has_fleets,
            has_fleets,
        )


def test_a_forecast_does_not_call_todays_stock_a_target(assessed):
    assert summaries.past(Study.of(assessed, ["forecast"], SMALL)).target is None
    assert "btarget" not in stock_status.of(assessed, "forecast").reference
    assert summaries.past(Study.of(mse.load_stock("sole-north-sea"), None, SMALL)).target


def test_a_note_that_holds_for_one_model_names_it(assessed):
    study = Study.of(assessed, ["forecast", "forecast:numbers_cv=0.5"], SMALL)
    alone = [set(summaries.past(study.alone(om)).notes) for om in study.pooled]
    pooled = set(summaries.past(study).notes)
    assert alone[0] != alone[1] and pooled & (alone[0] | alone[1]) == alone[0] & alone[1]
    assert len(pooled) == len(alone[0] | alone[1])


def test_a_tuned_rule_that_replaces_its_original_keeps_its_name():
    spec = "index_slope:name=Ours"
    family = Family(spec, choose_procedure(mse.load_stock("generic"), spec), ("gain",))
    assert "name=Ours" in family.variant({"gain": 2}, replaces=True)
    assert "name=" not in family.variant({"gain": 2})


def test_a_search_says_when_its_setting_changes_nothing():
    stock, size = mse.load_stock("plaice-3lno"), {"replicates": 20, "years": 5}

    def codes(vary):
        tuned = mse.tune(stock, "SlpI", vary=vary, until="p_collapse<0.05", **size)
        swept = mse.frontier(stock, ["SlpI"], vary=[vary], points=4, **size)
        return ["setting_unused" in [d.code for d in found.warnings] for found in (tuned, swept)]

    assert codes("missing_cut") == [True, True] and codes("gain") == [False, False]


def test_this_years_survey_is_doubted_if_nobody_said_when_it_is_made():
    stock = mse.load_stock("sole-north-sea")
    for lag in (0, 1):
        found = mse.evaluate(stock, [f"index_slope:lag={lag}"], replicates=10, years=3)
        assert ("survey_untimed" in [doubt.code for doubt in found.warnings]) == (lag == 0)

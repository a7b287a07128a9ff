"""A new assessment, or an edit, keeps what was agreed and the models that the user built."""

from dataclasses import replace

import pytest

import mse_core as mse
from mse_core import importing
from mse_core.importing.own_models import Use, with_model
from mse_core.models.choose import choose_model, default_models
from tests.core.importing.formats.assessments import invented
from tests.core.tables.r.writer import rdata

FIT = invented.sam(invented.truth(survival_sd=0.1))


def stock_of(folder, files):
    return mse.load_stock(importing.write_folder(folder, files).folder)


def drafted(earlier=None, **objects):
    reading = importing.read_files([("dab.RData", rdata(fit=FIT, **objects))])
    choices = importing.suggest(reading)
    choices = importing.following(earlier, reading, choices) if earlier else choices
    return importing.draft_stock(reading, choices, earlier)


@pytest.fixture
def earlier(tmp_path):
    first = stock_of(tmp_path / "first", drafted(points=invented.flpar(Blim=2000, Fmsy=0.3)).files)
    rival = with_model(first, "forecast:productivity=0.8", Use("Poor", "reference", 3))[1]
    return stock_of(tmp_path / "second", rival)


def stated(stock):
    points = choose_model(stock, "forecast").stated_points(stock)
    return points["blim"], points["fmsy"]


def test_a_new_assessment_keeps_the_points_that_it_lacks_and_the_users_models(earlier, tmp_path):
    draft = drafted(earlier)
    stock = stock_of(tmp_path / "next", draft.files)
    assert stated(stock) == (2000, 0.3)
    assert default_models(stock) == ["forecast", "poor"] and stock.manifest.oms["poor"].weight == 3
    assert 'Kept from the earlier version: Blim 2,000; Fmsy 0.300; "Poor".' in draft.notes
    assert not any("no limit (Blim)" in note for note in draft.notes)


def test_the_new_files_own_points_come_first(earlier, tmp_path):
    files = drafted(earlier, points=invented.flpar(Blim=2500)).files
    assert stated(stock_of(tmp_path / "next", files)) == (2500, 0.3)


def test_flim_and_fpa_are_kept_from_version_to_version_until_the_files_state_theirs(tmp_path):
    stock = stock_of(tmp_path / "1", drafted(points=invented.flpar(Flim=0.6, Fpa=0.45)).files)
    draft = drafted(stock)
    assert "Kept from the earlier version: Flim 0.600; Fpa 0.450." in draft.notes
    stock = stock_of(tmp_path / "2", draft.files)
    stock = stock_of(tmp_path / "3", drafted(stock, points=invented.flpar(Fpa=0.4)).files)
    points = choose_model(stock, "forecast").stated_points(stock)
    assert (points["flim"], points["fpa"]) == (0.6, 0.4)


def test_rates_are_not_kept_when_mean_f_is_over_other_ages(tmp_path):
    points = invented.flpar(Blim=2000, Fmsy=0.3, Flim=0.6, Fpa=0.45)
    stock = stock_of(tmp_path / "first", drafted(points=points).files)
    reading = importing.read_files([("dab.RData", rdata(fit=FIT))])
    ((name, run),) = reading.accepted.items()
    reading.accepted[name] = replace(run, fbar_ages=(run.fbar_ages[0] + 1, run.fbar_ages[1]))
    choices = importing.following(stock, reading, importing.suggest(reading))
    notes = importing.draft_stock(reading, choices, stock).notes
    assert "Kept from the earlier version: Blim 2,000." in notes


def test_another_blim_reaches_the_users_models(earlier, tmp_path):
    stock = stock_of(tmp_path / "next", importing.with_choices(earlier, {"breakpoint": 1500}))
    assert [choose_model(stock, om).blim for om in default_models(stock)] == [1500, 1500]


def test_a_stock_with_no_ages_keeps_what_was_said_of_it(tmp_path):
    rows = "".join(f"{2000 + n},{50 + n},{9 - n / 4}\n" for n in range(12))
    reading = importing.read_files([("bream.csv", f"year,catch,survey\n{rows}".encode())])
    said = {"route": "life_history", "resilience": "high", "depletion": "heavy", "unit": "kt"}
    said |= {"blim": 0.3, "life_history": {"m": 0.8}}
    choices = importing.suggest(reading).changed(said)
    earlier = stock_of(tmp_path / "first", importing.draft_stock(reading, choices).files)
    kept = importing.following(earlier, reading, importing.suggest(reading))
    assert {name: getattr(kept, name) for name in said} == said

"""Advice under rules that read an assessment: typed, from a file, or the stock's own."""

import json

import numpy as np
import pytest

import mse_core as mse
from mse_app import adoption
from tests.app.adoption.members import page
from tests.app.client import at_the_machine
from tests.core.models.assessment.invented import Invented
from tests.core.procedures.test_forecasting import PAST, QUIET, START, catch, older, run, ssb

FIGURES = {"biomass": 90, "bmsy": 150, "fmsy": 0.2}
MSY = "ices_msy:fmsy=0.25,btrigger=4000"


def advise(stock, mp, **options):
    stock = mse.load_stock(stock) if isinstance(stock, str) else stock
    return mse.advise(stock, mp, replicates=10, **options)


@pytest.fixture(scope="module")
def stock(tmp_path_factory):
    return mse.load_stock(PAST.folder(tmp_path_factory.mktemp("invented") / "stock", QUIET))


@pytest.fixture(scope="module")
def newer(tmp_path_factory):
    """The files of an assessment that finds less fishing, and its numbers at the start of 2021."""
    folder, found = tmp_path_factory.mktemp("newer"), Invented(f=0.2)
    for name, text in found.sam_files().items():
        (folder / name).write_text(text)
    return folder, older(found.numbers[-1], 0.2)


@pytest.mark.parametrize(
    ("mp", "figures", "tac"),
    [
        ("hockey_stick", FIGURES, 0.5 * 0.2 * 90),
        ("hockey_stick:assessment=fitted", "biomass=90,bmsy=150,fmsy=0.2", 9),
        ("hockey_stick", FIGURES | {"biomass": 0}, 0),
        ("curve:indicator=b_bmsy,at=0.4+1,gives=0+6", FIGURES, 2),
        ("curve:indicator=depletion,at=0+1,gives=0+10", {"biomass": 90, "unfished": 300}, 3),
    ],
)
def test_typed_figures_set_the_tac(mp, figures, tac):
    advice = advise("plaice-3lno", mp, assessed=figures)
    assert advice.tac == pytest.approx(tac) and not advice.options and not advice.exceptional


def test_the_working_shows_each_formula_with_its_numbers(command):
    typed = "--mp", "hockey_stick", "--assessed", "biomass=90,bmsy=150,fmsy=0.2"
    printed = command("advise", "plaice-3lno", *typed, "--replicates", 10).out
    assert "B/Bmsy = biomass ÷ Bmsy = 90 ÷ 150 = 0.6." in printed
    assert "TAC = fishing rate × biomass = 0.1 × 90 = 9." in printed


@pytest.mark.parametrize("mp", ["ices_msy", "escapement", "tier3", "forty_ten", "hockey_stick"])
def test_the_stocks_own_assessment_gives_the_first_tac_of_a_run_with_no_error(stock, mp):
    first = run(stock, f"{mp}:assessment_sd=0", years=1).tac.item()
    assert advise(stock, mp).tac == pytest.approx(first, rel=1e-6) and first > 0


def test_catch_options_come_from_the_same_forecast(stock):
    options = {option.basis: option for option in advise(stock, f"{MSY}0").options}
    assert options["F = Fmsy"].catch == pytest.approx(catch(START, 0.25))
    assert options["No fishing"].ssb_after == pytest.approx(ssb(older(START, 0)))
    assert options["The last TAC again"].catch == pytest.approx(PAST.catch[-1])
    assert options["Leave Blim in 2022"].ssb_after == pytest.approx(500)
    assert "Leave Btrigger in 2022" not in options  # No fishing at all would leave less.


def test_a_new_file_sets_the_tac_after_its_intermediate_year(stock, newer, command):
    folder, numbers = newer
    last = catch(numbers, 0.4)
    asked = "advise", stock.folder, "--mp", MSY, "--assessed", folder, "--replicates", 10
    advice = json.loads(command(*asked, "--last-tac", last, "--json").out)
    assert advice["year"] == 2022
    assert advice["tac"] == pytest.approx(catch(older(numbers, 0.4), 0.25), rel=1e-5)
    assert "depends on the one before" in command(*asked, status=2).err


def test_an_old_assessment_is_carried_forward_only_when_asked(stock):
    data = {"year": [2021, 2022], "catch": [catch(START, 0.1), catch(older(START, 0.1), 0.2)]}
    with pytest.raises(mse.InputError, match="ends before 2021"):
        advise(stock, f"{MSY},lag=1", data=data)
    advice = advise(stock, f"{MSY},lag=1", data=data, assessed="own")
    assert advice.tac == pytest.approx(catch(older(older(START, 0.1), 0.2), 0.25), rel=1e-5)
    assert "assessment_old" in {doubt.code for doubt in advice.warnings}


@pytest.mark.parametrize(
    ("name", "mp", "assessed", "words"),
    [
        ("plaice-3lno", "hockey_stick", {"biomass": 9}, "also needs the assessed bmsy"),
        ("plaice-3lno", "hockey_stick", {"biomas": 9}, "biomass"),
        ("plaice-3lno", "hockey_stick", FIGURES | {"bmsy": 0}, "above 0"),
        ("plaice-3lno", "hockey_stick", FIGURES | {"biomass": np.nan}, "from 0 up"),
        ("plaice-3lno", "hockey_stick", "no-such-file.rds", "not an assessment"),
        ("plaice-3lno", "SlpI", FIGURES, "reads no assessment"),
        ("generic", "hockey_stick", None, "no assessment of its own"),
        ("plaice-3lno", "ices_msy", None, "numbers at age"),
        ("sole-north-sea", "tier3", FIGURES, "numbers at age"),
    ],
)
def test_what_cannot_serve_is_refused(name, mp, assessed, words):
    with pytest.raises(mse.InputError, match=words):
        advise(name, mp, assessed=assessed)


def test_another_stocks_assessment_is_refused(newer):
    with pytest.raises(mse.InputError, match="another stock or in another unit"):
        advise("plaice-3lno", "hockey_stick", assessed=mse.read_assessment(newer[0]))


@pytest.mark.usefixtures("configure")
def test_the_record_keeps_enough_of_a_file_to_work_the_tac_again(stock, newer):
    adoption.adopt(stock, MSY, replicates=10)
    adoption.advise(stock, record=True)
    kept = adoption.advise(stock, assessed=mse.read_assessment(newer[0]), record=True)
    again = adoption.advise(stock)
    assert (again.year, again.tac) == (2022, pytest.approx(kept.tac))
    assert kept.tac != pytest.approx(adoption.advise(stock, assessed="own", year=2022).tac)


@pytest.mark.slow
def test_the_page_gives_a_tac_from_the_stocks_own_figures_or_typed_ones(make_app):
    client, search = at_the_machine(make_app()), "stock=plaice-3lno&replicates=40&mp=hockey_stick"
    assert "The stock's own assessment" in page(client, search)
    search += "&assessed=figures&assessed.biomass=90&assessed.bmsy=150"
    assert "Type the assessment's figures" in page(client, search)
    assert "= 0.1 × 90 = 9." in page(client, f"{search}&assessed.fmsy=0.2")

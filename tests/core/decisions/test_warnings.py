"""A doubt travels with its number."""

import json
import pickle
import shutil
import zipfile
from io import BytesIO

import numpy as np
import pytest

import mse_core as mse
from mse_core.decisions.requests import model_doubts
from mse_core.decisions.study import Study
from mse_core.doubts import Doubt, Gravity, gravest_first, qualifier
from mse_core.i18n import speaking
from mse_core.procedures.registry import choose_procedure
from tests.app.client import at_the_machine, words

SMALL = {"replicates": 40, "years": 8}


def codes(result):
    return [doubt.code for doubt in result.warnings]


def test_a_doubt_is_still_a_sentence_and_survives_a_cache():
    doubt = Doubt("x", Gravity.GRAVE, "It failed.", "Refit it.", oms=["base"])
    again = pickle.loads(pickle.dumps(doubt))
    assert json.dumps(again) == '"It failed. Refit it. (base)"' and vars(again) == vars(doubt)


def test_the_gravest_come_first_and_only_they_qualify_a_headline():
    slight, grave = Doubt("a", Gravity.SLIGHT, "A."), Doubt("b", Gravity.GRAVE, "B.")
    found = gravest_first([slight, grave.changed(mps=["one"]), grave.changed(mps=["two"]), slight])
    assert found == ["B. (one; two)", "A."]
    assert qualifier(found) and not qualifier([slight])


def test_a_limit_that_cuts_off_the_chosen_start_says_so():
    mps = [f"index_slope:max_change=0.15,start={start}" for start in (2, 3, 0.2, 1.1)]
    results = mse.evaluate(
        mse.load_stock("generic"), [*mps, "index_slope:start=3"], **SMALL
    ).results
    assert np.array_equal(results[0].pool.runs[0].tac, results[1].pool.runs[0].tac)
    assert ["start_overridden" in codes(found) for found in results] == [True] * 3 + [False] * 2


def test_a_doubt_tells_two_variants_of_one_model_apart():
    oms = ["base", "base:productivity=0.5"]
    found = mse.evaluate(mse.load_stock("plaice-3lno"), ["no-fishing"], oms, **SMALL)
    assert [doubt.oms for doubt in found.warnings] == [("Base model (base:productivity=0.5)",)]


def test_a_plain_run_has_no_warning():
    assert mse.evaluate(mse.load_stock("generic"), ["Islope1"], **SMALL).warnings == []


@pytest.mark.parametrize("om", ["creep", "noisy-data", "depleted-medium:observation_scale=10"])
def test_a_trial_of_the_surveys_is_no_test_of_an_emulated_assessment(om):
    found = mse.evaluate(mse.load_stock("generic"), ["hockey_stick", "Islope1"], [om], **SMALL)
    assert [*map(codes, found.results)] == [["assessment_emulated", "not_tested"], []]


def test_a_trial_of_the_stock_tests_every_rule():
    found = mse.evaluate(mse.load_stock("generic"), ["hockey_stick"], ["unproductive"], **SMALL)
    assert codes(found) == ["growth_cut_short", "assessment_emulated"]


class Silent(mse.Rule):
    """Gives no TAC after its first."""

    def advise(self, data, previous_tac):
        return np.full(data.replicates, np.nan)


def test_every_answer_carries_the_warning_of_its_rule():
    stock, rule = mse.load_stock("plaice-3lno"), Silent()
    answers = [
        mse.evaluate(stock, [rule], **SMALL),
        mse.tune(stock, rule, until="risk1<0.99", **SMALL),
        mse.frontier(stock, [rule], points=3, **SMALL),
        mse.find_best(stock, rule, vary=["start"], objectives=["risk1<0.99"], **SMALL),
        mse.advise(stock, rule, replicates=40),
    ]
    for answer in answers:
        assert codes(answer)[0] == "tac_held" and answer.warnings[0].is_grave, answer


def test_yield_is_the_catch_taken():
    """At three times the recent catch the stock fails, and supplies less than at 1.4 times."""
    stock, asked = mse.load_stock("generic"), {"vary": "start", "replicates": 300}
    tuned = mse.tune(stock, "constant_catch", until="aav_ongoing.median<=0.1", **asked)
    assert 1.1 < tuned.value < 1.7 and tuned.point.figures[0].value == pytest.approx(700, rel=0.1)
    on_paper = mse.tune(
        stock, "constant_catch", until="aav_ongoing.median<=0.1", yield_measure="mean_tac", **asked
    )
    assert on_paper.value == 3


@pytest.fixture
def two_starts(tmp_path):
    """Two reference OMs whose first years differ."""
    folder = shutil.copytree(mse.load_stock("sole-north-sea").folder, tmp_path / "sole")
    with (folder / "stock.toml").open("a", encoding="utf-8") as manifest:
        manifest.write('\n[oms.earlier]\nlike = "hindsight"\nrole = "reference"\n')
        manifest.write('[oms.later]\nlike = "forecast"\nrole = "reference"\n')
    return mse.load_stock(folder)


def test_models_that_cannot_be_pooled_are_refused_unless_they_have_no_weight(two_starts):
    asked = {"oms": ["earlier", "later"], "until": "risk1<0.5", **SMALL}
    with pytest.raises(mse.InputError, match="cannot be pooled"):
        mse.tune(two_starts, "constant_catch", **asked)
    tuned = mse.tune(two_starts, "constant_catch", weights={"earlier": 0}, **asked)
    assert tuned.oms == ("later",) and "cannot_pool" not in codes(tuned)
    assert "cannot_pool" in codes(mse.evaluate(two_starts, ["no-fishing"], asked["oms"], **SMALL))


def test_a_warning_is_told_in_the_reader_s_language():
    with speaking("fr"):
        (doubt,) = mse.evaluate(mse.load_stock("generic"), ["hockey_stick"], **SMALL).warnings
    assert doubt.code == "assessment_emulated" and "émulée" in doubt


EMULATED = "assessment is emulated"


@pytest.mark.parametrize(
    "asked", ["run", "tune --until risk1<0.3", "frontier --points 3", "export --out {folder}/a.csv"]
)
def test_every_command_gives_the_warning_as_data(command, tmp_path, asked):
    name, *more = asked.format(folder=tmp_path).split()
    printed = command(name, "generic", "--mp=hockey_stick", "--replicates=40", "--json", *more)
    document = json.loads(printed.out)
    assert EMULATED in printed.err and EMULATED in document["warnings"][0]
    assert document["warning_details"][0]["gravity"] == "moderate"


@pytest.mark.parametrize("suffix", ["html", "xlsx", "csv"])
def test_every_export_gives_it(command, tmp_path, suffix):
    out = tmp_path / f"a.{suffix}"
    command("export", "generic", "--mp=hockey_stick", "--replicates=20", "--out", out)
    content = out.read_bytes()
    if suffix == "xlsx":
        content = zipfile.ZipFile(BytesIO(content)).read("xl/sharedStrings.xml")
    assert EMULATED.encode() in content
    assert (b"Not tested" in content) == (suffix != "csv")


@pytest.mark.slow
@pytest.mark.parametrize("page", ["/explore?", "/compare?", "/present?", "/frontier?tool=tune&"])
def test_every_page_gives_it(make_app, page):
    path, search = page.split("?")
    drawn = at_the_machine(make_app()).draw(
        path, f"{search}stock=generic&mp=hockey_stick&replicates=20"
    )
    assert EMULATED in words(drawn)


@pytest.mark.parametrize(("mp", "differs"), [("", True), (":indices=canada_spring_3ln", False)])
def test_a_rule_is_said_to_differ_where_the_models_have_different_surveys(mp, differs):
    stock = mse.load_stock("redfish-3ln")
    found = model_doubts(Study.of(stock), choose_procedure(stock, f"index_slope{mp}"))
    assert ("surveys_differ" in [doubt.code for doubt in found]) == differs

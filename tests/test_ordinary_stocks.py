"""A user's own stock, from its file to its advice. benchmarks/ordinary_stocks.py tries hundreds."""

import pytest

from mse_app.features.add.form import Form
from mse_app.features.stock import refit_form
from mse_app.scenario.query import Query
from mse_app.ui.page import View
from mse_core.catalogue import stock_by_id
from mse_core.fitting.store import load_refit
from mse_core.importing import Choices
from mse_core.models.choose import choose_model
from mse_core.progress import silent
from tests.app.client import at_the_machine, words
from tests.core.fitting.test_doubts import LATE_INDEX
from tests.ordinary_trials import holds, is_confidently_wrong, trial, true_statement
from tests.reference.ordinary_stocks import ordinary_stock
from tests.released.surface import answer

pytestmark = pytest.mark.slow


def codes(document):
    return {doubt["code"]: doubt["gravity"] for doubt in document["warning_details"]}


@pytest.mark.parametrize(
    "traits",
    [
        ("long", "one_way", "whole", False),
        ("medium", "recovery", "gaps", True),
        ("short", "fished_down", "zeros", False),
    ],
)
def test_a_stock_that_shows_its_fishing_gets_its_status(traits, tmp_path):
    found = trial(ordinary_stock(1, *traits), tmp_path)
    assert found["is_informative"] and holds(found) and not found["grave_of_model"]


def test_a_lightly_fished_stock_is_unknown_until_its_depletion_is_stated(tmp_path):
    stock = ordinary_stock(1, "medium", "light", "late")
    found = trial(stock, tmp_path)
    assert found["grave_of_model"] == ["status_unknown"] and not is_confidently_wrong(found)
    found = trial(stock, tmp_path, true_statement(stock))
    assert holds(found, "q05", "q95") and not found["grave_of_model"]


def test_a_stock_fished_down_before_its_survey_is_as_depleted_as_stated(tmp_path):
    made = tmp_path / "stock"
    answer("import", LATE_INDEX, "--resilience", "medium", "--depletion", "heavy", "--out", made)
    assert codes(answer("fit", made)) == {"status_stated": "moderate"}
    run = answer("run", made, "--replicates", 500, "--years", 2)
    assert run["results"][0]["metrics"]["start_b_bmsy"]["median"] == pytest.approx(0.32, rel=0.25)


def test_hypotheses_become_the_reference_models_of_a_copy(tmp_path):
    made, copy = tmp_path / "stock", tmp_path / "copy"
    answer("import", LATE_INDEX, "--resilience", "medium", "--out", made)
    before = (made / "stock.toml").read_bytes()
    answer("fit", made, "--hypotheses", "--out", copy)
    run = answer("run", copy, "--mp", "current", "--replicates", 300, "--years", 2)
    status = {each["om"]: each["metrics"]["start_b_bmsy"]["median"] for each in run["results"]}
    assert status["depleted"] < 0.6 < status["fully-fished"] < 1.2 < status["lightly-fished"]
    assert "base" not in status and "status_unknown" not in codes(run)
    assert (made / "stock.toml").read_bytes() == before


def test_three_years_of_catch_are_not_the_whole_history(tmp_path):
    (data := tmp_path / "data.csv").write_text(
        "year,catch,survey\n2018,210,1.1\n2019,235,1.4\n2020,190,1.9\n"
    )
    answer("import", data, "--out", tmp_path / "stock")
    run = answer("run", tmp_path / "stock", "--replicates", 50, "--years", 2)
    assert codes(run)["short_history"] == "grave"


@pytest.mark.parametrize(
    ("given", "reason"),
    [
        ("1900=heavy", "1965 to 2009"),
        ("soon=heavy", "not a year"),
        ("1990=0.4", "no depletion"),
        ("1990=20..40", "0.001 to 2"),
    ],
)
def test_a_bad_statement_is_refused(given, reason, command, tmp_path):
    options = "--depletion-in", given, "--out", tmp_path / "stock"
    assert reason in command("import", LATE_INDEX, *options, status=2).err


def test_the_stock_page_offers_hypotheses_until_a_refit_states_the_depletion(make_app, tmp_path):
    person = at_the_machine(make_app())
    data = ordinary_stock(1, "medium", "light", "late").write_csv(tmp_path / "data.csv")
    stock = answer("import", data, "--resilience", "medium", "--add")["stock"]
    answer("fit", stock)
    assert "Weigh the hypotheses" in words(person.draw("/stock", f"stock={stock}"))

    loaded = stock_by_id(stock)
    fit = choose_model(loaded, "base").fit
    form = {"indices": ["survey"], "left-year-0": "2020", "left-low-0": "60", "left-high-0": ""}
    for at, prior in enumerate(refit_form.priors(fit, loaded.series).values()):
        form |= {f"{name}-{at}": str(value) for name, value in prior.given().items()}
    query = Query({"stock": [stock]})
    assert "both percentages" in str(refit_form.run(View(query, silent, form)).slots)
    key = refit_form.run(View(query, silent, form | {"left-high-0": "95%"})).changes["om.refit"]
    assert load_refit(loaded, key).settings == fit.changed({"depletion": {2020: (0.6, 0.95)}})
    assert "Weigh the hypotheses" not in words(
        person.draw("/stock", f"stock={stock}&om.refit={key}")
    )


def test_the_add_form_takes_today_and_another_year():
    typed = {"depletion": "heavy", "left_year_0": "1990", "left_low_0": "40", "left_high_0": "70"}
    view = View(Query({f"new.{name}": [text] for name, text in typed.items()}), silent, {})
    choices = Form(view, "new", Choices(name="Cod"), ["production"]).checked()
    assert choices.stated_depletion(range(1965, 2010)) == {1990: (0.4, 0.7), 2009: (0.1, 0.4)}

import pytest

from mse_core.catalogue import stock_by_id
from mse_core.errors import InputError
from mse_core.procedures.registry import choose_procedure
from tests.app.client import at_the_machine, words

EXPLORE = "stock=plaice-3lno&replicates=100&years=5&pin=&mp=SlpI"


@pytest.mark.parametrize(
    ("bad", "problem"),
    [
        ("mp.max_decrease=1.5", "“Largest cut” must be at most 100%, not 150%."),
        ("mp.window=1", "“Window” must be at least 2, not 1."),
        ("mp.gain=lots", '“Gain” must be a number, not "lots".'),
        ("mp.max_tac=15%25", '“Highest TAC” must be a number, not "15%".'),
        ("om.bad_year_chance=-0.1", "“Chance of a bad year” must be at least 0%, not -10%."),
    ],
)
def test_an_error_on_a_page_gives_the_label_and_the_unit_of_the_control(make_app, bad, problem):
    reply = at_the_machine(make_app()).draw("/explore", f"{EXPLORE}&{bad}")
    assert reply["problems"] == {bad.partition("=")[0]: problem}


def test_an_error_elsewhere_gives_the_name_that_was_typed():
    with pytest.raises(InputError, match=r"max_decrease must be at most 1, not 1\.5"):
        choose_procedure(stock_by_id("plaice-3lno"), "SlpI:max_decrease=1.5")


def test_a_bad_review_is_set_aside_and_the_setting_that_it_reviews_is_kept(make_app):
    reply = at_the_machine(make_app()).draw("/explore", f"{EXPLORE}&mp.window=4&mp.window@2020=1")
    assert list(reply["problems"]) == ["mp.window@2020"]


def test_a_share_is_shown_as_a_percentage_however_it_was_written(make_app):
    stock = stock_by_id("plaice-3lno")
    assert choose_procedure(stock, "SlpI:max_decrease=7%").max_decrease == 0.07
    shown = words(at_the_machine(make_app()).draw("/explore", f"{EXPLORE}&mp.max_decrease=0.07"))
    assert "largest cut 7%" in shown
    assert '"fraction' not in shown

"""Rules tuned to take what was really caught."""

import json

import pytest

import mse_core as mse

FIRST_YEARS = {"sole-north-sea": 1990, "witch-new-england": 1991, "plaice-new-england": 1991}


@pytest.mark.parametrize(("name", "first"), FIRST_YEARS.items())
def test_a_rule_is_tuned_to_the_real_catch(name, first):
    stock = mse.load_stock(name)
    mean = stock.series.catch[stock.series.years >= first].mean()
    found = mse.hindsight(stock, ["target-forecast"])
    (result,) = found.results
    assert found.actual["mean_catch"] == pytest.approx(mean)
    assert result.reached and result.figures["mean_catch"] == pytest.approx(mean, rel=2e-3)
    assert not result.figures["p_collapse"]


def test_the_command_says_which_rules_cannot_be_brought_to_equal_terms(command):
    asked = "hindsight", "sole-north-sea", "--mp", "constant_catch:max_tac=9000"
    found = json.loads(command(*asked, "--json").out)
    assert not found["results"][0]["reached"]
    assert "not_on_equal_terms" in {doubt["code"] for doubt in found["warning_details"]}
    assert "What really happened" in command(*asked, "--equal", "nothing").out
    assert "only look ahead" in command("hindsight", "generic", status=2).err

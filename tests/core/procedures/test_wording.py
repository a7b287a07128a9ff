"""MPs read back as a manager would say them, and advice that shows its sums."""

from typing import ClassVar

import numpy as np
import pytest

import mse_core as mse
from mse_core.procedures.rules.index import IndexSlope
from mse_core.procedures.wording import description, limit_sentences
from tests.core.procedures.running import procedure

PLAICE = mse.load_stock("plaice-3lno")


def said(spec):
    return " ".join(description(procedure(spec), "t"))


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        (
            "hockey_stick:max_decrease=15%,limits_above=0.4",
            "never cut by more than 15% at a time, unless the stock is below 40% of Bmsy.",
        ),
        (
            "curve:indicator=b_bmsy,at=0.4+1,gives=0+5000",
            "When the stock is at or below 40% of Bmsy, the fishery is closed. At or above 100% of "
            "Bmsy, the TAC is 5,000 t. In between, it follows a straight line.",
        ),
        (
            "curve:indicator=trend,sets=change,hold_years=3",
            "For the first 3 years, the TAC is held at the last TAC. Then the rule takes over.",
        ),
        (
            "curve:at=0+0.5+1,gives=0+10+20,steps=true",
            "When the survey is below 50% of its base level, the fishery is closed. From 50% of "
            "its base level, the TAC is 10 t; from 100% of its base level, the TAC is 20 t.",
        ),
        ("constant_catch:tac=9,max_tac=4", "above 4 t. So it starts at 4 t instead."),
        ("SlpIcap:tac=2.4", "holds for the move from the last TAC to the starting TAC too"),
    ],
)
def test_a_proposal_is_read_back(spec, words):
    assert words in said(spec)


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        ("max_decrease=0.15", "the fishery stays open, and only shrinks"),
        ("max_decrease=0.15,limits_above=0.2", "closes at once only when the stock is below 20%"),
        ("min_tac=1", "stays open even where the rule says to close"),
        ("max_decrease=0.15,limits_above=0.3", None),
        ("max_decrease=1", None),
        ("max_increase=0.15", None),
    ],
)
@pytest.mark.parametrize("rule", ["hockey_stick:lower=0.3,upper=1", "nafo_leaf:bend=3"])
def test_a_limit_that_keeps_the_fishery_from_closing_is_owned_up_to(rule, limits, words):
    text = said(f"{rule},{limits}")
    assert words in text if words else "So " not in text


def test_each_review_restates_only_what_it_changes():
    rule = procedure("index_slope:max_change=0.1,gain@2020=2,max_change@2030=none")
    text = " ".join(description(rule, "t"))
    _first, second, third = text.split(", a review changes this. ")
    assert "raises it by 20%" in second and "never" not in second
    assert third == "Changes are no longer limited."
    assert "2020" not in " ".join(limit_sentences(rule, "t"))


def test_a_users_rule_is_described_by_its_own_words_and_settings():
    class Contrary(IndexSlope):
        """Do the opposite."""

        def advise(self, data, previous_tac):
            return 2 * previous_tac - super().advise(data, previous_tac)

    first, second, *_others = description(Contrary(gain=0.5), "t")
    assert (first, second) == (
        "Do the opposite.",
        "Its settings: gain 0.5 × trend; window 5 years.",
    )


def working(mp, **options):
    advice = mse.advise(PLAICE, mp, replicates=20, **options)
    return advice, " ".join(advice.steps)


def test_the_working_shows_the_sums_of_the_rule_and_of_its_limit():
    _advice, text = working("index_slope:gain=2,max_change=0.01", last_tac=10)
    assert "TAC = last TAC × (1 + gain × slope) = 10 × (1 + 2 × (-0." in text
    assert "10 × (1 − 0.01) = 9.9 kt" in text


def test_advice_takes_the_agreed_action_for_missing_data():
    data = {"year": [2011], "catch": [3]}
    advice, text = working("index_slope:missing_cut=0.2,max_change=0.05", data=data, last_tac=10)
    assert advice.tac == 8
    assert "10 × (1 − 0.2) = 8" in text and "may not be above" not in text
    assert "agreed_action" in {doubt.code for doubt in advice.warnings}


@pytest.mark.parametrize(("survey", "tac"), [(1e-3, 2), (1e3, 4)])
def test_advice_takes_the_agreed_action_between_decisions(survey, tac):
    mp = "index_slope:tac=4,gain=0,indices=eu,interval=5,exceptional_below=0.1,exceptional_cut=0.5"
    advice, text = working(mp, data={"year": [2011], "catch": [4], "eu": [survey]})
    assert (advice.tac, advice.is_decision_year) == (tac, False)
    assert ("exceptionally low" in text) == (tac == 2) == ("the TAC stays" not in text)


@pytest.mark.parametrize("last_tac", [None, 7])
def test_advice_holds_the_tac_for_the_agreed_years(last_tac):
    advice, text = working("index_slope:tac=4,hold_years=3", last_tac=last_tac)
    assert advice.tac == (last_tac or 4) and "takes over in 2014" in text


def test_with_no_lag_a_survey_sets_the_tac_of_its_own_year():
    mp = "curve:at=0+1000,gives=0+1000,window=1,base_years=3,indices=eu,lag=0"
    advice, _text = working(mp, data={"year": [2011, 2012], "catch": [3, None], "eu": [9, 40]})
    assert advice.year == 2012
    assert advice.tac == pytest.approx(40 / np.nanmean(PLAICE.series.indices["eu"][-3:]))
    assert [check.series for check in advice.checks if check.year == 2012] == ["eu"]


def test_an_effort_rule_advises_effort_and_takes_no_tac():
    mp, data = "curve:sets=effort,at=1,gives=0.1,max_change=0.2", {"year": [2011], "catch": [3]}
    advice, text = working(mp, data=data)
    assert (advice.tac, advice.previous_tac) == pytest.approx((0.64, 0.8))
    assert advice.is_effort and "kt" not in advice.unit + text
    with pytest.raises(mse.InputError, match="sets effort"):
        working(mp, last_tac=3)


def test_a_users_rule_keeps_names_that_every_rule_now_has():
    class Own(mse.Rule):
        name: ClassVar[str] = "Mine"
        span: int = mse.setting(3, range=(1, 5), help="Years")

        def advise(self, data, previous_tac):
            return previous_tac / self.span

    assert "span 3" in " ".join(description(Own(), "t"))
    assert working(Own(), last_tac=6)[0].tac == 2


@pytest.mark.parametrize("rule", ["constant_effort", "size_limit"])
def test_years_of_waiting_are_told_before_there_is_said_to_be_no_quota(rule):
    assert "Then the rule takes over. There is no quota" in said(f"{rule}:hold_years=2")


def test_a_size_limit_gives_advice_and_constant_effort_says_why_not():
    advice = mse.advise(mse.load_stock("generic"), "size_limit:multiplier=0.8", replicates=20)
    assert (advice.tac, advice.is_effort) == (0.8, True)
    assert any("are not kept" in step for step in advice.steps)
    with pytest.raises(mse.InputError, match="nothing to advise"):
        mse.advise(PLAICE, "constant_effort")

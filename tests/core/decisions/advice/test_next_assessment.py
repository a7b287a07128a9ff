"""The assessment of two years later, as a file and as a newer stock."""

import numpy as np
import pytest

import mse_core as mse
from mse_app import adoption
from mse_core.decisions.advice.tac import give_advice
from mse_core.decisions.study import Study
from mse_core.models.assessment.sources import accepted_of
from mse_core.models.ensemble import RunSize
from tests.core.models.assessment.invented import Invented
from tests.core.procedures.test_forecasting import QUIET

RULE = "ices_msy:fmsy=0.3,btrigger=1"


@pytest.fixture
def tested(tmp_path):
    past = Invented(count=28)
    past.years -= 2
    series = {"catch": past.catch, "trawl": 10 + np.arange(28) % 2}
    return mse.load_stock(past.folder(tmp_path / "tested", QUIET, series=series))


@pytest.fixture
def later(tmp_path):
    """Its survey is on twice the scale, and collapses in 2020."""
    past, trawl = Invented(), 2.0 * (10 + np.arange(30) % 2)
    trawl[-1] = 2
    series = {"catch": past.catch, "trawl": trawl}
    return mse.load_stock(past.folder(tmp_path / "later", QUIET, series=series))


@pytest.mark.usefixtures("configure")
def test_a_files_new_data_are_checked_and_recorded(tested, later):
    given = {"assessed": accepted_of(later), "last_tac": 2000}
    trial = mse.advise(tested, RULE, replicates=50, **given)
    adoption.adopt(tested, RULE, replicates=50)
    adoption.advise(tested, record=True, **given)
    for advice in (trial, adoption.advise(tested)):
        seen = {check.year: check.value for check in advice.checks if check.series == "trawl"}
        assert advice.year == 2022 and seen == {2019: 10, 2020: 1}
        assert ["2020" in sentence for sentence in advice.exceptional] == [True]
        assert advice.unchecked == ()  # Nothing of 2021 can be known yet.


def test_a_newer_stocks_assessment_sets_the_year_as_its_file_would(tested, later):
    study = Study.of(tested, None, RunSize(replicates=10, years=5))
    own = give_advice(study, study.procedure(RULE), newest=later, last_tac=2000)
    filed = give_advice(study, study.procedure(RULE), assessed=accepted_of(later), last_tac=2000)
    assert (own.year, own.tac) == (2022, pytest.approx(filed.tac))


@pytest.mark.usefixtures("configure")
def test_a_catch_far_over_its_recorded_tac_is_told(tested):
    adoption.adopt(tested, f"{RULE},assessment_sd=0.5", replicates=50)
    tac = adoption.advise(tested, record=True).tac
    for times, is_told in ((1.05, False), (1.3, True)):
        advice = adoption.advise(tested, {"year": [2019], "catch": [times * tac]})
        assert ("tac_overrun" in [doubt.code for doubt in advice.warnings]) == is_told

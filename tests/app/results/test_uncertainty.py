import numpy as np
import pytest

import mse_core as mse
from mse_app.results import comparisons, summaries
from mse_app.results.findings import CATCH
from mse_app.results.uncertainty import uncertainty
from mse_core.decisions.scoring.measures import parse_measure
from mse_core.decisions.study import Study
from mse_core.models.ensemble import RunSize
from mse_core.progress import silent

STOCK = mse.load_stock("plaice-3lno")
STUDY = Study.of(STOCK, size=RunSize(replicates=300, years=8))
pytestmark = pytest.mark.usefixtures("empty_cache")


def test_survey_noise_has_no_part_under_a_rule_that_reads_no_survey():
    blind, seeing = (
        uncertainty(STUDY, STUDY.procedure(mp), [CATCH], silent) for mp in ("cst", "SlpI")
    )
    assert blind.shares["Survey noise"] == 0 and blind.without["Survey noise"] == blind.whole
    assert seeing.without["Survey noise"].figures != seeing.whole.figures
    assert blind.shares["Natural variation"] > 0.1 and "Catch error" not in blind.shares


def test_yearly_chances_are_counts_of_futures():
    rule = STUDY.procedure("SlpI")
    found = comparisons.yearly(STUDY, rule, parse_measure("P(b_bmsy<0.2).each"), silent)
    run = summaries.pool(STUDY, rule).runs[0]
    np.testing.assert_allclose(found, (run.b_bmsy < 0.2).mean(axis=1))

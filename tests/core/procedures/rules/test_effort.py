"""The effort target rule, where the assessment is exact or its error is known."""

import numpy as np
import pytest

from tests.invariants.cases import quiet, run

EXACT = "effort_target:assessment_sd=0"


@pytest.mark.parametrize(
    "case", [("rockfish", "yearly"), ("generic", "depleted-medium")], ids="/".join
)
def test_effort_goes_to_the_target_and_overshoots_from_above_the_limit(case):
    on = quiet(case, years=4)
    # From a very low F, the rise takes more than one decision.
    assert run(on, f"{EXACT},limit=9").f_fmsy[2:] == pytest.approx(0.75, rel=1e-4)
    biased = run(on, f"{EXACT},limit=9,assessment_bias=0.1")
    assert biased.f_fmsy[2:] == pytest.approx(0.75 * np.exp(0.1), rel=1e-4)
    result = run(on, f"{EXACT},fraction=0.05,limit=0.1")
    before = result.f_before / result.reference.fmsy
    expected = np.minimum(0.05, 10 * before) * np.minimum(0.1 / before, 1)
    assert result.f_fmsy[0] == pytest.approx(expected, rel=1e-4)

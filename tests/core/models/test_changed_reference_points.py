"""Reference points after a change in productivity or capacity, for every kind of OM."""

import numpy as np
import pytest

from tests.invariants.cases import BUNDLED, each_random_model, quiet, run, study

AT_FMSY = "constant_f:fraction=1"


def codes(on):
    return {doubt.code for doubt in on.warnings if doubt.code.startswith("reference_points")}


def shifts(case):
    has_capacity = "capacity" in study(case).lead.model.settings()
    return [{"productivity": 0.6}, *[{"capacity": 0.5, "productivity": 1.3}] * has_capacity]


def reached(found):
    return np.median([found.b_bmsy[-1], found.catch[-1] / found.reference.msy], axis=1)


@each_random_model
def test_the_changed_fmsy_leads_to_the_changed_bmsy_and_msy_as_the_old_did_to_the_old(case):
    usual = run(quiet(case, years=200), AT_FMSY)
    for shift in shifts(case):
        on = quiet(case, years=200, reference_points="changed", **shift)
        fished, unfished = run(on, AT_FMSY), run(on, "no-fishing")
        assert np.median(unfished.biomass[-1] / fished.reference.k) == pytest.approx(1, rel=0.02)
        assert reached(fished) == pytest.approx(reached(usual), rel=0.03)


@each_random_model
def test_an_unnoticed_change_is_fished_by_the_old_points_and_judged_by_the_new(case):
    old, unnoticed, new = (
        run(study(case, productivity=0.5, reference_points=choice), AT_FMSY)
        for choice in ("past", "changed_unnoticed", "changed")
    )
    assert np.array_equal(unnoticed.catch, old.catch)
    assert np.array_equal(unnoticed.reference.msy, new.reference.msy)
    assert (new.reference.msy < old.reference.msy).all()


def test_halved_growth_at_the_old_fmsy_is_overfishing_twice_over():
    case = next(case for key, case in BUNDLED.items() if key[0] == "production" and not key[3])
    on = quiet(case, productivity=0.5, reference_points="changed_unnoticed")
    assert run(on, AT_FMSY).f_fmsy == pytest.approx(2, rel=1e-5)


@each_random_model
def test_results_say_which_are_in_use_and_the_past_keeps_its_own(case):
    usual, changed = study(case), study(case, productivity=0.7, reference_points="changed")
    assert codes(usual) == set()
    assert codes(study(case, productivity=0.7)) == {"reference_points_past"}
    assert codes(changed) == {"reference_points_changed"}
    pasts = (on.lead.futures(0).block.past_quantiles(np.array([0.5])) for on in (usual, changed))
    assert np.array_equal(*(past["b_bmsy"] for past in pasts), equal_nan=True)


@each_random_model
def test_a_stock_that_can_bear_no_fishing_keeps_the_old_points(case):
    dead = run(study(case, productivity=0, reference_points="changed"), "no-fishing")
    assert np.array_equal(dead.reference.bmsy, run(study(case), "no-fishing").reference.bmsy)

import pytest

import mse_core as mse
from mse_core.decisions.scoring.objectives import parse_objective
from mse_core.procedures.procedure import Procedure
from mse_core.progress import Cancelled

SIZE = {"replicates": 500}


@pytest.fixture(scope="module")
def plaice():
    return mse.load_stock("plaice-3lno")


class Shaped(Procedure):
    """A TAC that is a known function of `x`: a step, or a narrow peak."""

    main_settings = ("x",)
    x: float = mse.setting(0.0, range=(0, 1), help="")
    shape: str = "step"

    def advise(self, data, previous_tac):
        return {
            "step": 1 + 2 * (self.x > 0.4321),
            "peak": 3 / (1 + 400 * (self.x - 0.44) ** 2),
        }[self.shape]


@pytest.mark.parametrize(
    ("mp", "vary", "measure", "target"),
    [
        ("cst", None, "final_b_bmsy.median", 0.5),
        ("constant_catch", "start=0..2", "final_depletion.q10", 0.05),
        ("SlpI", "gain", "mean_tac.median", 6),
        ("AvgI", "tac", "p_collapse.mean", 0.1),
        ("constant_f", "fraction", "P(b_blim<1).final", 0.4),
    ],
)
def test_a_run_of_the_tuned_mp_gives_the_reported_figure(plaice, mp, vary, measure, target):
    tuning = mse.tune(plaice, mp, vary=vary, until=f"{measure}={target}", seed=7, **SIZE)
    same, fresh = (mse.evaluate(plaice, [tuning.mp], seed=s, **SIZE).results[0] for s in (7, 8))
    assert tuning.reached
    assert tuning.achieved == same.estimate(measure).value == pytest.approx(target, rel=2e-4)
    assert tuning.fresh.judged[0].value == fresh.estimate(measure).value
    assert len(tuning.curve) <= 30


@pytest.mark.parametrize("text", ["p_collapse<0.1", "p_shortfall<=0", "years_to_blim<=12"])
def test_an_objective_is_only_just_met(plaice, text):
    goal, tuning = parse_objective(text), mse.tune(plaice, "cst", until=text, **SIZE)
    results = mse.evaluate(plaice, [tuning.mp, f"cst:tac={tuning.value + 0.01}"], **SIZE).results
    assert tuning.reached
    assert [goal.is_met(goal.estimate(result.pool).value) for result in results] == [True, False]


def test_of_several_solutions_the_highest_yield_is_taken(plaice):
    class Hump(Shaped):
        """The first TAC rises and falls again with x, and the later ones keep rising."""

        def advise(self, data, previous_tac):
            return 4 * self.x * (1 - self.x) if data.t == 0 else self.sign * (self.x - 0.5) + 1

        sign: int = 1

    for sign, expected in ((1, 0.8), (-1, 0.2)):
        tuning = mse.tune(plaice, Hump(sign=sign), until="mean_tac@first1=0.64", replicates=5)
        assert tuning.value == pytest.approx(expected, abs=1e-3)


def test_a_peak_between_two_scanned_values_is_found(plaice):
    tuning = mse.tune(plaice, Shaped(shape="peak"), until="mean_tac=2.4", replicates=5)
    assert tuning.reached
    assert abs(tuning.value - 0.44) == pytest.approx(0.025, abs=1e-4)


def test_a_target_inside_a_jump_is_reported(plaice):
    tuning = mse.tune(plaice, Shaped(shape="step"), until="mean_tac=2.5", replicates=5)
    assert (tuning.reached, tuning.outcome, tuning.achieved) == (False, "jump", 3)
    assert [side.values["x"] for side in tuning.jump] == pytest.approx([0.4321] * 2, abs=1e-5)
    assert len(tuning.curve) <= 30


def test_a_whole_number_stays_whole(plaice):
    mp = "step_up:step=1"
    tuning = mse.tune(plaice, mp, vary="every=1..40", until="mean_tac<=5.5", replicates=5)
    # Steps every 5 years add 2.5 on average to the last catch, 2.898; every 4 years, 3.
    assert tuning.mp == "step_up:step=1,every=5"


def test_an_unreachable_target_gives_both_ends(plaice):
    tuning = mse.tune(plaice, "cst", vary="tac=1..5", until="final_depletion.q10=0.9", **SIZE)
    assert (tuning.reached, tuning.value) == (False, 1)
    assert [end["value"] for end in tuning.as_json()["ends"]] == [1, 5]
    assert "out of reach" in tuning.sentences("kt")[0]


def test_an_objective_met_everywhere_gives_the_highest_yield(plaice):
    tuning = mse.tune(plaice, "cst", vary="tac=1..2", until="mean_tac>0.5", replicates=5)
    assert (tuning.reached, tuning.outcome, tuning.value) == (True, "always met", 2)


def test_progress_cancels(plaice):
    def cancel(share, message):
        if share > 0.34:
            raise Cancelled

    with pytest.raises(Cancelled):
        mse.tune(plaice, "cst", until="final_b_bmsy=0.5", progress=cancel, **SIZE)


def test_the_constant_catch_tuned_under_hindsight_ends_at_btarget():
    sole = mse.load_stock("sole-north-sea")
    tuning = mse.tune(sole, "constant_catch", ["hindsight"], until="final_b_btarget.median=1")
    run = mse.evaluate(sole, [tuning.mp], ["hindsight"]).results[0].pool.runs[0]
    assert tuning.reached
    assert tuning.fresh is None
    assert run.biomass[-1] == pytest.approx(run.reference.btarget, rel=1e-3)

import numpy as np
import pytest

from mse_app.results.game import Game, read_tacs, write_tacs
from mse_app.ui.reading import for_any_reader, read_tac
from mse_core.errors import InputError
from mse_core.i18n import speaking
from mse_core.simulation.execution import project
from tests.app.exports.samples import scenario

NOISY = "stock=plaice-3lno&om.implementation_sd=0.2&pin=SlpI&mp=SlpI"


@pytest.mark.parametrize("search", [NOISY, "stock=sole-north-sea", "stock=generic"])
def test_a_player_who_copies_a_rule_meets_the_first_future_of_an_ordinary_run(search):
    shown = scenario(search)
    rule = shown.candidates[0].procedure
    run = project(shown.study.resized(seed=9, replicates=40, years=11).lead, rule)
    game = Game(shown, 9, tuple(run.tac[:10, 0]))
    for played in (game.truth, game.rivals[0][1]):
        assert played.b_bmsy == pytest.approx(run.b_bmsy[:, 0], rel=1e-9)
        assert played.run.catch[:, 0] == pytest.approx(run.catch[:10, 0], rel=1e-9)


@pytest.mark.parametrize("search", [NOISY, "stock=redfish-3ln"])
def test_what_was_seen_stays_as_it_was_and_ends_last_year(search):
    early = Game(scenario(search), 2, (3, 1))
    late = early.then(0).then(8)
    assert early.seen.years[-1] == early.year - 1 == early.years[1]
    assert early.seen.surveys and list(early.seen.surveys) == list(late.seen.surveys)
    for name, values in early.seen.surveys.items():
        np.testing.assert_array_equal(values, late.seen.surveys[name][:-2])
    np.testing.assert_array_equal(early.seen.catch, late.seen.catch[:-2])


def test_surveys_are_noisy_follow_the_stock_and_change_with_the_seed():
    shown = scenario(NOISY)
    spared, fished, other = (Game(shown, s, (tac,) * 10) for s, tac in ((1, 0), (1, 5), (2, 0)))
    assert fished.truth.b_bmsy[-1] < spared.truth.b_bmsy[-1] != other.truth.b_bmsy[-1]
    assert fished.seen.average[-1] < spared.seen.average[-1]
    assert np.std(np.log(spared.seen.average[-10:] / spared.truth.b_bmsy[:-1])) > 0.05


def test_a_closed_fishery_can_reopen_and_a_game_ends():
    game = Game(scenario(f"{NOISY}&years=3"), 1, (2.5, 0))
    assert game.choices() == {"Stay closed": 0, "Reopen": 2.5}
    assert game.then(1.234).choices()["Keep"] == 1.234
    assert not game.is_over and game.then(1).is_over
    with pytest.raises(InputError, match="only 3 years"):
        game.then(1).then(1)
    with pytest.raises(InputError, match="from 0 to"):
        game.then(1e300)


def test_typed_tacs_are_never_misread():
    assert [*map(read_tac, ("2,5", " 2.5", "20 000", "0,125"))] == [2.5, 2.5, 20000, 0.125]
    assert read_tacs(write_tacs([0, 1.25, 20000])) == (0, 1.25, 20000)
    for text in ("20,000", "-1", "nan", "inf", "", "1_0", "lots"):
        with pytest.raises(InputError):
            read_tac(text)
    with speaking("fr"):
        assert read_tac("1,250") == read_tac(for_any_reader(1.25)) == 1.25
        assert read_tacs(write_tacs([1.234, 1e-7, 3e15])) == (1.234, 1e-7, 3e15)
        with pytest.raises(InputError, match=r"20\.000"):
            read_tac("20.000")

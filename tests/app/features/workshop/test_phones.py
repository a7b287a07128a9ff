"""What people see on their phones, from their points to the end."""

import pytest

import mse_core as mse
from mse_app.features.workshop.room import points
from mse_app.features.workshop.room.rankings import Priorities, Rankings
from mse_app.results.findings import CATCH
from tests.app.client import words
from tests.app.features.workshop.people import SCENARIO


def test_the_ballot_and_the_projector_show_how_each_rule_does(locked):
    guest, rules = locked.guest("Early"), points.choices(locked.stored.scenario)
    run = mse.evaluate(mse.load_stock("plaice-3lno"), [rule.spec for rule in rules], replicates=100)
    screens = [locked.host.sees("vote")]
    vote = locked.open_vote()
    screens += [guest.sees("vote"), locked.host.sees("vote")]
    locked.host.do("close_vote", vote=vote)
    for screen in [*screens, guest.sees("vote")]:
        for result in run.results:
            assert f"catch: {CATCH.show(result.metrics['mean_catch']['median'])} kt" in screen
        assert screen.count("verdict met") + screen.count("verdict missed") == 4 * len(rules)


@pytest.mark.parametrize(("path", "search"), [("/room", "room.step=vote"), ("/explore", SCENARIO)])
def test_letting_a_latecomer_in_moves_nobody(locked, path, search):
    early = locked.guest("Early")
    locked.host.do("set_door", is_open=False).do("show", path=path, search=search)
    before = early.poll().json["view"]
    locked.host.do("show", path="/room", search="room.step=join").do("set_door", is_open=True)
    late = locked.guest("Late")
    assert early.poll().json["view"] == late.poll().json["view"] == before
    assert "join" not in before


def test_those_who_were_there_keep_the_decision(locked):
    stayed, removed = locked.guest("Stayed"), locked.guest("Removed")
    locked.host.do("remove_person", person=locked.stored.people[1].id)
    locked.host.do("decide", mp="SlpIcap", reasons="Steady").do("set_ended", is_ended=True)
    scanned = words(stayed.client.draw("/workshop", f"room={locked.code}"))
    for screen in (stayed.sees("vote"), scanned):
        assert "chose: Survey trend, capped" in screen and "Steady" in screen
        assert "Your group" not in screen and "amended" not in screen
    for other in (removed, locked.stranger()):
        assert "Steady" not in other.sees("decision")
    locked.host.do("amend", mp="", reasons="", by="Chair", why="A miscount")
    assert "No rule was agreed" in stayed.sees("vote") and "amended" in stayed.sees("vote")


def test_points_go_to_each_figure_once_but_none_already_given_are_lost(locked):
    def listed(topic):
        return sum(topic in title for title in Priorities.of(locked.stored).titles)

    assert listed("Average catch") == listed("Yearly change") == 1
    assert "points mean_catch.median>=" not in locked.guest("New").sees("points")
    locked.guest("Old").do("give_points", points={"mean_catch.median>=2.5": 100})
    ranked = Rankings.of(locked.stored)
    assert listed("Average catch") == 2 and ranked.scores(ranked.priorities.room).max() == 100

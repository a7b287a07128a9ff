from statistics import mean

import pytest

from mse_app.features.workshop.room import games, record
from mse_app.features.workshop.room.rankings import Priorities, Rankings
from tests.app.features.workshop.people import SCENARIO, Room

CATCH, STOCK = "mean_catch.median", "final_b_bmsy.median"


def test_joining_leaving_and_the_door(locked):
    host, guest = locked.host, locked.guest(" Deck\thand\u202e ")
    spaced = f"{locked.code[:3]}-{locked.code[3:]} ".lower()
    guest.do("join", code=spaced, name="Deck hand", group="ngo")
    host.do("join", name="Facilitator", group="ngo")
    assert [(p.name, p.group) for p in locked.stored.people] == [("Deck hand", "ngo")]
    host.do("set_door", is_open=False)
    assert "closed to newcomers" in locked.stranger().refusal("join", name="Late", group="ngo")

    first = locked.open_vote()
    guest.do("cast_ballot", vote=first, ranking=[1]).do("propose", mp="cst", comment="")
    host.do("close_vote", vote=first)
    guest.do("cast_ballot", vote=locked.open_vote(), ranking=[2])
    host.do("remove_person", person=locked.stored.people[0].id).do("set_door", is_open=True)
    assert [len(held.voters) for held in locked.stored.rounds] == [1, 0]
    assert locked.stored.proposals == [] and guest.poll().status_code == 403
    assert "removed you" in guest.refusal("join", name="Another name", group="ngo")


def test_proposals_are_pinned_once_and_do_not_change_an_open_vote(locked):
    def pinned():
        return [rule.spec for rule in locked.stored.scenario.candidates]

    author, other, usual = locked.guest("Author"), locked.guest("Other"), pinned()
    for comment in ("First thought", "Second thought"):
        author.do("propose", mp="SlpI:gain=0.5", comment=comment)
    assert "Second thought" in other.sees("rules") and len(locked.stored.proposals) == 1
    locked.open_vote()
    locked.host.do("pin_rule", mp="SlpI:gain=0.5").do("pin_rule", mp="SlpI:gain=0.50")
    locked.host.do("unpin_rule", mp="AvgI")  # It was on the sliders.
    assert pinned() == [*(spec for spec in usual if spec != "AvgI"), "SlpI:gain=0.5"]
    assert [rule.spec for rule in locked.stored.last_round.rules] == usual
    locked.host.do("set_aside", proposal=locked.stored.proposals[0][0].id)
    assert "Second thought" not in other.sees("rules")
    assert "Set aside by the facilitator" in author.sees("rules")
    for gain in range(4):
        author.do("propose", mp=f"SlpI:gain={gain}", comment="")
    assert "Withdraw one" in author.refusal("propose", mp="cst", comment="")


def test_rankings_follow_the_points_of_each_group_and_of_the_room(locked):
    for name, group, points in [
        ("a", "industry", {CATCH: 100}),
        ("b", "industry", {CATCH: 100}),
        ("c", "ngo", {STOCK: 100}),
    ]:
        locked.guest(name, group).do("give_points", points=points)
    locked.guest("Silent", "science")
    ranked, told = Rankings.of(locked.stored), record.record_of(locked.stored)
    columns = [*map(str, ranked.found.criteria)]
    best = [ranked.rules[ranked.found.values[:, columns.index(c)].argmax()] for c in (CATCH, STOCK)]
    scores = {group: dict(ranking) for group, ranking in told.rankings.items()}
    assert list(scores) == ["The room", "Industry", "NGO"]
    assert scores["Industry"][best[0].label] == scores["NGO"][best[1].label] == 100
    assert min(scores["Industry"].values()) == 0
    for rule, score in scores["The room"].items():
        each = [scores[group][rule] for group in ("Industry", "Industry", "NGO")]
        assert score == pytest.approx(mean(each))
    fairest = max(scores["NGO"], key=lambda r: min(scores["Industry"][r], scores["NGO"][r]))
    assert "first choices differ" in told.notes[1] and fairest in told.notes[1]


def test_points_on_an_objective_that_changes_are_asked_for_again(room):
    room.guest("a").do("give_points", points={"p_shortfall.mean<0.05": 100})
    room.guest("b").do("give_points", points={CATCH: "100", STOCK: ""})
    assert Priorities.of(room.stored).count == 2
    room.host.do("set_objectives", search="goal=p_collapse.mean<0.01", lock=False)
    assert Priorities.of(room.stored).count == 1


def test_a_yardstick_is_no_choice_and_the_rule_on_the_sliders_is_one(app):
    room = Room(app, "stock=redfish-3ln&replicates=100&pin=HCR4&pin=HCR1")
    room.host.do("set_objectives", search="", lock=True)
    assert "at least two" in room.host.refusal("open_vote")
    room = Room(app, f"{SCENARIO}&pin=cst&mp=SlpI&mp.gain=2")
    assert [rule.spec for rule in room.stored.scenario.pinned] == ["cst", "SlpI:gain=2"]


def test_the_room_plays_one_future_with_the_middle_bid(locked):
    host, players = locked.host.do("start_game"), [locked.guest(name) for name in "abc"]
    game = locked.stored.game
    assert "Nobody has asked" in host.refusal("play_year", game=game.id, turn=0)
    assert "not a number" in players[0].refusal("bid", game=game.id, turn=0, tac="nan")
    assert "from 0" in players[0].refusal("bid", game=game.id, turn=0, tac="-1")
    for turn in range(10):
        for player, tac in zip(players, ("0", f"2.{turn}", "90"), strict=True):
            player.do("bid", game=game.id, turn=turn, tac=tac)
        if turn == 9:
            assert "The true stock" not in players[0].sees("game")
            assert str(game.seed) not in players[0].sees("game") + players[0].poll().text
        host.do("play_year", game=game.id, turn=turn).do("play_year", game=game.id, turn=turn)
    assert games.playing(locked.stored.game).tacs == tuple(float(f"2.{n}") for n in range(10))
    assert "played already" in players[0].refusal("bid", game=game.id, turn=9, tac="1")
    assert "The true stock" in players[0].sees("game")

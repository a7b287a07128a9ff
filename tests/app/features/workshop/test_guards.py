"""What a participant cannot do, even without the page's help."""

import inspect

from mse_app.features.workshop.room.rooms import STEPS
from mse_app.features.workshop.room.seats import COMMANDS
from tests.app.client import Direct, words
from tests.app.features.workshop.people import SCENARIO, Person, Room

# Any other command, even a new one, is held to be the facilitator's.
PARTICIPANTS = {"join", "propose", "withdraw", "give_points", "cast_ballot", "bid"}
GIVEN = {
    "search": SCENARIO,
    "path": "/explore",
    "mp": "cst",
    "comment": "",
    "reasons": "",
    "by": "Ana",
    "why": "A slip",
    "tac": "1",
    "lock": True,
    "is_open": False,
    "is_ended": True,
    "ranking": [0],
    "turn": 0,
    "points": {"mean_catch.median": 100},
    **dict.fromkeys(("person", "proposal", "vote", "game"), 1),
}


def attempt(person, name):
    needed = list(inspect.signature(COMMANDS[name]).parameters)[1:]
    return person.send(name, **{key: GIVEN[key] for key in needed})


def test_only_the_facilitator_facilitates_and_nobody_reaches_another_room(make_app):
    app = make_app(password="for members")
    room, other = (Room(app, host=Direct(app).sign_in("for members")) for _room in "ab")
    room.host.do("set_objectives", search="", lock=True)
    guest = room.guest("Skipper")
    outsiders = [other.guest("Elsewhere").client, other.host.client, Direct(app)]
    before = room.host.poll().json
    for name in COMMANDS.keys() - PARTICIPANTS:
        answer = attempt(guest, name)
        assert (answer.status_code, answer.text) == (403, "Only the facilitator can do that."), name
    for outsider in (Person(client, room.code) for client in outsiders):
        assert {attempt(outsider, n).status_code for n in COMMANDS.keys() - {"join"}} == {403}
        assert outsider.poll().status_code == 403
        assert outsider.poll().text == Person(outsider.client, "BBBBBB").poll().text
        assert "data-room" not in outsider.sees("join")
        assert "download" not in outsider.download("html")
    assert room.host.poll().json == before
    claimed = guest.client.act(
        "decision.download", "/explore", f"{SCENARIO}&room={room.code}", "csv"
    )
    assert claimed["state"] == "failed"
    assert guest.client.act("lobby.open_room", "/explore", SCENARIO)["state"] == "failed"


def test_another_rooms_rows_cannot_be_named_from_ones_own(locked):
    other = Room(locked.app)
    other.host.do("set_objectives", search="", lock=True)
    intruder, own_vote = other.guest("Intruder"), other.open_vote()
    locked.guest("Skipper").do("propose", mp="cst", comment="")
    vote, (proposal, author) = locked.open_vote(), locked.stored.proposals[0]
    assert "closed" in intruder.refusal("cast_ballot", vote=vote, ranking=[0])
    assert "no such person" in other.host.refusal("remove_person", person=author.id)
    intruder.do("withdraw", proposal=proposal.id)
    other.host.do("set_aside", proposal=proposal.id).do("close_vote", vote=vote)
    assert own_vote != vote and len(locked.stored.proposals) == 1
    assert locked.stored.last_round.count is None


def test_an_open_vote_looks_the_same_whatever_was_voted(locked):
    voter, onlooker, vote = locked.guest("Voter"), locked.guest("Onlooker"), locked.open_vote()

    def shown():
        people = (onlooker, locked.host)
        pages = [person.sees(step) for person in people for step in ("vote", "decision")]
        activity = f'"data-activity": "{onlooker.poll().json["activity"]}"'
        statuses = [person.poll().json | {"activity": 0} for person in people]
        return (
            [page.replace(activity, "") for page in pages],
            statuses,
            locked.host.download("html")["download"],
        )

    voter.do("cast_ballot", vote=vote, ranking=[0, 1, 2])
    first = shown()
    voter.do("cast_ballot", vote=vote, ranking=[3, 2])
    assert shown() == first
    locked.host.do("close_vote", vote=vote)
    assert "Survey trend, capped wins" in onlooker.sees("vote")


def test_results_wait_for_the_lock_and_locked_objectives_hold(room):
    guest, goal = room.guest("Skipper"), "mean_catch.median>=2"

    def explore(search=SCENARIO, path="/explore"):
        return "headline" in words(guest.client.draw(path, search))

    guest.do("give_points", points={"mean_catch.median": 100})
    assert not explore() and not explore(path="/compare")
    assert [step for step in STEPS if "Constant catch" in guest.sees(step)] == []
    assert "locked first" in guest.refusal("propose", mp="cst", comment="")
    for name in ("open_vote", "start_game", "decide", "pin_rule"):
        assert "locked first" in attempt(room.host, name).text
    assert "locked first" in room.host.download("html")["message"]
    room.host.do("show", path="/explore", search=SCENARIO)
    assert guest.poll().json["view"].startswith("/room")

    for _again in range(2):
        room.host.do("set_objectives", search=f"goal={goal}", lock=True)
    assert explore() and not explore("stock=generic") and not explore("")
    assert not explore(path="/frontier")
    assert "Constant catch" in guest.sees("points")
    assert "are locked" in room.host.refusal("set_objectives", search="goal=", lock=False)
    room.host.do("adopt", search=f"{SCENARIO}&goal=aav<0.1&seed=2")
    room.host.do("show", path="/compare", search=f"{SCENARIO}&goal=aav<0.1")
    assert "aav" not in guest.poll().json["view"]
    assert [*map(str, room.stored.scenario.objectives)] == [goal]
    assert room.stored.scenario.study.size.seed == 2

    room.host.do("set_ended", is_ended=True)
    assert not explore() and guest.poll().status_code == 403
    room.host.do("set_ended", is_ended=False)
    assert explore()


def test_guessing_codes_is_limited_even_without_a_cookie(room):
    member = room.guest("Early")
    for _slip in range(25):  # Other mistakes are not guesses.
        assert "has that name" in room.stranger().refusal("join", name="early", group="ngo")
    guesses = [
        room.stranger().send("join", code="AAAAAA", name="x", group="ngo") for _ in range(22)
    ]
    assert [answer.status_code for answer in guesses] == [400] * 20 + [429] * 2
    assert room.stranger().send("join", name="Lucky", group="ngo").status_code == 429
    room.stranger(address="192.0.2.8").do("join", name="Neighbour", group="ngo")
    assert member.poll().status_code == 200


def test_bad_input_is_explained_and_changes_nothing(locked):
    guest, vote = locked.guest("Skipper"), locked.open_vote()
    before = guest.poll().json
    for command, given, reason in [
        ("join", {"name": " \u200b\x00", "group": "ngo"}, "cannot be left empty"),
        ("join", {"name": "x" * 41, "group": "ngo"}, "at most 40"),
        ("join", {"name": "\ud800", "group": "ngo"}, "could not be read"),
        ("join", {"name": "x", "group": "pirates"}, "Choose your group"),
        ("propose", {"mp": "SlpI:gian=1", "comment": ""}, "gain"),
        ("give_points", {"points": {"mean_catch.median": 99}}, "add up to 99"),
        ("give_points", {"points": {"mean_catch.median": 150, "aav.median": -50}}, "whole numbers"),
        ("give_points", {"points": {"luck": 100}}, "have changed"),
        ("cast_ballot", {"vote": vote, "ranking": []}, "at least one"),
        ("cast_ballot", {"vote": vote, "ranking": [0, 0]}, "at most once"),
        ("cast_ballot", {"vote": vote, "ranking": [-1]}, "at most once"),
        ("cast_ballot", {"vote": vote, "ranking": [4]}, "at most once"),
        ("cast_ballot", {"vote": 10**30, "ranking": [0]}, "could not be read"),
        ("cast_ballot", {"vote": vote, "ranking": [0], "weight": 2}, "could not be read"),
        ("nonsense", {}, "Unknown action"),
    ]:
        assert reason in guest.refusal(command, **given), given
    assert "another stock" in locked.host.refusal("adopt", search="stock=generic")
    assert "Unknown step" in locked.host.refusal("show", path="/room", search="room.step=x")
    assert "not on the table" in locked.host.refusal("decide", mp="SlpI:gain=2", reasons="")
    assert guest.poll().json == before

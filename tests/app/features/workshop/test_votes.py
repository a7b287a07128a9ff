import os
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.app.features.workshop.people import Room
from tests.hosting.services import PostgreSQL, missing_services


@pytest.fixture(params=["sqlite", "postgresql"])
def app(request, make_app):
    if request.param == "sqlite":
        yield make_app(workshop=True)
        return
    if reason := missing_services():
        pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)
    with PostgreSQL() as database:
        yield make_app(workshop=True, database_url=database.url, secret_key="k" * 64)


def together(tasks):
    start = threading.Barrier(len(tasks))

    def run(task):
        start.wait()
        return task()

    with ThreadPoolExecutor(len(tasks)) as pool:
        return list(pool.map(run, tasks))


@pytest.mark.slow
def test_fifty_at_once_all_count_once_and_none_slips_past_the_close(app):
    def ballot(voter, vote, ranking):
        return lambda: voter.send("cast_ballot", vote=vote, ranking=ranking).status_code

    room = Room(app)
    room.host.do("set_objectives", search="", lock=True)
    voters = together([lambda n=n: room.guest(f"Voter {n}") for n in range(50)])
    vote = room.open_vote()
    assert room.open_vote() == vote
    ballots = [ballot(voter, vote, [1, 0] if n < 30 else [0]) for n, voter in enumerate(voters)]
    assert together(ballots + ballots[:10]) == [200] * 60
    room.host.do("close_vote", vote=vote)
    count = room.stored.last_round.count
    assert (count.ballots, count.prefer[1, 0], count.prefer[0, 1]) == (50, 30, 20)
    assert ballots[0]() == 200  # Repeated after the close, because its answer was lost.
    assert "has closed" in voters[0].refusal("cast_ballot", vote=vote, ranking=[2])

    def close():
        room.host.do("close_vote", vote=second)
        return room.stored.last_round.count.ballots

    second = room.open_vote()
    *answers, announced = together([*(ballot(v, second, [2]) for v in voters[:20]), close])
    assert set(answers) <= {200, 400}
    assert answers.count(200) == announced == room.stored.last_round.count.ballots
    room.host.do("delete_room")
    assert voters[0].poll().status_code == 403

"""The teaching game, played by the room on one future: each year's TAC is the middle bid."""

import secrets
from statistics import median

from sqlalchemy import select
from sqlalchemy.orm import Session

from mse_app.features.workshop.room.agreed import scenario_of
from mse_app.features.workshop.room.seats import (
    Id,
    command,
    facilitating,
    need_results,
    seat,
    taking_part,
)
from mse_app.results.game import Game
from mse_app.storage import rooms as tables
from mse_app.storage import transaction
from mse_app.storage.rooms import Bid, Room
from mse_app.ui.reading import read_tac
from mse_core.errors import InputError
from mse_core.i18n import _

_SEEDS = 2**31  # What PostgreSQL's integer holds.


def latest(session: Session, room: Room) -> tables.Game | None:
    games = select(tables.Game).filter_by(room_id=room.id)
    return session.scalar(games.order_by(tables.Game.id.desc()).limit(1))


def playing(stored: tables.Game) -> Game:
    return Game(scenario_of(stored.scenario), stored.seed, tuple(stored.tacs))


def bids(session: Session, stored: tables.Game) -> dict[int, float]:
    """This turn's, by participant."""
    found = session.scalars(select(Bid).filter_by(game_id=stored.id, turn=len(stored.tacs)))
    return {bid.participant_id: bid.tac for bid in found}


@command
def start_game(code: str) -> None:
    with facilitating(code) as (session, room):
        need_results(room)  # The game ends by showing how the rules did.
        seed = secrets.randbelow(_SEEDS)  # Never sent out, or a player could look ahead alone.
        session.add(tables.Game(room_id=room.id, scenario=room.scenario, seed=seed))


@command
def bid(code: str, game: Id, turn: Id, tac: str) -> None:
    with transaction(read_only=True) as session:
        stored = _at_turn(session, seat(session, code)[0], game, turn)
    amount = playing(stored).then(read_tac(tac)).tacs[-1]
    with taking_part(code) as (session, room, me):
        _at_turn(session, room, game, turn)
        session.merge(Bid(game_id=game, turn=turn, participant_id=me.id, tac=amount))


@command
def play_year(code: str, game: Id, turn: Id) -> None:
    with facilitating(code) as (session, room):
        stored = latest(session, room)
        if stored and (stored.id, len(stored.tacs)) == (game, turn):  # Or it has been played.
            if not (asked := bids(session, stored)):
                raise InputError(_("Nobody has asked for a TAC yet."))
            stored.tacs = list(playing(stored).then(median(asked.values())).tacs)


def _at_turn(session: Session, room: Room, game: Id, turn: Id) -> tables.Game:
    stored = latest(session, room)
    if not stored or (stored.id, len(stored.tacs)) != (game, turn):
        raise InputError(_("That year has been played already."))
    return stored

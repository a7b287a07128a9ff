"""Full runs: those whose rule refits a catch-at-age model in every future, and so take long."""

from collections.abc import Callable
from contextvars import ContextVar

from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.procedures.procedure import Procedure
from mse_core.progress import Progress
from mse_core.simulation.trajectories import Trajectories

FUTURES = 200  # Where nobody says how many.

# Given a run's key and the way to make it, a keeper recalls it, makes it, or raises.
Keeper = Callable[[str, Callable[[Progress], Trajectories]], Trajectories]
# A server sets one, and every full run then goes through it, whichever page it is for.
keeper: ContextVar[Keeper | None] = ContextVar("keeper of full runs", default=None)


class TooSlowToSearch(InputError):
    """A search would make dozens of full runs."""


def is_full(procedure: Procedure) -> bool:
    return any(stage.fits_by_age for stage in (procedure, *procedure.stages().values()))


def check_search(procedure: Procedure, futures: int) -> None:
    if not is_full(procedure) or (futures <= FUTURES and keeper.get() is None):
        return
    message = _(
        "A search runs the rule dozens of times, which is too slow when every future refits a "
        "catch-at-age model. Search with the assessment emulated, and check the answer with one "
        "full run. The command line can search with up to {count} futures."
    )
    raise TooSlowToSearch(message.format(count=FUTURES), "mp")

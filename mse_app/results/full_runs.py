"""Full runs are kept for every page and worker, and only a member's button starts one."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from mse_app.access.visitor import visitor
from mse_app.results.summaries import cache
from mse_core.files import code_version, digest
from mse_core.i18n import _
from mse_core.progress import Progress
from mse_core.simulation.full_runs import keeper
from mse_core.simulation.trajectories import Trajectories


class NotRun(Exception):
    """No InputError, which callers take to mean that the rule can never run, and remember."""


@contextmanager
def keeping(is_asked_for: bool, progress: Progress) -> Iterator[None]:
    """Around one job, whose `progress` then follows any full run that it makes."""

    def keep(name: str, make: Callable[[Progress], Trajectories]) -> Trajectories:
        key = digest(code_version("mse_app"), name)
        if (run := cache.get(key)) is None:
            if not (is_asked_for and visitor().is_member):
                raise NotRun(_why_not())
            cache.set(key, run := make(progress))
        return run

    token = keeper.set(keep)
    try:
        yield
    finally:
        keeper.reset(token)


def _why_not() -> str:
    if not visitor().is_member:
        return _("Only members can start a full run, in which every future refits its assessment.")
    return _(
        "These results need a full run, in which every future refits its assessment. It takes "
        "from seconds to minutes, and has not been made with these settings."
    )

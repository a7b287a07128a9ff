"""Running an MP over real data, from its adoption on, with the Manager that was simulated."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from mse_core.arrays import Array
from mse_core.decisions.advice.assessor import Assessor
from mse_core.decisions.advice.data import RealData
from mse_core.doubts import Doubt
from mse_core.errors import InputError
from mse_core.models.block import Outline, Record
from mse_core.procedures.given import Choices, Given
from mse_core.procedures.manager import Manager
from mse_core.procedures.observed import Note, Observed, Timeline, counted_past
from mse_core.procedures.procedure import Procedure
from mse_core.stocks.series import CATCH, MEAN_LENGTH


@dataclass(frozen=True)
class ReplayedYear:
    """What the MP did in one year."""

    year: int
    procedure: Procedure  # As it stood, after any review.
    previous: float
    tac: float
    is_decision: bool
    is_held: bool  # The rule gave no TAC.
    notes: tuple[Note, ...]  # The last is the TAC before constraints.
    read: dict[str, list[int]]  # The years that the rule looked at, by series.
    doubts: tuple[Doubt, ...]
    given: Given | None = None  # The assessment that a decision read.
    choices: Choices | None = None

    @property
    def is_blind(self) -> bool:
        """Whether it was a decision whose assessment is not to hand."""
        return self.given is not None and not (self.given.figures or self.given.known)


class _WatchedTimeline(Timeline):
    """Remembers which years were asked for, counted from the year of adoption."""

    def __init__(self, past: Array, future_years: int, names: tuple[str, ...]) -> None:
        super().__init__(past, future_years, replicates=1)
        self.names = names
        self.asked: set[int] = set()

    def window(self, end: int, length: int) -> Array:
        self.asked.update(range(max(end - length, -len(self.past)), end))
        return super().window(end, length)

    def log_window(self, end: int, length: int) -> Array:
        self.window(end, length)
        return super().log_window(end, length)

    def _counted(self, row: int) -> Array:
        if row < len(self.past):
            return super()._counted(row)
        return counted_past(np.vstack([self.past, self._values[len(self.past) : row + 1]]))[row]


def replay(
    procedure: Procedure,
    outline: Outline,
    record: Record,
    real: RealData,
    year: int,
    last_tac: float | None,
    past_tacs: Mapping[int, float] | None = None,
    unrevised: Record | None = None,
    assessor: Assessor | None = None,
) -> list[ReplayedYear]:
    """What the MP does with the real data in each year from its adoption to `year`, inclusive.

    Each TAC is the next year's previous one. `last_tac`, if given, replaces that for `year` alone.
    `past_tacs`, by year, are those that were really set, and stand in place of the replayed ones.
    What a rule chooses once, it chooses from the `unrevised` record, if there is one.
    """
    years, past_tacs = range(record.first_year, year + 1), past_tacs or {}
    if years[0] - 1 in past_tacs:
        record = replace(record, last_tac=np.array([past_tacs[years[0] - 1]], float))
    manager = Manager(procedure, outline, record, len(years), replicates=1)
    data = manager.data
    data.past_tacs = {then: np.array([tac], float) for then, tac in past_tacs.items()}
    timelines = _watch(data, real, years)
    if unrevised:
        data.first_known = Observed(unrevised, data.index_names, data.lag, len(years), 1)
    replayed, previous = [], record.last_tac
    for now in years:
        if now == year and last_tac is not None:
            previous, data.is_in_force = np.array([last_tac], float), True
        data.trace, manager.held[:], tac = [], 0, np.empty(1)
        stage = [procedure, *(s for since, s in procedure.stages().items() if since <= now)][-1]
        data.given = data.choices = refusal = None
        try:
            data.given = assessor.given(stage, now, now == year) if assessor else None
        except InputError as error:  # It matters only if this turns out to be a decision.
            data.given, refusal = Given({}), error
        is_decision = manager.decide(now, previous, tac)
        given = data.given if is_decision and data.t >= stage.hold_years else None
        if given and refusal:
            raise refusal
        if now < year and now in past_tacs:
            tac[:] = past_tacs[now]
        read: dict[str, list[int]] = {}
        for timeline in timelines:
            if timeline.asked:
                read |= dict.fromkeys(timeline.names, sorted(years[0] + t for t in timeline.asked))
            timeline.asked.clear()
        step = ReplayedYear(
            now,
            manager.procedure,
            (manager.started_from if is_decision else previous).item(),
            tac.item(),
            is_decision,
            bool(manager.held.item()),
            tuple(data.trace),
            read,
            tuple(data.doubts),  # Those of the last decision, whose TAC this still is.
            given,
            (data.choices or given.choices) if given else None,
        )
        replayed.append(step)
        previous = tac
    return replayed


def _watch(data: Observed, real: RealData, years: range) -> list[_WatchedTimeline]:
    """Give the rule timelines that hold the real values. Its lag hides those that are too new."""

    def filled(timeline: Timeline, *names: str) -> _WatchedTimeline:
        watched = _WatchedTimeline(timeline.past, len(years), names)
        for t, row in enumerate(real.table[list(names)].reindex(years).to_numpy(float)):
            watched.future(t)[:, 0] = row
        return watched

    lengths = [MEAN_LENGTH] if MEAN_LENGTH in real.table else []
    timelines = [
        filled(data.catch_timeline, CATCH),
        filled(data.index_timeline, *data.index_names),
        filled(data.length_timeline, *lengths),
    ]
    data.catch_timeline, data.index_timeline, data.length_timeline = timelines
    sampled = {name: filled(timeline, name) for name, timeline in data.sampled.items()}
    data.sampled = {**sampled}
    return [*timelines, *sampled.values()]

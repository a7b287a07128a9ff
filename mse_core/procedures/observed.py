"""The data that a rule may see: the record, and what each projection year adds to it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.lanes import aligned_empty
from mse_core.doubts import Doubt
from mse_core.models.age_data.sampling import AgeSamples
from mse_core.models.block import Outline, Record
from mse_core.procedures.given import Choices, Given
from mse_core.procedures.indicators import take_logs, window_mean
from mse_core.stocks.zeros import above_zero

# The columns of `assessed`, whose rows are the years after each fit's newest data. The first two
# are B/Bmsy and MSY x B/Bmsy by the fit's own reference points, where the rule reads those. A fit
# by age adds the spawning biomass that it foresees at the last F, that F, and the truth of both.
STATUS, CATCH_AT_FMSY, SPAWNERS, LAST_F, TRUE_SPAWNERS, TRUE_LAST_F = range(6)


def counted_past(past: Array) -> Array:
    """(years, series, replicates), with the real values, which replicates share, `above_zero`."""
    first = past[..., 0]
    counted = above_zero(first)
    is_changed = (first == past[..., -1]) & (counted != first)
    return np.where(is_changed[..., None], counted[..., None], past) if is_changed.any() else past


class Timeline:
    """Series by year, as (years, series, replicates).

    Past rows are spread across the replicates, and logs are taken, only once a rule reads them.
    Memory that nothing has written to costs nothing. Where a rule asks for logs first, they take
    the place of the values, which halves the memory that a run passes through.
    """

    def __init__(self, past: Array, future_years: int, replicates: int) -> None:
        self.past = past
        self._values = aligned_empty(len(past) + future_years, past.shape[1], replicates)
        self._logs: Array | None = None
        self._spread_from = len(past)
        self._logged: set[int] = set()

    def future(self, t: int) -> Array:
        """The row that holds projection year `t`, to be written before it is read."""
        return self._values[len(self.past) + t]

    def window(self, end: int, length: int) -> Array:
        """Up to `length` rows, ending before projection year `end`."""
        if self._logs is self._values:
            return np.exp(self.log_window(end, length))
        if self._logs is None:
            self._logs = np.empty_like(self._values)
        rows = self._rows(end, length)
        if rows.start < self._spread_from:
            unspread = slice(rows.start, self._spread_from)
            self._values[unspread] = self.past[unspread]
            self._spread_from = rows.start
        return self._values[rows]

    def log_window(self, end: int, length: int) -> Array:
        """The natural logs of `window`, each row computed once."""
        if self._logs is None:
            self._logs = self._values
        rows = self._rows(end, length)
        for row in range(rows.start, rows.stop):
            if row not in self._logged:
                take_logs(self._counted(row), self._logs[row])
                self._logged.add(row)
        return self._logs[rows]

    def _counted(self, row: int) -> Array:
        """A row as it counts in a logarithm. Only real surveys find nothing while fish remain."""
        return self._counted_past[row].copy() if row < len(self.past) else self._values[row]

    @cached_property
    def _counted_past(self) -> Array:
        return counted_past(self.past)

    def _rows(self, end: int, length: int) -> slice:
        stop = max(len(self.past) + end, 0)
        return slice(max(stop - length, 0), stop)


@dataclass(frozen=True)
class Note:
    """One line of a rule's working, for the first replicate."""

    year: int
    label: str
    values: dict[str, float]  # By series; or under "" where there is one value.
    formula: str = ""  # How the value was found, with {0}, {1}... for the terms.
    terms: dict[str, float] = field(default_factory=dict)  # By what each is called, in order.


class Observed:
    """One run's data, as of the year being decided. It never shows the true state.

    Windows are calendar years, oldest first, end at the newest year that the lag allows, and
    hold NaN where a value is missing. With a lag of 0, only the indices reach the year itself.
    """

    outline: Outline  # What the OM offers. The Manager sets it.

    def __init__(
        self, record: Record, index_names: Sequence[str], lag: int, years: int, replicates: int
    ) -> None:
        self.record = record
        self.index_names = tuple(index_names)
        self.lag = lag
        self.replicates = replicates
        self.year = record.first_year
        self.memory: dict[str, Any] = {}  # For a rule's own use from one decision to the next.
        self.past_tacs: dict[int, Array] = {}  # By year, as far as they are known.
        self.indicator: Array | None = None  # What the rule responded to at this decision.
        self.trace: list[Note] | None = None  # Set to a list to collect the working.
        self.doubts: list[Doubt] = []  # About a traced decision, for the first replicate.
        self.assessed: Array | None = None  # As in Trajectories, for a rule that fits a model.
        self.ages: AgeSamples | None = None  # In a simulation, for a rule that fits by age.
        self.refits: Array | None = None  # As in Trajectories, likewise.
        self.is_in_force = False  # True when real advice carries on from a TAC already set.
        self.truth: Any = None  # A Truth, for the few rules that declare a need of it.
        self.given: Given | None = None  # In real advice, the assessment in place of the Truth.
        self.choices: Choices | None = None  # Left by a rule that forecasts, for catch options.
        self.columns = [record.index_names.index(name) for name in index_names]
        lengths = record.mean_length
        self.catch_timeline = Timeline(record.catch[:, None], years, replicates)
        # Choosing columns copies them, which is slow where each replicate has its own past.
        is_all = self.index_names == record.index_names
        past = record.indices if is_all else record.indices[:, self.columns]
        self.index_timeline = Timeline(past, years, replicates)
        self.length_timeline = Timeline(
            np.empty((len(record.catch), 0, 1)) if lengths is None else lengths[:, None],
            years,
            replicates,
        )
        self.sampled = {
            name: Timeline(values[:, None], years, replicates)
            for name, values in record.sampled.items()
        }
        self.first_known: Observed | None = None  # Where real data have since been revised.

    @property
    def unrevised(self) -> "Observed":
        """The past as it was first known, for choices that are made once."""
        if self.first_known:
            self.first_known.year, self.first_known.lag = self.year, self.lag
        return self.first_known or self

    @property
    def t(self) -> int:
        """Years since the first projection year."""
        return self.year - self.record.first_year

    def indices(self, window: int) -> Array:
        """Up to `window` of the newest years of the indices, (years, indices, replicates)."""
        return self.recent(self.index_timeline, window)

    def log_indices(self, window: int) -> Array:
        """The natural logs of `indices`, (years, indices, replicates).

        A real survey of 0 counts as `above_zero` says. That of a stock that is gone gives -709.
        """
        return self.index_timeline.log_window(self._end + (self.lag == 0), window)

    def log_ended_indices(self) -> Array:
        """The logs of the indices that have ended, (years, indices), for all years of `catches`."""
        known = len(self.record.catch)
        logs = np.full((max(known + self._end, 0), len(self.record.ended)), np.nan)
        for column, values in enumerate(self.record.ended.values()):
            logs[:known, column] = np.log(above_zero(values))[: len(logs)]
        return logs

    def mean_lengths(self, window: int) -> Array:
        """The newest `window` years of the catch's mean length, (years, 1, replicates).

        The middle axis lets it serve wherever indices do.
        """
        return self.length_timeline.window(self._end, window)

    def catches(self, window: int) -> Array:
        """The newest `window` years of catch, in the stock's unit, (years, replicates)."""
        return self.catch_timeline.window(self._end, window)[:, 0]

    def recent(self, timeline: Timeline, window: int) -> Array:
        """Up to `window` of the newest years of any timeline, (years, series, replicates)."""
        is_early = self.lag == 0 and timeline is self.index_timeline
        return timeline.window(self._end + is_early, window)

    def base_indices(self, years: int) -> Array:
        """The indices in the last `years` of historical data, (years, indices, replicates).

        The period stays put as the run goes on. Years that the lag still hides are left out.
        """
        return self.base(self.index_timeline, years)

    def base_lengths(self, years: int) -> Array:
        """Mean lengths in the same period as `base_indices`, (years, 1, replicates)."""
        return self.base(self.length_timeline, years)

    def base_mean(self, timeline: Timeline, years: int, until: int | None = None) -> Array:
        """Each series' mean over the `years` up to the year `until`, (series, replicates).

        By default they end with the historical data. Once all have been seen, it is found once.
        """
        key = f"base mean {id(timeline)} {years} {until}"
        if (mean := self.memory.get(key)) is None:
            mean = window_mean(self.base(timeline, years, until))
            # Traced decisions read the years again, so that the working lists them.
            if self.trace is None and self._end >= self._base_end(until):
                self.memory[key] = mean
        return mean

    def recent_catch(self, years: int) -> Array:
        """The mean reported catch in the last `years` of historical data, (replicates,)."""
        key = f"recent catch {years}"
        if key not in self.memory:
            catch = self.record.catch[: len(self.record.catch) - self.record.years_after_data]
            self.memory[key] = np.full(self.replicates, np.nanmean(catch[-years:], axis=0))
        return self.memory[key]

    def note(self, label: str, values: Array, names: Sequence[str] = ("",)) -> None:
        """Record a step of the working: one value for each name, by replicate."""
        if self.trace is not None:
            first = np.reshape(values, (len(names), -1))[:, 0].tolist()
            self.trace.append(Note(self.year, label, dict(zip(names, first, strict=True))))

    def remark(self, sentence: str) -> None:
        """Add a sentence, in the reader's language, to the working."""
        if self.trace is not None:
            self.trace.append(Note(self.year, sentence, {}))

    def formula(self, label: str, value: Array, formula: str, terms: Mapping[str, Any]) -> Array:
        """Record how `value` was found, and return it.

        `formula`, such as "{0} × (1 + {1})", is shown twice: with what the `terms` are called, then
        with their numbers. Mark the label and the terms' names with N_.
        """
        if self.trace is not None:
            numbers = {name: float(np.ravel(term)[0]) for name, term in terms.items()}
            found = {"": float(np.ravel(value)[0])}
            self.trace.append(Note(self.year, label, found, formula, numbers))
        return value

    @contextmanager
    def traced_if(self, matters: bool) -> Iterator[None]:
        """Unless it `matters`, what is done inside leaves no working and no doubts."""
        kept = self.trace, self.doubts
        if not matters:
            self.trace, self.doubts = None, []
        try:
            yield
        finally:
            self.trace, self.doubts = kept

    def keep_assessment(self, b_bmsy: Array, catch_at_fmsy: Array) -> None:
        """Record estimates for the year after the newest data, to be set beside the truth."""
        if self.assessed is not None and self._end >= 0:
            self.assessed[self._end, :SPAWNERS] = b_bmsy, catch_at_fmsy

    def keep_by_age(self, spawners: Array, last_f: Array) -> None:
        """Likewise, for a fit by age."""
        if self.assessed is not None and self._end >= 0:
            self.assessed[self._end, SPAWNERS:TRUE_SPAWNERS] = spawners, last_f

    @property
    def _end(self) -> int:
        return self.t - max(self.lag, 1) + 1

    def _base_end(self, until: int | None) -> int:
        record = self.record
        return -record.years_after_data if until is None else until + 1 - record.first_year

    def base(self, timeline: Timeline, years: int, until: int | None = None) -> Array:
        """The `years` that `base_mean` averages, (years, series, replicates)."""
        # Under a long lag, the last of the base years have not been seen at first.
        data_end = self._base_end(until)
        unseen = max(data_end - self._end, 0)
        return timeline.window(data_end - unseen, max(years - unseen, 0))

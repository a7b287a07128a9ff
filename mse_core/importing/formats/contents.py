"""What the readers gather from the files, before it is joined by year."""

from dataclasses import dataclass, field

import pandas as pd

from mse_core.doubts import Doubt
from mse_core.importing.formats.sampled import AgeInputs
from mse_core.tables.columns import Column


@dataclass(frozen=True)
class Verdict:
    """The role that the evidence gives a column."""

    role: str
    why: str
    is_doubtful: bool = False  # The evidence is thin, so the user should glance at it.
    is_open: bool = False  # So thin that the user is asked. `role` is the likely answer.
    is_telling: bool = False  # The values decided, against what the header might suggest.
    otherwise: str = ""  # Its role if the user says no, where its header suggests one.
    of: str = ""  # The column whose errors or times it gives.
    kind: str = ""  # Of a catch: "total", "landings" or "discards". Of a biomass: "estimate".


@dataclass(frozen=True)
class ColumnRole:
    """A column and its role. Correct the role by reading again with `{key: role}`."""

    key: str
    file: str
    name: str
    role: str
    sample: tuple[str, ...]
    why: str = ""
    is_doubtful: bool = False
    points: tuple[tuple[float, float], ...] = ()  # Years and values, for a small plot.


@dataclass(frozen=True)
class Track:
    """One value for each of some years."""

    name: str
    role: str
    values: dict[int, float]
    column: Column
    group: str = ""  # The fleet or survey, which ties effort to catch and errors to an index.
    of: str = ""  # These two are its Verdict's.
    kind: str = ""

    @property
    def file(self) -> str:
        return self.column.file


def by_name(tracks: list[Track]) -> dict[str, Track]:
    """Where a name comes again, its file or a number tells it apart."""
    named: dict[str, Track] = {}
    for track in tracks:
        options = (track.name, f"{track.name} ({track.file})", f"{track.name} {len(named) + 1}")
        named[next((name for name in options if name not in named), options[-1] + "*")] = track
    return named


@dataclass
class Hints:
    """What the files say about the stock, besides its data."""

    name: str = ""
    unit: str = ""
    resilience: str = ""
    last_tac: float | None = None
    # m, steepness, depletion, linf, k, t0, weight_a, weight_b, max_age, length_at_maturity, ...
    life_history: dict[str, float] = field(default_factory=dict)
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)  # r and depletion.


@dataclass
class Contents:
    columns: list[ColumnRole] = field(default_factory=list)
    tracks: list[Track] = field(default_factory=list)
    at_age: dict[str, pd.DataFrame] = field(default_factory=dict)  # Years down, ages across.
    by_age: dict[str, pd.Series] = field(default_factory=dict)  # The same in every year.
    surveys: dict[str, pd.DataFrame] = field(default_factory=dict)  # Numbers at age per effort.
    fleets: dict[str, dict[str, pd.DataFrame]] = field(default_factory=dict)  # Each one's `at_age`.
    # By quantity or survey: its table's "aged", "cv" and "effort", and whether it ends in a +.
    beside: dict[str, dict[str, pd.Series]] = field(default_factory=dict)
    # The same from yearly tables, by the fact and the rest of its header.
    sampling: dict[tuple[str, str], dict[int, float]] = field(default_factory=dict)
    has_discards_apart: bool = False  # Then "catch_numbers" leaves out "discards_numbers".
    plus_groups: set[str] = field(default_factory=set)
    age_inputs: AgeInputs | None = None  # From a file that holds them whole.
    age_problem: str = ""  # Why such a file's could not be read.
    hints: Hints = field(default_factory=Hints)
    timing: dict[str, float] = field(default_factory=dict)  # By index, as a share of the year.
    reference_points: dict[str, float] = field(default_factory=dict)
    summary: dict[str, dict[int, float]] = field(default_factory=dict)  # An assessment's ssb, fbar.
    lengths: pd.DataFrame | None = None  # Years down, length classes across.
    index_notes: list[str] = field(default_factory=list)  # On how surveys became indices.
    doubts: list[Doubt] = field(default_factory=list)
    files: tuple[str, ...] = ()  # The names of all that were given.
    stock: str = ""  # The one chosen from a file of many.

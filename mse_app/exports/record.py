"""What a workshop did, as the report and the workbook tell it. All of it is plain text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from mse_core.i18n import _

Ranking = Sequence[tuple[str, float]]  # Each rule's name and score, best first.


@dataclass(frozen=True)
class Proposal:
    rule: str  # As people read it.
    mp: str  # As `mse run` takes it.
    author: str = ""
    group: str = ""
    comment: str = ""
    is_pinned: bool = False


@dataclass(frozen=True)
class Vote:
    method: str  # Its name.
    explanation: str  # How it counts, in a sentence or two.
    ballots: int
    count: Ranking
    outcome: str = ""  # Who won, or that there was a tie, in words.


@dataclass(frozen=True)
class Amendment:
    """An entry in a closed record: the ending itself, a reopening, or an amended decision."""

    what: str
    by: str
    at: str
    why: str
    changes: Sequence[str]
    is_change: bool = True  # False for an ending.


@dataclass(frozen=True)
class WorkshopRecord:
    """Keys and names are shown as they are, so they come translated. Empty parts are left out.

    In `points` and `rankings` the whole room is one more group. Leave `vote` out until it closes.
    """

    title: str
    participants: Mapping[str, Sequence[str]] = field(default_factory=dict)  # Names, by group.
    proposals: Sequence[Proposal] = ()
    # By group, then by objective or metric: the mean of its members' 100 points.
    points: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    rankings: Mapping[str, Ranking] = field(default_factory=dict)  # By group.
    vote: Vote | None = None
    decision: str = ""
    mp: str = ""  # The rule that was chosen, as `mse run` takes it.
    notes: Sequence[str] = ()  # Such as that the objectives were locked before any results.
    amendments: Sequence[Amendment] = ()  # Oldest first.

    @property
    def amended(self) -> str:
        """What to say beside the decision. Empty unless the record was changed after its end."""
        if not any(entry.is_change for entry in self.amendments):
            return ""
        return _("This record was reopened or amended after the end: see “Since the end”.")


def moment(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M} UTC"

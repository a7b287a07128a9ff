"""How the rules rank for each group and for the room, and where the groups agree."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mse_app.features.workshop.room import points
from mse_app.features.workshop.room.meeting import Meeting
from mse_app.features.workshop.room.rooms import GROUPS
from mse_app.features.workshop.room.seats import need_results
from mse_app.results.findings import title
from mse_app.scenario.candidates import Candidate
from mse_core import numbers
from mse_core.arrays import Array
from mse_core.decisions.scoring.comparison import Comparison
from mse_core.decisions.scoring.preferences import attainment, places
from mse_core.i18n import N_, _, in_a_list
from mse_core.progress import Progress, silent

EXPLANATION = N_(
    "A rule earns all the points on an objective that it meets, and on a figure where it is best. "
    "The worst rule earns none, and the others a share in between. A group's points, and the "
    "room's, are the average of its people's. Scores compare only these rules with each other."
)


@dataclass(frozen=True)
class Priorities:
    """The points alone, which give away no results."""

    titles: list[str]
    sent: Mapping[str, Array]  # (people, criteria), by group.

    @classmethod
    def of(cls, meeting: Meeting) -> "Priorities":
        criteria = points.listed(meeting.scenario, meeting.people)
        unit = meeting.scenario.stock.unit
        titles = [title(criterion, unit) for criterion in criteria.values()]
        return cls(titles, points.by_group(meeting.people, list(criteria)))

    @property
    def count(self) -> int:
        return sum(map(len, self.sent.values()))

    @property
    def groups(self) -> dict[str, Array]:
        return {_(GROUPS[group]): rows.mean(axis=0) for group, rows in self.sent.items()}

    @property
    def room(self) -> Array:
        return np.vstack([*self.sent.values()]).mean(axis=0)

    @property
    def means(self) -> dict[str, Array]:
        return {_("The room"): self.room, **self.groups} if self.sent else {}

    def agreement(self) -> list[str]:
        if len(self.sent) < 2:
            return []
        table, said = np.array([*self.groups.values()]), []
        least, gaps = table.min(axis=0), np.ptp(table, axis=0)
        if least.any():
            words = _("Every group gives at least {count} points to: {criterion}.")
            shared = self.titles[least.argmax()]
            said.append(words.format(count=numbers.exact(np.floor(least.max())), criterion=shared))
        if gaps.max() >= 1:
            words = _("The groups differ most, by {count} points, on: {criterion}.")
            disputed = self.titles[gaps.argmax()]
            said.append(words.format(count=numbers.exact(round(gaps.max())), criterion=disputed))
        return said


@dataclass(frozen=True)
class Rankings:
    priorities: Priorities
    rules: list[Candidate]
    found: Comparison

    @classmethod
    def of(cls, meeting: Meeting, progress: Progress = silent) -> "Rankings | None":
        """None if there is no rule to rank."""
        need_results(meeting.room)
        if not (rules := points.choices(meeting.scenario)):
            return None
        return cls(
            Priorities.of(meeting),
            rules,
            points.compared(meeting.scenario, meeting.people, progress),
        )

    @cached_property
    def _attainment(self) -> Array:
        return attainment(self.found)[:, : len(self.priorities.titles)]

    def scores(self, given: Array | list[int]) -> Array:
        """Each rule's, out of 100."""
        return self._attainment @ given

    def agreement(self) -> list[str]:
        groups = self.priorities.groups
        if len(groups) < 2:
            return []
        scores = np.array([self.scores(given) for given in groups.values()])
        lowest_places = np.max([places(row) for row in scores], axis=0)
        if (lowest_places == 1).any():
            words = _("Every group ranks this first: {rules}.")
            return [words.format(rules=self._names(lowest_places == 1))]
        floors = scores.min(axis=0)
        words = _(
            "The groups' first choices differ. The best compromise, which no group scores "
            "below {score}, is: {rules}."
        )
        rules = self._names(np.equal(places(floors), 1))
        return [words.format(score=numbers.exact(np.floor(floors.max() + 1e-9)), rules=rules)]

    def _names(self, is_meant: Array) -> str:
        return in_a_list(self.rules[place].label for place in np.flatnonzero(is_meant))

"""Each participant's 100 points, and the rankings that follow from them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from mse_app.features.workshop.room.agreed import scenario_of
from mse_app.features.workshop.room.rooms import GROUPS
from mse_app.features.workshop.room.seats import command, look_at, taking_part
from mse_app.results import comparisons
from mse_app.results.findings import USUAL_METRICS
from mse_app.scenario.candidates import Candidate
from mse_app.scenario.scenario import Scenario
from mse_app.storage.rooms import Participant
from mse_app.ui.criteria import added
from mse_app.ui.page import View
from mse_core.arrays import Array
from mse_core.decisions.scoring.comparison import Comparison, Criterion, measure_of
from mse_core.decisions.scoring.measures import Measure, Statistic
from mse_core.decisions.scoring.objectives import Objective
from mse_core.decisions.scoring.preferences import POINTS
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.progress import Progress, silent


def criteria(scenario: Scenario) -> dict[str, Criterion]:
    """What points can go to, by the key under which they are stored."""
    return {str(c): c for c in (*scenario.objectives, *USUAL_METRICS, *added_metrics(scenario))}


def listed(scenario: Scenario, people: Sequence[Participant]) -> dict[str, Criterion]:
    """The `criteria`, with each figure once.

    The figure is kept and its objective left out, since points on an objective cannot favour more
    than it asks for. One that already has somebody's points stays.
    """
    every = criteria(scenario)
    given = {key for person in people for key in person.points}
    figures = {_topic(c) for c in every.values() if not isinstance(c, Objective)}
    return {
        key: c
        for key, c in every.items()
        if key in given or not isinstance(c, Objective) or _topic(c) not in figures
    }


def _topic(criterion: Criterion) -> tuple[Measure, bool]:
    """The figure, with a mean as good as a median, and whether more of it is wanted."""
    measure = measure_of(criterion)
    is_more = criterion.is_floor if isinstance(criterion, Objective) else measure.better == "higher"
    if isinstance(measure, Statistic) and measure.statistic == "median":
        measure = replace(measure, statistic="mean")
    return measure, is_more


def added_metrics(scenario: Scenario) -> list[Measure]:
    view = View(scenario.query)
    view.scenario = scenario
    return added(view)


def choices(scenario: Scenario) -> list[Candidate]:
    """The pinned rules, but for yardsticks, which nobody could apply."""
    return [rule for rule in scenario.pinned if not rule.procedure.is_yardstick]


def compared(
    scenario: Scenario, people: Sequence[Participant], progress: Progress = silent
) -> Comparison:
    """Objectives that are not `listed` come last, and count only as misses."""
    columns = list((listed(scenario, people) | criteria(scenario)).values())
    return comparisons.compare(scenario.study, choices(scenario), columns, progress)


@command
def give_points(code: str, points: dict[str, str | int]) -> None:
    keys = criteria(scenario_of(look_at(code).scenario))
    given = {key: count for key, text in points.items() if (count := _read(str(text)))}
    if not given.keys() <= keys.keys():
        raise InputError(_("The objectives have changed. Divide your points again."))
    if (total := sum(given.values())) != POINTS:
        raise InputError(_("Your points add up to {total}, not 100.").format(total=total))
    with taking_part(code) as (_session, _room, me):
        me.points = given


def own_points(person: Participant, keys: Sequence[str]) -> list[int] | None:
    """None until they are sent, and again if an objective that had some has since changed."""
    points = [person.points.get(key, 0) for key in keys]
    return points if sum(points) == POINTS else None


def by_group(people: Sequence[Participant], keys: Sequence[str]) -> Mapping[str, Array]:
    """(people, criteria), for each group in which somebody has sent their points."""
    sent = [(person.group, own_points(person, keys)) for person in people]
    rows = {group: [own for g, own in sent if own and g == group] for group in GROUPS}
    return {group: np.array(found, float) for group, found in rows.items() if found}


def _read(text: str) -> int:
    text = text.strip() or "0"
    if not (text.isdecimal() and len(text) <= 3):
        message = _('Points are whole numbers from 0 to 100, not "{text}".')
        raise InputError(message.format(text=text[:20]))
    return int(text)

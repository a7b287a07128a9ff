"""One future, in the same loop as every rule, paused where the player has got to."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mse_app.scenario.candidates import Candidate
from mse_app.scenario.scenario import Scenario
from mse_core import numbers
from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.models.ensemble import Ensemble
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import Procedure
from mse_core.simulation.projection import Projection
from mse_core.simulation.trajectories import Trajectories
from mse_core.tables.cells import number

TURNS = 10
_YEARS_OF_PAST = 12
_BASE_YEARS = 5
_MOST_TAC = 1000  # Times the stock's catch scale: past any catch, and short of an overflow.
_STEPS = {N_("Close the fishery"): 0, N_("Cut by 20%"): 0.8, N_("Keep"): 1, N_("Raise by 20%"): 1.2}


class _Player(Procedure):
    tacs: tuple[float, ...]

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        return np.full(data.replicates, self.tacs[data.t])


@dataclass(frozen=True)
class Seen:
    """All that a manager knows, over `years`. NaN is missing."""

    years: range
    catch: Array
    surveys: dict[str, Array]  # By label, each over its average before the game.

    @property
    def average(self) -> Array:
        table = np.reshape([*self.surveys.values()], (-1, len(self.years)))
        counts = np.isfinite(table).sum(axis=0)
        return np.nansum(table, axis=0) / np.where(counts, counts, np.nan)


@dataclass(frozen=True)
class Played:
    """A whole game's truth, for the player or for a rule."""

    run: Trajectories
    b_bmsy: Array  # One year longer than the run, so that the last TAC has its effect.


@dataclass(frozen=True, eq=False)
class Game:
    scenario: Scenario
    seed: int
    tacs: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        if len(self.tacs) > len(self.years):
            raise InputError(_("The game has only {count} years.").format(count=len(self.years)))
        if not all(0 <= tac <= self.most_tac for tac in self.tacs):
            message = _("A TAC must be a number from 0 to {most}.")
            raise InputError(message.format(most=numbers.exact(self.most_tac)))

    @cached_property
    def ensemble(self) -> Ensemble:
        study = self.scenario.study
        return study.resized(replicates=1, seed=self.seed, years=min(TURNS, study.size.years)).lead

    @property
    def years(self) -> range:
        return self.ensemble.years

    @property
    def year(self) -> int:
        """The one whose TAC is to be set next."""
        return self.years[0] + len(self.tacs)

    @property
    def is_over(self) -> bool:
        return len(self.tacs) == len(self.years)

    @property
    def most_tac(self) -> float:
        return _MOST_TAC * self.scenario.stock.catch_scale

    @property
    def last_tac(self) -> float:
        return self.tacs[-1] if self.tacs else float(self._own.run.tac_before[0])

    def then(self, tac: float) -> "Game":
        return Game(self.scenario, self.seed, (*self.tacs, tac))

    def choices(self) -> dict[str, float]:
        """Ready-made TACs, by label. A closed fishery reopens from the last TAC that it had."""
        before = [float(self._own.run.tac_before[0]), *self.tacs]
        base = next(filter(None, reversed(before)), self.scenario.stock.catch_scale / 4)
        steps = _STEPS if self.last_tac else {N_("Stay closed"): 0, N_("Reopen"): 1}
        rounded = {_(label): float(f"{step * base:.3g}") for label, step in steps.items()}
        if self.tacs and self.last_tac:
            rounded[_("Keep")] = self.last_tac
        return {label: min(tac, self.most_tac) for label, tac in rounded.items()}

    @cached_property
    def seen(self) -> Seen:
        record, run, played = self.ensemble.futures(0).block.record, self._own.run, len(self.tacs)
        assert run.indices is not None and run.reported is not None
        count = min(len(record.catch), _YEARS_OF_PAST)
        surveys = {}
        for column, name in enumerate(self.ensemble.outline.indices):
            past = record.indices[:, record.index_names.index(name), 0]
            future = run.indices[:played, column, 0]
            # Without a past, the first new value sets the scale, which must not move afterwards.
            base = [*past[np.isfinite(past)][-_BASE_YEARS:]] or [*future[np.isfinite(future)][:1]]
            if sum(base) > 0:
                label = _(self.scenario.stock.index_label(name))
                surveys[label] = np.append(past[-count:], future) / np.mean(base)
        catch = np.append(record.catch[-count:, 0], run.reported[:played, 0])
        return Seen(range(self.years[0] - count, self.year), catch, surveys)

    @cached_property
    def truth(self) -> Played:
        assert self.is_over, "The truth is for the end of the game."
        return self._own

    @cached_property
    def rivals(self) -> list[tuple[Candidate, Played]]:
        """How the scenario's rules did with the same luck."""
        return [(c, self._play(c.procedure, len(self.years))) for c in self.scenario.candidates]

    @cached_property
    def _own(self) -> Played:
        return self._play(_Player(tacs=self.tacs), len(self.tacs))

    def _play(self, procedure: Procedure, turns: int) -> Played:
        projection = Projection(self.ensemble, 0, procedure, keep_data=True)
        for t in range(turns):
            projection.advance(t)
        run = projection.run
        biomass = np.append(run.biomass[:turns, 0], projection.population.biomass[0])
        return Played(run, biomass / run.reference.bmsy[0])


def checked_tac(value: float | None, text: str) -> float:
    if value is None or not 0 <= value < math.inf:
        message = _('A TAC must be a number from 0 up, not "{text}".')
        raise InputError(message.format(text=text[:40]))
    return abs(value)


def write_tacs(tacs: Sequence[float]) -> str:
    """For a URL."""
    return "_".join(f"{tac:.12g}" for tac in tacs)


def read_tacs(text: str) -> tuple[float, ...]:
    return tuple(checked_tac(number(part), part) for part in text.split("_")) if text else ()

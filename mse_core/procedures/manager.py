"""An MP in force: when it decides, under which settings, and what it has seen."""

import numpy as np

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.models.block import Outline, Record
from mse_core.procedures.binding import BOUND
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import Procedure

BEFORE_LIMITS = N_("TAC before constraints")


def check_procedure(procedure: Procedure, outline: Outline, years: int) -> None:
    """Raise InputError if the MP, or any review of it, cannot run under this OM."""
    procedure.check(outline, years)
    for stage in procedure.stages().values():
        stage.check(outline, years)
        if stage.index_names(outline) != procedure.index_names(outline):
            raise InputError(_("A review cannot change which indices are read."), "indices")
        if stage.samples(outline) != procedure.samples(outline):
            raise InputError(_("A review cannot change what is measured, nor Lc."))
        if stage.advises_effort != procedure.advises_effort:
            raise InputError(_("A review cannot change between a TAC and effort."))


class Manager:
    """Sets each year's TAC, for simulated and for real data alike."""

    def __init__(
        self, procedure: Procedure, outline: Outline, record: Record, years: int, replicates: int
    ) -> None:
        self.procedure = procedure
        names = procedure.index_names(outline)
        self.data = Observed(record, names, procedure.data_lag(), years, replicates)
        self.data.outline = outline
        self._reviews = procedure.stages()
        self.stages = procedure, *self._reviews.values()
        if any(stage.fits_model for stage in self.stages):
            self.data.assessed = np.full((years, 2, replicates), np.nan, np.float32)
        self.held = np.zeros(replicates, np.int32)  # Decisions at which the rule gave no TAC.
        has_limits = any(stage.has_limits for stage in self.stages)
        # What the limits made of each year's advice: see binding.py.
        self.outcomes = np.zeros((years, replicates), np.uint8) if has_limits else None
        self._decided = procedure  # As it stood at the last decision.
        self._last_decision: int | None = None
        self.started_from = record.last_tac  # What the last decision took as the TAC before it.
        self._effort = np.ones(replicates)  # As a multiple of the last historical year's.

    def decide(self, year: int, previous: Array, tac: Array) -> bool:
        """Fill `tac`, (replicates,), for a calendar year. Returns True in a decision year.

        The TAC is the starting one for `hold_years`, then the rule's constrained advice every
        `interval` years, and `previous` in between, unless the rule holds a fishing rate: then it
        is the catch at the rate last decided. Call it for every year in turn.
        """
        while self._reviews and min(self._reviews) <= year:
            self.procedure = self._reviews.pop(min(self._reviews))
        data, procedure, last = self.data, self.procedure, self._last_decision
        data.year = year
        is_holding = last is None and data.t < procedure.hold_years
        if is_holding:
            is_decision = data.t == 0 and not data.is_in_force
        else:
            is_decision = last is None or year >= last + procedure.interval
        if is_decision:
            self._last_decision, self._decided = None if is_holding else year, procedure
        decided = self._decided
        if decided.advises_effort and data.truth:
            if is_decision:
                self._apply(decided, self._effort.copy(), self._effort, is_holding)
            self._catch_at_effort(decided, tac)
        elif is_decision or (decided.holds_rate and not (is_holding or decided.advises_effort)):
            self._apply(decided, previous, tac, is_holding)
        else:
            tac[:] = previous
        return is_decision

    def _apply(self, procedure: Procedure, previous: Array, tac: Array, is_holding: bool) -> None:
        data = self.data
        data.lag, data.indicator = procedure.data_lag(), None
        data.doubts.clear()
        self.started_from = previous = procedure.last_tac(data, previous)
        if is_holding:
            advice = previous if procedure.advises_effort else procedure.starting_tac(data)
        else:
            # A user's rule may work in place, or answer with one number for all.
            advice = procedure.propose(data, previous.copy())
        advice = np.asarray(advice, float)
        if advice.shape != tac.shape or not advice.flags.writeable:
            advice = np.full(tac.shape, advice)
        limits = procedure.on_change_only() if procedure.advises_effort else procedure
        limits.constrain(advice, previous, tac, self.held, procedure.lifted(data))
        data.note(BEFORE_LIMITS, advice)
        if self.outcomes is not None:
            limits.classify(advice, tac, self.outcomes[data.t])
        procedure.conclude(data, tac)

    def _catch_at_effort(self, procedure: Procedure, tac: Array) -> None:
        """Fill `tac` with the catch that the effort takes, within the lowest and highest TAC."""
        truth = self.data.truth
        catch = truth.catch_at(self._effort * truth.f_at_last_effort)
        np.clip(catch, procedure.min_tac, procedure.max_tac, out=tac)
        if self.outcomes is not None:
            self.outcomes[self.data.t, tac != catch] = BOUND

"""An MP in force: when it decides, under which settings, and what it has seen."""

import numpy as np

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.models.block import Outline, Record
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import Procedure


def check_procedure(procedure: Procedure, outline: Outline, years: int) -> None:
    """Raise InputError if the MP, or any review of it, cannot run under this OM."""
    procedure.check(outline, years)
    for stage in procedure.stages().values():
        stage.check(outline, years)
        if stage.index_names(outline) != procedure.index_names(outline):
            raise InputError(_("A review cannot change which indices are read."), "indices")


class Manager:
    """Sets each year's TAC, for simulated and for real data alike."""

    def __init__(
        self, procedure: Procedure, outline: Outline, record: Record, years: int, replicates: int
    ) -> None:
        self.procedure = procedure
        names = procedure.index_names(outline)
        self.data = Observed(record, names, procedure.data_lag(), years, replicates)
        if procedure.fits_model:
            self.data.assessed = np.full((years, 2, replicates), np.nan, np.float32)
        self.held = np.zeros(replicates, np.int32)  # Decisions at which the rule gave no TAC.
        self._reviews = procedure.stages()
        has_limits = any(stage.has_limits for stage in (procedure, *self._reviews.values()))
        # What the limits made of each year's advice: see binding.py.
        self.outcomes = np.zeros((years, replicates), np.uint8) if has_limits else None
        self._decided = procedure  # As it stood at the last decision.
        self._last_decision: int | None = None

    def decide(self, year: int, previous: Array, tac: Array) -> bool:
        """Fill `tac`, (replicates,), for a calendar year. Returns True in a decision year.

        The TAC is the rule's constrained advice in the first year and then every `interval` years,
        and `previous` in between, unless the rule holds a fishing rate: then it is the catch at
        the rate last decided. Call it for every year in turn.
        """
        while self._reviews and min(self._reviews) <= year:
            self.procedure = self._reviews.pop(min(self._reviews))
        last = self._last_decision
        is_decision = last is None or year >= last + self.procedure.interval
        if is_decision:
            self._last_decision, self._decided = year, self.procedure
        if is_decision or self._decided.holds_rate:
            self._apply(self._decided, year, previous, tac)
        else:
            tac[:] = previous
        return is_decision

    def _apply(self, procedure: Procedure, year: int, previous: Array, tac: Array) -> None:
        data = self.data
        data.year, data.lag, data.indicator = year, procedure.data_lag(), None
        data.doubts.clear()
        # A user's rule may work in place, or answer with one number for all.
        advice = np.asarray(procedure.propose(data, previous.copy()), float)
        if advice.shape != tac.shape:
            advice = np.full(tac.shape, advice)
        procedure.constrain(advice, previous, tac, self.held, procedure.lifted(data))
        data.note(N_("TAC before constraints"), advice)
        if self.outcomes is not None:
            procedure.classify(advice, tac, self.outcomes[data.t])

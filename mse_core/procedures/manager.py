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
        self.held = np.zeros(replicates, np.int32)  # Decisions at which the rule gave no TAC.
        self._reviews = procedure.stages()
        self._last_decision: int | None = None

    def decide(self, year: int, previous: Array, tac: Array) -> bool:
        """Fill `tac`, (replicates,), for a calendar year. Returns True in a decision year.

        The TAC is the rule's constrained advice in the first year and then every `interval` years,
        and `previous` in between. Call it for every year in turn.
        """
        while self._reviews and min(self._reviews) <= year:
            self.procedure = self._reviews.pop(min(self._reviews))
        if self._last_decision is not None and year < self._last_decision + self.procedure.interval:
            tac[:] = previous
            return False
        self.data.year = self._last_decision = year
        self.data.lag = self.procedure.data_lag()
        # A user's rule may work in place, or answer with one number for all.
        advice = np.asarray(self.procedure.propose(self.data, previous.copy()), float)
        if advice.shape != tac.shape:
            advice = np.full(tac.shape, advice)
        self.data.note(N_("TAC before constraints"), advice)
        self.procedure.constrain(advice, previous, tac, self.held)
        return True

"""Rules that begin from a starting TAC."""

from collections.abc import Mapping
from typing import Any, Self

import numpy as np

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.i18n import N_, _, ngettext
from mse_core.procedures.base import START, Procedure
from mse_core.procedures.observed import Observed
from mse_core.settings import STOCK_UNIT, Names, setting


class StartingTac(Procedure):
    """For rules that are scaled by a starting TAC, T*."""

    start: float = setting(
        1.0,
        range=(0, 3),
        limits=(0, 1e9),
        label="Starting level",
        unit="× recent catch",
        help="Where the TAC begins, as a multiple of recent catches",
    )
    tac: float | None = setting(
        None,
        range=(0, 1),
        label="Starting TAC",
        unit=STOCK_UNIT,
        group=START,
        help="Where the TAC begins, as a fixed amount",
    )
    catch_years: int = setting(
        5,
        range=(1, 10),
        limits=(1, 500),
        label="Years of recent catch",
        unit="years",
        group=START,
        help="The last historical years over which catch is averaged",
    )
    from_last_tac: bool = setting(
        False,
        label="Start from the last TAC",
        group=START,
        help="The starting level then multiplies the last TAC, in place of recent catch",
    )

    def starting_tac(self, data: Observed) -> Array:
        """T*, (replicates,): `tac` if set, or `start` x the last TAC or the recent mean catch."""
        if self.tac is not None:
            start = np.full(data.replicates, self.tac)
        elif self.from_last_tac:
            start = self.start * super().starting_tac(data)
        else:
            start = self.start * data.recent_catch(self.catch_years)
        data.note(N_("Starting TAC"), start)
        return start

    def start_words(self, unit: str) -> str:
        if self.tac is not None:
            return f"{numbers.exact(self.tac)} {unit}"
        recent = ngettext(
            "the catch of the last historical year",
            "the mean catch of the last {count} historical years",
            self.catch_years,
        ).format(count=self.catch_years)
        base = super().start_words(unit) if self.from_last_tac else recent
        if self.start == 1:
            return base
        return _("{times} times {amount}").format(times=numbers.exact(self.start), amount=base)

    def changed(self, changes: Mapping[str, Any]) -> Self:
        # An inherited amount would otherwise mask a newly chosen multiple.
        return super().changed({"tac": None, **changes} if "start" in changes else changes)

    def unused(self) -> dict[str, str]:
        idle = super().unused()
        if self.from_last_tac:
            idle["catch_years"] = N_("Replaced by the last TAC")
        masked = () if self.tac is None else ("start", "catch_years", "from_last_tac")
        return idle | dict.fromkeys(masked, N_("Replaced by the starting TAC"))


class Adjusting(StartingTac):
    """For rules that adjust the previous TAC, and so need one to begin with."""

    adjust_first: bool = setting(
        False,
        label="Adjust in the first year",
        group=START,
        help="Apply the rule to the starting TAC at once",
    )

    def propose(self, data: Observed, previous_tac: Array) -> Array:
        """`advise`, but in the first year T*, or with `adjust_first` the advice from T*.

        Real advice that carries on from a TAC in force has no such first year.
        """
        if data.t > 0 or data.is_in_force:
            return self._adjust(data, previous_tac)
        start = self.starting_tac(data)
        return self._adjust(data, start) if self.adjust_first else start

    def unused(self) -> dict[str, str]:
        held = {"adjust_first": N_("The starting TAC is held at first")} if self.hold_years else {}
        return super().unused() | held

    def only_at_start(self) -> Names:
        starts = ("start", "tac", "catch_years", "from_last_tac") * self.scales_tac
        return *super().only_at_start(), "adjust_first", *starts

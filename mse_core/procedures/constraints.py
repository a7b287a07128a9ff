"""Limits on the TAC and on its change, which every MP has."""

from typing import Self

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.compiled import kernel
from mse_core.procedures.binding import classify
from mse_core.settings import STOCK_UNIT, Settings, setting

LIMITS = "limits"
ON_AMOUNTS = ("change_floor", "change_ceiling", "reopen_tac")
CLOSED = 0.01  # Of the TAC for reopening. One below this is too small to grow by percentages.
NO_LIMIT = 1e100  # Finite, so that no limit on a TAC of zero is not NaN.


class Constraints(Settings):
    max_change: float | None = setting(
        None,
        range=(0, 1),
        label="Largest change",
        unit="fraction",
        group=LIMITS,
        help="The most that one decision may move the TAC, up or down",
    )
    max_increase: float | None = setting(
        None,
        range=(0, 1),
        label="Largest rise",
        unit="fraction",
        group=LIMITS,
        help="Replaces the largest change, for rises",
    )
    max_decrease: float | None = setting(
        None,
        range=(0, 1),
        limits=(0, 1),
        label="Largest cut",
        unit="fraction",
        group=LIMITS,
        help="Replaces the largest change, for cuts",
    )
    change_floor: float | None = setting(
        None,
        range=(0, 0.25),
        label="Change always allowed",
        unit=STOCK_UNIT,
        group=LIMITS,
        help="Allowed at any TAC, so that a closed fishery reopens when the rule calls for a rise",
    )
    change_ceiling: float | None = setting(
        None,
        range=(0, 0.5),
        label="Change never exceeded",
        unit=STOCK_UNIT,
        group=LIMITS,
        help="Not exceeded however large the TAC is",
    )
    reopen_tac: float | None = setting(
        None,
        range=(0, 0.25),
        label="Reopen at",
        unit=STOCK_UNIT,
        group=LIMITS,
        help="The most that the first TAC after a closure may be, whatever the limit on rises",
    )
    min_tac: float = setting(
        0.0,
        range=(0, 1),
        label="Lowest TAC",
        unit=STOCK_UNIT,
        group=LIMITS,
        help="The TAC never falls below this",
    )
    max_tac: float | None = setting(
        None,
        range=(0, 2),
        label="Highest TAC",
        unit=STOCK_UNIT,
        group=LIMITS,
        help="The TAC never rises above this",
    )

    def largest_changes(self) -> tuple[float | None, float | None]:
        """The largest rise and cut, as fractions of the last TAC. None is no limit."""
        rise, cut = self.max_increase, self.max_decrease
        return self.max_change if rise is None else rise, self.max_change if cut is None else cut

    @property
    def limits_change(self) -> bool:
        return (*self.largest_changes(), self.change_ceiling) != (None, None, None)

    @property
    def has_limits(self) -> bool:
        is_bounded = self.min_tac > 0 or self.max_tac is not None
        return self.limits_change or is_bounded or bool(self.reopen_tac)

    def on_change_only(self) -> Self:
        """Without the limits that are amounts of catch, which cannot apply to effort."""
        return self.model_copy(update=dict.fromkeys((*ON_AMOUNTS, "max_tac")) | {"min_tac": 0.0})

    def constrain(
        self, advice: Array, previous: Array, tac: Array, held: Array, lifted: Array | None = None
    ) -> None:
        """Fill `tac` with `advice` held within the limits; all arrays are (replicates,).

        Advice that is not finite is replaced by the `previous` TAC, and adds 1 to `held`. Where
        `lifted`, only the lowest and highest TAC apply. A rise from a closure goes up to any
        `reopen_tac`, in place of the limits on change.
        """
        rise, cut = self.largest_changes()
        _constrain(
            advice,
            previous,
            _finite(rise),
            _finite(cut),
            self.change_floor or 0.0,
            _finite(self.change_ceiling),
            self.min_tac,
            _finite(self.max_tac),
            tac,
            held,
        )
        if lifted is not None:
            np.clip(advice, self.min_tac, self.max_tac, out=tac, where=lifted & np.isfinite(advice))
        if self.reopen_tac:
            reopens = (
                (previous < CLOSED * self.reopen_tac) & (advice > previous) & (advice < np.inf)
            )
            first = np.minimum(advice, self.reopen_tac)
            np.clip(first, self.min_tac, self.max_tac, out=tac, where=reopens)

    def classify(self, advice: Array, tac: Array, outcomes: Array) -> None:
        """Fill `outcomes` with what the limits made of the `advice`: see binding.py."""
        classify(advice, tac, _finite(self.max_tac), outcomes)


def _finite(limit: float | None) -> float:
    return NO_LIMIT if limit is None else limit


@kernel
def _constrain(
    advice: Array,
    previous: Array,
    increase: float,
    decrease: float,
    floor: float,
    ceiling: float,
    lowest: float,
    highest: float,
    tac: Array,
    held: Array,
) -> None:
    """Fill `tac` with clip(clip(advice, T - cut, T + rise), lowest, highest), for `previous` T.

    rise = clip(increase x T, floor, ceiling), and cut likewise from `decrease`. Those two are
    fractions, the other limits are in the stock's unit, and NO_LIMIT switches an upper one off.
    """
    for i in range(len(tac)):
        last = previous[i]
        is_usable = abs(advice[i]) < np.inf
        held[i] += not is_usable
        rise = increase * last if increase < NO_LIMIT else NO_LIMIT
        cut = decrease * last if decrease < NO_LIMIT else NO_LIMIT
        value = advice[i] if is_usable else last
        value = min(value, last + min(max(rise, floor), ceiling))
        value = max(value, last - min(max(cut, floor), ceiling))
        tac[i] = min(max(value, lowest), highest)

"""Rules that respond to one indicator, on which their limits and transfers may depend."""

from abc import abstractmethod
from dataclasses import replace
from typing import Any

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.i18n import N_, _
from mse_core.procedures.base import Procedure, Sketch
from mse_core.procedures.constraints import LIMITS
from mse_core.procedures.indicators import just_below
from mse_core.procedures.observed import Observed
from mse_core.procedures.transfers import TRANSFERS
from mse_core.settings import Setting, setting

LIFTED = N_("The limits on change are lifted, since the indicator is low")


def share_taken_setting(help: str) -> Any:
    """Declare a multiplier on a method's own advice."""
    return setting(1.0, range=(0, 1.5), limits=(0, 100), label="Share taken", unit="×", help=help)


def limits_above_setting(
    range: tuple[float, float], unit: str, default: float | None = None
) -> Any:
    """Declare `limits_above` on the scale of a rule's own indicator."""
    return setting(
        default,
        range=range,
        limits=(None if range[0] < 0 else 0, None),
        label=N_("Limit changes only above"),
        unit=unit,
        group=LIMITS,
        help=N_("Below this point of the rule's picture, the TAC may change by any amount"),
    )


class Responsive(Procedure):
    """For rules that respond to one indicator, which `advise` leaves in `data.indicator`."""

    limits_above: float | None = limits_above_setting((0, 2), N_("× base years"))
    transfers_above: float | None = setting(
        None,
        range=(0, 2),
        limits=(None, None),
        label="Bank and borrow only above",
        group=TRANSFERS,
        help="Below this point of the rule's picture, no more quota may be moved",
    )

    def declarations(self) -> dict[str, Setting]:
        declared = super().declarations()
        scale, own = declared["limits_above"], declared["transfers_above"]
        return declared | {"transfers_above": replace(own, unit=scale.unit, range=scale.range)}

    def transfers_barred(self, data: Observed) -> Array | None:
        if self.transfers_above is None or data.indicator is None:
            return None
        return data.indicator < just_below(self.transfers_above)

    @abstractmethod
    def sketch(self) -> Sketch:
        """The response at each value of the indicator."""

    def say_level(self, level: float, unit: str) -> tuple[str, str]:
        """The indicator and a level of it, to fill "while ... is below ..."."""
        return _("“{label}”").format(label=_(self.sketch().indicator)), numbers.exact(level)

    def lifted(self, data: Observed) -> Array | None:
        if self.limits_above is None or data.indicator is None or not self.limits_change:
            return None
        is_low = data.indicator < just_below(self.limits_above)
        if is_low[0]:
            data.note(LIFTED, data.indicator)
        return is_low

    def unused(self) -> dict[str, str]:
        reason = N_("Needs a largest change, rise or cut")
        idle = super().unused() | ({} if self.limits_change else {"limits_above": reason})
        if not self.transfer or "transfer" in idle:
            idle["transfers_above"] = N_("Needs banking and borrowing")
        return idle

"""An FLStock's units, which are free text, and are checked against its catch."""

from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import _
from mse_core.importing.formats.assessments.flr.quants import in_kilograms, in_thousands
from mse_core.tables.r.objects import RObject

_FAR = 0.8  # In powers of ten. No error in the catches is this large.


@dataclass(frozen=True)
class Scales:
    """What turns a file's values into thousands, kg and tonnes."""

    numbers: float = 1.0
    stock_weight: float = 1.0
    catch_weight: float = 1.0
    catch: float = 1.0

    @property
    def biomass(self) -> float:
        return self.numbers * self.stock_weight


def scales_of(
    stock: RObject, fit: RObject, modelled: Array, reported: Array, doubts: list[Doubt]
) -> Scales:
    """`modelled` is the catch that the numbers and F give, and both are in the file's units.

    Where they are powers of ten apart, the unit that has no label gives way, or else the numbers'.
    """
    numbers = in_thousands(fit["stock.n"]) or in_thousands(stock["stock.n"])
    weights = [in_kilograms(stock[slot]) for slot in ("stock.wt", "catch.wt")]
    stock_weight, catch_weight = (weights[at] or weights[1 - at] or 1.0 for at in (0, 1))
    slot = "catch" if (stock["catch"].array() > 0).any() else ""
    catch = (in_kilograms(stock[slot]) or 0) / 1e3
    both = (modelled > 0) & (reported > 0)
    apart = float(np.median(np.log10(reported[both] / modelled[both]))) if both.any() else 0.0
    step = 10.0 ** round(apart) if abs(apart) > _FAR else 1.0
    if numbers and not catch:
        return Scales(numbers, stock_weight, catch_weight, numbers * catch_weight / step)
    implied = (catch or catch_weight * (in_thousands(stock["catch.n"]) or 1 / catch_weight)) * step
    scales = Scales(implied / catch_weight, stock_weight, catch_weight, implied / step)
    if not np.isclose(scales.numbers, numbers or 1, rtol=0.01, atol=0):
        sentence = _(
            "The stock's numbers were multiplied by {factor:g} to give thousands, because only "
            "then do they agree with its catch in tonnes."
        ).format(factor=scales.numbers)
        advice = _("Check the size of its spawning biomass.")
        doubts.append(Doubt("units_corrected", Gravity.MODERATE, sentence, advice))
    return scales

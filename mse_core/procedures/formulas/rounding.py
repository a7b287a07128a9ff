"""Figures as ICES prints them. No calculation uses them."""

import math

from mse_core import numbers


def ices_rounded(value: float) -> str:
    """A ratio, rate or percentage, to 3 significant figures if the first is 1, and else to 2.

    Trailing zeros are kept, and 0 is "0.00" (ices-tools-prod/icesAdvice).
    """
    if not math.isfinite(value):
        return numbers.NO_VALUE
    if value == 0:
        return numbers.formatted(0, ".2f")
    digits, power = f"{abs(value):.14e}".split("e")
    decimals = (2 if digits[0] == "1" else 1) - int(power)
    return numbers.formatted(round(value, decimals), f",.{max(decimals, 0)}f")

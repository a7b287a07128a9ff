"""Numbers as people read them, with the marks of the reader's language."""

import math

from mse_core.i18n import _, localised

NO_VALUE = "–"
SMALLEST = 1e-4


def formatted(value: float, spec: str) -> str:
    """Like Python's `format`."""
    return localised(format(value, spec))


def amount(value: float | None, digits: int = 3) -> str:
    """Rounded to significant digits, never in scientific notation, and never to a false 0."""
    if value is None or math.isnan(value):
        return NO_VALUE
    if math.isinf(value):
        return _("not reached")
    if value == 0:
        return "0"
    if 0 < value < SMALLEST:
        return localised(f"<{SMALLEST}")
    rounded = float(f"{value:.{digits}g}")
    decimals = max(digits - 1 - math.floor(math.log10(abs(rounded))), 0)
    return formatted(rounded, f",.{decimals}f")


def with_unit(value: float | None, unit: str) -> str:
    """`amount` and its unit. Tens of tonnes are not written as hundredths of a kilotonne."""
    if unit == "kt" and value and abs(value) < 0.1:
        value, unit = 1000 * value, "t"
    return f"{amount(value)} {unit}"


def exact(value: float) -> str:
    """A number that somebody chose, such as a threshold, without padding."""
    return localised(_unpadded(value))


def exact_percent(share: float) -> str:
    return localised(f"{_unpadded(100 * share)}%")


def percent(share: float | None, decimals: int = 0) -> str:
    """0% and 100% are kept for shares that are exactly so."""
    if share is None or not math.isfinite(share):
        return NO_VALUE
    step = 10.0**-decimals
    if 0 < 100 * share < step:
        return localised(f"<{step:g}%")
    if 100 - step < 100 * share < 100 - 1e-9:
        return localised(f">{100 - step:g}%")
    return localised(f"{100 * share:,.{decimals}f}%")


def _unpadded(value: float) -> str:
    return f"{value:,.6f}".rstrip("0").rstrip(".")

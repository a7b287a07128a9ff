"""Numbers as people read them."""

import math

from mse_core.i18n import _

NO_VALUE = "–"


def amount(value: float | None, digits: int = 3) -> str:
    """Rounded to significant digits, never in scientific notation, and never to a false 0."""
    if value is None or math.isnan(value):
        return NO_VALUE
    if math.isinf(value):
        return _("not reached")
    if value == 0:
        return "0"
    if 0 < value < 1e-4:
        return "<0.0001"
    rounded = float(f"{value:.{digits}g}")
    decimals = max(digits - 1 - math.floor(math.log10(abs(rounded))), 0)
    return f"{rounded:,.{decimals}f}"


def exact(value: float) -> str:
    """A number that somebody chose, such as a threshold, without padding."""
    return f"{value:,.6f}".rstrip("0").rstrip(".")


def percent(share: float | None, decimals: int = 0) -> str:
    """0% and 100% are kept for shares that are exactly so."""
    if share is None or not math.isfinite(share):
        return NO_VALUE
    step = 10.0**-decimals
    if 0 < 100 * share < step:
        return f"<{step:g}%"
    if 100 - step < 100 * share < 100 - 1e-9:
        return f">{100 - step:g}%"
    return f"{100 * share:,.{decimals}f}%"

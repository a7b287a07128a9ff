"""A page's own keys of the URL. A bad value is set aside, with a message by its control."""

import math
from collections.abc import Collection

from mse_app.web.page import View
from mse_core.errors import unknown
from mse_core.i18n import _


def read_choice(view: View, key: str, options: Collection[str], usual: str) -> str:
    text = view.query.get(key) or usual
    if text == usual or text in options:
        return text
    view.problems[key] = str(unknown(_("choice for {key}").format(key=key), text, options))
    return usual


def read_number(
    view: View,
    key: str,
    usual: float | None,
    low: float,
    high: float | None = None,
    is_whole: bool = False,
) -> float | None:
    if not (text := view.query.get(key)):
        return usual
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    is_within = low <= value and (high is None or value <= high)
    if math.isfinite(value) and is_within and (value.is_integer() or not is_whole):
        return value
    if is_whole:
        message = _('{key} must be a whole number from {low:.0f} to {high:.0f}, not "{text}".')
    elif high is None:
        message = _('{key} must be a number from {low:g} up, not "{text}".')
    else:
        message = _('{key} must be a number from {low:g} to {high:g}, not "{text}".')
    view.problems[key] = message.format(key=key, low=low, high=high, text=text[:80])
    return usual

"""A page's own keys of the URL. A bad value is set aside, with a message by its control."""

import math
from collections.abc import Collection

from mse_app.results.game import checked_tac
from mse_app.ui.page import View
from mse_core import specs
from mse_core.errors import InputError, unknown
from mse_core.i18n import _, conventions, localised
from mse_core.tables.cells import COMMA, number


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
        message = _('Type a whole number from {low:.0f} to {high:.0f}, not "{text}".')
    elif high is None:
        message = _('Type a number from {low:g} up, not "{text}".')
    else:
        message = _('Type a number from {low:g} to {high:g}, not "{text}".')
    view.problems[key] = message.format(low=low, high=high, text=text[:80])
    return usual


def typed_number(text: str) -> float:
    """With the reader's decimal mark, or with the other where it cannot be marking thousands."""
    if not (readings := _readings(text)):
        raise InputError(_('"{text}" is not a number.').format(text=text[:40]))
    part, whole = min(readings, key=abs), max(readings, key=abs)
    if part != whole and conventions().decimal not in text:
        message = _('"{text}" could be {whole} or {part}. Write one of those.')
        raise InputError(message.format(text=text, whole=as_typed(whole), part=as_typed(part)))
    return part


def as_typed(value: float) -> str:
    return "" if math.isnan(value) else localised(f"{value:.10g}")


def for_any_reader(value: float) -> str:
    """As typed, for a link. A last zero keeps 1.234 from being thousands in another language."""
    text = localised(specs.write_value(value))
    return f"{text}0" if len(_readings(text)) > 1 else text


def typed_amount(text: str, may_be_zero: bool) -> float:
    """A catch or an index, or with `may_be_zero` false a length."""
    if (value := typed_number(text)) < 0 or not (value or may_be_zero):
        message = _("{text} is not possible. Leave the cell empty if nothing was measured.")
        raise InputError(message.format(text=text))
    return value


def _readings(text: str) -> set[float]:
    return {value for value in (number(text), number(text, COMMA)) if value is not None}


def read_tac(text: str) -> float:
    """As a person types it, in their own language."""
    return checked_tac(typed_number(text.strip()), text)

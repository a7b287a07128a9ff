"""Controls, each bound to one key of the URL. assets/common/controls.js does the binding."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from mse_app.ui.attributes import attrs
from mse_app.ui.buttons import icon, labelled
from mse_app.ui.terms import explained
from mse_core import numbers
from mse_core.i18n import _
from mse_core.settings import Setting
from mse_core.stocks.stock import Stock

Options = Mapping[str, str] | list[dict[str, Any]]  # Labels by value, or Mantine's own form.

_SLIDER_STEPS = 60
_TYPING_PAUSE_MS = 250


def choice(
    key: str,
    label: str,
    options: Options,
    value: str,
    help: Any = "",
    rebuild: bool = False,
    **more: Any,
) -> Component:
    """`rebuild` lays the page out afresh, for a choice that changes the other controls."""
    select = dmc.Select(
        id=_id("choice", key, rebuild),
        label=label,
        data=_data(options),
        value=value,
        allowDeselect=False,
        size="xs",
        maxDropdownHeight=420,
        **more,
    )
    return _control(key, select, help)


def radios(
    key: str, label: str, options: Sequence[tuple[str, str, str, bool]], value: str
) -> Component:
    """Each option is its value, label and help, and whether it can be chosen."""
    buttons = [
        dmc.Radio(value=name, label=words, description=help, disabled=not is_open, size="xs")
        for name, words, help, is_open in options
    ]
    listed = html.Div(buttons, className="radios")
    group = dmc.RadioGroup(listed, id=_id("choice", key, True), label=label, value=value, size="xs")
    return _control(key, group, "")


def text(key: str, label: str, value: str, help: str = "", placeholder: str = "") -> Component:
    """It waits for no pause in the typing, so a button pressed at once finds it in the URL."""
    box = dmc.TextInput(
        id=_id("choice", key, False),
        label=label,
        value=value,
        placeholder=placeholder,
        size="xs",
        autoComplete="off",
        inputProps={"maxLength": 200},
    )
    return _control(key, box, help)


def several(
    key: str,
    label: str,
    options: Options,
    values: Sequence[str],
    help: str = "",
    rebuild: bool = False,
) -> Component:
    """The URL holds the values joined by "+"."""
    select = dmc.MultiSelect(
        id=_id("choice", key, rebuild),
        label=label,
        data=_data(options),
        value=list(values),
        size="xs",
    )
    return _control(key, select, help)


def switch(key: str, label: str, is_on: bool, help: str = "", rebuild: bool = False) -> Component:
    """The URL holds "true" or "false"."""
    return _control(
        key, dmc.Switch(id=_id("switch", key, rebuild), label=label, checked=is_on), help
    )


def number(
    key: str,
    label: str,
    value: float | None,
    usual: float | None,
    span: tuple[float, float] | None,
    unit: str = "",
    help: str = "",
    is_whole: bool = False,
    is_optional: bool = False,
    is_share: bool = False,
) -> Component:
    """A slider, if it has a span, with a number box, a unit, a line of help and a reset.

    A share is given here, and held in the URL, as 0.15. It is shown and typed as 15.
    """
    if is_share:
        value, usual = (None if each is None else _percent(each) for each in (value, usual))
        span = span and (_percent(span[0]), _percent(span[1]))
    low, high = _covering(span or (0, 1), [value, usual])
    step = _step(low, high, is_whole)
    slider = dmc.Slider(
        id={"type": "slider", "key": key},
        value=low if value is None else value,
        style=None if span else {"display": "none"},
        thumbLabel=label,
        updatemode="drag",  # Otherwise the thumb, which controls.js watches, stays until let go.
        **_track(low, high, step),
    )
    declared = {"usual": usual, "rest": low, "optional": is_optional, **_scale(unit, is_share)}
    # A model works out what is left empty, where a rule does without it.
    empty = _("auto") if key.startswith("om.") else _("off")
    box = _box("box", key, label, value, empty if is_optional else "")
    top = _top(label, unit, [box], _reset("slider", key, label, declared))
    return _control(key, [top, slider], help)


def setting_control(key: str, declared: Setting, value: Any, usual: Any, stock: Stock) -> Any:
    """The control that a setting's declaration asks for; None if it has no simple one."""
    label, help = _(declared.label), _(declared.help)
    unit, is_share = declared.shown_unit(stock.unit), declared.is_share
    span = declared.span(stock.catch_scale) if declared.range else None
    if declared.kind in ("number", "integer"):
        kind = declared.kind == "integer", declared.optional, is_share
        return number(key, label, value, usual, span, unit, help, *kind)
    if declared.kind == "interval":
        return _interval(key, label, value or (), usual or (), span, unit, help, is_share)
    if declared.kind == "flag":
        return switch(key, label, value, help)
    if declared.kind == "choice":
        options = {name: declared.choice_label(name) for name in declared.choices}
        options = {"none": _("Automatic")} | options if declared.optional else options
        return choice(key, label, options, value or "none", help, rebuild=True)
    return None


def remark_only(key: str) -> Component:
    """The place for a problem with a key that something other than these controls edits."""
    return _control(key, [], "")


def field(name: str) -> dict[str, str]:
    """The id of a form field: actions find its `value` in `view.form`. It is not in the URL."""
    return {"type": "form", "name": name}


def fold(title: str, content: Sequence[Any], is_open: bool = False) -> Component:
    return html.Details([html.Summary(title), *content], open=is_open, className="fold")


def _interval(
    key: str,
    label: str,
    value: Sequence[float],
    usual: Sequence[float],
    span: tuple[float, float] | None,
    unit: str,
    help: str,
    is_share: bool,
) -> Component:
    """Two boxes, which are empty for an interval that is not set, and a slider if it has a span."""
    if is_share:
        value, usual = ([*map(_percent, ends)] for ends in (value, usual))
        span = span and (_percent(span[0]), _percent(span[1]))
    low, high = _covering(span or (0, 1), [*value, *usual])
    step = _step(low, high, False)
    names = [text.format(label=label) for text in (_("{label}, from"), _("{label}, to"))]
    slider = dmc.RangeSlider(
        updatemode="drag",
        id={"type": "span", "key": key},
        value=list(value or (low, high)),
        style=None if span and value else {"display": "none"},
        minRange=0,
        thumbFromLabel=names[0],
        thumbToLabel=names[1],
        **_track(low, high, step),
    )
    ends = zip(("low", "high"), names, value or (None, None), strict=True)
    boxes = [_box(end, key, name, shown) for end, name, shown in ends]
    declared = {"usual": list(usual or ("", "")), **_scale(unit, is_share)}
    top = _top(label, unit, boxes, _reset("span", key, label, declared))
    return _control(key, [top, slider], help)


def _percent(share: float) -> float:
    return float(f"{100 * share:.12g}")


def _scale(unit: str, is_share: bool) -> dict[str, bool]:
    """Whether the box holds a percentage, the URL a hundredth of it, or either of them a ratio."""
    return {"percent": unit.startswith("%"), "share": is_share, "ratio": unit.startswith("×")}


def _control(key: str, content: Any, help: Any) -> Component:
    parts = content if isinstance(content, list) else [content]
    helping = html.P(explained(help), className="help") if help else None
    remark = html.P(className="remark", **attrs(aria_live="polite"))
    return html.Div([*parts, helping, remark], className="control", **attrs(data_key=key))


def _top(label: str, unit: str, boxes: list[Component], reset: Component) -> Component:
    unit = "" if unit.lower() in label.lower().split() else unit
    name = html.Span([label, " ", html.Span(unit, className="unit")], className="name")
    return html.Div([name, *boxes, reset], className="top")


def _box(kind: str, key: str, label: str, value: float | None, placeholder: str = "") -> Component:
    # Not Mantine's number input, which drops what it cannot read: a pasted "0,05" becomes 5.
    return dmc.TextInput(
        id={"type": kind, "key": key},
        placeholder=placeholder,
        value="" if value is None else numbers.formatted(value, ".10g"),
        debounce=_TYPING_PAUSE_MS,
        size="xs",
        autoComplete="off",
        inputProps={"inputMode": "decimal"},
        className=f"box {kind}",
        **attrs(aria_label=label),
    )


def _reset(kind: str, key: str, label: str, declared: dict[str, Any]) -> Component:
    return html.Button(
        icon("reset"),
        id={"type": f"{kind}-reset", "key": key},
        value=json.dumps(declared),
        className="button quiet",
        **labelled(_("Reset {label}").format(label=label)),
    )


def _track(low: float, high: float, step: float) -> dict[str, Any]:
    places = max(-math.floor(math.log10(step)), 0)
    look = {"label": None, "size": "sm", "thumbSize": 16}
    return {"min": low, "max": high, "step": step, "precision": places, **look}


def _covering(span: tuple[float, float], values: Sequence[float | None]) -> tuple[float, float]:
    ends = [*span, *(value for value in values if value is not None)]
    return min(ends), max(ends)


def _step(low: float, high: float, is_whole: bool) -> float:
    """The largest of 1, 2 or 5 times a power of ten that gives enough steps."""
    rough = (high - low) / _SLIDER_STEPS or 1
    power = 10.0 ** math.floor(math.log10(rough))
    step = max(multiple * power for multiple in (1, 2, 5) if multiple * power <= rough * 1.001)
    return max(round(step), 1) if is_whole else step


def _id(kind: str, key: str, rebuild: bool) -> dict[str, Any]:
    return {"type": kind, "key": key, "rebuild": rebuild}


def _data(options: Options) -> list[Any]:
    if isinstance(options, Mapping):
        return [{"value": value, "label": label} for value, label in options.items()]
    return options

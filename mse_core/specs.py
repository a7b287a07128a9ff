"""The text form of an MP or OM, `NAME:setting=value,...`, as used in commands, URLs and files."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any
from urllib.parse import quote, unquote

from mse_core.errors import InputError, on_a_page
from mse_core.i18n import _
from mse_core.settings import Setting, Settings


def split(spec: str) -> tuple[str, dict[str, str]]:
    """The name, and the text of each change."""
    name, _colon, rest = spec.partition(":")
    changes: dict[str, str] = {}
    for part in filter(str.strip, rest.split(",")):
        key, equals, text = (piece.strip() for piece in part.partition("="))
        if not (key and equals and text):
            message = _('"{part}" in "{spec}" should have the form setting=value.')
            raise InputError(message.format(part=part.strip()[:80], spec=spec[:200]), key)
        if key in changes:
            raise InputError(_("{name} is given twice.").format(name=key), key)
        changes[key] = text
    return name.strip(), changes


def join(name: str, changes: Mapping[str, Any]) -> str:
    """The spec for `name` with these changes."""
    changes = {key: _typed(key, value) for key, value in changes.items()}
    for key, value in changes.items():
        if isinstance(value, str) and ("," in value or not value.strip()):
            message = _('{name} needs one value, with a point for decimals, not "{value}".')
            if on_a_page.get():
                message = _('Type one number, with no mark between thousands, not "{value}".')
            raise InputError(message.format(name=key, value=value[:80]), key)
    listed = ",".join(f"{key}={write_value(value)}" for key, value in changes.items())
    return f"{name}:{listed}" if listed else name


def _typed(key: str, value: Any) -> Any:
    """A name is the one value in which a comma is no slip."""
    return value.replace(",", "%2C") if key == "name" and isinstance(value, str) else value


def text_of(owner: type[Settings], name: str, value: Any) -> str:
    """The text that `read_value` turns back into this value."""
    kind = declared.kind if (declared := owner.settings().get(name)) else None
    if kind == "numbers":
        return "+".join(write_value(float(each)).replace("e+", "e") for each in value)
    if kind == "text" and value:
        return re.sub("%(?=2C|25)", "%25", value).replace(",", "%2C")
    return write_value(value)


def read_value(owner: type[Settings], name: str, text: str) -> Any:
    """`text` in the shape that the setting takes. What it cannot read is left for validation."""
    declared = owner.settings().get(whole := owner.list_of(name) or name)
    if declared is None:
        return text
    if whole != name:
        return _read_number(declared, text)
    if declared.optional and text.lower() == "none":
        return None
    if declared.kind == "names":
        return tuple(unquote(part.strip()) for part in text.split("+"))
    if declared.kind == "text":
        return re.sub("%2C|%25", lambda found: unquote(found[0]), text)
    if declared.kind == "numbers":
        # In an address, a plus sign that nobody escaped arrives as a space.
        return tuple(_read_number(declared, part) for part in re.split(r"\s*\+\s*|\s+", text))
    if declared.kind == "interval":
        low, dots, high = text.partition("..")
        return _read_number(declared, low), _read_number(declared, high if dots else low)
    return _read_number(declared, text) if declared.kind == "number" else text


def _read_number(declared: Setting, text: str) -> float | str:
    """A ratio such as 2/3, or for a share or a multiple a percentage; otherwise the text."""
    with suppress(ValueError, ZeroDivisionError):
        if text.endswith("%") and (declared.is_share or declared.unit.startswith("×")):
            return float(f"{text[:-1].strip()}e-2")  # Exactly what 0.15 would be read as.
        above, below = text.split("/")
        return float(above) / float(below)
    return text


def write_value(value: Any) -> str:
    if value is None or isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    if isinstance(value, tuple | list):
        if all(isinstance(item, str) for item in value):
            return "+".join(quote(item, safe="") for item in value)
        return "..".join(map(write_value, value))
    return str(value)

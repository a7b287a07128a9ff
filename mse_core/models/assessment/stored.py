"""Accepted assessments in a stock's folder, each in NAME.assessment.npz.

The file is a zip of about.json, which holds the words and single numbers, and of the arrays that
it names, in NumPy's .npy format. The layout follows from the fields of `Accepted`. Nothing in it
is pickled, and its size is checked before it is unpacked.
"""

import io
import json
import math
from dataclasses import fields, is_dataclass
from types import NoneType, UnionType
from typing import Any, Literal, Union, cast, get_args, get_origin, get_type_hints

import numpy as np
from numpy.lib import format as npy

from mse_core.arrays import Array
from mse_core.compute.memory import KEPT
from mse_core.doubts import Doubt, Gravity
from mse_core.errors import InputError, located, unknown
from mse_core.i18n import _, in_english
from mse_core.models.assessment.accepted import Accepted
from mse_core.models.assessment.soundness import check_accepted
from mse_core.stocks.stock import ASSESSMENT_SUFFIX, Stock
from mse_core.tables.archives import pack, unpack

FORMAT = 1
_ABOUT = "about.json"


def accepted_names(stock: Stock) -> list[str]:
    paths = sorted(stock.folder.glob(f"*{ASSESSMENT_SUFFIX}"))
    return [path.name.removesuffix(ASSESSMENT_SUFFIX) for path in paths]


def load_accepted(stock: Stock, name: str) -> Accepted:
    """Cached, with read-only arrays. Its doubts are in English: show them `retold()`."""

    def read() -> Accepted:
        if name not in (names := accepted_names(stock)):
            raise unknown(_("assessment"), name, names)
        with located(file := name + ASSESSMENT_SUFFIX):
            return unpack_accepted((stock.folder / file).read_bytes())

    return KEPT.get(("accepted", stock.fingerprint, name), read)


def accepted_file(name: str, accepted: Accepted) -> dict[str, bytes]:
    """Its entry among a stock's files. The same assessment gives the same bytes."""
    arrays: dict[str, bytes] = {}
    about = {"format": FORMAT, "assessment": _written(accepted, "", arrays)}
    return {name + ASSESSMENT_SUFFIX: pack({_ABOUT: json.dumps(about, indent=1).encode()} | arrays)}


def unpack_accepted(content: bytes) -> Accepted:
    members = unpack(content)
    try:
        about = json.loads(members[_ABOUT])
        is_later = about["format"] > FORMAT
        accepted = None if is_later else _read(Accepted, about["assessment"], members)
    except Exception:  # JSON and NumPy have many kinds of error for a damaged file.
        raise InputError(_("This file is damaged. Import the assessment again.")) from None
    if accepted is None:
        raise InputError(_("This file comes from a later MSE Explorer. Upgrade to open it."))
    check_accepted(accepted)
    return cast(Accepted, accepted)


def _written(value: Any, place: str, arrays: dict[str, bytes]) -> Any:
    if isinstance(value, np.ndarray):
        kind = {"f": "<f8", "b": "?"}.get(value.dtype.kind, "<i8")
        npy.write_array(buffer := io.BytesIO(), np.array(value, kind, order="C"), (1, 0), False)
        arrays[name := f"{place[1:]}.npy"] = buffer.getvalue()
        return name
    if isinstance(value, Doubt):
        return [value.code, value.gravity, in_english(value.sentence), in_english(value.advice)]
    if is_dataclass(value):
        names = (field.name for field in fields(value))
        return {n: _written(getattr(value, n), f"{place}.{n}", arrays) for n in names}
    if isinstance(value, dict):  # Its keys are the user's words, which are unfit for file names.
        return dict(zip(value, _written(list(value.values()), place, arrays), strict=True))
    if isinstance(value, list | tuple):
        return [_written(item, f"{place}.{at}", arrays) for at, item in enumerate(value)]
    return value.item() if isinstance(value, np.generic) else in_english(value)


def _read(kind: Any, value: Any, members: dict[str, bytes]) -> Any:
    """`value` as the type `kind`, or any error."""
    origin, parts = get_origin(kind), get_args(kind)
    if kind == Array:
        return _array(members.pop(value))
    if origin in (Union, UnionType):
        return None if value is None and NoneType in parts else _read(parts[0], value, members)
    if origin is tuple:
        kinds = parts[:1] * len(value) if parts[-1] is ... else parts
        return tuple(_read(part, item, members) for part, item in zip(kinds, value, strict=True))
    if origin is dict:
        return {key: _read(parts[1], item, members) for key, item in value.items()}
    if origin is Literal:
        return parts[parts.index(value)]
    if kind is Doubt:
        code, gravity, sentence, advice = map(str, value)
        return Doubt(code, Gravity(gravity), sentence, advice)
    if is_dataclass(kind):
        hints = get_type_hints(kind)
        return cast(Any, kind)(**{n: _read(hints[n], item, members) for n, item in value.items()})
    return kind(value)


def _array(content: bytes) -> Array:
    """`np.load` would set aside as much memory as the header claims."""
    npy.read_magic(stream := io.BytesIO(content))
    shape, _order, kind = npy.read_array_header_1_0(stream)
    values = np.frombuffer(content, kind, offset=stream.tell())
    if kind.str not in ("<f8", "<i8", "|b1") or values.size != math.prod(shape):
        raise ValueError
    return values.reshape(shape).copy()

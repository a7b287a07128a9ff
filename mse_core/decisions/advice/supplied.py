"""What a user gives as the assessment behind advice: figures, a file, or a stock."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

from mse_core import specs
from mse_core.errors import InputError, unknown
from mse_core.fitting.catch_at_age.data import AgeData
from mse_core.i18n import _
from mse_core.models.age.known import Known
from mse_core.models.assessment.accepted import Accepted
from mse_core.procedures.given import FIGURES
from mse_core.stocks.stock import Stock

OWN = "own"
_MAY_BE_ZERO = ("biomass", "f", "ofl", "btrigger")
_KNOWN = "numbers_at_age"

Source: TypeAlias = Stock | Accepted | Known | AgeData


@dataclass(frozen=True)
class Supplied:
    figures: dict[str, float] = field(default_factory=dict)  # They replace the source's.
    source: Source | None = None
    name: str = ""  # Of the source's file; OWN if the stock's own was asked for.

    def __bool__(self) -> bool:
        return bool(self.figures or self.source or self.name)

    def as_json(self) -> dict[str, Any]:
        """What `read_assessed` reads back. Only a Known is a source small enough to keep."""
        known = {_KNOWN: self.source.as_json()} if isinstance(self.source, Known) else {}
        return self.figures | ({"source": self.name} if self.name else {}) | known


_One: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | Source | Supplied
Assessed: TypeAlias = _One | Sequence[_One] | None


def read_assessed(assessed: Assessed) -> Supplied:
    """From figures, such as "biomass=900,bmsy=1200" or a mapping, a source, or a list with both."""
    if not isinstance(assessed, list | tuple):
        return Supplied() if assessed is None else _one(assessed)
    parts = [*map(_one, assessed)]
    sources = [part for part in parts if part.source or part.name]
    if len(sources) > 1:
        raise InputError(_("Give one assessment, and any figures to replace its own."), "assessed")
    names = [name for part in parts for name in part.figures]
    for name in filter(lambda name: names.count(name) > 1, names):
        raise InputError(_("{name} is given twice.").format(name=name), "assessed")
    figures = {name: value for part in parts for name, value in part.figures.items()}
    return replace(sources[0] if sources else Supplied(), figures=figures)


def figure_of(name: str, value: Any) -> float:
    if name not in FIGURES:
        raise InputError(str(unknown(_("figure"), name, FIGURES)), "assessed")
    try:
        number = float(value)
    except (TypeError, ValueError):
        number = math.nan
    if name == "year" and not (number.is_integer() and 0 < number < 10_000):
        message = _('The assessed {name} must be a year, not "{value}".')
    elif name in _MAY_BE_ZERO and not 0 <= number < 1e18:
        message = _('The assessed {name} must be a number from 0 up, not "{value}".')
    elif name not in _MAY_BE_ZERO and not 0 < number < 1e18:
        message = _('The assessed {name} must be a number above 0, not "{value}".')
    elif name in ("f", "fmsy") and number > 10:
        message = _('The assessed {name} must be a yearly rate, such as 0.2, not "{value}".')
    else:
        return number
    raise InputError(message.format(name=name, value=str(value)[:80]), "assessed")


def _one(given: Any) -> Supplied:
    if isinstance(given, Supplied):
        return given
    if isinstance(given, Stock):
        return Supplied(source=given, name=given.name)
    if isinstance(given, Accepted | Known | AgeData):
        return Supplied(source=given, name=getattr(given, "source", ""))
    if isinstance(given, Mapping):
        values = dict(given)
        name, known = str(values.pop("source", "")), values.pop(_KNOWN, None)
        figures = {key: figure_of(key, value) for key, value in values.items()}
        return Supplied(figures, known and Known.from_json(known), name)
    if given == OWN:
        return Supplied(name=OWN)
    if isinstance(given, str) and "=" in given and not os.path.exists(given):  # noqa: PTH110
        return _one(specs.split(f"assessed:{given}")[1])
    message = _(
        '"{text}" is not an assessment. Give its figures, as in biomass=900,bmsy=1200,fmsy=0.2; or '
        'the file that it wrote; or "own" for the stock\'s.'
    )
    raise InputError(message.format(text=str(given)[:200]), "assessed")

"""Which settings a search varies, how far, and at which values it looks first."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from mse_core.decisions.scoring.measures import NUMBER
from mse_core.errors import InputError, look_up
from mse_core.i18n import _
from mse_core.procedures.procedure import Procedure
from mse_core.stocks.stock import Stock

Values = dict[str, float]


@dataclass(frozen=True)
class Range:
    name: str
    low: float
    high: float
    is_integer: bool

    @property
    def width(self) -> float:
        return self.high - self.low

    def rounded(self, value: float, steps: float) -> float:
        """Inside the range, with no more decimals than tell `steps` equal parts of it apart."""
        if not self.low < value < self.high:
            return self.low if value <= self.low else self.high
        if self.is_integer:
            return round(value)
        return min(max(round(float(value), self.decimals(steps)), self.low), self.high)

    def decimals(self, steps: float) -> int:
        return 0 if self.is_integer else math.ceil(math.log10(steps) - math.log10(self.width))

    def grid(self, count: int) -> list[float]:
        """Up to `count` evenly spread values, from end to end."""
        even = np.linspace(self.low, self.high, count)
        return sorted({self.rounded(value, 4 * count) for value in even})

    def at(self, share: float) -> float:
        """The value that lies `share` of the way through the range, for 0 <= share < 1."""
        if self.is_integer:  # Gives the two ends as large a share as the values between.
            return int(self.low + share * (self.width + 1))
        return self.rounded(self.low + share * self.width, 100)


def choose_ranges(stock: Stock, base: Procedure, vary: Sequence[str] = ()) -> list[Range]:
    """The ranges for texts such as `gain` or `start=0.5..1`; with none, the rule's main ones."""
    texts = [each for text in vary or main_settings(base) for each in _by_point(base, text)]
    ranges = [_parse_range(stock, base, text) for text in texts]
    names = [span.name for span in ranges]
    for name in names:
        if names.count(name) > 1:
            raise InputError(_("{name} is given twice.").format(name=name), name)
    # Unchecked, since only some combinations of the values need be valid.
    masks = {"tac": None} if "start" in names else {}
    highest = {span.name: span.high for span in ranges if not base.list_of(span.name)}
    unused = base.model_copy(update=masks | highest).unused()
    if not vary:
        return [span for span in ranges if span.name not in unused]
    for name in names:
        if name in unused:
            message = _("Varying {name} would change nothing. {reason}.")
            raise InputError(message.format(name=name, reason=_(unused[name])), name)
    return ranges


def _by_point(base: Procedure, text: str) -> list[str]:
    """A list of numbers, such as `gives`, stands for each of them."""
    name, equals, bounds = text.partition("=")
    places = [each for each in base.declarations() if base.list_of(each) == name.strip()]
    return [f"{place}{equals}{bounds}" for place in places] or [text]


def main_settings(base: Procedure) -> list[str]:
    """The rule's main settings, with `tac` in place of a `start` that it masks."""
    is_masked = "start" in base.unused()
    return ["tac" if is_masked and name == "start" else name for name in base.main_settings]


def own_settings(base: Procedure) -> list[str]:
    """The main settings, then the rule's other numbers: not its limits, timing or assumptions."""
    others = [
        name
        for name, declared in base.declarations().items()
        if declared.range and declared.kind in ("number", "integer")
        if not declared.group or base.list_of(name)
        if name not in base.unused()
    ]
    return list(dict.fromkeys([*main_settings(base), *others]))


def setting_name(text: str) -> str:
    return text.partition("=")[0].strip()


def sample(ranges: Sequence[Range], count: int) -> Iterator[Values]:
    """Different values, coarse to fine: a grid for one setting, a Sobol sequence for several.

    Several settings get more than `count`, to make up for combinations that are not valid.
    """
    if len(ranges) > 1:
        yield from _sobol(ranges, 8 * count)
    elif ranges:
        grid = ranges[0].grid(count)
        yield from ({ranges[0].name: grid[i]} for i in _coarse_to_fine(len(grid)))
    else:
        yield {}


def _sobol(ranges: Sequence[Range], count: int) -> Iterator[Values]:

    names, seen = [span.name for span in ranges], set()
    sobol = scipy.stats.qmc.Sobol(len(ranges), scramble=False)
    for shares in sobol.random_base2(count.bit_length()):
        values = tuple(map(Range.at, ranges, shares.tolist()))
        if values not in seen:
            seen.add(values)
            yield dict(zip(names, values, strict=True))


def _coarse_to_fine(count: int) -> list[int]:
    """The two ends, the middle, the quarters, and so on."""
    parts = [2**level for level in range(count.bit_length() + 1)]
    return list(dict.fromkeys(i * (count - 1) // n for n in parts for i in range(n + 1)))


def _parse_range(stock: Stock, base: Procedure, text: str) -> Range:
    name, bounds = setting_name(text), "".join(text.partition("=")[2].split())
    declared = look_up(_("setting"), name, base.declarations())
    if declared.kind not in ("number", "integer"):
        raise InputError(_("{name} has no range of numbers to vary.").format(name=name), name)
    if "=" not in text:
        low, high = base.search_span(name, stock.catch_scale)
    elif ends := re.fullmatch(rf"({NUMBER})\.\.({NUMBER})", bounds[:80]):
        low, high = float(ends[1]), float(ends[2])
    else:
        message = _('"{text}" should have the form {name}=LOW..HIGH.')
        raise InputError(message.format(text=text[:80], name=name), name)
    if low >= high:
        message = _("The range of {name} must run from low to high, not {low:g}..{high:g}.")
        raise InputError(message.format(name=name, low=low, high=high), name)
    declared.check(low)
    declared.check(high)
    if declared.kind == "number":
        return Range(name, float(low), float(high), is_integer=False)
    if low % 1 or high % 1:
        raise InputError(_("The range of {name} needs whole numbers.").format(name=name), name)
    return Range(name, int(low), int(high), is_integer=True)

"""Closing in on the value of one setting at which a figure crosses its threshold."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from mse_core.compute.workers import Workers
from mse_core.decisions.search.space import Range, Values
from mse_core.decisions.search.trials import Point, Scorer
from mse_core.i18n import _
from mse_core.procedures.procedure import Procedure
from mse_core.progress import Progress

_FINEST_STEPS = 1e7  # Of the range.
_STEPS_IN_BRACKET = 100  # Sets how many decimals a guess keeps.


@dataclass
class Trials:
    """Variants of one MP, tried one at a time, each once, up to a budget."""

    scorer: Scorer
    base: Procedure
    budget: int
    workers: Workers
    progress: Progress
    tried: list[Point] = field(default_factory=list)
    _known: dict[frozenset[tuple[str, float]], Point] = field(default_factory=dict)

    def remember(self, points: Iterable[Point]) -> None:
        """Points found elsewhere, which cost nothing to ask for again."""
        self._known |= {frozenset(point.values.items()): point for point in points}

    def at(self, values: Values) -> Point | None:
        """The point for these values; None if they make no valid MP, or the budget is spent."""
        key = frozenset(values.items())
        if key not in self._known and len(self.tried) < self.budget:
            for candidate in self.scorer.candidates(self.base, [values]):
                self.progress(len(self.tried) / self.budget, _("Closing in"))
                self._known[key] = self.scorer.point(*candidate, self.workers)
                self.tried.append(self._known[key])
        return self._known.get(key)


def narrow(
    trials: Trials,
    span: Range,
    bracket: tuple[Point, Point],
    is_met: Callable[[Point], bool],
    margin: Callable[[Point], float],
    tolerance: float,
    most: int,
) -> tuple[Point, Point]:
    """Shrink a bracket of a point that meets the threshold and one that does not.

    Secant steps, with bisection where they stall, end once the first point's margin is within
    the tolerance. A margin of exactly 0 may be a plateau, so the search goes on to its edge.
    """
    inside, outside = before, last = bracket
    trusts_secant = True
    for _step in range(most):
        low, high = sorted(point.values[span.name] for point in (inside, outside))
        steps = min(_STEPS_IN_BRACKET * span.width / (high - low), _FINEST_STEPS)
        least = 10.0 ** -span.decimals(steps)
        if 0 < margin(inside) <= tolerance or high - low < 1.5 * least:
            break
        ends = [(p.values[span.name], margin(p) - tolerance / 2) for p in (before, last)]
        guess = _secant(*ends[0], *ends[1])
        is_secant = trusts_secant and low < guess < high
        guess = min(max(guess, low + least), high - least) if is_secant else (low + high) / 2
        value = span.rounded(guess, steps)
        point = trials.at(inside.values | {span.name: value}) if low < value < high else None
        if point is None:
            break
        nearest = min(abs(margin(inside)), abs(margin(outside)))
        is_flat = margin(point) in (margin(inside), margin(outside))
        trusts_secant = abs(margin(point)) < nearest / 2 if is_secant else not is_flat
        inside, outside = (point, outside) if is_met(point) else (inside, point)
        before, last = min(before, last, key=lambda p: abs(margin(p))), point
    return inside, outside


def _secant(x0: float, y0: float, x1: float, y1: float) -> float:
    return math.nan if y0 == y1 else x1 - y1 * (x1 - x0) / (y1 - y0)

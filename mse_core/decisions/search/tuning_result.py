"""What a tuning aims at, and what it found."""

from dataclasses import dataclass
from typing import Any, Literal

from mse_core import numbers, specs
from mse_core.decisions.evaluation import strict
from mse_core.decisions.scoring.measures import in_words
from mse_core.decisions.scoring.objectives import Objective
from mse_core.decisions.search.trials import Point
from mse_core.doubts import Doubt, doubts_json
from mse_core.i18n import N_, _

Outcome = Literal["reached", "jump", "always met", "out of reach"]

_HEADLINES: dict[Outcome, str] = {
    "reached": N_("The target is reached with {setting} = {value}."),
    "jump": N_("The figure jumps past the target, so {setting} = {value} is as near as it gets."),
    "always met": N_(
        "The objective is met at every value tried. The catch is highest with {setting} = {value}."
    ),
    "out of reach": N_("The target is out of reach. The nearest is with {setting} = {value}."),
}


@dataclass(frozen=True)
class Target:
    objective: Objective
    is_equality: bool = False  # Then either side of the threshold will do.

    def __str__(self) -> str:
        goal = self.objective
        equality = f"{goal.measure}={specs.write_value(goal.threshold)}"
        return equality if self.is_equality else str(goal)


@dataclass(frozen=True)
class Tuning:
    """In each Point, `figures[0]` is the yield and `judged[0]` is the figure that was tuned."""

    target: Target
    setting: str
    outcome: Outcome
    point: Point
    curve: tuple[Point, ...]  # Every value tried, from low to high.
    jump: tuple[Point, Point] | None  # Its two sides.
    fresh: Point | None  # The answer on other futures; None where nothing is random.
    fresh_seed: int
    oms: tuple[str, ...]  # Those that were pooled.
    warnings: tuple[Doubt, ...]

    @property
    def reached(self) -> bool:
        """Whether the answer meets the objective or, for an equality, is near enough to the target.

        Near enough is within 0.2% of it, or within one Monte Carlo standard error.
        """
        return self.outcome == "reached" if self.target.is_equality else self.point.met

    @property
    def mp(self) -> str:
        return self.point.mp

    @property
    def value(self) -> float:
        return self.point.values[self.setting]

    @property
    def achieved(self) -> float:
        return self.point.judged[0].value

    @property
    def ends(self) -> tuple[Point, Point]:
        return self.curve[0], self.curve[-1]

    def sentences(self, stock_unit: str) -> list[str]:
        measure = self.target.objective.measure
        lines = [
            _(_HEADLINES[self.outcome]).format(setting=self.setting, value=self._value(self.point)),
            f"{measure.label(stock_unit)}: {self._figure(self.point, stock_unit)}.",
        ]
        for side in self.jump or (self.ends if self.outcome == "out of reach" else ()):
            figure = in_words(measure, side.judged[0].value, stock_unit)
            words = _("With {setting} = {value} it is {figure}.")
            lines.append(words.format(setting=self.setting, value=self._value(side), figure=figure))
        if self.fresh:
            words = _("Checked on fresh futures (seed {seed}), the answer gives {figure}.")
            figure = self._figure(self.fresh, stock_unit)
            lines.append(words.format(seed=self.fresh_seed, figure=figure))
        return lines

    def as_json(self) -> dict[str, Any]:
        document = {
            "reached": self.reached,
            "setting": self.setting,
            **self._point_json(self.point),
            "target": str(self.target),
            "outcome": self.outcome,
            "ends": [*map(self._point_json, self.ends)],
            "jump": self.jump and [*map(self._point_json, self.jump)],
            "check": self.fresh and {"seed": self.fresh_seed, **self._point_json(self.fresh)},
            "projections": len(self.curve),
            "oms": self.oms,
            **doubts_json(self.warnings),
        }
        return strict(document)

    def _point_json(self, point: Point) -> dict[str, Any]:
        return {
            "value": point.values[self.setting],
            "achieved": point.judged[0].value,
            "se": point.judged[0].se,
            "yield": point.figures[0].value,
            "mp": point.mp,
        }

    def _value(self, point: Point) -> str:
        return specs.write_value(point.values[self.setting])

    def _figure(self, point: Point, stock_unit: str) -> str:
        measure, figure = self.target.objective.measure, point.judged[0]
        if measure.is_share:
            value, error = numbers.percent(figure.value, 1), numbers.percent(figure.se, 1)
        else:
            value, error = in_words(measure, figure.value, stock_unit), numbers.amount(figure.se, 2)
        return f"{value} ± {error}" if figure.se > 0 else value

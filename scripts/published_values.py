"""The figures printed for the bundled stocks, their tolerances, and the way to get ours."""

import operator
import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache, lru_cache
from typing import Any

import numpy as np

import mse_core as mse
from mse_core import specs
from mse_core.decisions.evaluation import Result
from mse_core.decisions.scoring.measures import Statistic, level_of, parse_measure
from mse_core.fitting.draws import Draws
from mse_core.fitting.report import fit_summary
from mse_core.models.age.recruitment import fit_recruitment
from mse_core.models.assessment.model import Assessment
from mse_core.models.choose import choose_model
from mse_core.models.production.model import Production
from scripts.published_refits import DATA, REFITS, refitted

FLATFISH = ("sole-north-sea", "plaice-north-sea", "witch-new-england", "plaice-new-england")


def read(name: str) -> dict[str, Any]:
    return tomllib.loads((DATA / f"{name}.toml").read_text("utf-8"))


COMPARISONS = read("comparisons")


@dataclass(frozen=True)
class Value:
    stock: str
    om: str
    mp: str  # Empty for a figure of the OM's fit.
    measure: str
    printed: str
    cause: str  # Why ours misses it; empty if ours agrees.

    def __str__(self) -> str:
        return f"{self.stock}/{self.om}/{self.mp}/{self.measure}"

    @property
    def is_circular(self) -> bool:
        return self._matches(COMPARISONS["circular"])

    def agrees(self, ours: float) -> bool:
        tolerance = next(t for t in COMPARISONS["tolerances"] if self._matches(t["match"]))
        printed = float(self.printed)
        margin = max(tolerance.get("share", 0) * printed, tolerance.get("amount", 0))
        return abs(ours - printed) <= margin + 1e-12

    def ours(self) -> float:
        return figure(self.stock, self.om, self.mp, self.measure)

    def _matches(self, patterns: list[str]) -> bool:
        return any(fnmatchcase(str(self), pattern) for pattern in patterns)


@dataclass(frozen=True)
class Table:
    stock: str
    where: str
    statistics: list[str]  # Of the numbers in a cell, where it has several.
    rows: dict[str, dict[str, list[Value]]]  # By row's key, then by column's label.

    @property
    def values(self) -> list[Value]:
        return [value for row in self.rows.values() for cell in row.values() for value in cell]


def _table(entry: dict[str, Any]) -> Table:
    layout = COMPARISONS["layouts"][entry["layout"]]
    statistics = layout.get("statistics", [""])

    def cell(key: str, column: str, text: str) -> Iterator[Value]:
        name = (key if "{}" in key else key + "/{}").format(column)
        for at, number in enumerate(text.split()):
            om, mp, measure = name.format(statistics[at]).split("/")
            printed, _colon, cause = number.partition(":")
            yield Value(entry["stock"], om, mp, measure, printed, cause)

    rows = {
        key: {
            label: [*cell(key, column, text)]
            for (label, column), text in zip(layout["columns"].items(), row.split("|"), strict=True)
        }
        for key, row in entry["rows"].items()
    }
    return Table(entry["stock"], entry["where"], statistics, rows)


TABLES = [_table(entry) for entry in read("figures")["tables"]]
VALUES = [value for table in TABLES for value in table.values]


@cache
def figure(stock: str, om: str, mp: str, measure: str) -> float:
    """Our value for a printed figure. `stock` is an id or a folder."""
    if not mp:
        return _fitted(stock, om, measure)
    if measure.startswith("tuned:"):
        reported, vary, until = measure.split(":")[1:]
        tuned = mse.tune(_stock(stock), mp, [om], vary=vary, until=until).mp
        if reported == vary:
            return float(specs.split(tuned)[1][vary])
        return figure(stock, om, tuned, reported)
    result = result_of(stock, om, mp)
    if ".sd" not in measure:
        return result.estimate(measure).value
    mean = parse_measure(measure.replace(".sd", ".mean"))
    assert isinstance(mean, Statistic)
    values = mean.window.cut(result.pool).values(mean.metric.values)
    assert values is not None
    return float(values.std())


_stock = cache(mse.load_stock)


@lru_cache(maxsize=8)
def result_of(stock: str, om: str, mp: str) -> Result:
    return mse.evaluate(_stock(stock), [mp], [om]).results[0]


def draws_of(stock: str, om: str) -> Draws:
    model = choose_model(_stock(stock), om)
    assert isinstance(model, Production)
    return model.stored_fit(_stock(stock)).draws


def _fitted(stock: str, om: str, measure: str) -> float:
    if om in REFITS.get(stock, ()):
        return refitted()[stock][om][measure]
    name, _dot, statistic = measure.rpartition(".")
    if name in ("hockey_stick", "beverton_holt"):
        return _recruitment(stock, om, name)[statistic]
    draws = draws_of(stock, om)
    if statistic == "estimate":
        return fit_summary(draws)["parameters"][name]["estimate"]
    named = draws.parameters() | {
        f"f{y}": f for y, f in zip(draws.years, draws.past_f, strict=True)
    }
    if event := re.fullmatch(r"P\((\w+)([<>])(.+)\)", measure):
        is_beyond = operator.lt if event[2] == "<" else operator.gt
        return float(np.mean(is_beyond(named[event[1]], float(event[3]))))
    values = named[name].astype(float)
    if statistic in ("mean", "sd"):
        return float(values.mean() if statistic == "mean" else values.std())
    return float(np.quantile(values, level_of(statistic)))


def _recruitment(stock: str, om: str, curve: str) -> dict[str, float]:
    """The curve refitted to the OM's years, with the root mean square of its log residuals."""
    model = choose_model(_stock(stock), om)
    assert isinstance(model, Assessment)
    points = model.typical(_stock(stock)).points
    assert points is not None
    fitted = fit_recruitment(curve, points.spawners, points.recruits)  # A median, as printed.
    residuals = np.log(points.recruits / fitted.recruits(points.spawners))
    return {
        "plateau": (fitted.scale * fitted.slope).item(),
        "breakpoint": fitted.scale.item(),
        "sd": float(np.sqrt(np.mean(residuals**2))),
    }

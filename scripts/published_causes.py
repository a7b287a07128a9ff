"""Why we miss some printed figures, and the trials that put each explanation to the test."""

import shutil
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

import pandas as pd

import mse_core as mse
from scripts.published_values import VALUES, Value, figure, read


@dataclass(frozen=True)
class Cause:
    id: str
    title: str
    shown: str
    suspected: str = ""
    trial: dict[str, Any] = field(default_factory=dict)

    @property
    def misses(self) -> list[Value]:
        return [value for value in VALUES if value.cause == self.id]

    def outcome(self, scratch: Path) -> tuple[int, int]:
        """How many misses the trial mends, and how many other figures of their runs it spoils."""
        runs = {(value.stock, value.om, value.mp) for value in self.misses}
        others = [v for v in VALUES if (v.stock, v.om, v.mp) in runs and not v.cause]
        others *= "scale" not in self.trial  # That redefines the missed measure, and no other.
        mended = sum(value.agrees(self.tried(value, scratch)) for value in self.misses)
        return mended, sum(not value.agrees(self.tried(value, scratch)) for value in others)

    def tried(self, value: Value, scratch: Path) -> float:
        """Our figure under the trial. Changed stocks are written in `scratch`."""
        stock, om, measure = value.stock, value.om, value.measure
        if "catches" in self.trial:
            stock = _with_catches(stock, self.trial["catches"], scratch / self.id / stock)
        if "om" in self.trial:
            om = f"{om}:{self.trial['om']}"
        if "window" in self.trial:
            measure = f"{measure}@{self.trial['window']}"
        return figure(stock, om, value.mp, measure) * Fraction(self.trial.get("scale", 1))

    def trial_words(self) -> str:
        if "catches" in self.trial:
            catches = self.trial["catches"].items()
            return "a catch of " + ", ".join(f"{catch:,} t in {year}" for year, catch in catches)
        if "scale" in self.trial:
            return (
                f"our figure for the window `{self.trial['window']}`, times {self.trial['scale']}"
            )
        return f"`{self.trial['om']}`"


CAUSES = {name: Cause(name, **entry) for name, entry in read("causes").items()}


def _with_catches(stock: str, catches: dict[str, float], folder: Path) -> str:
    if not folder.exists():
        shutil.copytree(mse.load_stock(stock).folder, folder)
        series = pd.read_csv(folder / "series.csv", index_col="year")
        series.loc[[*map(int, catches)], "catch"] = [*catches.values()]
        series.to_csv(folder / "series.csv")
    return str(folder)


def changes_of_status() -> list[str]:
    """What to edit in figures.toml, for each figure that has begun or ceased to agree."""
    return [
        f"{value} is {value.ours():.4g} against {value.printed}: "
        + ("it now agrees, so remove its cause" if value.cause else "find and name the cause")
        for value in VALUES
        if value.agrees(value.ours()) == bool(value.cause)
    ]

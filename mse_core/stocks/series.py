"""A stock's yearly catches and observations."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from mse_core.arrays import Array
from mse_core.stocks.tables import read_table


@dataclass(frozen=True)
class Series:
    """One value for each of `years`, which are consecutive. NaN is missing; no catch is."""

    years: Array
    catch: Array
    indices: dict[str, Array] = field(default_factory=dict)
    standard_errors: dict[str, Array] = field(default_factory=dict)  # Of the log, by index.
    area_catches: dict[str, Array] = field(default_factory=dict)  # Used as shares of `catch`.
    mean_length: Array | None = None

    def until(self, last_year: int) -> "Series":
        """The series as it stood at the end of `last_year`."""
        kept = self.years <= last_year

        def cut(columns: dict[str, Array]) -> dict[str, Array]:
            return {name: values[kept] for name, values in columns.items()}

        return Series(
            self.years[kept],
            self.catch[kept],
            cut(self.indices),
            cut(self.standard_errors),
            cut(self.area_catches),
            None if self.mean_length is None else self.mean_length[kept],
        )


def read_series(path: Path) -> Series:
    """Read `year`, `catch` and one column per index; also `se.INDEX`, `catch.AREA` and
    `mean_length`."""
    columns: dict[str, Array] = {str(k): v.to_numpy() for k, v in read_table(path).items()}

    def take(prefix: str) -> dict[str, Array]:
        names = [name for name in columns if name.startswith(prefix)]
        return {name.removeprefix(prefix): columns.pop(name) for name in names}

    return Series(
        years=columns.pop("year").astype(np.int64),
        catch=columns.pop("catch"),
        standard_errors=take("se."),
        area_catches=take("catch."),
        mean_length=columns.pop("mean_length", None),
        indices=columns,
    )

"""An invented stock that follows the Baranov equations exactly, in plain NumPy.

Unless changed: 1991-2020, ages 1-6 with a plus group, M 0.2, weight equal to age, mature from 2,
1,000 recruits a year, and F 0.3 at every age.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import tomli_w

import mse_core as mse
from mse_core import importing
from mse_core.importing.options import told
from mse_core.models.assessment.basis import basis_of
from mse_core.models.choose import choose_model

AGES, M = np.arange(1, 7), 0.2
WEIGHT, MATURITY = AGES * 1.0, (AGES > 1) * 1.0


@dataclass
class Invented:
    f: float | np.ndarray = 0.3  # Or (years, 1), or (years, ages).
    recruits: float | np.ndarray = 1000.0
    count: int = 30
    has_plus_group: bool = True
    survival: float | np.ndarray = 1.0

    def __post_init__(self):
        self.years, shape = 2021 - np.arange(self.count, 0, -1), (self.count, len(AGES))
        self.f, recruits = self.f * np.ones(shape), self.recruits * np.ones(self.count)
        self.z, self.numbers = self.f + M, np.empty(shape)
        n = 1000 * np.exp(self.z[0] - self.z[0].cumsum())
        n[-1] /= 1 - np.exp(-self.z[0, -1]) * self.has_plus_group
        for year, luck in enumerate(self.survival * np.ones(shape)):
            n[0] = recruits[year]
            self.numbers[year], alive = n, n * np.exp(-self.z[year])
            n = np.roll(alive, 1)
            n[-1] += alive[-1] * self.has_plus_group
            n *= luck
        self.caught = self.numbers * self.f / self.z * (1 - np.exp(-self.z))
        self.catch, self.ssb = self.caught @ WEIGHT, self.numbers @ (WEIGHT * MATURITY)

    def by_year(self, values):
        return pd.DataFrame(values * np.ones(self.f.shape), pd.Index(self.years, name="year"), AGES)

    def tables(self, series=None, **more):
        """CSV text by name. An index in `series` follows the spawners."""
        columns = pd.DataFrame({"catch": self.catch}, self.years) if series is None else series
        columns = pd.DataFrame(columns, None if isinstance(columns, pd.DataFrame) else self.years)
        biology = {"m": M, "maturity": MATURITY, "stock_weight": WEIGHT, "catch_weight": WEIGHT}
        biology |= {f"selectivity_{name}": MATURITY for name in columns if name != "catch"}
        tables = {"numbers_at_age": self.numbers, "f_at_age": self.f} | more
        tables = {
            n: t if isinstance(t, pd.DataFrame) else self.by_year(t) for n, t in tables.items()
        }
        tables["series"] = columns.rename_axis("year")
        tables["biology"] = pd.DataFrame(biology, pd.Index(AGES, name="age"))
        return {f"{name}.csv": table.to_csv() for name, table in tables.items()}

    def folder(self, folder, om=None, projection=None, series=None, **more):
        folder.mkdir(exist_ok=True)
        for name, text in self.tables(series, **more).items():
            (folder / name).write_text(text)
        oms = {"forecast": {"kind": "assessment"} | (om or {})}
        oms["hindsight"] = {"kind": "assessment", "role": "alternative", "mode": "hindsight"}
        manifest = {"format": 2, "name": "Invented", "unit": "t", "projection": projection or {}}
        (folder / "stock.toml").write_text(tomli_w.dumps(manifest | {"oms": oms}))
        return folder

    def sam_files(self, **more):
        """Its input files for SAM, with its numbers and F."""
        tables = {"cn": self.caught, "cw": WEIGHT, "sw": WEIGHT, "mo": MATURITY, "nm": M} | more
        head = f"{self.years[0]} {self.years[-1]}\n1 6\n1\n"
        files = {f"{name}.dat": f"t\n1 2\n{head}{self.rows(t)}" for name, t in tables.items()}
        files["n.txt"] = f"t\n1 13\n{head}{self.rows(self.numbers)}"
        return files | {"f.txt": f"t\n1 11\n{head}{self.rows(self.f)}"}

    def survey_file(self, numbers, timing=0.0, youngest=1):
        ages = f"{youngest} {youngest + numbers.shape[1] - 1}"
        head = f"t\n101\nQ\n{self.years[0]} {self.years[-1]}\n1 1 {timing} {timing}\n{ages}\n"
        return {"survey.dat": head + "".join(f"1 {' '.join(map(str, n))}\n" for n in numbers)}

    def rows(self, values):
        return self.by_year(values).to_csv(sep=" ", header=False, index=False)


def imported(files, folder, **said):
    reading = importing.read_files([(name, text.encode()) for name, text in files.items()])
    draft = importing.draft_stock(reading, told(importing.suggest(reading), said))
    return importing.write_folder(folder / "imported", draft.files, True).folder


def basis(folder, om="forecast"):
    stock = mse.load_stock(folder)
    return basis_of(stock, choose_model(stock, om))


def gravities(folder, om="forecast"):
    stock = mse.load_stock(folder)
    return {doubt.code: doubt.gravity for doubt in choose_model(stock, om).outline(stock).warnings}


def runs_of_luck(count, sd, rho, seed):
    """AR(1) deviates of this marginal sd."""
    found = np.random.default_rng(seed).normal(0, sd, count)
    for t in range(1, count):
        found[t] = rho * found[t - 1] + np.sqrt(1 - rho**2) * found[t]
    return found

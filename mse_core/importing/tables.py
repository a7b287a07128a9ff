"""A stock's data as the CSV files of its folder."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.importing.by_age import discards, filled, stated
from mse_core.importing.uploads import Reading
from mse_core.stocks import records
from mse_core.stocks.by_age import YEARLY
from mse_core.stocks.series import CATCH, MEAN_LENGTH, Series
from mse_core.stocks.stock import SERIES
from mse_core.stocks.tables import AGE, YEAR, as_csv
from mse_core.tables.cells import names_ages, names_years
from mse_core.tables.report import quoted, spans

NUMBERS, F, BIOLOGY = "numbers_at_age.csv", "f_at_age.csv", "biology.csv"
_YEARLY_BIOLOGY = {
    name: f"{YEARLY[name]}.csv" for name in ("m", "maturity", "stock_weight", "catch_weight")
}
# Spawning within the year, and landings apart from discards.
_FURTHER = {name: f"{file}.csv" for name, file in YEARLY.items() if name not in _YEARLY_BIOLOGY}
TABLES: tuple[str, ...] = (SERIES, NUMBERS, F, BIOLOGY, *_YEARLY_BIOLOGY.values())
TABLES += tuple(_FURTHER.values())
TABLES += tuple(f"{name}.csv" for name in records.NAMES)
_SELECTIVITY = "selectivity_"


def ascii_words(name: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", name[:200]).encode("ascii", "ignore").decode()
    return re.findall("[A-Za-z0-9]+", plain)


def column_ids(names: Iterable[str]) -> dict[str, str]:
    """For each name, one that is safe in a CSV header, a URL and an MP's text."""
    ids: dict[str, str] = {}
    taken = {CATCH, MEAN_LENGTH}
    for name in names:
        safe = "_".join(ascii_words(name))[:40]
        if not safe[:1].isalpha() or names_years(safe) or names_ages(safe):
            safe = f"index_{safe}".rstrip("_")
        while safe.lower() in taken:
            safe = f"{safe}_{len(ids) + 1}"
        taken.add(safe.lower())
        ids[name] = safe
    return ids


def with_safe_names(series: Series) -> Series:
    ids, areas = column_ids(series.indices), column_ids(series.area_catches)
    return replace(
        series,
        indices={ids[name]: values for name, values in series.indices.items()},
        standard_errors={ids[name]: values for name, values in series.standard_errors.items()},
        area_catches={areas[name]: values for name, values in series.area_catches.items()},
    )


def record_tables(reading: Reading) -> dict[str, bytes]:
    """Facts that have no year of their own go under the last year of the data."""
    kept, series = reading.records, reading.checked()
    ids = column_ids(series.indices)
    counts = kept.lengths.rename_axis(index=YEAR, columns="length").stack().rename("numbers")
    tables = {
        records.HISTORY: kept.history,
        records.LENGTHS: counts[counts > 0].reset_index("length"),
        records.REFERENCE_POINTS: pd.DataFrame(kept.reference_points, series.years[-1:]),
        records.TIMING: pd.DataFrame(kept.timing, series.years[-1:]).rename(columns=ids),
    }
    return {
        f"{name}.csv": as_csv(YEAR, table.index, {key: table[key].to_numpy() for key in table})
        for name, table in tables.items()
        if not table.empty
    }


def is_beyond_format_1(files: Mapping[str, bytes]) -> bool:
    """Whether an assessment has tables that release 0.1.0 would pass over, and so misread it."""
    further = *_FURTHER.values(), f"{records.TIMING}.csv", f"{records.REFERENCE_POINTS}.csv"
    return NUMBERS in files and any(name in files for name in further)


def has_assessment(reading: Reading) -> bool:
    return bool(reading.accepted) or {"numbers", "f"} <= reading.at_age.keys()


def assessment_tables(reading: Reading, notes: list[str]) -> dict[str, bytes]:
    """Numbers, F and biology, over the ages that the numbers have."""
    numbers, f = _usable_years(reading, notes)
    ages = numbers.columns
    tables = {NUMBERS: numbers, F: f}
    biology = {}
    for quantity, file in _YEARLY_BIOLOGY.items():
        yearly = _biology(reading, quantity, numbers, notes)
        biology[quantity] = yearly.mean().to_numpy()
        if lacking := list(ages[np.isnan(biology[quantity])]):
            message = _("An assessment needs {quantity} at age {ages}. Add it in a table by age.")
            raise InputError(message.format(quantity=quantity, ages=spans(lacking)))
        if (yearly.nunique() > 1).any():
            tables[file] = yearly
        else:
            biology[quantity] = yearly.max().to_numpy()
    z = f + tables.get(_YEARLY_BIOLOGY["m"], f * np.nan).fillna(pd.Series(biology["m"], ages))
    for name, safe in column_ids(reading.checked().indices).items():
        there = numbers * np.exp(-z * reading.records.timing.get(name, 0))
        biology[_SELECTIVITY + safe] = _selectivity(reading, name, there, biology, notes)
    further = _spawning(reading, numbers, notes) | discards(reading, numbers, notes)
    tables |= {_FURTHER[name]: table for name, table in further.items()}
    files = {
        file: as_csv(YEAR, table.index, {str(age): table[age].to_numpy() for age in ages})
        for file, table in tables.items()
    }
    if not (summary := reading.records.summary.reindex(numbers.index).dropna(how="all")).empty:
        columns = {name: summary[name].to_numpy() for name in summary}
        files[f"{records.SUMMARY}.csv"] = as_csv(YEAR, summary.index, columns)
        text = _("The assessment's own {names} will be compared with what its tables give.")
        notes.append(text.format(names=quoted(columns)))
    return files | {BIOLOGY: as_csv(AGE, ages, biology)}


def _spawning(reading: Reading, like: pd.DataFrame, notes: list[str]) -> dict[str, pd.DataFrame]:
    shares = {f"{x}_before_spawning": stated(reading, f"{x}_before_spawning", like) for x in "fm"}
    shares = {name: filled(table) for name, table in shares.items() if (table > 0).any(axis=None)}
    if shares:
        notes.append(_("Spawning biomass is counted at spawning, after some of the year's deaths."))
    return shares


def _usable_years(reading: Reading, notes: list[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    numbers, f = reading.at_age["numbers"], reading.at_age["f"]
    if list(numbers.columns) != list(f.columns):
        message = _("Numbers are for ages {numbers}, but F is for ages {f}. Give the same ages.")
        raise InputError(message.format(numbers=spans(numbers.columns), f=spans(f.columns)))
    years = numbers.index.intersection(f.index).intersection(list(reading.checked().years))
    # A last row without any fishing holds only the survivors.
    if len(years) and not f.loc[years[-1]].fillna(0).any():
        years = years[:-1]
    if years.empty:
        raise InputError(_("No year has numbers, F and a catch."))
    if others := {*numbers.index, *reading.checked().years} - set(years):
        text = _("The assessment covers {years}. Numbers, F or the catch are lacking in {others}.")
        notes.append(text.format(years=spans(years), others=spans(others)))
    return numbers.loc[years], f.loc[years]


def _biology(reading: Reading, quantity: str, like: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    yearly = reading.at_age.get(f"total_{quantity}", reading.at_age.get(quantity))
    by_age = reading.by_age.get(quantity)
    if yearly is None and by_age is None and quantity.endswith("weight"):
        other = "catch_weight" if quantity == "stock_weight" else "stock_weight"
        if other in reading.at_age or other in reading.by_age:
            notes.append(_("The same weights are used in the catch and in the stock."))
            return _biology(reading, other, like, notes)
    table = like * np.nan if yearly is None else yearly.reindex_like(like)
    if yearly is not None and yearly.columns[-1] > like.columns[-1]:
        text = _("Ages above {age} are in the plus group, which takes the {quantity} of that age.")
        notes.append(text.format(age=like.columns[-1], quantity=quantity))
    if quantity.endswith("weight") and (table == 0).any(axis=None) and (table > 0).any().all():
        notes.append(_("A {quantity} of 0 counts as missing.").format(quantity=quantity))
        table = table.where(table > 0)
    return table if by_age is None else table.fillna(by_age)


def _selectivity(
    reading: Reading, name: str, numbers: pd.DataFrame, biology: dict[str, Array], notes: list[str]
) -> Array:
    given = {key.lower(): values for key, values in reading.by_age.items()}
    if (listed := given.get(_SELECTIVITY + name.lower())) is not None:
        return listed.reindex(numbers.columns).fillna(0).to_numpy()
    if (survey := reading.surveys.get(name)) is not None:
        ratio = (survey.reindex_like(numbers) / numbers.where(numbers > 0)).mean().fillna(0)
        if ratio.any():
            return (ratio / ratio.max()).to_numpy()
    notes.append(_('"{name}" is taken to follow the mature fish.').format(name=name))
    return biology["maturity"]

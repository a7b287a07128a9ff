"""The data of a catch-at-age fit, as the tables of a stock's folder.

series.csv has the catch and the indices. NAME.fleet.csv and NAME.survey.csv have the ages in them,
and the totals for which series.csv has no place: each of several fleets', and those of the years
after the last catch. Whatever is by age is in biology.csv, or in a table of its own if it varies.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mse_core import limits
from mse_core.arrays import Array
from mse_core.compute.memory import KEPT
from mse_core.errors import InputError, located, unknown
from mse_core.fitting.catch_at_age.data import AgeData, Fleet, Source, Survey
from mse_core.i18n import _
from mse_core.stocks.by_age import BIOLOGY, YEARLY, age_columns, complete, grid, keyed
from mse_core.stocks.records import TIMING, read_records
from mse_core.stocks.series import Series, series_csv
from mse_core.stocks.stock import SERIES, Stock
from mse_core.stocks.tables import AGE, YEAR, as_csv, key_of

FLEET, SURVEY = ".fleet.csv", ".survey.csv"
_TOTAL, _SD, _AGED, _UNKNOWN, _PLUS_GROUP = "total", "sd", "aged", "unknown", "plus_group"
# From the data's fields to the folder's names for them.
_OF_STOCK = {"mortality": "m", "maturity": "maturity", "stock_weight": "stock_weight"}
_OF_STOCK |= {"f_before": "f_before_spawning", "m_before": "m_before_spawning"}
_OF_DISCARDING = {"landed": "landed_fraction", "landings_weight": "landings_weight"}
_OF_DISCARDING |= {"discards_weight": "discards_weight"}
_TABLES = YEARLY | {"weight": "weights"}
_SHARES = ("maturity", "f_before_spawning", "m_before_spawning", "landed_fraction")
SOURCE_TABLES = (
    FLEET,
    SURVEY,
    *(f".{_TABLES[x]}.csv" for x in ("weight", *_OF_DISCARDING.values())),
)


def has_age_data(stock: Stock) -> bool:
    return any(stock.folder.glob(f"*{FLEET}"))


def age_data(stock: Stock) -> AgeData:
    """Cached, with read-only arrays. Fleets are in order of name, and surveys as in series.csv."""
    return KEPT.get(("age data", stock.fingerprint), lambda: _read(stock))


def series_of(data: AgeData) -> Series:
    """Up to the last year with a catch. An unknown catch before then is interpolated."""
    totals = pd.DataFrame([fleet.total for fleet in data.fleets], columns=data.years).T
    if not (is_known := totals.notna().all(axis=1)).any():
        raise InputError(_("In no year is the whole catch known."))
    catch = totals.interpolate(limit_direction="both").sum(axis=1).to_numpy()
    indices = {survey.name: survey.total for survey in data.surveys}
    errors = {survey.name: survey.sd for survey in data.surveys if survey.sd is not None}
    return Series(data.years, catch, indices, errors).until(int(data.years[is_known][-1]))


def data_files(data: AgeData) -> dict[str, bytes]:
    """Every table, with series.csv. Names must be fit for files, and the manifest of format 2."""
    series, biology = series_of(data), dict[str, Array]()
    files = {SERIES: series_csv(series)}

    def keep(values: Array | None, quantity: str, prefix: str = "") -> None:
        if values is not None and (values == values[0]).all():
            biology[prefix + quantity] = values[0]
        elif values is not None:
            columns = dict(zip(map(str, data.ages), values.T, strict=True))
            files[f"{prefix}{_TABLES[quantity]}.csv"] = as_csv(YEAR, data.years, columns)

    for field, quantity in _OF_STOCK.items():
        keep(getattr(data, field), quantity)
    if not data.has_plus_group:
        biology[_PLUS_GROUP] = np.zeros(len(data.ages))
    for source in data.sources:
        keep(source.weight, "weight", f"{source.name}.")
        for field, quantity in _OF_DISCARDING.items():
            keep(getattr(source, field, None), quantity, f"{source.name}.")
        end = FLEET if isinstance(source, Fleet) else SURVEY
        files[source.name + end] = as_csv(YEAR, data.years, _sampled(source, data, series))
    if timing := {survey.name: np.array([survey.timing]) for survey in data.surveys}:
        files[f"{TIMING}.csv"] = as_csv(YEAR, series.years[-1:], timing)
    return files | {f"{BIOLOGY}.csv": as_csv(AGE, data.ages, biology)}


def _sampled(source: Source, data: AgeData, series: Series) -> dict[str, Array]:
    is_fleet, is_later = isinstance(source, Fleet), data.years > series.years[-1]
    columns = {
        _TOTAL: np.where(is_later | (is_fleet and len(data.fleets) > 1), source.total, np.nan),
        _UNKNOWN: np.where(is_fleet & ~is_later & np.isnan(source.total), 1.0, np.nan),
        _SD: None if source.sd is None else np.where(is_later | is_fleet, source.sd, np.nan),
        _AGED: source.aged,
    }
    given = {name: x for name, x in columns.items() if x is not None and np.isfinite(x).any()}
    for age, values in zip(data.ages, source.at_age.T, strict=True):
        if np.isfinite(values).any() or age == source.plus_age:
            given[f"{age}{'+' * int(age == source.plus_age)}"] = values
    return given or {_TOTAL: np.full(len(data.years), np.nan)}


def _read(stock: Stock) -> AgeData:
    if (series := stock.series) is None or not has_age_data(stock):
        message = _("A catch-at-age fit needs series.csv, and the ages caught in NAME.fleet.csv.")
        raise InputError(message)
    biology = keyed(stock, BIOLOGY, AGE)
    limits.check(_("Ages"), len(ages := biology.index.to_numpy()), limits.AGES)
    if not len(ages) or ages[0] < 0 or (np.diff(ages) != 1).any():
        raise InputError(_("biology.csv needs a row for every age, with no gap between them."))
    fleets, surveys = _tables(stock, FLEET), _tables(stock, SURVEY)
    indices = {key_of(name): name for name in series.indices}
    for name in surveys:
        if key_of(name) not in indices:
            with located(name + SURVEY):
                raise unknown(_("index"), name, series.indices)
    if both := [name for name in fleets if key_of(name) in indices]:
        message = _('"{name}" is both a fleet and an index. Rename one of them.')
        raise InputError(message.format(name=both[0]))
    filled = (table.dropna(how="all").index for table in (*fleets.values(), *surveys.values()))
    last = max([series.years[-1], *(year for years in filled for year in years)])
    limits.check(_("Years of data"), int(last + 1 - series.years[0]), limits.DATA_YEARS)
    folder = _Folder(stock, series, np.arange(series.years[0], last + 1), ages, biology)
    fields = {
        field: folder.by_age(quantity, otherwise=0.0 if "before" in field else np.nan)
        for field, quantity in _OF_STOCK.items()
    }
    files, totals = {key_of(name): name + SURVEY for name in surveys}, folder.catches(fleets)
    return AgeData(
        folder.years,
        ages,
        **fields,
        fleets=tuple(folder.fleet(name, totals[name].to_numpy()) for name in fleets),
        surveys=tuple(folder.survey(name, files.get(key)) for key, name in indices.items()),
        has_plus_group=bool(_PLUS_GROUP not in biology or biology[_PLUS_GROUP].iloc[-1] != 0),
    )


def _tables(stock: Stock, end: str) -> dict[str, pd.DataFrame]:
    files = sorted(stock.folder.glob(f"*{end}"))
    limits.check(_("Indices"), len(files), limits.INDICES)
    return {path.name.removesuffix(end): keyed(stock, path.stem, YEAR) for path in files}


@dataclass(frozen=True)
class _Folder:
    stock: Stock
    series: Series
    years: Array
    ages: Array
    biology: pd.DataFrame

    def has(self, quantity: str, prefix: str) -> bool:
        is_column = key_of(prefix + quantity) in self.biology
        return is_column or self.stock.has_table(prefix + _TABLES[quantity])

    def by_age(self, quantity: str, prefix: str = "", otherwise: Array | float = np.nan) -> Array:
        """A gap in its own table takes the value in biology.csv, or else the year before's."""
        name, column = prefix + _TABLES[quantity], key_of(prefix + quantity)
        if not self.has(quantity, prefix):
            if np.isnan(otherwise).any():
                message = _('biology.csv needs a column "{column}", or else add {name}.csv.')
                raise InputError(message.format(column=column, name=name))
            return np.broadcast_to(otherwise, (len(self.years), len(self.ages))).copy()
        table = pd.DataFrame(np.nan, self.years, self.ages)
        if has_table := self.stock.has_table(name):
            table[:] = grid(self.stock, name, self.years, self.ages)
        values = table.fillna(self.biology.get(column, {})).ffill().bfill().to_numpy(float)
        place = name if has_table else f"{column}, {BIOLOGY}"
        if complete(place, values, self.years, self.ages).max() > 1 and quantity in _SHARES:
            message = _("{name} must be a share from 0 to 1, not a percentage.")
            raise InputError(message.format(name=column))
        return np.ascontiguousarray(values)

    def catches(self, tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
        """Each fleet's. Their totals share out the catch of series.csv."""
        own, is_unknown = (
            pd.DataFrame(
                {n: t.reindex(index=self.years, columns=[x])[x] for n, t in tables.items()}
            )
            for x in (_TOTAL, _UNKNOWN)
        )
        catch, is_unknown = self._of_series(self.series.catch), is_unknown > 0
        shares = own.div(own.sum(axis=1).replace(0, 1), axis=0)
        is_shared = catch.notna() & ~is_unknown.any(axis=1)
        if len(tables) == 1:
            return catch.fillna(own.iloc[:, 0]).to_frame(own.columns[0]).mask(is_unknown)
        is_lacking = own.isna() | np.c_[(own.sum(axis=1) == 0) & (catch > 0)]
        for row, column in np.argwhere((is_lacking & np.c_[is_shared]).to_numpy()):
            message = _('{name} needs a "total" for {year}, to share the catch among the fleets.')
            raise InputError(message.format(name=own.columns[column] + FLEET, year=self.years[row]))
        return own.mask(is_shared, shares.mul(catch, axis=0), axis=0).mask(is_unknown)

    def fleet(self, name: str, total: Array) -> Fleet:
        prefix = f"{name}."
        usual = "catch_weight" if self.has("catch_weight", "") else "stock_weight"
        discarding: dict[str, Any] = {
            field: self.by_age(quantity, prefix)
            for field, quantity in _OF_DISCARDING.items()
            if self.has(quantity, prefix)
        }
        fields: dict[str, Any] = self._sampled(name + FLEET) | {_TOTAL: total} | discarding
        return Fleet(name, weight=self.by_age("weight", prefix, self.by_age(usual)), **fields)

    def survey(self, name: str, file: str | None) -> Survey:
        """Unless it has weights, one with ages counts fish, and one without weighs them."""
        fields, series = self._sampled(file), self.series
        for field, values in (_TOTAL, series.indices), (_SD, series.standard_errors):
            if name in values:
                later = pd.Series(fields[field], self.years, float)
                fields[field] = self._of_series(values[name]).fillna(later).to_numpy()
        is_counted = np.isfinite(fields["at_age"]).any(axis=0)
        is_counted |= self.ages > (fields["plus_age"] or np.inf)
        usual = is_counted * 1.0 if is_counted.any() else self.by_age("stock_weight")
        if not 0 <= (timing := np.nan_to_num(read_records(self.stock).timing.get(name, 0))) <= 1:
            message = _(
                '{file}.csv: the time of "{name}" must be a share of the year, from 0 to 1.'
            )
            raise InputError(message.format(file=TIMING, name=name))
        prefix = f"{file.removesuffix(SURVEY) if file else name}."
        weight = self.by_age("weight", prefix, usual)
        return Survey(name, weight=weight, timing=float(timing), **fields)

    def _of_series(self, values: Array) -> pd.Series:
        return pd.Series(values, self.series.years).reindex(self.years)

    def _sampled(self, file: str | None) -> dict[str, Any]:
        table = keyed(self.stock, file.removesuffix(".csv"), YEAR) if file else pd.DataFrame()
        headers = {age: name for age, name in age_columns(table).items() if age in self.ages}
        for column in table.columns.difference([*headers.values(), _TOTAL, _SD, _AGED, _UNKNOWN]):
            message = _(
                '{file}: the column "{column}" is neither an age in biology.csv nor one of {known}.'
            )
            known = ", ".join((_TOTAL, _SD, _AGED, _UNKNOWN))
            raise InputError(message.format(file=file, column=column, known=known))
        for row, at in np.argwhere(((table < 0) | np.isinf(table)).to_numpy()):
            message = _('{file}: "{column}" must be 0 or more in {year}, or empty.')
            facts = {"file": file, "column": table.columns[at], "year": table.index[row]}
            raise InputError(message.format(**facts))
        table = table.reindex(self.years)
        by_age = table.rename(columns={name: age for age, name in headers.items()})
        return {x: table[x].to_numpy() if x in table else None for x in (_TOTAL, _SD, _AGED)} | {
            "at_age": np.ascontiguousarray(by_age.reindex(columns=self.ages).to_numpy(float)),
            "plus_age": next((age for age, name in headers.items() if name.endswith("+")), None),
        }

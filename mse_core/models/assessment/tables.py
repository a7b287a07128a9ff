"""Reading and checking the tables of an age-structured assessment."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mse_core import limits
from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.fitting.indicators.tables import NUMBERS as SURVEY_NUMBERS
from mse_core.i18n import _
from mse_core.models.age.life import LEAST_MORTALITY
from mse_core.stocks.by_age import BIOLOGY, YEARLY, age_columns, complete, grid, keyed
from mse_core.stocks.records import SUMMARY
from mse_core.stocks.series import Series
from mse_core.stocks.stock import Stock

SELECTIVITY = "selectivity_"
_FEWEST_YEARS = 2


@dataclass(frozen=True)
class Survey:
    index: Array  # For each year of the series; NaN is missing.
    selectivity: Array  # By age.


@dataclass(frozen=True)
class Tables:
    """Arrays of (years, ages), or with a value for each year."""

    series: Series
    years: Array
    ages: Array
    numbers: Array
    f: Array
    mortality: Array
    maturity: Array
    stock_weight: Array
    catch_weight: Array
    f_before_spawning: Array
    m_before_spawning: Array
    landed_fraction: Array
    landings_weight: Array
    discards_weight: Array
    ssb: Array  # NaN where the summary gives none.
    fbar: Array  # Likewise.
    surveys: dict[str, Survey]

    def in_years(self, values: Array) -> Array:
        """The part of a column of the series that the assessment covers."""
        return values[self.years - self.series.years[0]]


def read_tables(stock: Stock) -> Tables:
    """The assessment's tables, checked, for the years that have numbers, F and a catch.

    biology.csv fills gaps in the yearly tables, and M is at least LEAST_MORTALITY. Units stay as
    given. Raises InputError if a table is incomplete.
    """
    if (series := stock.series) is None:
        raise InputError(_("An assessment model needs the catches, in series.csv."))
    numbers, f = keyed(stock, "numbers_at_age", "year"), keyed(stock, "f_at_age", "year")
    ages = _consecutive("numbers_at_age", _ages(numbers), _("ages"))
    limits.check(_("Ages"), len(ages), limits.AGES)
    shared = np.intersect1d(np.intersect1d(numbers.index, f.dropna(how="all").index), series.years)
    years = _consecutive("numbers_at_age", shared, _("years that also have F and a catch"))
    biology = keyed(stock, BIOLOGY, "age").reindex(ages)

    def at_age(name: str) -> Array:
        return complete(name, grid(stock, name, years, ages), years, ages)

    def yearly(column: str, otherwise: Array | float = np.nan) -> Array:
        name = YEARLY[column]
        usual = np.tile(biology.get(column, np.full(len(ages), np.nan)), (len(years), 1))
        usual = np.where(np.isnan(usual), otherwise, usual)
        if not stock.has_table(name):
            _column(column, usual.min(axis=0), ages)
            return usual
        given = grid(stock, name, years, ages)
        return complete(name, np.where(np.isnan(given), usual, given), years, ages)

    def share(column: str, otherwise: float) -> Array:
        if (values := yearly(column, otherwise)).max() > 1:
            message = _("{name} must be a share from 0 to 1, not a percentage.")
            raise InputError(message.format(name=column))
        return values

    def summary(column: str) -> Array:
        values = pd.Series(np.nan, years)
        if stock.has_table(SUMMARY):
            values = keyed(stock, SUMMARY, "year").get(column, values).reindex(years)
        return values.where(values > 0).to_numpy()

    n, maturity, weight = at_age("numbers_at_age"), yearly("maturity"), yearly("stock_weight")
    if maturity.max() > 1:
        raise InputError(_("Maturity must be a share from 0 to 1, not a percentage."))
    surveys = {
        name: Survey(index, _column(column, biology[column].fillna(0).to_numpy(), ages))
        for name, index in series.indices.items()
        if (column := SELECTIVITY + name) in biology and biology[column].any()
    }
    caught, landed = yearly("catch_weight"), share("landed_fraction", 1)
    landings = yearly("landings_weight", caught)
    # Unless they are given, discards weigh what makes up the catch.
    rest = np.divide(caught - landed * landings, 1 - landed, out=caught.copy(), where=landed < 1)
    return Tables(
        series,
        years,
        ages,
        n,
        at_age("f_at_age"),
        np.maximum(yearly("m"), LEAST_MORTALITY),
        maturity,
        weight,
        caught,
        share("f_before_spawning", 0),
        share("m_before_spawning", 0),
        landed,
        landings,
        yearly("discards_weight", np.maximum(rest, 0)),
        summary("ssb"),
        summary("fbar"),
        _surveys_at_age(stock, series, years, ages, n, weight) | surveys,
    )


def _ages(table: pd.DataFrame) -> Array:
    return np.array(sorted(age_columns(table)))


def _consecutive(name: str, values: Array, what: str) -> Array:
    if len(values) < _FEWEST_YEARS or (np.diff(values) != 1).any():
        message = _("{name}.csv needs two or more {what}, with no gap between them.")
        raise InputError(message.format(name=name, what=what))
    return values


def _column(name: str, values: Array, ages: Array) -> Array:
    for age in ages[~(np.isfinite(values) & (values >= 0))]:
        message = _('biology.csv needs a number, 0 or more, for age {age} in column "{name}".')
        raise InputError(message.format(name=name, age=age))
    return values


def _surveys_at_age(
    stock: Stock, series: Series, years: Array, ages: Array, numbers: Array, weight: Array
) -> dict[str, Survey]:
    """The index is weight summed over ages; the selectivity is the mean ratio to the stock."""
    if not stock.has_table(SURVEY_NUMBERS.name):
        return {}
    table = SURVEY_NUMBERS.read(stock)
    table = table[table["year"].isin(years) & (table["age"] >= ages[0])].dropna(subset="number")
    rows = table["year"].to_numpy(int) - years[0]
    columns = np.minimum(table["age"].to_numpy(int), ages[-1]) - ages[0]
    each = pd.Series(weight[rows, columns], table.index)
    table = table.assign(
        age=columns + ages[0],
        mass=table["number"] * table.get("weight", each).fillna(each),
        name=[f"survey_{n:g}" for n in table["survey"]] if "survey" in table else "survey",
    )
    surveys = {}
    for name, own in table.groupby("name"):
        counts, mass = (
            own.pivot_table(column, "year", "age", aggfunc="sum") for column in ("number", "mass")
        )
        ratios = counts / pd.DataFrame(np.where(numbers > 0, numbers, np.nan), years, ages)
        selectivity = ratios.mean().fillna(0).to_numpy()
        # A year that lacks an age which the survey usually has would read as a fall in the stock.
        usual = mass.loc[:, mass.notna().mean() > 0.5]
        index = usual.sum(axis=1, skipna=False).reindex(series.years)
        selectivity = selectivity * np.isin(ages, usual.columns)
        if selectivity.any():
            surveys[str(name)] = Survey(
                index.where(index > 0).to_numpy(), selectivity / selectivity.max()
            )
    return surveys

"""Every indicator that a stock's folder allows."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.fitting.indicators.cohorts import cohort_mortality, cohort_strength
from mse_core.fitting.indicators.curve import Curve
from mse_core.fitting.indicators.maturity import half_mature
from mse_core.fitting.indicators.ratios import catch_over_index, spawning_index
from mse_core.fitting.indicators.segmented import Segmented, segmented_regression
from mse_core.fitting.indicators.tables import MATURITY, NUMBERS, RECRUITS
from mse_core.i18n import _
from mse_core.stocks.stock import Stock


@dataclass(eq=False)
class SurveyIndicators:
    """Whatever the data do not allow is empty or None."""

    catch_over_index: dict[str, Curve] = field(default_factory=dict)  # By index.
    mortality: dict[int, Curve] = field(default_factory=dict)  # By survey.
    spawning_index: dict[int, Curve] = field(default_factory=dict)  # By survey.
    cohort_strength: Curve | None = None
    half_mature: dict[str, Curve] = field(default_factory=dict)  # Under "age" and "length".
    stock_recruit: Segmented | None = None
    notes: list[str] = field(default_factory=list)  # What was assumed or left out, and why.


def survey_indicators(stock: Stock) -> SurveyIndicators:
    """Every indicator that the stock's series and survey tables allow.

    A malformed table raises InputError. One with too little in it gets a note.
    """
    found = SurveyIndicators()
    if series := stock.series:
        for name, index in series.indices.items():
            if len((ratio := catch_over_index(series.years, series.catch, index)).years):
                found.catch_over_index[name] = ratio
    if stock.has_table(NUMBERS.name):
        _from_numbers(NUMBERS.read(stock), found)
    if stock.has_table(MATURITY.name):
        _from_maturity(MATURITY.read(stock), found)
    if stock.has_table(RECRUITS.name):
        pairs = _columns(RECRUITS.read(stock), "spawners", "recruits")
        with _noted(found):
            found.stock_recruit = segmented_regression(*pairs)
    elif found.spawning_index and (strength := found.cohort_strength):
        survey, spawners = next(iter(found.spawning_index.items()))
        _years, parents, young = np.intersect1d(spawners.years, strength.years, return_indices=True)
        with _noted(found):
            pairs = [spawners.values[parents], strength.values[young]]
            found.stock_recruit = segmented_regression(*pairs)
            note = _("The breakpoint sets cohort strength against survey {survey}'s spawners.")
            found.notes.append(note.format(survey=survey))
    return found


def _from_numbers(table: pd.DataFrame, found: SurveyIndicators) -> None:
    if "survey" not in table:
        table = table.assign(survey=1)
    if zeros := (table["number"] == 0).sum():
        note = _("{count} counts of zero are left out of mortality and cohort strength.")
        found.notes.append(note.format(count=zeros))
    young_rows = []
    for survey in map(int, np.unique(table["survey"])):
        own = table[table["survey"] == survey]
        young, selected = _age_groups(own, survey, found)
        young_rows.extend(own.index[young])
        mortality = cohort_mortality(*_columns(own[selected], "year", "age", "number"))
        if len(mortality.years):
            found.mortality[survey] = mortality
        else:
            note = _("Survey {survey} follows no cohort through three fully selected ages.")
            found.notes.append(note.format(survey=survey))
        if "weight" in own and "maturity" in own:
            index = spawning_index(*_columns(own, "year", "number", "weight", "maturity"))
            if len(index.years):
                found.spawning_index[survey] = index
    with _noted(found):
        counts = _columns(table.loc[young_rows], "survey", "year", "age", "number")
        found.cohort_strength = cohort_strength(*counts)


def _age_groups(own: pd.DataFrame, survey: int, found: SurveyIndicators) -> tuple[Array, Array]:
    """Which rows are young and which fully selected: as marked, or around the commonest age."""
    ages = own["age"].to_numpy()
    peak = own.groupby("age")["number"].mean().fillna(0).idxmax()
    last_young = max(peak, ages.min() + 1)
    if "young" in own:
        young = own["young"].to_numpy() == 1
    else:
        young = ages <= last_young
        note = _("Survey {survey}: ages up to {age:g} are taken as young.")
        found.notes.append(note.format(survey=survey, age=last_young))
    if "fully_selected" in own:
        return young, own["fully_selected"].to_numpy() == 1
    note = _("Survey {survey}: ages over {age:g}, but for the oldest, are taken as fully selected.")
    found.notes.append(note.format(survey=survey, age=peak))
    return young, (ages > peak) & (ages < ages.max())  # The oldest may be a plus group.


def _from_maturity(table: pd.DataFrame, found: SurveyIndicators) -> None:
    measures = [measure for measure in ("age", "length") if measure in table]
    if not measures:
        raise InputError(
            _('{name}.csv needs a column "age" or "length".').format(name=MATURITY.name)
        )
    for measure in measures:
        curve = half_mature(*_columns(table, "cohort", measure, "mature", "immature"))
        if len(curve.years):
            found.half_mature[measure] = curve
        if missed := table["cohort"].nunique() - len(curve.years):
            note = _('{count} cohorts are left out, as "{column}" does not show them maturing.')
            found.notes.append(note.format(count=missed, column=measure))


def _columns(table: pd.DataFrame, *names: str) -> list[Array]:
    return [table[name].to_numpy() for name in names]


@contextmanager
def _noted(found: SurveyIndicators) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        found.notes.append(str(error))

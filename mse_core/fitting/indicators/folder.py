"""Every indicator that a stock's folder allows."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, is_dataclass
from typing import Any

import numpy as np
import pandas as pd

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.fitting.indicators.cohorts import cohort_mortality, cohort_strength
from mse_core.fitting.indicators.curve import Curve
from mse_core.fitting.indicators.effects import (
    CohortTest,
    maturity_test,
    mortality_test,
    shared_start_mortality,
    strength_test,
)
from mse_core.fitting.indicators.limit import SurveyStatus, survey_status
from mse_core.fitting.indicators.maturity import half_mature
from mse_core.fitting.indicators.ratios import catch_over_index, is_autumn, spawning_index
from mse_core.fitting.indicators.segmented import Segmented, segmented_regression
from mse_core.fitting.indicators.tables import MATURITY, NUMBERS, RECRUITS
from mse_core.i18n import _
from mse_core.stocks.records import read_records
from mse_core.stocks.stock import Stock


@dataclass(eq=False)
class SurveyIndicators:
    """Whatever the data do not allow is empty or None."""

    catch_over_index: dict[str, Curve] = field(default_factory=dict)  # By index.
    mortality: dict[int, Curve] = field(default_factory=dict)  # By survey.
    spawning_index: dict[int, Curve] = field(default_factory=dict)  # By survey.
    cohort_strength: Curve | None = None
    half_mature: dict[str, Curve] = field(default_factory=dict)  # "age", "length.male" and so on.
    stock_recruit: Segmented | None = None
    notes: list[str] = field(default_factory=list)  # What was assumed or left out, and why.
    autumn: list[str] = field(default_factory=list)  # Indices set against the next year's catch.
    spawners: Curve | None = None  # Those behind the breakpoint and the status.
    status: SurveyStatus | None = None
    shared_start_mortality: dict[int, Curve] = field(default_factory=dict)  # By survey.
    # By the name of the field above that is tested, and its key there ("" for cohort strength).
    tests: dict[tuple[str, int | str], CohortTest] = field(default_factory=dict)

    @property
    def status_warnings(self) -> tuple[str, ...]:
        """Those of the breakpoint, where it is the limit."""
        is_fitted = self.status and self.status.interval
        return self.stock_recruit.warnings if is_fitted and self.stock_recruit else ()

    def to_dict(self) -> dict[str, Any]:
        """As `mse indicators --json` prints it. Cohort tests become a list."""
        plain = {name: _plain(value) for name, value in vars(self).items() if name != "tests"}
        if self.status:
            plain["status"]["share"] = self.status.share
        tests = [{"of": of, "key": key, **vars(test)} for (of, key), test in self.tests.items()]
        return plain | {"tests": tests}

    def add_test(self, name: str, key: int | str, test: CohortTest | None) -> None:
        if test:
            self.tests[name, key] = test


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return _plain(vars(value))
    if isinstance(value, dict):
        return {str(key): _plain(each) for key, each in value.items()}
    return value.tolist() if isinstance(value, np.ndarray) else value


def survey_indicators(stock: Stock, limit: float | None = None) -> SurveyIndicators:
    """Every indicator that the stock's series and survey tables allow.

    `limit` replaces the stock's own `survey_limit`; with neither, status is against the breakpoint.
    A malformed table raises InputError. One with too little in it gets a note.
    """
    if limit is not None and not 0 < limit < np.inf:
        raise InputError(_("The limit must be above 0."), "survey_limit")
    found, timing = SurveyIndicators(), read_records(stock).timing
    if series := stock.series:
        for name, index in series.indices.items():
            ratio = catch_over_index(series.years, series.catch, index, timing.get(name, 0))
            if len(ratio.years):
                found.catch_over_index[name] = ratio
                found.autumn += [name] * is_autumn(timing.get(name, 0))
    if stock.has_table(NUMBERS.name):
        _from_numbers(NUMBERS.read(stock), found)
    if stock.has_table(MATURITY.name):
        _from_maturity(MATURITY.read(stock), found)
    _from_spawners(stock, timing, found)
    against = limit or stock.manifest.reference_points.survey_limit or found.stock_recruit
    if found.spawners and against:
        found.status = survey_status(found.spawners, against)
    return found


def _from_spawners(stock: Stock, timing: dict[str, float], found: SurveyIndicators) -> None:
    if stock.has_table(RECRUITS.name):
        table = RECRUITS.read(stock).sort_values("year").dropna(subset="spawners")
        years, values, recruits = _columns(table, "year", "spawners", "recruits")
        found.spawners = Curve(years.astype(int), values) if len(years) else None
        with _noted(found):
            found.stock_recruit = segmented_regression(values, recruits)
    elif found.spawning_index:
        survey, spawners = next(iter(found.spawning_index.items()))
        found.spawners = spawners
        if not (strength := found.cohort_strength):
            return
        is_late = is_autumn(timing.get(f"survey_{survey}", timing.get("survey", 0)))
        born = spawners.years + is_late
        _years, parents, young = np.intersect1d(born, strength.years, return_indices=True)
        with _noted(found):
            pairs = [spawners.values[parents], strength.values[young]]
            found.stock_recruit = segmented_regression(*pairs)
            note = _("The breakpoint sets cohort strength against survey {survey}'s spawners.")
            found.notes.append(note.format(survey=survey))
            if is_late:
                found.notes.append(
                    _("Those are counted in autumn, and give the next year's cohort.")
                )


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
        counts = _columns(own[selected], "year", "age", "number")
        mortality = cohort_mortality(*counts)
        found.add_test("mortality", survey, mortality_test(*counts))
        if shared := shared_start_mortality(*counts):
            found.shared_start_mortality[survey] = shared[0]
            found.add_test("shared_start_mortality", survey, shared[1])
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
        found.add_test("cohort_strength", "", strength_test(*counts))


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
    sexes = {"": table}
    if "female" in table:
        sexes = {".female": table[table["female"] == 1], ".male": table[table["female"] == 0]}
    for measure in measures:
        missed = set()
        for sex, own in sexes.items():
            samples = _columns(own, "cohort", measure, "mature", "immature")
            if len((curve := half_mature(*samples)).years):
                found.half_mature[measure + sex] = curve
            found.add_test("half_mature", measure + sex, maturity_test(*samples))
            missed |= set(own["cohort"]) - set(curve.years)
        if missed:
            note = _('{count} cohorts are left out, as "{column}" does not show them maturing.')
            found.notes.append(note.format(count=len(missed), column=measure))


def _columns(table: pd.DataFrame, *names: str) -> list[Array]:
    return [table[name].to_numpy() for name in names]


@contextmanager
def _noted(found: SurveyIndicators) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        found.notes.append(str(error))

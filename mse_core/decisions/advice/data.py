"""The real data behind advice: what the stock holds, with the user's values laid over it."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from mse_core import limits
from mse_core.arrays import Array
from mse_core.decisions.advice import extras
from mse_core.decisions.study import Study
from mse_core.errors import InputError, look_up
from mse_core.i18n import _
from mse_core.models.block import Record
from mse_core.models.samples import ABOVE_LC, SAMPLED
from mse_core.stocks.lengths import Measured, measured
from mse_core.stocks.series import AREA_PREFIX, CATCH, ERROR_PREFIX, MEAN_LENGTH, Series
from mse_core.stocks.stock import Stock
from mse_core.stocks.tables import YEAR, key_of, read_table

# A file, or columns by name: `year`, and any of `catch`, the indices and those of extras.py.
Table: TypeAlias = str | os.PathLike[str] | Series | pd.DataFrame | Mapping[str, Sequence[Any]]
NewData: TypeAlias = Table | list[Any]  # A list holds Tables, each laid over those before it.


@dataclass(frozen=True, eq=False)
class RealData:
    table: pd.DataFrame  # By year, with a column for each series. NaN is missing.
    modelled: Record  # What the MP was given in the simulations.
    simulated: tuple[str, ...]  # Series whose past the OM made up, for want of real values.
    revised: dict[str, list[int]]  # The years in which the user's values replaced the stock's.
    last_new_year: int | None
    records: Measured  # The stock's, with the user's.
    extras: pd.DataFrame  # The user's values of extras.py's columns, by year.
    unrevised: "RealData | None" = None  # The same, but the stock's values stand, if any differ.

    @property
    def whole(self) -> pd.DataFrame:
        """All that advice rests on, beyond the stock's own records."""
        more = self.extras.drop(columns=self.table.columns, errors="ignore")
        return self.table.join(more, how="outer") if len(more.columns) else self.table

    def values(self, name: str, years: range) -> Array:
        return self.table[name].reindex(years).to_numpy(float)

    def record(self, stock: Stock, adopted: int) -> Record:
        """What was known when the MP was adopted, as a single replicate."""
        modelled, years = self.modelled, range(self.table.index[0], adopted)
        catch, is_as_tested = self.values(CATCH, years), adopted == modelled.first_year
        last_tac = stock.manifest.projection.last_tac if is_as_tested else None
        if not (is_as_tested or np.isfinite(catch[-1:]).any()):
            decided = self.records.history.reindex([adopted - 1], columns=extras.DECIDED)
            last_tac = next(iter(decided.iloc[0].dropna()), None)
            if last_tac is None:
                words = _(
                    "A rule adopted in {year} needs the catch of {before}. Add it to the data."
                )
                raise InputError(words.format(year=adopted, before=adopted - 1), "adopted")
        indices = self.table[list(modelled.index_names)].reindex(years).to_numpy(float)
        has_lengths = MEAN_LENGTH in self.table
        return Record(
            first_year=adopted,
            catch=catch[:, None].copy(),
            index_names=modelled.index_names,
            indices=indices[..., None].copy(),
            last_tac=np.array([catch[-1] if last_tac is None else last_tac], float),
            mean_length=self.values(MEAN_LENGTH, years)[:, None].copy() if has_lengths else None,
            years_after_data=modelled.years_after_data if is_as_tested else 0,
            ended={name: self.values(name, years) for name in modelled.ended},
            sampled={name: self.values(name, years)[:, None].copy() for name in modelled.sampled},
        )


def real_data(study: Study, new: NewData | None = None) -> RealData:
    """The stock's real series by year, with `new` laid over them.

    A blank cell changes nothing; a value for an old year replaces the stock's. A past that the OM
    only simulated is treated as missing.
    """
    record = study.lead.futures(0).record
    series, past = study.stock.series, series_of(record)
    past |= {name: values[:, None] for name, values in record.ended.items()}
    own = own_values(study.stock)
    made_up = [
        name
        for name, values in past.items()
        if (values[:, 1:] > values[:, :1]).any() or (series and name not in own)
    ]
    years = range(record.first_year - len(record.catch), record.first_year)
    table = pd.DataFrame({n: np.nan if n in made_up else v[:, 0] for n, v in past.items()}, years)
    # A stock that replays history holds years beyond the OM's record.
    own = own.reindex(columns=table.columns)
    table = pd.concat([table.fillna(own[made_up]), own[own.index >= record.first_year]])
    simulated = tuple(name for name in made_up if table[name].isna().all())
    records = measured(study.stock)
    if new is None:
        return RealData(table, record, simulated, {}, None, records, pd.DataFrame())
    given = _given(new, study, list(table.columns))
    is_decided = given.columns.isin(extras.DECIDED) & ~given.columns.isin(table.columns)
    is_measured = given.loc[:, ~is_decided].notna().any(axis="columns")
    newest = given.index[is_measured | given.isna().all(axis="columns")].max()
    more = given.drop(columns=table.columns, errors="ignore")
    given = given.drop(columns=more.columns)
    if len(whole := extras.whole_catch(records, table[CATCH], more)):
        given = given.combine_first(
            whole.drop(table[CATCH].dropna().index, errors="ignore").to_frame(CATCH)
        )
    old = table.reindex(index=given.index, columns=given.columns)
    differs = old.notna() & given.notna() & ~np.isclose(old, given, rtol=1e-9, atol=0)
    revised = {name: given.index[differs[name]].tolist() for name in given if differs[name].any()}
    last = None if pd.isna(newest) else int(newest)

    def laid(top: pd.DataFrame, under: pd.DataFrame, keeps_lengths: bool) -> RealData:
        merged = top.combine_first(under)[table.columns].sort_index()
        means = (merged if MEAN_LENGTH in merged else more).get(MEAN_LENGTH, pd.Series(dtype=float))
        known = replace(records, mean_length=means.dropna().combine_first(records.mean_length))
        known = extras.laid_over(known, more, keeps_lengths)
        return RealData(merged, record, simulated, revised, last, known, more)

    real = laid(given, table, False)
    if not revised and records.lengths.empty:  # Nothing of the stock's own was replaced.
        return real
    unrevised = laid(table, given, True)
    is_same = not revised and real.records.lengths.equals(unrevised.records.lengths)
    return real if is_same else replace(real, unrevised=unrevised)


def own_values(stock: Stock) -> pd.DataFrame:
    """The stock's series, by year."""
    return _frame(stock.series).set_index(YEAR) if stock.series else pd.DataFrame()


def given_values(study: Study, new: NewData) -> pd.DataFrame:
    """`new` alone, checked, and by year."""
    return _given(new, study, list(real_data(study).table.columns))


def _given(new: NewData, study: Study, names: list[str]) -> pd.DataFrame:
    # A list may also be the rows of one table.
    rows = new if isinstance(new, list) else []
    cells = [cell for row in rows if isinstance(row, dict) for cell in row.values()]
    is_several = rows and not (cells and all(np.ndim(cell) == 0 for cell in cells))
    tables = [_table_of(each, names) for each in (rows if is_several else [new])]
    checked = (_checked(extras.with_class_columns(table), study, names) for table in tables)
    return reduce(lambda under, top: top.combine_first(under), checked)


def series_of(record: Record) -> dict[str, Array]:
    """Each series by name, as (years, replicates)."""
    indices = {name: record.indices[:, i] for i, name in enumerate(record.index_names)}
    lengths = {} if record.mean_length is None else {MEAN_LENGTH: record.mean_length}
    return {CATCH: record.catch} | indices | lengths | record.sampled


def _frame(series: Series) -> pd.DataFrame:
    lengths = {} if series.mean_length is None else {MEAN_LENGTH: series.mean_length}
    return pd.DataFrame({YEAR: series.years, CATCH: series.catch} | series.indices | lengths)


def _table_of(new: Any, names: Sequence[str] | pd.Index) -> pd.DataFrame:
    if isinstance(new, Series):
        return _frame(new)
    if isinstance(new, str | os.PathLike):
        if not os.path.isfile(new):  # noqa: PTH113 (Path.is_file raises on a long name)
            raise InputError(_("{path} is not a file.").format(path=new), "data")
        return read_table(Path(new), names)
    try:
        return pd.DataFrame(new).astype(float)
    except (TypeError, ValueError) as error:
        message = _("The data must be columns of numbers, all of one length: {error}.")
        raise InputError(message.format(error=str(error)[:120]), "data") from None


def _checked(table: pd.DataFrame, study: Study, names: list[str]) -> pd.DataFrame:
    """By year, with only the extras and `names`. The stock's other columns are let pass."""
    stock = study.stock
    others = [*stock.manifest.indices, *(stock.series.indices if stock.series else ())]
    others += [name for ensemble in study.pooled.values() for name in ensemble.outline.indices]
    optional = (MEAN_LENGTH, *extras.HISTORY, *SAMPLED)
    known = {name.lower(): name for name in (*optional, *others, *names, YEAR)}
    # Headers may also be as the pages show them. A name comes before another's label.
    labels = {stock.index_label(name): name for name in others if name in stock.manifest.indices}
    labels |= {f"{word} ({stock.unit})": CATCH for word in (CATCH, _("Catch"))}
    spelt = {key_of(text): name for text, name in (labels | known).items()}
    table = table.rename(columns=lambda name: spelt.get(key_of(str(name)), str(name)))
    if YEAR not in table or table.empty or table.columns.has_duplicates:
        message = _('The data need a "year" column, at least one row, and each header once.')
        raise InputError(message, "data")
    for name in table.columns:
        if not (name.startswith((ERROR_PREFIX, AREA_PREFIX)) or extras.is_extra(name)):
            look_up(_("column"), name, dict.fromkeys(known.values()))
    first_year = study.lead.years[0]
    allowed = range(first_year - limits.DATA_YEARS, first_year + limits.PROJECTION_YEARS)
    for year, is_repeat in zip(table[YEAR], table[YEAR].duplicated(), strict=True):
        if is_repeat:
            raise InputError(_("The data give {year:g} twice.").format(year=year), "data")
        if year not in allowed:
            message = _("Each row needs a year from {first} to {last}, not {year:g}.")
            raise InputError(message.format(first=allowed[0], last=allowed[-1], year=year), "data")
    more = [n for n in table if extras.is_extra(n) and n not in (*names, *others)]
    table = table.set_index(table[YEAR].astype(int))[[n for n in (*names, *more) if n in table]]
    for name in table.columns:
        values = table[name]
        is_wrong = np.isinf(values) | (
            values <= 0 if name in (MEAN_LENGTH, ABOVE_LC) else values < 0
        )
        for year in table.index[is_wrong]:
            message = _('Year {year}, column "{name}": {value:g} is not possible. {way_out}')
            way_out = _("Correct it, or leave the cell empty if nothing was measured.")
            facts = {"year": year, "name": name, "value": values[year], "way_out": way_out}
            raise InputError(message.format(**facts), "data")
    return table.sort_index()

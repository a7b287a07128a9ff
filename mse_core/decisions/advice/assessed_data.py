"""The new catches and surveys in an assessment's file, which are checked like any others."""

import pandas as pd

from mse_core.decisions.advice.data import NewData, given_values, own_values
from mse_core.decisions.advice.supplied import Supplied
from mse_core.decisions.study import Study
from mse_core.models.assessment.accepted import Accepted
from mse_core.stocks.series import CATCH
from mse_core.stocks.stock import Stock
from mse_core.stocks.tables import YEAR

_MATCHING_YEARS = 10


def with_assessed(
    study: Study, data: NewData | None, supplied: Supplied, year: int
) -> NewData | None:
    """`data`, laid over what a supplied file holds for the years before the TAC's `year`."""
    table = _new_in(supplied, study.stock)
    if (table := table[table.index < year]).empty:
        return data
    table = table if data is None else given_values(study, data).combine_first(table)
    return table.rename_axis(YEAR).reset_index()


def _new_in(supplied: Supplied, stock: Stock) -> pd.DataFrame:
    """By year, for the years after the stock's own.

    A survey is known by its label. Indices are often estimated afresh on another scale, so each is
    put on the stock's, by their median ratio over the last years that both have.
    """
    if not isinstance(accepted := supplied.source, Accepted) or not stock.series:
        return pd.DataFrame()
    years, own = accepted.years.astype(int), own_values(stock)
    columns = {CATCH: pd.Series(accepted.reported_catch, years)}
    for name in stock.series.indices:
        if stock.index(name).current and (survey := accepted.surveys.get(stock.index_label(name))):
            index = pd.Series(survey.index, years)
            ratios = (own[name].where(own[name] > 0) / index.where(index > 0)).dropna()
            columns[name] = index * ratios.iloc[-_MATCHING_YEARS:].median()
    table = pd.DataFrame(columns).loc[years > stock.series.years[-1]]
    return table.where(table >= 0).dropna(how="all")

"""An FLStock that was never assessed: its catches and surveys, for a model that needs no more."""

import numpy as np
import pandas as pd

from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.importing.formats.assessments import data
from mse_core.importing.formats.assessments.finding import Found
from mse_core.importing.formats.assessments.flr import beside, quants
from mse_core.importing.formats.assessments.flr.stock import reported_catch
from mse_core.importing.formats.contents import Contents, Track
from mse_core.tables.columns import Column
from mse_core.tables.r.objects import RObject
from mse_core.tables.report import Report, quoted

_AT_AGE = {"catch.n": "catch_numbers", "catch.wt": "catch_weight", "stock.wt": "stock_weight"}
_AT_AGE |= {"m": "m", "mat": "maturity"}


def read_inputs(found: Found, contents: Contents, report: Report) -> None:
    if not found.stocks:
        places = (*found.fits, *found.surveys, *found.curves, *found.points)
        message = _("{names} can only go with an assessment. Add the file of its fit or FLStock.")
        raise InputError(message.format(names=quoted(place.label for place in places)))
    text = _(
        "{file} holds an assessment's inputs, with no numbers or F at age, so it is no assessment. "
        "Add the file of its fit, or go on with a simpler model."
    )
    stocks = {place.name or place.file: place for place in found.stocks}
    choices = {"use": _("Use its catches and surveys")}
    if len(stocks) > 1:
        choices = {name: f"{choices['use']} ({name})" for name in stocks}
    file = next(iter(found.stocks)).file
    # One with catches by age and surveys can be assessed here, so there is nothing to ask.
    is_enough = all((stock["catch.n"].array() > 0).any() for stock in found.stocks.values())
    answer: str | None = "use"
    if len(stocks) > 1 or not (is_enough and found.surveys):
        answer = report.ask("inputs", text.format(file=file), choices, likely=next(iter(choices)))
    report.given(choices, "inputs")
    if answer is None:
        return
    place = stocks.get(answer) or next(iter(found.stocks))
    stock = found.stocks[place]
    years = quants.counted(stock["m"], quants.YEAR)
    catch = pd.Series(reported_catch(stock, years), years).dropna()
    catch = catch[catch.index <= catch.index[catch > 0].max()]
    column = Column(place.file, "catch", [], [], 1)
    contents.tracks.append(Track("catch", "catch", catch.to_dict(), column))
    contents.hints.name = stock["name"].text
    contents.hints.unit = "t" * (quants.in_kilograms(stock["catch"]) == 1e3)
    for slot, quantity in _AT_AGE.items():
        values = quants.middle(quants.in_these(stock[slot], years))
        if values.shape[1:3] == (1, 1) and values.shape[3] > 1 and np.isfinite(values).any():
            contents.at_age[quantity] = _table(values[:, 0, 0], years, stock[slot])
    with data.excused(contents):
        every = {name: x for indices in found.surveys.values() for name, x in indices.items()}
        contents.age_inputs = data.of_stock(stock, every)
    for indices in found.surveys.values():
        for name, index in indices.items():
            contents.surveys[name] = _table(beside.counts_of(index, years), years, index["index"])


def _table(values: np.ndarray, years: np.ndarray, quant: RObject) -> pd.DataFrame:
    return pd.DataFrame(values, years, quants.counted(quant, quants.AGE)).dropna(how="all")

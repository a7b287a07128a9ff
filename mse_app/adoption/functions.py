"""The rule in force, for Python. The record is in the database that the dashboard uses."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from mse_app.adoption.adopting import Terms, put_in_force, take_out_of_force
from mse_app.adoption.entries import Adoption, AnyEntry, Withdrawal
from mse_app.adoption.in_force import InForce
from mse_app.adoption.record import Record
from mse_core.decisions.advice.data import NewData
from mse_core.decisions.advice.tac import Advice
from mse_core.decisions.requests import objectives_of
from mse_core.decisions.study import MP, Study, name_of
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.models.ensemble import RunSize
from mse_core.progress import Progress, silent
from mse_core.stocks.stock import Stock


def adopt(
    stock: Stock,
    mp: MP,
    *,
    name: str = "",
    year: int | None = None,
    review: date | str | None = None,
    by: str = "",
    reason: str = "",
    oms: Sequence[str] | None = None,
    weights: Mapping[str, float] | None = None,
    objectives: Sequence[str] | None = None,
    years: int | None = None,
    replicates: int | None = None,
    seed: int = 1,
    progress: Progress = silent,
) -> Adoption:
    """Test an MP, and put it in force in place of any other.

    Parameters
    ----------
    year
        The first whose TAC it sets. By default the first projection year, or the one after the
        last recorded TAC if that is later.
    review
        A date, or a year. By default, 1 January five years after `year` or this year.
    by
        Who adopts it. By default, the name of this account.
    stock, mp, oms, weights, objectives, years, replicates, seed, progress
        As in `mse_core.evaluate`. The entry keeps them, with the results.
    """
    size = RunSize.of(stock, years=years, replicates=replicates, seed=seed)
    study, terms = Study.of(stock, oms, size, weights), Terms(name, year, review, by, reason)
    goals = objectives_of(study, objectives)
    return put_in_force(study, name_of(mp), goals, terms, progress=progress)[0]


def advise(
    stock: Stock,
    data: NewData | None = None,
    *,
    year: int | None = None,
    record: bool = False,
    amend: str | None = None,
    by: str = "",
    **options: Any,
) -> Advice:
    """The TAC under the rule in force, from the stock's newest version and its record.

    Parameters
    ----------
    data, year
        As in `mse_core.advise`. Data that were recorded earlier need not be given again.
    record
        Keep the data, the TAC and the working. Raises InputError if the year is recorded already.
    amend
        Record the year again, for this reason. The earlier entry stays in the history.
    options
        `assessed`, `last_tac`, `level`, `catch_tolerance` and `progress`, as in `mse_core.advise`.
    """
    answer = rule_in_force(stock).answer(data, year, **options)
    if record or amend is not None:
        answer.keep(by, amend)
        return answer.as_kept
    return answer.advice


def withdraw(stock: Stock, reason: str, *, by: str = "") -> Withdrawal:
    """Leave the stock with no rule in force. Its record stays."""
    return take_out_of_force(stock, reason, by)


def history(stock: Stock) -> list[AnyEntry]:
    """Every adoption, recorded TAC and withdrawal, oldest first. Each has `as_json`."""
    return list(Record.of(stock).entries)


def rule_in_force(stock: Stock, **size: int) -> InForce:
    record = Record.of(stock)
    if not record.in_force:
        message = _('No rule is in force for this stock. Name an MP with --mp, or use "mse adopt".')
        raise InputError(message, "mp")
    return InForce(record, record.in_force, **size)

"""Compiling kernels before anybody needs them."""

from collections.abc import Iterable
from contextlib import suppress

from mse_core.decisions.measures import parse_measure
from mse_core.decisions.search import YIELD
from mse_core.decisions.study import Study
from mse_core.errors import InputError
from mse_core.models.ensemble import RunSize
from mse_core.procedures.registry import rules
from mse_core.stocks.stock import Stock


def warm_kernels(stocks: Iterable[Stock]) -> None:
    """A tiny run of every rule on each stock reaches every kernel that a page can."""
    for stock in stocks:
        with suppress(InputError):  # Whoever opens that stock is told what is wrong with it.
            study = Study.of(stock, size=RunSize(replicates=2, years=2))
            for rule in filter(study.can_run, rules()):
                pool = study.pool(study.procedure(rule), workers=1)
                _scored = parse_measure(YIELD).estimate(pool).se

"""Compiling kernels before anybody needs them."""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from mse_core.decisions.scoring.estimates import quantile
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
                study.pool(study.procedure(rule), workers=1)
    _error = quantile(np.ones((1, 2)), np.ones(1), 0.5).se  # Those that score a run.

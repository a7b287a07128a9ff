"""Compiling kernels before anybody needs them."""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from mse_core.decisions.scoring.estimates import quantile
from mse_core.decisions.study import Study
from mse_core.errors import InputError
from mse_core.fitting.catch_at_age.likelihood import cost_and_slopes
from mse_core.fitting.catch_at_age.model import Estimate
from mse_core.models.catch_at_age.model import CatchAtAge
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
            if isinstance(model := study.lead.model, CatchAtAge):
                _warm_the_fit(model.stored_fit(stock).estimate)
    _error = quantile(np.ones((1, 2)), np.ones(1), 0.5).se  # Those that score a run.


def _warm_the_fit(best: Estimate) -> None:
    """The kernels of a refit, and of the fit's checks."""
    _curvature = best.model.solve(best.point).curvature
    cost_and_slopes(best.model.problem, best.point[:, None].copy())

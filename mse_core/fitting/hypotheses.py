"""Where the data cannot tell a stock's status: one fit for each status that they allow."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mse_core.fitting.bayesian.fit import BayesianFit
from mse_core.fitting.doubts import depletion_in
from mse_core.fitting.draws import Draws
from mse_core.i18n import N_
from mse_core.progress import Progress, part_of, silent
from mse_core.settings import Interval
from mse_core.stocks.series import Series


@dataclass(frozen=True)
class Hypothesis:
    name: str
    label: str
    description: str
    depletion: Interval  # B/K in the last year of the data.


HYPOTHESES = (
    Hypothesis(
        "depleted",
        N_("If it is depleted"),
        N_("Fitted as if about a fifth of the unfished stock were left."),
        (0.1, 0.3),
    ),
    Hypothesis(
        "fully-fished",
        N_("If it is fully fished"),
        N_("Fitted as if a little under half of the unfished stock were left."),
        (0.3, 0.6),
    ),
    Hypothesis(
        "lightly-fished",
        N_("If it is lightly fished"),
        N_("Fitted as if about three quarters of the unfished stock were left."),
        (0.6, 1.0),
    ),
)


def allowed(
    fit: BayesianFit, series: Series, seed: int = 1, progress: Progress = silent
) -> Iterator[tuple[Hypothesis, BayesianFit, Draws]]:
    """Each hypothesis with its fit, but for any whose median the data pull out of its range."""
    year = int(series.years[-1])
    for done, hypothesis in enumerate(HYPOTHESES):
        stated = fit.changed({"depletion": fit.depletion | {year: hypothesis.depletion}})
        draws = stated.run(series, seed, part_of(progress, done, len(HYPOTHESES)))
        low, high = hypothesis.depletion
        if low <= np.median(depletion_in(draws, year)) <= high:
            yield hypothesis, stated, draws

"""The ways of fitting a production model."""

from collections.abc import Iterator, Sequence
from typing import Annotated

from pydantic import Field

from mse_core.compute.cluster import Cluster
from mse_core.compute.workers import Workers, choose
from mse_core.fitting.bayesian.fit import BayesianFit
from mse_core.fitting.bootstrap.fit import BootstrapFit
from mse_core.fitting.draws import Draws
from mse_core.i18n import _
from mse_core.progress import Progress, part_of
from mse_core.stocks.series import Series

FitSettings = Annotated[BayesianFit | BootstrapFit, Field(discriminator="method")]


def run_fits(
    fits: Sequence[tuple[FitSettings, Series]],
    seed: int,
    progress: Progress,
    workers: Workers = None,
) -> Iterator[Draws]:
    """The draws of each pair of settings and data, in order, all from the same seed.

    Fits run side by side on a cluster; otherwise in turn, so that each can report its progress.
    """
    if not fits or not isinstance(cluster := choose(workers), Cluster):
        for done, (fit, series) in enumerate(fits):
            yield fit.run(series, seed, part_of(progress, done, len(fits)))
        return
    done = 0

    def report() -> None:
        progress(done / len(fits), _("Fitting on the cluster"))

    for draws in cluster.spread(_fit, [(*pair, seed) for pair in fits], report):
        done += 1
        yield draws


def _fit(fit: FitSettings, series: Series, seed: int) -> Draws:
    return fit.run(series, seed)

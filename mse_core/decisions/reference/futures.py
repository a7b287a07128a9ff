"""The futures behind reference points: an assessment resampled, or an OM's own."""

from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array
from mse_core.decisions.reference.long_run import YEARS, DrawnFutures
from mse_core.decisions.reference.method import Method
from mse_core.models.age.life import Life
from mse_core.models.age.profile import RecruitPoints
from mse_core.models.age.resampling import Fits, fit_curves, resampled_counts
from mse_core.models.noise import Noise

_MOST_SDS = 3  # Of a recruitment's luck.


@dataclass(frozen=True)
class Past:
    """What is resampled."""

    life: Life  # The last years. Selectivity may have more or fewer than the biology.
    usual: Life  # Their mean.
    points: RecruitPoints
    lag: int  # The age of recruits.


def resampled(
    past: Past, method: Method, noise: Noise, productivity: float = 1
) -> tuple[DrawnFutures, Fits]:
    """One future for each resample of the spawners and their recruits, with the curve fitted to it.

    Recruits are the curve x exp(e), with no bias correction. e is AR(1), with the fit's sd and the
    correlation of its residuals on the original pairs, and is then clipped at 3 sds.
    """
    pairs = past.points.spawners, past.points.recruits
    counts = resampled_counts(noise.uniform("resamples", len(pairs[0])))
    fits = fit_curves(*pairs, method.curves, counts, method.breakpoint)
    link = np.clip(fits.correlation(*pairs), -0.99, 0.99) * method.autocorrelation
    deviates = noise.normal("process", YEARS + 1)
    for t in range(1, len(deviates)):
        deviates[t] = link * deviates[t - 1] + np.sqrt(1 - link**2) * deviates[t]
    luck = productivity * np.exp(fits.sd * np.clip(deviates, -_MOST_SDS, _MOST_SDS))
    life = past.usual if method.mean_biology else past.life

    def drawn(source: str, years: Array) -> Array:
        return (noise.uniform(source, YEARS) * len(years)).astype(int)

    futures = DrawnFutures(
        life,
        past.usual,
        drawn("biology", life.mortality),
        drawn("selectivity", life.selectivity),
        fits.recruitment,
        luck,
        past.lag,
        float(pairs[1].mean()),
        noise.replicates,
    )
    return futures, fits

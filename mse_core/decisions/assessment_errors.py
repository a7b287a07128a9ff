"""How far a rule's own fitted assessment strayed from the truth, over a run's decisions."""

from collections.abc import Iterator

import numpy as np

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.decisions.scoring.pool import Pool
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import _
from mse_core.simulation.trajectories import Trajectories

_SMALL = 0.2  # B/Bmsy. Below it a stock is very low, and by how much decides nothing.
_BIASED = 1.5  # The factor by which half of the fits are out, all one way.
_FAR, _OFTEN_FAR = 2.0, 0.25


def assessment_errors(run: Trajectories) -> Array:
    """Estimated over true B/Bmsy, and the same of the catch at Fmsy: (2, fits that succeeded).

    The true catch at Fmsy is MSY x B/Bmsy. Either status counts as at least 0.2.
    """
    assert run.assessed is not None
    status, catch = run.assessed[:, 0], run.assessed[:, 1]
    with np.errstate(divide="ignore", invalid="ignore"):
        error = np.maximum(status, _SMALL) / np.maximum(run.b_bmsy, _SMALL)
        errors = np.array([error, error * catch / status / run.reference.msy])
    return errors[:, np.isfinite(errors).all(axis=0)]


def unreliable_assessment(pool: Pool) -> Iterator[Doubt]:
    """For a fit that is badly biased, or often far out."""
    if pool.runs[0].assessed is None:
        return
    by_run = [assessment_errors(run) for run in pool.runs]
    errors = np.hstack(by_run)
    if not errors.size:
        return
    weights = np.repeat(pool.weights, [each.shape[1] for each in by_run])
    status, catch = np.quantile(errors, 0.5, axis=1, weights=weights, method="inverted_cdf")
    far = np.average((np.maximum(errors, 1 / errors) > _FAR).any(axis=0), weights=weights)
    if far > _OFTEN_FAR or max(status, catch, 1 / status, 1 / catch) > _BIASED:
        sentence = _(
            "The rule's fitted assessment cannot be relied on for this stock. It was over twice or "
            "under half the truth at {share} of decisions. Typically it put the stock at {status} "
            "of its true status, and the catch at Fmsy at {catch} of the true one."
        ).format(
            share=numbers.percent(far), status=numbers.percent(status), catch=numbers.percent(catch)
        )
        advice = _("Its figures include those errors. Compare a rule that follows the surveys.")
        yield Doubt("assessment_unreliable", Gravity.GRAVE, sentence, advice)

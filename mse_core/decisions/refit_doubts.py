"""What went wrong with a rule's catch-at-age fits, over a run's decisions."""

from collections.abc import Iterator

import numpy as np

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.decisions.scoring.pool import Pool
from mse_core.doubts import Doubt, Gravity
from mse_core.fitting.catch_at_age.refitting import FAILED
from mse_core.i18n import _
from mse_core.procedures.observed import SPAWNERS, STATUS, TRUE_SPAWNERS
from mse_core.simulation.trajectories import Trajectories

_NOTABLE, _OFTEN_FAILED = 0.01, 0.1  # Of fits.
_BIASED, _BADLY_BIASED = 1.2, 1.5  # The factor by which half of the fits are out, all one way.
_GONE = 0.02  # B/Bmsy. How far out a fit is below it decides nothing.


def refit_doubts(pool: Pool) -> Iterator[Doubt]:
    if pool.runs[0].refits is not None:
        yield from _failures(pool)
        yield from _bias(pool)


def _failures(pool: Pool) -> Iterator[Doubt]:
    outcomes = [run.refits[run.refits > 0] for run in pool.runs if run.refits is not None]
    counts = np.array([(np.count_nonzero(each == FAILED), len(each)) for each in outcomes])
    if not counts[:, 0].any():
        return
    share = np.divide(*(pool.weights @ counts))
    sentence = _(
        "The rule's assessment could not be fitted at {count} of {all} decisions, even from fresh "
        "starts. The last one was then carried forward through the catches, or else the TAC stayed."
    ).format(count=numbers.exact(counts[:, 0].sum()), all=numbers.exact(counts[:, 1].sum()))
    gravity = Gravity.MODERATE if share >= _NOTABLE else Gravity.SLIGHT
    advice = _("Its figures include those years.")
    yield Doubt(
        "refits_failed", Gravity.GRAVE if share > _OFTEN_FAILED else gravity, sentence, advice
    )


def _bias(pool: Pool) -> Iterator[Doubt]:
    """Of spawning biomass, for a rule whose reference points are fixed and so do not share it."""
    by_run = [*map(_spawner_ratios, pool.runs)]
    ratios = np.concatenate(by_run)
    weights = np.repeat(pool.weights, [len(each) for each in by_run])
    if not weights.sum():
        return
    median = np.quantile(ratios, 0.5, weights=weights, method="inverted_cdf")
    if (factor := max(median, 1 / median)) > _BIASED:
        sentence = _(
            "The rule's assessment typically put the spawning biomass at {share} of the truth, "
            "and its reference points are fixed, so its TACs were out in the same direction."
        ).format(share=numbers.percent(median))
        advice = _("Its figures include that error. Compare a rule that follows the surveys.")
        gravity = Gravity.GRAVE if factor > _BADLY_BIASED else Gravity.MODERATE
        yield Doubt("assessment_biased", gravity, sentence, advice)


def _spawner_ratios(run: Trajectories) -> Array:
    assert run.assessed is not None
    found, true = run.assessed[:, SPAWNERS], run.assessed[:, TRUE_SPAWNERS]
    is_telling = (
        (found > 0) & (true > _GONE * run.reference.bmsy) & np.isnan(run.assessed[:, STATUS])
    )
    return found[is_telling] / true[is_telling]

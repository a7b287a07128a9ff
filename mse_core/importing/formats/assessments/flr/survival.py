"""Whether an FLStock's numbers follow from its F and M, which it does not say."""

from dataclasses import replace

import numpy as np

from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import _
from mse_core.importing.formats.assessments.parts import ratio
from mse_core.models.assessment.accepted import Accepted

_ROUNDING = 1e-3  # In log numbers.
_JUMP, _UNUSUAL = 0.1, 5  # In log numbers, and as a multiple of the usual year's.


def with_survival(accepted: Accepted, is_plus_stated: bool) -> Accepted:
    """Where no plus group is stated, the numbers show whether there is one."""
    apart, pooled = (_deviations(accepted, is_plus) for is_plus in (False, True))
    is_plus = is_plus_stated or np.abs(pooled[..., -1]).sum() <= np.abs(apart[..., -1]).sum()
    deviations, doubts = pooled if is_plus else apart, list(accepted.doubts)
    if not is_plus_stated:
        sentence = _("No plus group is stated. By its numbers, fish die after the oldest age.")
        if is_plus:
            sentence = _("No plus group is stated. By its numbers, the oldest age is one.")
        doubts.append(Doubt("plus_group_inferred", Gravity.SLIGHT, sentence))
    yearly = deviations.mean(axis=(1, 2))
    if abs(yearly[-1]) > max(_JUMP, _UNUSUAL * np.abs(yearly[:-1]).mean()):
        sentence = _(
            "The numbers of {year} are {share:.0%} of what survives from the year before, as "
            "after a correction for retrospective bias. Futures start from them."
        ).format(year=accepted.years[-1], share=np.exp(yearly[-1]))
        advice = _("To start without it, import the assessment's own stock, not its forecast's.")
        doubts.append(Doubt("numbers_corrected", Gravity.MODERATE, sentence, advice))
    return replace(
        accepted,
        has_plus_group=bool(is_plus),
        has_survival_deviations=bool((np.abs(deviations) > _ROUNDING).any()),
        doubts=tuple(doubts),
    )


def _deviations(accepted: Accepted, is_plus: bool) -> Array:
    """log(N / the survivors of the year before), as (years - 1, groups, ages - 1)."""
    z = (accepted.mortality + accepted.fishing.f.sum(axis=2)) * accepted.steps[:, None, None]
    z[..., 0] *= np.arange(len(accepted.steps))[:, None] >= accepted.entry_step
    left = (accepted.numbers * np.exp(-z.sum(axis=1)))[:-1]
    left[..., -2] += is_plus * left[..., -1]
    return np.log(np.maximum(ratio(accepted.numbers[1:, :, 1:], left[..., :-1], 1.0), 1e-9))

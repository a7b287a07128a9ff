"""One index from a survey's numbers at age, since rules read one value a year."""

import numpy as np

from mse_core.arrays import Array
from mse_core.importing.formats.assessments.parts import ratio
from mse_core.models.assessment.accepted import Accepted, SurveyAtAge

_LEAST_SEEN = 0.5  # A year counts if its known ages should hold this share of the index.


def alive_at(accepted: Accepted, timing: float) -> Array:
    """Numbers once this share of the year has gone, (years, groups, ages)."""
    starts = np.cumsum(accepted.steps) - accepted.steps
    gone = np.clip(timing - starts, 0, accepted.steps)[:, None, None]
    z = accepted.mortality + accepted.fishing.f.sum(axis=2)
    return accepted.numbers * np.exp(-(z * gone).sum(axis=1))


def summed(
    accepted: Accepted, counts: Array, first_age: int, timing: float, has_plus_group: bool
) -> SurveyAtAge | None:
    """The survey's biomass, sum(I w), from its `counts` I, which are (years, its own ages).

    Each age's catchability q is the geometric mean of I / N, so a fish adds q w to the index. An
    age that is missing in a year is taken to stray from q N as the others do.
    """
    ages, alive = accepted.ages, alive_at(accepted, timing)
    own = first_age + np.arange(counts.shape[1])
    if has_plus_group and accepted.has_plus_group and own[-1] > ages[-1] >= own[0]:
        older = own >= ages[-1]
        counts = np.column_stack([counts[:, ~older], counts[:, older].sum(axis=1)])
        own = own[: counts.shape[1]]
    covers = (own[:, None] == ages) | (
        has_plus_group & (own[:, None] == own[-1]) & (ages > own[-1])
    )
    numbers = alive.sum(axis=1) @ covers.T
    weight = ratio((alive * accepted.stock_weight).sum(axis=1) @ covers.T, numbers)
    is_known = (counts >= 0) & (numbers > 0)
    if not (is_positive := is_known & (counts > 0)).any():
        return None
    logs = np.log(np.where(is_positive, ratio(counts, numbers), 1)).sum(axis=0)
    q = np.exp(ratio(logs, is_positive.sum(axis=0), -np.inf))
    is_weighed = (weight * is_positive).any()  # The youngest are often given no weight.
    weight = weight if is_weighed else np.ones_like(weight)
    expected = q * numbers * weight
    seen = ratio((expected * is_known).sum(axis=1), expected.sum(axis=1))
    index = ratio(np.where(is_known, counts * weight, 0).sum(axis=1), seen)
    adds = (q @ covers)[None, None] * (accepted.stock_weight if is_weighed else 1)
    return SurveyAtAge(np.where(seen >= _LEAST_SEEN, index, np.nan), adds, timing)


def of_spawners(accepted: Accepted, index: Array) -> SurveyAtAge:
    spawning, steps = accepted.spawning, accepted.steps
    timing = steps[: spawning.step].sum() + steps[spawning.step] * spawning.m_before[-1].mean()
    return SurveyAtAge(index, spawning.weight, float(timing))


def of_fishable(accepted: Accepted, index: Array, timing: float = 0.5) -> SurveyAtAge:
    """The biomass that the fleets select, as SAM defines it: sum(N w F / sum(F))."""
    fishing = accepted.fishing
    weight = (
        fishing.landed * fishing.landings_weight + (1 - fishing.landed) * fishing.discards_weight
    )
    total = fishing.f.sum(axis=(1, 2, 3, 4))[:, None, None]
    return SurveyAtAge(index, ratio((fishing.f * weight).sum(axis=(1, 2)), total), timing)

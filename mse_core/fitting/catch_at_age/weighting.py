"""How much each kind of data counts, from how well the model can fit it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from mse_core.arrays import Array
from mse_core.fitting.catch_at_age import newton
from mse_core.fitting.catch_at_age.dynamics import Problem
from mse_core.fitting.catch_at_age.likelihood import cost_and_slopes
from mse_core.fitting.catch_at_age.model import Estimate, Model, shares_of
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings

# By the setting that weights a term: its first guess, and its limits.
USUAL = {"sd": 0.3, "aged": 50.0, "recruitment_sd": 0.6}
_LIMITS = {"sd": (0.05, 3.0), "aged": (1.0, 2000.0), "recruitment_sd": (0.1, 2.0)}
_GUESS_WORTH = 1.0  # Observations, so that a few values cannot claim a tiny error.
_MOST_ROUNDS = 12
_STEADY = 1.05


@dataclass(frozen=True)
class Term:
    """One part of the cost: a source's totals, its ages, or the year classes."""

    kind: Literal["sd", "aged", "recruitment_sd"]
    source: int = 0

    def alone(self, p: Problem) -> Problem:
        is_own = np.arange(len(p.weight)) == self.source
        return p._replace(
            total_precision=p.total_precision * (is_own & (self.kind == "sd"))[:, None],
            sample=p.sample * (is_own & (self.kind == "aged"))[:, None, None],
            recruit_precision=p.recruit_precision * (self.kind == "recruitment_sd"),
            prior_precision=0 * p.prior_precision,
            pair_precision=0 * p.pair_precision,
            scale_precision=0.0,
        )

    def cost(self, estimate: Estimate) -> float:
        alone = self.alone(estimate.model.problem)
        return float(cost_and_slopes(alone, estimate.point[:, None].copy())[0][0])

    def weight(self, model: Model) -> float:
        """The value of its setting."""
        if self.kind == "recruitment_sd":
            return model.settings.recruitment_sd or 0.0
        p, row = model.problem, self.source
        if self.kind == "sd":
            return float(model.sd[row, p.total_precision[row] > 0].mean())
        return float(model.aged[row, p.sample[row].any(axis=1)].mean())


def terms_of(model: Model) -> Iterator[Term]:
    """Those that have data."""
    p = model.problem
    for source in range(len(p.weight)):
        if p.total_precision[source].any():
            yield Term("sd", source)
        if p.sample[source].any():
            yield Term("aged", source)
    if p.recruit_precision:
        yield Term("recruitment_sd")


def implied_weight(estimate: Estimate, term: Term) -> float:
    """The value of its setting that its residuals bear out.

    That is the sum of their squares over the degrees of freedom that the fit leaves it: its count
    less tr(H^-1 H_term), as in MacKay (1992). Ages take the lower of that sample size and the one
    from the errors in mean age (Francis 2011), since errors at neighbouring ages go together.
    """
    model, p = estimate.model, estimate.model.problem
    own = newton.curvature(term.alone(p), estimate.point, model.free)
    used = max(float(np.trace(np.linalg.solve(estimate.curvature, own))), 0)
    now, usual = term.weight(model), USUAL[term.kind]
    if term.kind == "aged":
        sums = _age_misses(estimate, term.source)
        spare = max(1 - used / max(sums[0][0], 1), 0.05)
        found = min(
            (count * spare + _GUESS_WORTH) / (squares / now + _GUESS_WORTH / usual)
            for count, squares in sums
        )
    else:
        classes = sum(key[0] == "year class" for key in model.layout.places)
        count = classes if term.kind != "sd" else np.count_nonzero(p.total_precision[term.source])
        squares = 2 * term.cost(estimate) * now**2 + _GUESS_WORTH * usual**2
        found = np.sqrt(squares / (max(count - used, 0) + _GUESS_WORTH))
    return float(np.clip(found, *_LIMITS[term.kind]))


def _age_misses(estimate: Estimate, source: int) -> list[tuple[float, float]]:
    """The count and the sum of squared standard errors: of the shares, and of the mean ages."""
    sample = estimate.model.problem.sample[source]
    is_aged = sample.any(axis=1)
    sample, expected = sample[is_aged], estimate.predicted[1][source, is_aged]
    aged, seen, ages = sample.sum(axis=1), shares_of(sample), np.arange(sample.shape[1])
    # A fish or two at an age where hardly any is expected would swamp the rest.
    least = np.minimum(1 / aged[:, None], 0.01)
    squares = aged @ ((seen - expected) ** 2 / np.maximum(expected, least)).sum(axis=1)
    count = (np.minimum(expected / least, 1) * (1 - expected)).sum()
    variance = np.maximum(expected @ ages**2 - (expected @ ages) ** 2, 1e-6)
    return [(count, squares), (len(aged), aged @ (((seen - expected) @ ages) ** 2 / variance))]


def with_weight(
    model: Model, settings: CatchAtAgeSettings, term: Term, value: float
) -> CatchAtAgeSettings:
    if term.kind == "recruitment_sd":
        return settings.model_copy(update={term.kind: value})
    return settings.with_source(model.data.sources[term.source].name, **{term.kind: value})


def reweighted(estimate: Estimate, terms: list[Term]) -> Estimate:
    """Refitted until each of the `terms` has the weight that its residuals bear out."""
    for _round in range(_MOST_ROUNDS):
        model, settings = estimate.model, estimate.model.settings
        weights = {term: implied_weight(estimate, term) for term in terms}
        changes: Array = np.log([new / term.weight(model) for term, new in weights.items()])
        if (np.abs(changes) < np.log(_STEADY)).all():
            break
        for term, value in weights.items():
            settings = with_weight(model, settings, term, value)
        if not (refitted := Model(model.data, settings).solve(estimate.point)).is_settled:
            break
        estimate = refitted
    return estimate

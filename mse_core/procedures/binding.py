"""Whether the limits on the TAC overrode the rule, decision by decision."""

from dataclasses import dataclass

import numpy as np

from mse_core.arrays import YEAR, Array
from mse_core.compute.compiled import kernel

# What became of a year's advice. The KEPT are kinds of being bound; ACTED is an agreed action.
NO_DECISION, FREE, BOUND, KEPT_OPEN, KEPT_SHUT, ACTED = range(6)

_ROUNDING = 1e-9  # A rule whose step equals its limit is not overridden.
_SHUT = 0.1  # Of the rule's own TAC.


@dataclass(frozen=True)
class Binding:
    """How often the limits overrode the rule."""

    decisions: float = 0  # The share of all decisions.
    kept_open: float = 0  # The share of futures that were ever fished when the rule said to close.
    kept_shut: float = 0  # And in which the limit on rises ever gave under a tenth of its TAC.
    acted: float = 0  # And in which an agreed action was ever taken.


def binding_shares(outcomes: Array | None) -> tuple[float, ...]:
    """The fields of Binding, from (years, replicates) outcomes; None if there are no limits."""
    if outcomes is None:
        return 0, 0, 0, 0
    is_bound = (outcomes >= BOUND) & (outcomes != ACTED)
    ever = ((outcomes == kind).any(axis=YEAR).mean() for kind in (KEPT_OPEN, KEPT_SHUT, ACTED))
    return np.count_nonzero(is_bound) / (np.count_nonzero(outcomes) or 1), *ever


@kernel
def classify(advice: Array, tac: Array, highest: float, outcomes: Array) -> None:
    """Fill `outcomes` from the `advice` and the `tac` that the limits left; all are (replicates,).

    A TAC at the `highest` allowed is only BOUND, however much more the rule asked for.
    """
    for i in range(len(tac)):
        wanted, given = max(advice[i], 0.0), tac[i]
        is_bound = (abs(advice[i]) < np.inf) & (abs(given - wanted) > _ROUNDING * wanted)
        is_open, is_shut = wanted == 0, (given < _SHUT * wanted) & (given < highest)
        outcomes[i] = FREE + is_bound * (1 + is_open + 2 * is_shut)

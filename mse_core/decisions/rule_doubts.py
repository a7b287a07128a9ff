"""What must be known of one MP before its figures are trusted."""

from collections.abc import Iterator

from mse_core import numbers
from mse_core.decisions.scoring.pool import Pool
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import _
from mse_core.procedures.procedure import Procedure

_OFTEN_HELD = 0.25  # Of futures. Past this, the figures are largely those of a constant catch.


def rule_doubts(procedure: Procedure, pool: Pool) -> tuple[Doubt, ...]:
    """From the MP's settings, and from what it did in these futures."""
    return (*procedure.doubts(), *_held(pool))


def _held(pool: Pool) -> Iterator[Doubt]:
    if share := pool.held_share:
        words = _(
            "In {share} of futures the rule could not always set a TAC, so the last one stayed."
        )
        yield Doubt(
            "tac_held",
            Gravity.GRAVE if share > _OFTEN_HELD else Gravity.MODERATE,
            words.format(share=numbers.percent(share)),
            _("Its figures are partly those of a fixed catch: check that its data can support it."),
        )

"""What must be known of one MP before its figures are trusted."""

from collections.abc import Iterator

from mse_core import numbers
from mse_core.arrays import YEAR
from mse_core.decisions.assessment_errors import unreliable_assessment
from mse_core.decisions.refit_doubts import refit_doubts
from mse_core.decisions.scoring.pool import Pool
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import _
from mse_core.procedures.binding import BOUND
from mse_core.procedures.procedure import Adjusting, Procedure, Responsive

_OFTEN_HELD = 0.25  # Of futures. Past this, the figures are largely those of a constant catch.
_NOTABLE = 0.01  # Of futures or decisions.


def rule_doubts(procedure: Procedure, pool: Pool) -> tuple[Doubt, ...]:
    """From the MP's settings, and from what it did in these futures."""
    return (
        *procedure.doubts(),
        *_held(pool),
        *unreliable_assessment(pool),
        *refit_doubts(pool),
        *_overridden(procedure, pool),
        *_start_overridden(procedure, pool),
        *_closed_for_good(procedure, pool),
    )


def decision_doubts(
    procedure: Procedure, previous: float, proposed: float, tac: float
) -> Iterator[Doubt]:
    """From one real decision: the last TAC, the rule's own figure and what the limits left."""
    if proposed <= 0 < tac:
        words = _("The rule says to close the fishery, and a limit keeps it open.")
        yield Doubt("limit_keeps_open", Gravity.MODERATE, words, _how_to_close(procedure))
    elif previous == tac == 0 and procedure.max_tac != 0:
        if proposed > 0:
            words = _("The rule says to reopen the fishery, and a limit keeps the TAC at 0.")
            yield Doubt("limit_keeps_shut", Gravity.MODERATE, words, _how_to_reopen())
        elif procedure.scales_tac and procedure.reopening:
            words = _("The TAC stays at 0 until the rule calls for a rise, which it does not yet.")
            yield Doubt("not_reopened", Gravity.MODERATE, words)
        elif procedure.scales_tac:
            words = _("The TAC is stuck at 0, because the rule only multiplies the last.")
            yield Doubt("tac_stays_stuck", Gravity.MODERATE, words, _how_to_reopen())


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


def _overridden(procedure: Procedure, pool: Pool) -> Iterator[Doubt]:
    binding = pool.binding
    if binding.kept_open >= _NOTABLE:
        words = _(
            "In {share} of futures a limit kept the fishery open when the rule said to close."
        )
        sentence = words.format(share=numbers.percent(binding.kept_open))
        yield Doubt("limit_kept_open", Gravity.MODERATE, sentence, _how_to_close(procedure))
    if binding.kept_shut >= _NOTABLE:
        words = _(
            "In {share} of futures the limit on rises held the TAC at 0, or under a tenth of "
            "what the rule said."
        )
        sentence = words.format(share=numbers.percent(binding.kept_shut))
        yield Doubt("limit_kept_shut", Gravity.MODERATE, sentence, _how_to_reopen())
    if binding.acted >= _NOTABLE:
        words = _("In {share} of futures an agreed action replaced the rule at least once.")
        sentence = words.format(share=numbers.percent(binding.acted))
        yield Doubt("action_taken", Gravity.SLIGHT, sentence)
    if binding.decisions >= _NOTABLE:
        words = _("The limits on the TAC overrode the rule at {share} of decisions.")
        sentence = words.format(share=numbers.percent(binding.decisions))
        yield Doubt("limit_bound", Gravity.SLIGHT, sentence)


def _start_overridden(procedure: Procedure, pool: Pool) -> Iterator[Doubt]:
    """A rule that multiplies the last TAC never returns to a chosen start that a limit cut off."""
    if not (isinstance(procedure, Adjusting) and procedure.scales_tac) or procedure.adjust_first:
        return
    is_chosen = procedure.tac is not None or procedure.start != 1
    outcomes = (run.outcomes for run in pool.runs)
    if is_chosen and all(each is not None and (each[0] >= BOUND).all() for each in outcomes):
        sentence = _(
            "The rule never starts where it is set to, because a limit holds back its first TAC. "
            "A start further out would give the same results."
        )
        advice = _("Choose a start within the limits, or widen them.")
        yield Doubt("start_overridden", Gravity.MODERATE, sentence, advice)


def _closed_for_good(procedure: Procedure, pool: Pool) -> Iterator[Doubt]:
    """For a rule that multiplies the last TAC, once that is 0."""
    if not procedure.scales_tac or procedure.reopening or len(pool.years) < 2:
        return
    share = pool.weights @ [(run.tac[-2:] == 0).all(axis=YEAR).mean() for run in pool.runs]
    if share >= _NOTABLE:
        words = _(
            "In {share} of futures the TAC stuck at 0, because the rule only multiplies the last."
        )
        sentence = words.format(share=numbers.percent(share))
        yield Doubt("tac_stuck", Gravity.MODERATE, sentence, _how_to_reopen())


def _how_to_close(procedure: Procedure) -> str:
    if procedure.min_tac:
        return _("Remove the lowest TAC if the fishery should be able to close.")
    if isinstance(procedure, Responsive):
        return _("Set “Limit changes only above” (limits_above) to free a low stock of it.")
    return _("Allow larger cuts if the fishery should be able to close.")


def _how_to_reopen() -> str:
    return _("Set “Reopen at” (reopen_tac), so that the fishery can reopen.")

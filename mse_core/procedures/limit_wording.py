"""The limits of an MP in words, with what they do to the rule that they override."""

from collections.abc import Iterator

from mse_core import numbers
from mse_core.i18n import _
from mse_core.procedures.procedure import Procedure, Responsive, StartingTac


def on_change(procedure: Procedure, unit: str) -> Iterator[str]:
    """As in "The TAC is never cut by more than 15% at a time, unless the stock is below..."."""
    rise, cut = procedure.largest_changes()
    limits = procedure.on_change_only() if procedure.advises_effort else procedure
    what = _("Effort") if procedure.advises_effort else _("The TAC")
    clauses: list[tuple[str, float | None]]
    if rise == cut:
        clauses = [(_("{what} never changes by more than {amount} at a time"), rise)]
    else:
        clauses = [(_("{what} is never cut by more than {amount} at a time"), cut)]
        clauses += [(_("{what} never rises by more than {amount} at a time"), rise)]
    said = [
        words.format(what=what, amount=numbers.exact_percent(share))
        for words, share in clauses
        if share is not None
    ]
    has_shares = bool(said)
    if limits.change_ceiling is not None:
        words = _("{what} never changes by more than {amount} at a time")
        said.append(words.format(what=what, amount=_amount(limits.change_ceiling, unit)))
    for clause in said:
        if isinstance(procedure, Responsive) and procedure.limits_above is not None:
            subject, level = procedure.say_level(procedure.limits_above, unit)
            words = _("{limit}, unless {subject} is below {level}.")
            yield words.format(limit=clause, subject=subject, level=level)
        else:
            yield _("{limit}, whatever the rule says.").format(limit=clause)
    if limits.change_floor and has_shares:
        words = _("A change of {amount} is always allowed.")
        yield words.format(amount=_amount(limits.change_floor, unit))
    if said and isinstance(procedure, StartingTac) and _has_chosen_start(procedure):
        yield _("That holds for the move from the last TAC to the starting TAC too.")


def on_level(procedure: Procedure, unit: str) -> Iterator[str]:
    lowest, highest = procedure.min_tac, procedure.max_tac
    if lowest:
        yield _("The TAC may not be below {tac}.").format(tac=_amount(lowest, unit))
    if highest is not None:
        yield _("The TAC may not be above {tac}.").format(tac=_amount(highest, unit))
    start = procedure.tac if isinstance(procedure, StartingTac) else None
    if start is not None and "tac" not in procedure.unused():
        within = max(start if highest is None else min(start, highest), lowest)
        if within != start:
            yield _("So it starts at {tac} instead.").format(tac=_amount(within, unit))


def on_closing(procedure: Procedure, unit: str) -> Iterator[str]:
    """Where the rule says to close the fishery, and a limit does not let it."""
    cut, sketch = procedure.largest_changes()[1], procedure.sketch()
    if sketch is None or not isinstance(procedure, Responsive):
        return
    # A rule that only touches 0 at its very end never says to close.
    closed = sketch.x[(sketch.y <= 0) & (sketch.x > sketch.x[0])]
    if not len(closed):
        return
    lifted = procedure.limits_above
    is_slowed = (cut is not None and cut < 1) or procedure.change_ceiling is not None
    if procedure.min_tac:
        yield _("So the fishery stays open even where the rule says to close it.")
    elif is_slowed and lifted is None:
        yield _("So where the rule says to close, the fishery stays open, and only shrinks.")
    elif is_slowed and lifted is not None and closed.max() > lifted + 1e-6 * abs(lifted):
        subject, level = procedure.say_level(lifted, unit)
        words = _("So the fishery closes at once only when {subject} is below {level}.")
        yield words.format(subject=subject, level=level)


def on_reopening(procedure: Procedure, unit: str) -> Iterator[str]:
    tac = procedure.reopening if procedure.scales_tac else procedure.reopen_tac
    if not tac or procedure.advises_effort:
        return
    words = (
        _("After a closure, the fishery reopens at {tac} once the rule calls for a rise.")
        if procedure.scales_tac
        else _("After a closure, the fishery reopens at the rule's TAC, up to {tac}.")
    )
    yield words.format(tac=_amount(tac, unit))


def _has_chosen_start(procedure: StartingTac) -> bool:
    """For a rule that follows advice, the start stands in for the last, and is not limited."""
    is_chosen = procedure.tac is not None or procedure.start != 1
    return is_chosen and not procedure.follows_advice and "tac" not in procedure.unused()


def _amount(value: float, unit: str) -> str:
    return f"{numbers.exact(value)} {unit}"

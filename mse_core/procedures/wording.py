"""An MP in words: what its rule does, and the limits that override it."""

from mse_core import numbers
from mse_core.i18n import _
from mse_core.procedures.procedure import Procedure, Responsive
from mse_core.procedures.registry import rule_summary


def rule_sentence(procedure: Procedure, unit: str, summary: str = "") -> str:
    """`summary`, if any, followed by the `description`."""
    return " ".join([*filter(None, [summary]), *description(procedure, unit)])


def description(procedure: Procedure, unit: str) -> list[str]:
    """All that the MP does, in plain sentences made from its settings."""
    own = procedure.sentences(unit) or [rule_summary(type(procedure))]
    return [*own, *limit_sentences(procedure, unit)]


def limit_sentences(procedure: Procedure, unit: str) -> list[str]:
    """One for each limit in force at the start, and one if a review changes any."""
    sentences = [*_on_change(procedure, unit), *_on_level(procedure, unit)]
    for year, stage in procedure.stages().items():
        if (later := limit_sentences(stage, unit)) != sentences:
            changed = _("From {year} the limits change.") if later else _("In {year} they end.")
            return [*sentences, changed.format(year=year), *later]
    return sentences


def _amount(value: float, unit: str) -> str:
    return f"{numbers.exact(value)} {unit}"


def _on_change(procedure: Procedure, unit: str) -> list[str]:
    rise, cut = procedure.largest_changes()
    floor, ceiling = procedure.change_floor, procedure.change_ceiling
    sentences = []
    if rise is not None and rise == cut:
        words = _("Whatever the rule says, a decision moves the TAC by at most {share}.")
        sentences.append(words.format(share=numbers.exact_percent(rise)))
    else:
        if rise is not None:
            words = _("Whatever the rule says, a decision raises the TAC by at most {share}.")
            sentences.append(words.format(share=numbers.exact_percent(rise)))
        if cut is not None:
            words = _("Whatever the rule says, a decision cuts the TAC by at most {share}.")
            sentences.append(words.format(share=numbers.exact_percent(cut)))
    if floor and sentences:
        words = _("A change of {amount} is always allowed.")
        sentences.append(words.format(amount=_amount(floor, unit)))
    if ceiling is not None:
        sentences.append(_("No change exceeds {amount}.").format(amount=_amount(ceiling, unit)))
    if sentences and isinstance(procedure, Responsive) and procedure.limits_above is not None:
        words = _("The limits on change are lifted while “{indicator}” is below {level}.")
        indicator, level = _(procedure.sketch().indicator), numbers.exact(procedure.limits_above)
        sentences.append(words.format(indicator=indicator, level=level))
    return sentences


def _on_level(procedure: Procedure, unit: str) -> list[str]:
    sentences = []
    if procedure.min_tac:
        words = _("The TAC may not be below {tac}.")
        sentences.append(words.format(tac=_amount(procedure.min_tac, unit)))
    if procedure.max_tac is not None:
        words = _("The TAC may not be above {tac}.")
        sentences.append(words.format(tac=_amount(procedure.max_tac, unit)))
    return sentences

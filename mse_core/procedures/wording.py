"""An MP in words: all that it does, in plain sentences made from its actual settings."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress

from mse_core import numbers, specs
from mse_core.errors import InputError
from mse_core.i18n import N_, _, captioned, in_a_list, mid_sentence, ngettext
from mse_core.procedures import limit_wording
from mse_core.procedures.actions import USUAL_YEARS
from mse_core.procedures.assessed import Assessing
from mse_core.procedures.assessment_choice import AssessmentError, ReadsAssessment
from mse_core.procedures.procedure import (
    Adjusting,
    Lagged,
    Procedure,
    ReadsIndices,
    Responsive,
    Rule,
    StartingTac,
)
from mse_core.procedures.registry import rule_summary
from mse_core.procedures.scales import OUTPUTS
from mse_core.settings import unit_words

Topic = Callable[[Procedure, str], Iterator[str]]


def rule_sentence(procedure: Procedure, unit: str, summary: str = "") -> str:
    """`summary`, if any, followed by the `description`."""
    return " ".join([*filter(None, [summary]), *description(procedure, unit)])


def description(procedure: Procedure, unit: str) -> list[str]:
    """The rule, its start, limits, timing, transfers and agreed actions; then each review."""
    # "There is no quota" holds only once the years of waiting are over, so those come first.
    waits = procedure.sets_effort and procedure.hold_years
    return _with_reviews(procedure, unit, {_start: ""} | _TOPICS if waits else _TOPICS)


def limit_sentences(procedure: Procedure, unit: str) -> list[str]:
    """The part of the `description` that is about limits."""
    return _with_reviews(procedure, unit, _LIMITS)


def _with_reviews(procedure: Procedure, unit: str, topics: dict[Topic, str]) -> list[str]:
    """A review restates each topic that it changes, or says that it has ended."""
    before = {topic: list(topic(procedure, unit)) for topic in topics}
    said = [sentence for sentences in before.values() for sentence in sentences]
    for year, stage in procedure.stages().items():
        after = {topic: list(topic(stage, unit)) for topic in topics}
        changed = [topic for topic in topics if after[topic] != before[topic]]
        news = [sentence for t in changed for sentence in after[t] or [_(topics[t])] if sentence]
        if news:
            said += [_("From {year}, a review changes this.").format(year=year), *news]
        before = after
    return said


def _own(procedure: Procedure, unit: str) -> Iterator[str]:
    """The rule's sentences, or else its summary; then the settings that those leave untold."""
    rule, idle = type(procedure), procedure.unused()
    shared = {*Rule.settings(), *Responsive.settings(), *Assessing.settings()}
    own = [name for name in rule.settings() if name not in shared and name not in idle]
    # Sentences inherited from one of ours would not tell what a user's subclass does.
    author = next(each for each in rule.__mro__ if "sentences" in vars(each))
    said = procedure.sentences(unit) if _is_ours(rule) or not _is_ours(author) else []
    if said:
        changed = (name for name in own if name in procedure.given())
        untold = [name for name in changed if _said_without(procedure, name, unit) == said]
    else:
        untold = [name for name in own if getattr(procedure, name) is not None]
    yield from said or filter(None, [rule_summary(rule)])
    if untold:
        listed = in_a_list(_setting(procedure, name, unit) for name in untold)
        yield captioned(_("Other settings") if said else _("Its settings"), f"{listed}.")


def _said_without(procedure: Procedure, name: str, unit: str) -> list[str] | None:
    """The rule's sentences with one setting at its default, if that makes a rule."""
    declared = procedure.settings()[name]
    if declared.kind == "numbers":  # A curve's default points may be the very ones that it has.
        return None
    with suppress(InputError):
        return procedure.changed({name: declared.default}).sentences(unit)
    return None


def _is_ours(rule: type) -> bool:
    return rule.__module__.startswith("mse_core.")


def _setting(procedure: Procedure, name: str, unit: str) -> str:
    declared, value = procedure.settings()[name], getattr(procedure, name)
    if value is None:
        shown = _("off")
    elif declared.kind == "number" and declared.unit == "fraction":
        shown = numbers.exact_percent(value)
    elif declared.kind in ("number", "integer"):
        own_unit = unit_words(declared.unit, unit)
        figure = str(value) if declared.kind == "integer" else numbers.exact(value)
        shown = f"{figure} {own_unit}".strip()
    elif declared.kind == "choice":
        shown = mid_sentence(declared.choice_label(value))
    elif declared.kind == "flag":
        shown = _("on") if value else _("off")
    else:
        shown = specs.text_of(type(procedure), name, value)
    return f"{mid_sentence(_(declared.label))} {shown}"


def _start(procedure: Procedure, unit: str) -> Iterator[str]:
    idle, years = procedure.unused(), procedure.hold_years
    has_start = isinstance(procedure, StartingTac) and "tac" not in idle
    amount = procedure.start_words(unit) if has_start else Procedure.start_words(procedure, unit)
    waits = isinstance(procedure, Adjusting) and "adjust_first" not in idle
    if years and procedure.advises_effort:
        words = ngettext(
            "For the first year, effort stays as it is. Then the rule takes over.",
            "For the first {count} years, effort stays as it is. Then the rule takes over.",
            years,
        )
    elif years or (waits and not getattr(procedure, "adjust_first", False)):
        words = ngettext(
            "For the first year, the TAC is held at {amount}. Then the rule takes over.",
            "For the first {count} years, the TAC is held at {amount}. Then the rule takes over.",
            years or 1,
        )
    elif has_start:
        words = _("The starting TAC is {amount}.")
    else:
        return
    yield words.format(count=years, amount=amount)


def _timing(procedure: Procedure, unit: str) -> Iterator[str]:
    if "interval" not in procedure.unused():
        words = ngettext(
            "A decision is made every year.",
            "A decision is made every {count} years, and holds in between.",
            procedure.interval,
        )
        yield words.format(count=procedure.interval)
    if isinstance(procedure, Lagged) and "lag" not in procedure.unused():
        words = ngettext(
            "Its newest data are from the year before.",
            "Its newest data are {count} years old.",
            procedure.lag,
        )
        yield (
            words.format(count=procedure.lag) if procedure.lag else _("It uses that year's survey.")
        )


def _sources(procedure: Procedure, unit: str) -> Iterator[str]:
    idle = procedure.unused()
    if isinstance(procedure, ReadsIndices) and procedure.indices and "indices" not in idle:
        yield captioned(_("It reads only these surveys"), f"{in_a_list(procedure.indices)}.")
    if isinstance(procedure, ReadsAssessment) and procedure.fits_by_age:
        yield from _by_age(procedure)
    elif isinstance(procedure, Assessing) and procedure.fits_model:
        words = _(
            "Its assessment is a production model fitted to the catches and surveys, which leans "
            "towards a growth rate of {r} and a stock that began at {start} of its unfished size."
        )
        start = numbers.exact_percent(procedure.likely_start)
        yield words.format(r=numbers.exact(procedure.likely_r), start=start)
    elif isinstance(procedure, AssessmentError) and "assessment_sd" not in idle:
        words = _(
            "In the simulations, its assessment is the true stock with an error of about {sd}, "
            "of which {kept} lasts into the next year."
        )
        shares = procedure.assessment_sd, procedure.assessment_autocorrelation
        yield words.format(
            **dict(zip(("sd", "kept"), map(numbers.exact_percent, shares), strict=True))
        )
        if procedure.assessment_bias:
            words = _("On average it gives {times} times the true stock.")
            yield words.format(times=numbers.amount(math.exp(procedure.assessment_bias)))


def _by_age(procedure: ReadsAssessment) -> Iterator[str]:
    yield _("Its assessment is a model by age, refitted to the catches, surveys and ages.")
    if procedure.assumed_mortality != 1:
        words = _("That model assumes {times} times the usual natural deaths.")
        yield words.format(times=numbers.exact(procedure.assumed_mortality))
    if procedure.fish_aged:
        words = _("In the simulations, each sample of ages is worth {count} fish.")
        yield words.format(count=numbers.exact(procedure.fish_aged))


def _transfers(procedure: Procedure, unit: str) -> Iterator[str]:
    if not procedure.transfer or "transfer" in procedure.unused():
        return
    words = _("Up to {share} of a year's TAC may be banked for the next year, or borrowed from it.")
    yield words.format(share=numbers.exact_percent(procedure.transfer))
    if isinstance(procedure, Responsive) and procedure.transfers_above is not None:
        subject, level = procedure.say_level(procedure.transfers_above, unit)
        yield _("That stops while {subject} is below {level}.").format(subject=subject, level=level)


def _missing(procedure: Procedure, unit: str) -> Iterator[str]:
    if (cut := procedure.missing_cut) is None:
        return
    words = ngettext(
        "If the newest year has no data, the rule is set aside and {outcome}.",
        "If the newest {count} years have no data, the rule is set aside and {outcome}.",
        procedure.missing_years,
    )
    yield words.format(count=procedure.missing_years, outcome=_cut_words(procedure, cut))
    if cut > (1 if (most := procedure.largest_changes()[1]) is None else most):
        yield _("That cut overrides the limit on cuts.")
    yield from _floor_holds(procedure, cut)


def _exceptional(procedure: Procedure, unit: str) -> Iterator[str]:
    if (low := procedure.exceptional_below) is not None:
        words = _(
            "In any year when the newest survey is below {level} of its usual level, the rule "
            "decides at once, and may cut by any amount."
        )
        yield words.format(level=numbers.exact_percent(low))
        if (cut := procedure.exceptional_cut) is not None:
            words = _("In such a year, even if the rule would allow more, {outcome}.")
            yield words.format(outcome=_cut_words(procedure, cut))
            yield from _floor_holds(procedure, cut)
    if (high := procedure.exceptional_above) is not None:
        words = _(
            "In any year when the newest survey is above {level} of its usual level, the rule "
            "decides at once, and may allow a rise of any amount."
        )
        yield words.format(level=numbers.exact_percent(high))
    if procedure.has_alarm:
        words = _("Its usual level is its mean in the last {count} historical years.")
        yield words.format(count=USUAL_YEARS)


def _floor_holds(procedure: Procedure, cut: float) -> Iterator[str]:
    if cut and procedure.min_tac:
        yield _("But the lowest TAC still holds.")


def _cut_words(procedure: Procedure, share: float) -> str:
    if procedure.advises_effort and share < 1:
        return _("effort is cut by {percent}").format(percent=numbers.exact_percent(share))
    return OUTPUTS["change"].say(1 - share, "")


# Each topic, with what to say when a review ends it.
_LIMITS: dict[Topic, str] = {
    limit_wording.on_change: N_("Changes are no longer limited."),
    limit_wording.on_level: N_("There is no longer a lowest or highest TAC."),
    limit_wording.on_closing: "",
    limit_wording.on_reopening: N_("There is no longer a TAC for reopening."),
}
_TOPICS: dict[Topic, str] = {
    _own: "",
    _start: "",
    **_LIMITS,
    _timing: "",
    _sources: "",
    _transfers: N_("Banking and borrowing end."),
    _missing: N_("There is no longer an agreed action for missing data."),
    _exceptional: N_("There is no longer an agreed action for an exceptional survey."),
}

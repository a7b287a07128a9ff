"""A curve in words, as a manager would say it."""

from collections.abc import Sequence
from itertools import pairwise

from mse_core import numbers
from mse_core.i18n import _, in_a_list, ngettext
from mse_core.procedures.scales import Indicator, Output

Point = tuple[float, float]


def curve_sentences(
    reads: Indicator,
    output: Output,
    points: Sequence[Point],
    unit: str,
    steps: bool = False,
    bend: float = 1,
) -> list[str]:
    """What happens at each point, then between them."""

    def fill(words: str, level: float, value: float) -> str:
        level_words, outcome = reads.say(level, unit), output.say(value, unit)
        return words.format(subject=_(reads.subject), level=level_words, outcome=outcome)

    if len({value for _level, value in points}) == 1:
        return [fill(_("Whatever {subject} shows, {outcome}."), *points[0])]
    slopes = [] if steps else [a < b and y != z for (a, y), (b, z) in pairwise(points)]
    if not any(slopes):
        jumps = [after for before, after in pairwise(points) if after[1] != before[1]]
        first = fill(_("When {subject} is below {level}, {outcome}."), jumps[0][0], points[0][1])
        later = in_a_list(fill(_("from {level}, {outcome}"), *jump) for jump in jumps)
        return [first, f"{later[0].upper()}{later[1:]}."]
    sentences = []
    for number, point in enumerate(points):
        is_jump = number + 1 < len(points) and points[number + 1][0] == point[0]
        if number == 0 and is_jump:
            words = _("When {subject} is below {level}, {outcome}.")
        elif number == 0:
            words = _("When {subject} is at or below {level}, {outcome}.")
        elif number == len(points) - 1:
            words = _("At or above {level}, {outcome}.")
        else:
            words = _("Just below {level}, {outcome}.") if is_jump else _("At {level}, {outcome}.")
        sentences.append(fill(words, *point))
    if bend == 1:
        return [*sentences, _("In between, it follows a straight line.")]
    words = _("In between, it follows a bent line that has made {share} of the change by halfway.")
    return [*sentences, words.format(share=numbers.percent(bend / (1 + bend)))]


def indicator_sentence(
    indicator: str, window: int, base: int, until: int | None = None
) -> list[str]:
    """How an indicator that is read from the data is measured."""
    recent = ngettext("its newest value", "its mean over the newest {count} years", window)
    if until is not None:
        years = str(until) if base == 1 else f"{until - base + 1}–{until}"
    else:
        years = ngettext("the last historical year", "the last {count} historical years", base)
    words = {
        "index": _("The survey counts as {recent}, and its base level is its mean in {years}."),
        "level": _("The survey counts as {recent}."),
        "mean_length": _(
            "The mean length of the catch counts as {recent}, and its base level is its mean in "
            "{years}."
        ),
        "trend": _("The trend is the slope of the log survey over the newest {window} years."),
        "index_change": ngettext(
            "The survey counts as {recent}, and is compared with the year before.",
            "The survey counts as {recent}, and is compared with the {count} years before.",
            base,
        ),
    }.get(indicator)
    facts = {"recent": recent.format(count=window), "years": years.format(count=base)}
    return [words.format(window=window, count=base, **facts)] if words else []

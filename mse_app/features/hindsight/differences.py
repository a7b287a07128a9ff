"""The rules against what really happened: in a table, and in words."""

import math
from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.results import findings
from mse_app.results.replays import ABOUT_BTARGET, FIGURES, Hindsight, Replay
from mse_app.scenario.candidates import Candidate
from mse_app.ui.cards import named, table
from mse_app.ui.notices import notice, verdict
from mse_app.ui.verdicts import emphasised
from mse_core import numbers
from mse_core.i18n import N_, _, in_a_list, retold

Replayed = tuple[Candidate, Replay]

SAME = 0.02  # A replay of the real catches is itself only this near to the assessment.
_COLUMNS = {
    "catch": N_("Average catch, {unit}"),
    "change": N_("Yearly change in TAC"),
    "rate": N_("Average fishing rate, F"),
    "end": N_("Stock in {year}, × Btarget"),
    "lowest": N_("Lowest stock, × Btarget"),
}
# By whether the catch, and then the final stock, is below, level with or above the real one.
_OUTCOMES = {
    (1, 1): (True, N_("More catch and more fish")),
    (1, 0): (True, N_("More catch, as many fish")),
    (0, 1): (True, N_("As much catch, more fish")),
    (0, 0): (True, N_("Much the same")),
    (-1, 1): (None, N_("Less catch, more fish")),
    (1, -1): (None, N_("More catch, fewer fish")),
    (-1, 0): (False, N_("Less catch, no more fish")),
    (0, -1): (False, N_("Fewer fish, no more catch")),
    (-1, -1): (False, N_("Less catch and fewer fish")),
}


def differences(
    hindsight: Hindsight, replayed: Sequence[Replayed], label: str, risky: Sequence[Candidate] = ()
) -> Component:
    actual, unit = hindsight.actual, hindsight.replayed.stock.unit

    def cell(replay: Replay, name: str) -> list[Any]:
        value, real = replay.figures[name], actual.figures[name]
        gap = html.Small(_change(value, real)) if replay is not actual else None
        return [FIGURES[name].show(value), gap]

    header = [_(words).format(unit=unit, year=actual.years[-1]) for words in _COLUMNS.values()]
    real = html.Span([html.Span(className="real"), _("What really happened")], className="named")
    rows = [[real, *(cell(actual, name) for name in _COLUMNS), ""]]
    for candidate, replay in replayed:
        cells = [cell(replay, name) for name in _COLUMNS]
        held = html.Small(_("It could not always set a TAC")) if replay.was_held else None
        is_as_good, words = outcome(replay, actual)
        trade = html.Span(words, className="verdict")
        said = trade if is_as_good is None else verdict(is_as_good, words)
        gamble = html.Small(_("Too risky to have been adopted")) if candidate in risky else None
        rows.append([named(candidate), *cells, [said, gamble, held]])
    return table([_("Rule"), *header, _("Against what happened")], rows, label, stacks=True)


def outcome(replay: Replay, actual: Replay) -> tuple[bool | None, str]:
    """Whether the rule did at least as well, with None for a trade; and the words for it."""
    if replay.figures["collapse"]:
        return False, _("The stock collapses")
    catch, end = (_side(replay.figures[name], actual.figures[name]) for name in ("catch", "end"))
    is_as_good, words = _OUTCOMES[catch, end]
    return is_as_good, _(words)


def in_words(actual: Replay, replayed: Sequence[Replayed]) -> list[Any]:
    """About the rule with most catch, among those that leave at least as many fish."""
    if not replayed:
        return [_("No rule is pinned that can run in these years.")]

    def merit(pair: Replayed) -> tuple[bool, bool, bool, float]:
        figures = pair[1].figures
        is_kept = _side(figures["end"], actual.figures["end"]) >= 0
        is_as_good = outcome(pair[1], actual)[0]
        return not figures["collapse"], is_as_good is not False, is_kept, figures["catch"]

    candidate, best = max(replayed, key=merit)
    if best.figures["collapse"]:
        return [_("No. Under each of these rules the stock would have collapsed.")]
    opening = {True: _("Yes."), None: _("At a price."), False: _("No.")}[outcome(best, actual)[0]]
    facts = _(
        "From {first} to {last}, {rule} would have taken {catch} of the real catch and left "
        "{end} of the real stock, with the TAC moving {change} a year where real catches moved "
        "{real}."
    )
    facts = facts.replace("{first}", str(actual.years[0])).replace("{last}", str(actual.years[-1]))
    shares = {name: _share(best.figures[name], actual.figures[name]) for name in ("catch", "end")}
    return emphasised(
        f"{opening} {facts}",
        rule=candidate.label,
        change=numbers.percent(best.figures["change"]),
        real=numbers.percent(actual.figures["change"]),
        **shares,
    )


def too_risky(rules: Sequence[Candidate], are_left_out: bool) -> Component:
    words = _(
        "Too risky to have been adopted on what was known at the start, with more than a 1 in 40 "
        "chance of ending below Btarget: {rules}."
    ).format(rules=in_a_list(map(findings.name, rules)))
    return notice(
        f"{words} {_('The answer above counts only the others.')}" if are_left_out else words
    )


def caveats(hindsight: Hindsight) -> Component:
    study = hindsight.replayed
    always = [
        _(
            "This is one history, so a rule may do well in it by luck. A rule that was tuned with "
            "hindsight has seen the answer, and proves nothing."
        ),
        _("What really happened is itself an estimate, from the latest assessment."),
        _(
            "The replay takes each TAC to be caught in full, with the fleet fishing the same ages "
            "as it really did, and with the same good and bad years for young fish."
        ),
        _(ABOUT_BTARGET),
    ]
    own = [*map(_, study.stock.manifest.caveats), *map(retold, study.lead.futures(0).block.notes)]
    return html.Ul([html.Li(words) for words in (*always, *own)], className="caveats")


def _side(value: float, real: float) -> int:
    return (value > real * (1 + SAME)) - (value < real * (1 - SAME))


def _share(value: float, real: float) -> str:
    return numbers.percent(round(value / real, 2)) if real else numbers.NO_VALUE


def _change(value: float, real: float) -> str:
    if not real or not math.isfinite(change := value / real - 1):
        return ""
    if abs(change) < 0.005:
        return _("the same")
    return ("+" if change > 0 else "−") + numbers.percent(round(abs(change), 2))

"""The record in sentences, the same on the page, on the sheet and on the command line."""

from collections.abc import Mapping
from typing import Any

from mse_app.adoption.entries import Adoption, Advised, AnyEntry
from mse_core import numbers
from mse_core.decisions.advice.extras import extra_label
from mse_core.i18n import _, conventions, in_a_list
from mse_core.stocks.series import CATCH, MEAN_LENGTH
from mse_core.stocks.stock import Stock

_DIGITS = 5  # As in the working.


def tac_words(value: float, unit: str) -> str:
    """Whole units at least: a quota is not rounded to hundreds."""
    digits = max(_DIGITS, len(f"{value:.0f}"))
    text, mark = numbers.amount(value, digits), conventions().decimal
    return f"{text.rstrip('0').rstrip(mark) if mark in text else text} {unit}"


def change_words(tac: float, previous: float | None, unit: str) -> str:
    if previous is None:
        return ""
    before = tac_words(previous, unit)
    if tac == previous:
        return _("Unchanged from the year before.")
    if not previous > 0:
        return _("The year before, it was {before}.").format(before=before)
    change = tac / previous - 1
    words = _("Up {change} from {before}.") if change > 0 else _("Down {change} from {before}.")
    return words.format(change=numbers.percent(abs(change), 1), before=before)


def circumstances_words(advice: Mapping[str, Any]) -> str:
    """From the advice as JSON."""
    if advice["exceptional"]:
        return _(
            "The rule was not tested on circumstances like these. Have them reviewed before "
            "this TAC is used."
        )
    if all(check["value"] is None for check in advice["checks"]):
        return _("No value has been checked against the simulations yet.")
    return _("None: the values checked lie within their expected ranges.")


def series_label(stock: Stock, series: str) -> str:
    own = {CATCH: _("Catch ({unit})").format(unit=stock.unit), MEAN_LENGTH: _("Mean length")}
    extra = "" if series in stock.manifest.indices else extra_label(series)
    return own.get(series) or extra or _(stock.index_label(series))


def who(entry: AnyEntry) -> str:
    return entry.by or _("a member")


def day(entry: AnyEntry) -> str:
    return f"{entry.at:%Y-%m-%d}"


def facts_of(entry: Advised) -> dict[str, Any]:
    """The fields of a sentence about a recorded TAC."""
    tac = tac_words(entry.tac, entry.advice["unit"])
    return {"year": entry.year, "tac": tac, "who": who(entry), "day": day(entry)}


def recorded_words(entry: Advised) -> str:
    words = _("Amended by {who} on {day}.") if entry.reason else _("Recorded by {who} on {day}.")
    return words.format(**facts_of(entry))


def entry_words(entry: AnyEntry, stock: Stock) -> str:
    if isinstance(entry, Adoption):
        return _("{rule} was adopted from {year}.").format(rule=entry.title(stock), year=entry.year)
    if isinstance(entry, Advised):
        words = _("The TAC for {year} was recorded as {tac}.")
        amended = _("The TAC for {year} was amended to {tac}.")
        said = (amended if entry.reason else words).format(**facts_of(entry))
        is_flagged = entry.advice["exceptional"]
        return f"{said} {_('Circumstances were exceptional.')}" if is_flagged else said
    return _("{rule} was withdrawn.").format(rule=entry.title(stock))


def terms(adoption: Adoption, stock: Stock) -> list[tuple[str, str]]:
    """What was agreed, as labels and values."""
    total = sum(model.weight for model in adoption.oms)
    models = in_a_list(
        _(model.label) + f" ({numbers.percent(model.weight / total)})" * (len(adoption.oms) > 1)
        for model in adoption.oms
    )
    tested = _("{models}; {count:,} futures each, for {years} years").format(
        models=models, count=adoption.size["replicates"], years=adoption.size["years"]
    )
    adopted = _("By {who} on {day}").format(who=who(adoption), day=day(adoption))
    rows = [
        (_("Rule"), adoption.described(stock) if adoption.name else ""),
        (_("First TAC"), str(adoption.year)),
        (_("Adopted"), adopted),
        (_("Workshop"), _(adoption.question)),
        (_("Reasons and conditions"), adoption.reason),
        (_("Review"), str(adoption.review)),
        (_("Tested on"), tested),
    ]
    return [(label, value) for label, value in rows if value]


def in_force_words(rule: Adoption | None, stock: Stock, is_due: bool) -> str:
    if not rule:
        return _("No rule is in force for this stock.")
    review = _("Its review is set for {day}.")
    if is_due:
        review = _("The rule's review is due: it was set for {day}.")
    return f"{adopted_words(rule, stock)} {review.format(day=rule.review)}"


def adopted_words(adoption: Adoption, stock: Stock) -> str:
    words = _("{rule} is in force from {year}.")
    return words.format(rule=adoption.title(stock), year=adoption.year)

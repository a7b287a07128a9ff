"""The advice sheet: one year's TAC with its working, as one HTML file to print."""

from collections.abc import Iterator
from typing import Any

from mse_app.adoption import words
from mse_app.adoption.entries import Adoption, Advised
from mse_app.adoption.record import Record
from mse_app.exports.standalone import render
from mse_app.figures import adoption as figures
from mse_app.figures.style import Figure
from mse_app.results.parameter_words import in_plain_words
from mse_app.scenario.file import version
from mse_core import numbers
from mse_core.decisions.advice.extras import length_class
from mse_core.decisions.advice.options import OPTIONS_TITLE, options_table
from mse_core.doubts import Doubt, Gravity, qualifier
from mse_core.i18n import _
from mse_core.stocks.stock import Stock

_YEARS_OF_DATA = 6
_SERIES_ACROSS = 6  # What fits on a page.


def advice_sheet(record: Record, advised: Advised) -> tuple[str, bytes]:
    """A file's name and content. That of a recorded TAC shows only what was known at the time."""
    stock, advice = record.stock, advised.advice
    adoption = found if isinstance(found := record.entry(advised.adoption), Adoption) else None
    details = advice["warning_details"]
    doubts = [Doubt(**doubt | {"gravity": Gravity(doubt["gravity"])}) for doubt in details]
    charts = [*_charts(record, adoption, advised)] if adoption else []
    standing, is_firm = _standing(record, advised)
    content = render(
        "advice.html",
        [figure for _caption, figure in charts],
        title=_("{stock}: TAC for {year}").format(stock=_(stock.name), year=advised.year),
        words=_words() | ({"tac": _("Effort")} if advice.get("is_effort") else {}),
        area=_(stock.manifest.area),
        standing=standing,
        is_firm=is_firm,
        qualifier=qualifier(doubts),
        tac=words.tac_words(advised.tac, advice["unit"]),
        change=words.change_words(advised.tac, advice["previous_tac"], advice["unit"]),
        warnings=[in_plain_words(stock, d) for d in doubts if d.gravity is not Gravity.SLIGHT],
        notes=[in_plain_words(stock, d) for d in doubts if d.gravity is Gravity.SLIGHT],
        rule=advised.title(stock),
        sentence=advised.sentence,
        terms=words.terms(adoption, stock) if adoption else [],
        goals=[(*g.words(stock.unit), g.met) for g in adoption.objectives] if adoption else [],
        advice=advice,
        circumstances=words.circumstances_words(advice),
        options=options_table(advice) if advice.get("options") else None,
        tables=[*_data(stock, advised)],
        captions=[caption for caption, _figure in charts],
    )
    return f"{stock.id}-advice-{advised.year}.html", content


def _standing(record: Record, advised: Advised) -> tuple[str, bool]:
    """Whether this is the TAC on record, in words and as a flag."""
    if not advised.adoption:
        return _("A trial. This is not advice under a rule in force."), False
    if not advised.number:
        return _("A draft. This TAC is not recorded."), False
    said = f"{words.recorded_words(advised)} {advised.reason}".strip()
    last = [entry for entry in record.advised if entry.year == advised.year][-1]
    if last.number == advised.number:
        return said, True
    replaced = _("It was replaced by {tac}, which {who} recorded on {day}.")
    return f"{said} {replaced.format(**words.facts_of(last))}", False


def _charts(record: Record, adoption: Adoption, advised: Advised) -> Iterator[tuple[str, Figure]]:
    stock = record.stock
    then = Record(stock, tuple(e for e in record.entries if e.number <= advised.number))
    tacs = (then if advised.number else record).tacs
    yield _(figures.TACS_TITLE), figures.tacs_over_catches(stock, tacs, advised)
    for series in adoption.foreseen:
        figure = figures.against_foreseen(stock, adoption, advised, series)
        figure["layout"]["showlegend"] = False  # There is no room, and the reading says it all.
        yield words.series_label(stock, series), figure


def _data(stock: Stock, advised: Advised) -> Iterator[list[list[str]]]:
    """The last years, and any earlier one that was entered, in tables that fit the page."""
    entered = {year for column in advised.data.values() for year in column}
    recent = range(advised.year - _YEARS_OF_DATA, advised.year)
    years = sorted({*recent, *(year for year in entered if year < advised.year)})
    names = [name for name, column in advised.table.items() if column.keys() & set(years)]
    names = [name for name in names if length_class(name) is None]  # Their mean stands for them.
    for start in range(0, len(names), _SERIES_ACROSS):
        shown = names[start : start + _SERIES_ACROSS]
        header = [_("Year"), *(words.series_label(stock, name) for name in shown)]
        rows = [[str(y), *(_cell(advised.table[name].get(y)) for name in shown)] for y in years]
        yield [header, *rows]


def _cell(value: float | None) -> str:
    return numbers.NO_VALUE if value is None else numbers.formatted(value, ",.7g")


def _words() -> dict[str, Any]:
    return {
        "kind": _("Advice sheet"),
        "tac": _("Total allowable catch (TAC)"),
        "rule": _("The rule"),
        "objectives": _("Objectives, as tested at adoption"),
        "working": _("The working"),
        "options": _(OPTIONS_TITLE),
        "circumstances": _("Exceptional circumstances"),
        "data": _("The newest data"),
        "charts": _("Since adoption"),
        "reading": f"{_(figures.TACS_READING)} {_(figures.FORESEEN_READING)}",
        "notes": _("Caveats"),
        "made": _("Made with MSE Explorer {version}.").format(version=version()),
        "met": _("Met"),
        "missed": _("Missed"),
    }

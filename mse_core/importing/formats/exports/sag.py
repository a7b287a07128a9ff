"""ICES Stock Assessment Graphs: one stock's CSV or XML, the bulk download, and icesSAG's tables."""

import re
from dataclasses import replace

from mse_core.i18n import _
from mse_core.importing.formats.contents import Contents, Verdict
from mse_core.importing.formats.exports import databases
from mse_core.importing.formats.exports.databases import by_code, code_of, first_of, said
from mse_core.importing.formats.tabular import by_format, read_yearly
from mse_core.importing.formats.witnesses import by_header
from mse_core.stocks.roles import meaning_of
from mse_core.tables.cells import is_missing, whole
from mse_core.tables.columns import Column
from mse_core.tables.report import Report, spans
from mse_core.tables.text import Sheet

STOCKS = ("stockkeylabel", "fishstock", "stockcode")
_VERSIONS = ("assessmentyear", "purpose", "assessmentcomponent", "assessmentkey")
_UNITS = ("catcheslandingsunits", "catchesladingsunits", "units")  # ICES has used both spellings.
_SIGNS = {*STOCKS, *_UNITS[:2], "assessmentkey", "stocksize", "fishingpressure", "tbiomass"}
_SIGNS |= {"stocksizedescription", "lowstocksize", "unallocatedremovals"}
_PARTS = {"landings": "landings", "discards": "discards", "ibc": "extra"}
_PARTS |= {"unallocatedremovals": "extra"}
_UNUSED = [
    ("bound", r"(low|high).+"),
    (
        "fishing",
        r"f|fishingpressure(landings|discards|ibc|unallocated)?|f(landings|discards|ibc|unallocated)",
    ),
    ("estimate", r"tbiomass"),
    ("ratio", r"yieldssb"),
    ("other", r"(official|logbook).+|landingsbms|.*(key|id|units?|description|purpose)|custom.+"),
    ("other", r"assessment.+|(f|recruitment)(age|length)|stock(?!size).+|fishstock|species.+"),
]
_OBSERVED = r"(?i)index|indices|survey|[cl]pue"


def is_sag(columns: list[Column]) -> bool:
    codes = by_code(columns).keys()
    return (
        "year" in codes
        and (len(codes & _SIGNS) > 1 or "stockcode" in codes)
        and bool(codes & {"catches", "landings", "officiallandings"})
    )


def read_sag(sheet: Sheet, columns: list[Column], contents: Contents, report: Report) -> None:
    columns = databases.one_stock(columns, STOCKS, contents, report)
    if columns and len({*(years := by_code(columns)["year"].cells)}) < len(years):
        columns = databases.one_assessment(columns, _VERSIONS, _ranks(columns), report)
    if not columns:
        return
    coded = by_code(columns)
    known = {c.position: verdict for code, c in coded.items() if (verdict := _verdict(code))}
    catches = {
        code: kind
        for code, kind in ({"catches": "total"} | _PARTS).items()
        if first_of(coded, code)
    }
    if not catches.keys() & {"catches", "landings"}:
        catches["officiallandings"] = "landings"
    known |= {
        coded[c].position: by_format("catch", kind) for c, kind in catches.items() if c in coded
    }
    if size := first_of(coded, "stocksize", "ssb"):
        # For stocks without an assessment, ICES puts the survey here.
        is_index = re.search(_OBSERVED, said(coded, "stocksizedescription"))
        why = _("The file describes it as an index.")
        known[size.position] = Verdict("index", why) if is_index else by_header("estimate")
    contents.hints.name = said(coded, "stockdescription") or contents.hints.name
    contents.hints.unit = contents.hints.unit or said(coded, *_UNITS)
    _note_forecasts(sheet, coded, report)
    read_yearly(sheet, _named(columns, known), contents, report, known)


def _verdict(code: str) -> Verdict | None:
    if code == "year":
        return by_format("year")
    if code in ("catches", *_PARTS):
        return by_header("other")  # Until it is seen to have values.
    if meaning_of(code) == "reference":
        return by_format("reference")
    return next((by_header(why) for why, form in _UNUSED if re.fullmatch(form, code)), None)


def _ranks(columns: list[Column]) -> list[tuple[str, bool]]:
    """The latest year first; within it, the run that gave the advice."""
    coded, blank = by_code(columns), [""] * len(columns[0].cells)
    years, purposes = (coded[code].cells if code in coded else blank for code in _VERSIONS[:2])
    return [(year, why.lower() == "advice") for year, why in zip(years, purposes, strict=True)]


def _named(columns: list[Column], known: dict[int, Verdict]) -> list[Column]:
    """Without the empty columns, and with each custom series or limit under its own name."""
    coded, named = by_code(columns), []
    for column in columns:
        if custom := re.fullmatch(
            r"custom(series|limit|refpoint)?(?:value)?(\d+)", code_of(column.header)
        ):
            kind = custom[1] or ""
            names = [
                f"custom{kind}name{custom[2]}",
                *[f"customname{custom[2]}"] * (kind == "series"),
            ]
            if name := said(coded, *names):
                column = replace(column, header=name)
                known |= (
                    {column.position: by_format("reference")}
                    if kind in ("limit", "refpoint")
                    else {}
                )
        named += [column] * (not all(map(is_missing, column.cells)))
    return named


def _note_forecasts(sheet: Sheet, coded: dict[str, Column], report: Report) -> None:
    assessed, catch = whole(said(coded, "assessmentyear")), first_of(coded, "catches", "landings")
    if assessed and catch:
        rows = zip(map(whole, coded["year"].cells), catch.cells, strict=True)
        if ahead := [y for y, cell in rows if y and y >= assessed and not is_missing(cell)]:
            text = _("The catch in {years} may be a forecast: the year was not yet over.")
            report.note(sheet.name, text, years=spans(ahead))

"""MSEtool and DLMtool Data files: one quantity a row, with the years across."""

import re
from dataclasses import replace
from itertools import islice

from mse_core import limits
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.importing.formats import lengths
from mse_core.importing.formats.contents import Contents
from mse_core.importing.formats.tabular import read_yearly
from mse_core.tables.cells import is_missing, number, words
from mse_core.tables.columns import Column
from mse_core.tables.grid import MOST_COLUMNS
from mse_core.tables.report import Report, shown
from mse_core.tables.text import MOST_CELLS, Sheet
from mse_core.tables.values import decimal_mark

_LIFE_HISTORY = {
    "m": "m",
    "cv m": "m_cv",
    "steepness": "steepness",
    "cv steepness": "steepness_cv",
    "current stock depletion": "depletion",
    "cv current stock depletion": "depletion_cv",
    "sigmar": "recruitment_sd",
    "maximum age": "max_age",
    "von bertalanffy linf parameter": "linf",
    "von bertalanffy k parameter": "k",
    "von bertalanffy t 0 parameter": "t0",
    "length weight parameter a": "weight_a",
    "length weight parameter b": "weight_b",
    "length at 50 maturity": "length_at_maturity",
    "length at 95 maturity": "length_at_full_maturity",
    "length at first capture": "length_at_first_capture",
    "length at full selection": "length_at_full_selection",
}
_INDEX = r"((spawning |vulnerable )?abundance index|index \d+)"
_YEARLY = {"year": "year", "catch": "catch", _INDEX: "index", f"cv {_INDEX}": "cv"}
_YEARLY |= {"mean length": "mean_length", "effort": "effort"}
_TEXTS = {"common name": "name", "name": "name", "units": "unit"}
_SIGNS = {"duration t", "lhyear", "last historical year", "fmsy m", *_LIFE_HISTORY} - {"m"}


def _label(row: list[str]) -> str:
    return " ".join(words(next(filter(None, row))))


def is_msetool(sheet: Sheet) -> bool:
    """Also where the names come last, so that no life history is taken for an index."""
    rows = [row for _line, row in islice(sheet.filled(), 300)]
    return len({_label(cells) for row in rows for cells in (row, row[::-1])} & _SIGNS) >= 2


def read_msetool(sheet: Sheet, contents: Contents, report: Report) -> None:
    columns, roles, singles, unused = [], {}, {}, []
    classes, measured_in = list[str](), dict[int, list[str]]()
    for line, row in sheet.filled():
        start, label = next(at for at, cell in enumerate(row) if cell), _label(row)
        cells = row[start + 1 :]
        column = Column(sheet.name, row[start], cells, range(start + 2, MOST_CELLS * 2), line, True)
        count = sum(not is_missing(cell) for cell in cells)
        role = next((role for form, role in _YEARLY.items() if re.fullmatch(form, label)), None)
        if label == "name" and cells[:1] == ["Data"]:  # The template's header.
            continue
        if role and count > (role == "cv"):  # One CV for all years is no yearly error.
            columns.append(column)
            roles[line] = role
        elif count and label in {*_LIFE_HISTORY, *_TEXTS, "mprec", "previous tac"}:
            singles[label] = column.only(
                [next(at for at, c in enumerate(cells) if not is_missing(c))]
            )
        elif count and label in ("cal bins", "cal mids"):
            classes = cells if label == "cal bins" or not classes else classes
        elif count and re.fullmatch(r"cal \d{4}", label):
            measured_in[int(label[-4:])] = cells
        elif count:
            unused.append(re.sub(r" \d{4}$", "", row[start]))
    if "year" not in roles.values():
        raise InputError(_('This MSEtool file has no "Year" row.'))
    labels = {_label([column.header]) for column in columns}
    for column in columns:
        role, label = roles[column.position], _label([column.header])
        is_orphan = role == "cv" and label.removeprefix("cv ") not in labels
        if is_orphan or (role == "effort" and "index" in roles.values()):
            roles[column.position] = "ignore"
    width = max(len(column.cells) for column in columns)
    limits.check(_("Columns"), width, MOST_COLUMNS)
    limits.check(_("Rows"), len(columns), MOST_COLUMNS)
    columns = [replace(s, cells=[*s.cells, *[""] * (width - len(s.cells))]) for s in columns]
    measured = [column for column in columns if roles[column.position] != "year"]
    mark = decimal_mark([*measured, *singles.values()], sheet.delimiter, report)
    read_yearly(sheet, columns, contents, report, roles, mark=mark)
    limits.check(_("Years of data"), len(measured_in), limits.DATA_YEARS)
    lengths.from_rows(classes, measured_in, mark, contents)
    for label, column in singles.items():
        cell = column.cells[0]
        if label in _TEXTS:
            if label != "common name" or "name" not in singles:
                setattr(contents.hints, _TEXTS[label], cell)
        elif (value := number(cell, mark)) is None:
            report.problem(column.place(0), _('"{cell}" is not a number.'), cell=shown(cell))
        elif label in _LIFE_HISTORY:
            contents.hints.life_history[_LIFE_HISTORY[label]] = value
        elif value >= 0:
            contents.hints.last_tac = value
    if unused:
        names = shown(", ".join(f'"{name}"' for name in dict.fromkeys(unused)), 1000)
        report.note(sheet.name, _("Not used: {names}."), names=names)

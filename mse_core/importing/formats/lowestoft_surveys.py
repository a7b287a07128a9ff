"""Lowestoft tuning files, and SAM's survey.dat: each survey's effort and numbers at age."""

from collections.abc import Iterator
from itertools import count, islice

import numpy as np
import pandas as pd

from mse_core import limits
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.importing.formats.contents import ColumnRole, Contents
from mse_core.importing.formats.guessing import glanced
from mse_core.importing.formats.lowestoft import (
    Line,
    block,
    is_span_of_years,
    opening,
    span,
    wholes,
)
from mse_core.tables.cells import number
from mse_core.tables.report import Report, shown


def is_tuning(text: str) -> bool:
    code, lines = opening(text[:20_000])
    head = [cells for _row, cells in islice(lines, 4)]
    if len(head) < 2 or not is_span_of_years(head[1]):
        return False
    has_timing = len(head) == 4 and len(head[2]) == 4 and head[2][:2] == ["1", "1"]
    return bool(_announced(code)) or (has_timing and bool(wholes(head[3], 2)))


def _announced(code: list[str]) -> int | None:
    """The count of surveys, which is written plus 100. SAM takes anything in its place."""
    stated = (wholes(code, 1) or [0])[0] - 100
    return stated if 0 < stated <= limits.INDICES else None


def read_tuning(name: str, text: str, contents: Contents, report: Report) -> None:
    code, lines = opening(text)
    announced = _announced(code)
    is_sams = name.lower().startswith("survey")  # SAM reads all, whatever is announced.
    miscount = _("It announces {count} surveys, but holds {read}.")
    for read in count():
        if not (head := list(islice(lines, 4))):
            if announced and read != announced:
                report.note(name, miscount, count=announced, read=read)
            break
        is_survey = len(head) == 4 and is_span_of_years(head[1][1])
        if announced and read >= announced and not (is_sams and is_survey):
            text = _(
                "Row {row} and below come after the {count} announced surveys, and were not read."
            )
            report.note(name, text, row=head[0][0], count=read)
            break
        if len(head) < 4:
            raise InputError(miscount.format(count=announced or read + 1, read=read))
        limits.check(_("Indices"), read + 1, limits.INDICES)
        survey = " ".join(head[0][1])
        survey += f" {read + 1}" * (survey in contents.surveys)
        if len(shares := glanced(head[2][1][2:4])) == 2 and 0 <= shares[0] <= shares[1] <= 1:
            contents.timing[survey] = float(shares.mean())
        _keep(name, survey, _per_effort(name, head, lines, report), contents, report)
    report.note(name, _("Survey numbers were divided by effort."))


def _per_effort(name: str, head: list[Line], lines: Iterator[Line], report: Report) -> pd.DataFrame:
    years = span(head[1], _("Years of data"), limits.DATA_YEARS)
    # SAM marks a survey of biomass with an age of -1, and a missing value with any negative one.
    by_age = not head[3][1][0].startswith("-")
    ages = span(head[3], _("Ages"), limits.AGES) if by_age else range(-1, 0)
    rows = ((row, ["NA" if (number(c) or 0) < 0 else c for c in cells]) for row, cells in lines)
    values = block(name, rows, len(years), len(ages) + 1, report)
    effort = np.where(values[:, :1] > 0, values[:, :1], np.nan)
    return pd.DataFrame(values[:, 1:] / effort, list(years), list(ages))


def _keep(file: str, survey: str, table: pd.DataFrame, contents: Contents, report: Report) -> None:
    """Unless it is set aside: these files also hold indices of recruits, or of F."""
    key = f"role:{file}:{survey}"
    role = report.given(("index", "ignore"), key, f"role:{survey}") or "index"
    totals = table.sum(axis="columns", min_count=1).dropna()
    sample = tuple(f"{total:g}" for total in totals[:3])
    why, points = _("The file's format says so."), tuple(totals.to_dict().items())
    contents.columns.append(ColumnRole(key, file, survey, role, sample, why, points=points))
    if role == "index":
        contents.surveys[survey] = table
    else:
        report.note(file, _("Not used: {names}."), names=f'"{shown(survey)}"')

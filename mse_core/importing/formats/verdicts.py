"""Putting the verdicts on a table's columns to the user, whose word overrules them."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import _
from mse_core.importing.formats.contents import ColumnRole, Contents, Verdict
from mse_core.stocks.roles import ROLES
from mse_core.tables.cells import is_missing
from mse_core.tables.columns import Column
from mse_core.tables.report import Report, quoted, shown

UNSURE = "unsure"  # The topic of the one question about a file's doubtful columns.
_MOST_POINTS, _MOST_REASONS = 150, 3


def role_key(column: Column) -> str:
    return f"role:{column.file}:{column.name}"


def overruled(column: Column, verdict: Verdict, report: Report) -> Verdict:
    role = report.given(ROLES, role_key(column), f"role:{column.name}")
    if role is None:
        return verdict
    kind = verdict.kind if role == verdict.role or verdict.kind == "estimate" else ""
    return Verdict(role, _("You chose this."), of=verdict.of, kind=kind)


def confirmed(
    columns: Sequence[Column], verdicts: Sequence[Verdict], other: str, report: Report
) -> list[Verdict]:
    """One question covers all that are open. `other` is their role if they are to be used."""
    verdicts = [overruled(*pair, report) for pair in zip(columns, verdicts, strict=True)]
    doubts = [(c, verdict) for c, verdict in zip(columns, verdicts, strict=True) if verdict.is_open]
    if not doubts:
        return verdicts
    file = columns[0].file
    text = _("{file}: leave out {names}?").format(
        file=file, names=quoted(c.name for c, _v in doubts)
    )
    reasons = [f'"{shown(column.name)}": {verdict.why}' for column, verdict in doubts]
    text = " ".join([text, *(reasons[:_MOST_REASONS] if len(doubts) > 1 else [doubts[0][1].why])])
    choices = {"ignore": _("Yes, leave out")}
    usual, other = other, doubts[0][1].otherwise or other
    choices[other] = _("No, use as: {role}").format(role=_(ROLES[other]))
    answer = report.ask(f"{UNSURE}:{file}", text, choices, likely="ignore")

    def settled(verdict: Verdict) -> Verdict:
        role = "ignore" if answer == "ignore" else verdict.otherwise or usual
        return replace(verdict, role=role, is_open=False, is_doubtful=False)

    return [settled(verdict) if answer and verdict.is_open else verdict for verdict in verdicts]


def show(
    column: Column,
    verdict: Verdict,
    contents: Contents,
    years: Array | None = None,
    values: Array | None = None,
) -> None:
    """List the column for the user to check."""
    sample = islice((shown(cell) for cell in column.cells if not is_missing(cell)), 3)
    points: tuple[tuple[float, float], ...] = ()
    if years is not None and values is not None:
        pairs = np.column_stack([years, values])[np.isfinite(years + values)]
        points = tuple(map(tuple, pairs[:: len(pairs) // _MOST_POINTS + 1].tolist()))
    key, role, why = role_key(column), verdict.role, verdict.why
    contents.columns.append(
        ColumnRole(
            key, column.file, column.name, role, (*sample,), why, verdict.is_doubtful, points
        )
    )
    if role == "index" and verdict.kind == "estimate":
        text = _('The index "{name}" seems to be an assessment\'s estimate, and no observation.')
        advice = _("It is smoother than a survey, so fits and rules will look too precise.")
        sentence = text.format(name=shown(column.name))
        contents.doubts.append(Doubt("estimate_as_index", Gravity.MODERATE, sentence, advice))


def note_roles(judged: Sequence[tuple[Column, Verdict]], report: Report) -> None:
    """The command line has no list to glance at, so a guess that raised no question is told."""
    _note_unused(judged, report)
    guessed = [c for c, verdict in judged if verdict.role == "index" and verdict.is_doubtful]
    if guessed:
        text = _("Taken as indices of abundance, on thin evidence: {names}. Check that they are.")
        report.note(guessed[0].file, text, names=quoted(column.name for column in guessed))


def _note_unused(judged: Sequence[tuple[Column, Verdict]], report: Report) -> None:
    """Empty columns, of which exports have dozens, go unmentioned where others are unused too."""
    unused = [(column, verdict) for column, verdict in judged if verdict.role in ("ignore", "age")]
    if not unused:
        return
    file = unused[0][0].file
    filled = [pair for pair in unused if not all(map(is_missing, pair[0].cells))] or unused
    report.note(file, _("Not used: {names}."), names=quoted(column.name for column, _v in filled))
    by_reason: dict[str, list[str]] = {}
    for column, verdict in filled:
        if verdict.is_telling or verdict.kind == "estimate":
            by_reason.setdefault(verdict.why, []).append(column.name)
    for why, names in by_reason.items():
        report.note(file, "{names}: {why}", names=quoted(names), why=why)

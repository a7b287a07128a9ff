"""JABBA's catchX, cpueX and seX files, where the file says what a column is, whatever its name."""

from collections.abc import Collection
from pathlib import PurePosixPath

from mse_core.importing.formats.evidence import judge
from mse_core.importing.formats.guessing import (
    MOST_SERIES,
    SAMPLE,
    glanced,
    is_numeric,
    layout_of,
    witness,
    years_of,
)
from mse_core.stocks.roles import named_role
from mse_core.tables.columns import Column
from mse_core.tables.text import Sheet

_ROLES = {"catch": "catch", "cpue": "index", "se": "se"}


def known_roles(sheet: Sheet, columns: list[Column], files: Collection[str]) -> dict[int, str]:
    """By position. None unless the sheet is one of a set."""
    stems, stem = {PurePosixPath(file).stem.lower() for file in files}, sheet.stem.lower()
    kind = next((kind for kind in _ROLES if stem.startswith(kind)), "")
    present = {other for other in _ROLES if other + stem.removeprefix(kind) in stems}
    if not kind or not present >= {"catch", "cpue"}:
        return {}
    layout = {at: verdict.role for at, verdict in layout_of(columns).items()}
    clocks = [column for column in columns if layout.get(column.position) == "year"]
    if (
        {"label", "stock", "season"} & {*layout.values()}
        or not clocks
        or len(columns) > MOST_SERIES
    ):
        return {}
    others = [c for c in columns if c.header and is_numeric(c) and c not in clocks]
    if kind == "catch":
        others = _fleets(others, clocks[0])
    elif "se" not in present:
        return {}  # The errors may then stand beside the indices.
    elif kind == "se":
        others = [column for column in others if named_role(column.header) != "cv"]
    return {column.position: _ROLES[kind] for column in others}


def _fleets(columns: list[Column], clock: Column) -> list[Column]:
    """Tables made for other ends have these file names too, so a TAC or a date stays one."""
    witnesses = [witness(column.header, glanced(column.cells[:SAMPLE])) for column in columns]
    verdicts = judge(witnesses, years_of(clock.cells[:SAMPLE]), "catch")
    return [
        column
        for column, verdict in zip(columns, verdicts, strict=True)
        if column.header.lower() == "rec"
        or not (named_role(column.header) or verdict.role == "ignore")
    ]

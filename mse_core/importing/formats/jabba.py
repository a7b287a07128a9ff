"""JABBA's catchX, cpueX and seX files, where the file says what a column is, whatever its name."""

from collections.abc import Collection
from pathlib import PurePosixPath

from mse_core.importing.formats.guessing import guess_roles, is_numeric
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
    guesses = guess_roles(sheet, columns)
    if {"label", "stock", "season"} & {*guesses.values()}:
        return {}
    others = [c for c in columns if c.header and is_numeric(c) and guesses[c.position] != "year"]
    if kind == "catch":
        # Tables made for other ends have these file names too, so a TAC or an effort stays one.
        others = [c for c in others if not named_role(c.header) or c.header.lower() == "rec"]
    elif "se" not in present:
        return {}  # The errors may then stand beside the indices.
    elif kind == "se":
        others = [column for column in others if guesses[column.position] != "cv"]
    return {column.position: _ROLES[kind] for column in others}

"""From files on disk to a stock, in one call."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from mse_core import limits
from mse_core.errors import InputError, located
from mse_core.i18n import _
from mse_core.importing.choices import suggest
from mse_core.importing.draft import draft_stock
from mse_core.importing.folder import write_folder
from mse_core.importing.library import add_stock, exported_files, is_export
from mse_core.importing.options import told
from mse_core.importing.revising import with_fits
from mse_core.importing.uploads import File, companions, most_bytes, read_files
from mse_core.stocks.stock import Stock

Place = str | os.PathLike[str]

_START_BYTES = 1_000_000  # bzip2 unpacks nothing from less.


def import_stock(
    files: Place | Iterable[Place],
    folder: Place | None = None,
    *,
    stock: str | None = None,
    answers: Mapping[str, str] | None = None,
    replace: bool = False,
    **choices: Any,
) -> Stock:
    """Make a stock from tables, or from the files that assessments wrote, as `mse import` does.

    It is written to `folder`, or else added to your own stocks. `stock` says which one, in a file
    of many, and `answers` settles any other question by its key. `choices` are such as `name`,
    `route`, `breakpoint` (Blim), `fmsy` and `weights`. Raises InputError with all that is amiss.
    """
    paths = [Path(file) for file in ([files] if isinstance(files, str | os.PathLike) else files)]
    contents = read_paths(paths)
    answers = {**(answers or {}), **({"stock": stock} if stock else {})}
    if len(contents) == 1 and is_export(contents[0][1]) and not answers and not choices:
        made = exported_files(contents[0][1])
    else:
        reading = read_files(contents, answers)
        lines = [f"{q.text} {q.key}: {', '.join(q.choices)}" for q in reading.open_questions]
        unused = _('These files raise no question about "{key}".')
        lines = reading.problems + lines or [unused.format(key=k) for k in reading.unused_answers]
        if lines:
            raise InputError("\n".join(lines))
        chosen = told(suggest(reading, paths[0].resolve().stem), choices)
        made = draft_stock(reading, chosen).files
        made = with_fits(made) if chosen.route == "catch_at_age" else made
    return write_folder(Path(folder), made, replace) if folder else add_stock(made)


def read_paths(given: list[Path]) -> list[File]:
    """A folder stands for its files, and a Lowestoft index file brings those that it lists."""
    paths = [p for path in given for p in (_files_in(path) or [path])]
    contents: dict[Path, File] = {}
    try:
        size, most = 0, most_bytes(_start(path) for path in paths if path.is_file())
        for path in paths:
            if (place := path.resolve()) in contents:
                continue
            with path.open("rb") as file, located(path.name):
                limits.check(_("Bytes"), size + path.stat().st_size, most)
                content = file.read(most + 1) if not path.is_file() else file.read()
            size += len(content)
            contents[place] = f"{place.parent.name}/{path.name}", content
            if listed := {name.lower() for name in companions(content)}:
                paths.extend(p for p in sorted(path.parent.iterdir()) if p.name.lower() in listed)
    except OSError as error:
        raise InputError(f"{error.filename}: {error.strerror}.") from None
    return list(contents.values())


def _files_in(folder: Path) -> list[Path]:
    return [path for path in sorted(folder.glob("[!.]*.*")) if not path.is_dir()]


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_START_BYTES)

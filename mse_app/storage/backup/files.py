"""What a backup holds of the data folder, and how it is put back."""

import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from mse_app.storage.signing import KEY_FILE
from mse_core.catalogue import user_stocks
from mse_core.files import home
from mse_core.fitting.store import FOLDER


def stocks(root: Path) -> list[Path]:
    return _visible(root / user_stocks().name)


def fits(root: Path) -> list[Path]:
    return _visible(root / FOLDER)


def entries(root: Path) -> list[Path]:
    """The key goes too: it signs the cookies by which people own their stocks and rooms."""
    return [*stocks(root), *fits(root), *root.glob(KEY_FILE)]


def files_in(paths: list[Path]) -> Iterator[Path]:
    for path in paths:
        yield from files_in(_visible(path)) if path.is_dir() else [path]


@contextmanager
def swapped_in(new: Path, aside: Path) -> Iterator[None]:
    """Replace the data folder's entries by those of `new`. An error puts them all back."""
    with ExitStack() as undo:
        for source, target in ((home(), aside), (new, home())):
            for path in entries(source):
                moved = target / path.relative_to(source)
                moved.parent.mkdir(parents=True, exist_ok=True)
                shutil.move(path, moved)
                undo.callback(shutil.move, moved, path)
        yield
        undo.pop_all()


def _visible(folder: Path) -> list[Path]:
    """A name with a dot in front is something half written."""
    return sorted(path for path in folder.glob("[!.]*") if path.exists())

"""Compiling kernels.

numba's disk cache misses edits to a function inlined from another file. So a kernel's cache folder
is named after the content of this file, lanes.py and any file whose helpers its module imports.
"""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from pickle import UnpicklingError
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core.caching import FunctionCache
from numba.core.dispatcher import Dispatcher
from numba.core.runtime import rtsys

from mse_core.files import APP_NAME, digest

F = TypeVar("F", bound=Callable[..., Any])

_SHARED = [Path(__file__).read_bytes(), Path(__file__).with_name("lanes.py").read_bytes()]
_CACHE = platformdirs.user_cache_path(APP_NAME) / "kernels"

# Serial, because parallel=True aborts under a threaded server: threads run whole blocks instead.
# No fastmath, so that a replicate's result does not depend on its place in a vector.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}


class _DiskCache(FunctionCache):
    """numba's own raises on a full disk, and on a damaged file until somebody deletes it."""

    _FAULTS = (OSError, EOFError, UnpicklingError)

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba's own first imports its whole compiler and SciPy, which finished code does not need.
        rtsys.initialize(context)
        with suppress(*self._FAULTS):
            return self._load_overload(signature, context)
        with suppress(OSError):
            self.flush()
        return None

    def save_overload(self, *result: Any) -> None:
        with suppress(*self._FAULTS):
            super().save_overload(*result)


def _borrowed(function: Callable[..., Any]) -> set[Path]:
    """The other files whose compiled functions this one's module imports, directly or not."""
    files = set()
    for value in list(function.__globals__.values()):
        if isinstance(value, Dispatcher) and value.py_func.__module__ != function.__module__:
            files |= {Path(value.py_func.__code__.co_filename), *_borrowed(value.py_func)}
    return files


def kernel(function: F) -> F:
    """Compile `function`, and keep the machine code on disk if any folder is writable."""
    compiled: Any = numba.njit(**_OPTIONS)(function)
    content = digest(*_SHARED, *map(Path.read_bytes, sorted(_borrowed(function))))
    chosen = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = str(Path(chosen or _CACHE, content))  # type: ignore[attr-defined]
    try:
        with suppress(RuntimeError):
            compiled._cache = _DiskCache(function)  # What cache=True does.
    finally:
        numba.config.CACHE_DIR = chosen  # type: ignore[attr-defined]
    return cast(F, compiled)


def inlined(function: F) -> F:
    """Compile a helper into the kernels that call it, so that their loops can vectorise."""
    return cast(F, numba.njit(forceinline=True, **_OPTIONS)(function))

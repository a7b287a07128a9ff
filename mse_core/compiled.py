"""Compiling kernels, and the arithmetic that kernels in several files share.

numba's disk cache misses edits to a function inlined from another file. So shared helpers live
here or in lanes.py, and the cache folder is named after the content of both.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

from mse_core.files import APP_NAME, digest

F = TypeVar("F", bound=Callable[..., Any])

_SHARED = [Path(__file__).read_bytes(), Path(__file__).with_name("lanes.py").read_bytes()]
_CACHE = platformdirs.user_cache_path(APP_NAME) / "kernels" / digest(*_SHARED)

# Serial, because parallel=True aborts under a threaded server: threads run whole blocks instead.
# No fastmath, so that a replicate's result does not depend on its place in a vector.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}


def kernel(function: F) -> F:
    """Compile `function`, and keep the machine code on disk if any folder is writable."""
    chosen = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = chosen or str(_CACHE)  # type: ignore[attr-defined]
    try:
        return cast(F, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast(F, numba.njit(**_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = chosen  # type: ignore[attr-defined]


def inlined(function: F) -> F:
    """Compile a helper into the kernels that call it, so that their loops can vectorise."""
    return cast(F, numba.njit(forceinline=True, **_OPTIONS)(function))

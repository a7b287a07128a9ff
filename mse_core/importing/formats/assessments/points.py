"""Reference points, under the names that working groups give them."""

import re
from collections.abc import Mapping

import numpy as np

from mse_core.importing.formats.assessments.flr.beside import parameters
from mse_core.tables.r.objects import RObject

BIOMASSES = ("k", "bmsy", "msy", "blim", "bpa", "btrigger")
_NAMES = {name: name for name in ("bmsy", "fmsy", "msy", "blim", "bpa", "btrigger", "flim", "fpa")}
_NAMES |= dict.fromkeys(("sbmsy", "ssbmsy"), "bmsy") | dict.fromkeys(("sblim", "ssblim"), "blim")
_NAMES |= dict.fromkeys(("msybtrigger", "btrig", "msybtrig", "bmsytrigger"), "btrigger")
_NAMES |= dict.fromkeys(("sb0", "ssb0"), "k") | dict.fromkeys(("sbpa", "ssbpa"), "bpa")
_OF_FLBRP = {"msy harvest": "fmsy", "msy ssb": "bmsy", "msy yield": "msy", "virgin ssb": "k"}
_MOST_NAMES = 100


def known(points: Mapping[str, float]) -> dict[str, float]:
    """Beside an SBMSY, a BMSY is total biomass, so the longer name wins."""
    plain = {re.sub("[^a-z0-9]", "", name[:40].lower()): x for name, x in points.items()}
    names = sorted((name for name in plain if name in _NAMES), key=len)
    return {_NAMES[name]: float(plain[name]) for name in names if 0 < plain[name] < np.inf}


def points_in(found: RObject) -> dict[str, float]:
    """From an FLPar, a named vector or list, or a table with one row or one column of them."""
    if not 0 < len(found.value) < 100_000:
        return {}
    if found.is_numeric and "ssb" in found.labels(1):
        table = found.array().reshape(*found.shape[:2], -1)[..., 0]
        rows, columns = found.labels(0)[:_MOST_NAMES], found.labels(1)[:_MOST_NAMES]
        cells = {f"{r} {c}": table[i, j] for i, r in enumerate(rows) for j, c in enumerate(columns)}
        return known({name: cells[cell] for cell, name in _OF_FLBRP.items() if cell in cells})
    if found.is_numeric and found.kind.startswith("FLPar"):
        return known(parameters(found))
    if found.is_numeric:
        names = found.names or max(found.labels(0), found.labels(1), key=len)
        pairs = dict(zip(names, found.array().ravel(), strict=False))
        return known(pairs) if len(names) == len(found.value) else {}
    columns_by_name = dict(found.elements())
    if found.kind == "data.frame" and len(found.value) == 2 and found.value[0].strings:
        return known(dict(zip(found.value[0].strings, found.value[1].array(), strict=False)))
    return known({name: x.number() for name, x in columns_by_name.items() if len(x.value) == 1})

"""What new data may hold besides the stock's series: past TACs and advice, discards, lengths.

Each is a column by year, so that it is typed, linked and recorded like any series. A length class
has a column of its own, such as `length_260`.
"""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.models.samples import SAMPLED
from mse_core.stocks.lengths import Measured
from mse_core.stocks.series import MEAN_LENGTH
from mse_core.stocks.tables import YEAR

TAC, ADVICE = "tac", "advice"
DECIDED = (TAC, ADVICE)  # Known before their year, so they do not tell how new the data are.
HISTORY = {
    TAC: N_("TAC"),
    ADVICE: N_("Advice"),
    "landings": N_("Landings"),
    "discards": N_("Discards"),
}
_CLASS = re.compile(r"length_(\d{1,6}(?:\.\d{1,6})?)")
_NUMBER = re.compile(r"\d{1,6}(\.\d{1,6})?")
_LENGTH = re.compile(r"(?i)(length|len|lngt_?class|longueur|taille|talla|longitud)(_.*)?")
_COUNT = re.compile(r"(?i)(n|numbers?|counts?|freq\w*|canum|effectifs?|nombre|n[uú]meros?)")


def length_class(name: str) -> float | None:
    return float(match[1]) if (match := _CLASS.fullmatch(name)) else None


def is_extra(name: str) -> bool:
    return name in (MEAN_LENGTH, *HISTORY, *SAMPLED) or length_class(name) is not None


def extra_label(name: str) -> str:
    """Empty for a name that is not an extra."""
    if (length := length_class(name)) is not None:
        return _("Numbers at length {length:g}").format(length=length)
    return _((HISTORY | SAMPLED).get(name, ""))


def with_class_columns(table: pd.DataFrame) -> pd.DataFrame:
    """Length frequencies come as a column for each class, or as rows of year, length and count."""
    length, count = (
        next((name for name in table if pattern.fullmatch(str(name)) and not is_extra(name)), None)
        for pattern in (_LENGTH, _COUNT)
    )
    if length and count and YEAR in table:
        if not (table[length] > 0).all() or (table[count] < 0).any():
            message = _('Each row needs a "{length}" above 0, and no "{count}" may be negative.')
            raise InputError(message.format(length=length, count=count), "data")
        wide = table.groupby([YEAR, length], dropna=False)[count].sum().unstack()
        return wide.rename(columns=lambda at: f"length_{at:g}").reset_index()
    classes = {name: f"length_{name}" for name in table if _NUMBER.fullmatch(str(name))}
    return table.rename(columns=classes)


def laid_over(records: Measured, extras: pd.DataFrame, keeps_lengths: bool = False) -> Measured:
    """A year's length frequency replaces the stock's whole, unless it `keeps_lengths`."""
    history = extras[[name for name in HISTORY if name in extras]].combine_first(records.history)
    classes = {name: at for name in extras if (at := length_class(str(name))) is not None}
    given = extras[list(classes)].rename(columns=classes).T.groupby(level=0).sum().T
    layers = [records.lengths, given[(given > 0).any(axis="columns")]]
    if not (layers := [layer for layer in layers if not layer.empty]):
        return replace(records, history=history)
    lengths = pd.concat(layers).fillna(0)
    lengths = lengths[~lengths.index.duplicated("first" if keeps_lengths else "last")]
    return replace(records, history=history, lengths=lengths.sort_index().sort_index(axis=1))


def whole_catch(records: Measured, catch: pd.Series, extras: pd.DataFrame) -> pd.Series:
    """Landings + discards of the new years, if that is what the stock's own `catch` is."""
    own, new = (
        table.reindex(columns=["landings", "discards"]).dropna().sum(axis="columns")
        for table in (records.history, extras)
    )
    is_sum = len(own) and np.allclose(own, catch.reindex(own.index).fillna(own), rtol=0.01)
    return new if is_sum else new[:0]

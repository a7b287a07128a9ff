"""R text that only spells out data, as `dput` and ADMB2R write it: `structure`, `list` and `c`."""

import re
from collections.abc import Iterator

import numpy as np

from mse_core import limits
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.tables.r.objects import MOST_DEPTH, NULL, RObject
from mse_core.tables.report import shown

MOST_WORDS = 3_000_000
_MOST_PARTS = 500_000  # Lists, vectors and their names, which cost more than numbers do.

_START = re.compile(
    rb"(?:\xef\xbb\xbf)?(?:\s|#[^\n]*+)*+(?:[\w.]++\s*+<-\s*+)?(structure|list)\s*\("
)
_WORD = re.compile(
    r"""(?:\s|\#[^\n]*+)*+("(?:[^"\\]|\\.)*+"|'[^']*+'|`[^`]*+`|[-+]?[\w.](?:[\w.\#]|(?<=[eE])[-+])*+"""
    r"(?:(?<=nan)\(ind\))?|\S|\Z)"
)
_CONSTANTS = {"TRUE": 1.0, "T": 1.0, "FALSE": 0.0, "F": 0.0}
_MISSING = re.compile(r"NA(_\w+_)?|[-+]?(1\.#\w+|nan\(ind\))")  # As R and C++ write it.
_ALIASES = {".Dim": "dim", ".Dimnames": "dimnames", ".Names": "names"}
_PLAIN = {"c", "as.numeric", "as.integer", "as.character"}
_PLAIN |= {"integer", "numeric", "character", "logical"}  # Empty ones, such as logical(0).


def is_text(head: bytes) -> bool:
    return bool(_START.match(head))


def read_text(content: bytes) -> dict[str, RObject]:
    """Its one object, under the name ""."""
    limits.check(_("Bytes"), len(content), limits.UPLOAD_BYTES)
    start = _START.match(content)
    skipped = len(content[: start.start(1)].decode(errors="replace")) if start else 0
    parser = _Parser(content.decode(errors="replace"), skipped)
    return {"": _object(parser.value(0))}


Value = RObject | float | str


class _Parser:
    def __init__(self, text: str, at: int) -> None:
        self.text, self.at, self.word = text, at, ""
        self.words = self.parts = 0
        self._take()

    def value(self, depth: int, word: str | None = None) -> Value:
        word = self._take() if word is None else word
        if self.word == "(":
            limits.check(_("Lists within lists"), depth, MOST_DEPTH)
            return self._call(word, depth + 1)
        if len(word) > 1 and word[0] in "\"'":
            return word[1:-1]
        if word == "NULL":
            return NULL
        first = self._number(word)
        if self.word != ":":
            return first
        self._take()
        last = self._number(self._take())
        self._count(abs(last - first))
        return RObject(np.linspace(first, last, int(abs(last - first)) + 1))

    def _call(self, function: str, depth: int) -> RObject:
        if function not in {"list", "structure", *_PLAIN}:
            raise self._refusal(function)
        self._count(MOST_WORDS / _MOST_PARTS)
        names, values = [], []
        for name, value in self._arguments(depth):
            names.append(name)
            values.append(value)
        named = {"names": RObject(names)} if any(names) else {}
        if function in _PLAIN:
            self._count(sum(len(value.value) for value in values if isinstance(value, RObject)))
            return RObject(_joined(values) if "." in function or function == "c" else (), named)
        self._count(len(values) * MOST_WORDS / _MOST_PARTS)
        objects = [_object(value) for value in values]
        if function == "list" or not objects:
            return RObject(objects, named)
        given = {_ALIASES.get(n, n): x for n, x in zip(names[1:], objects[1:], strict=True)}
        return RObject(objects[0].value, objects[0].attributes | given)

    def _arguments(self, depth: int) -> Iterator[tuple[str, Value]]:
        self._take()
        while self.word != ")":
            name, word = "", self._take()
            if self.word == "=":
                name, _sign, word = word.strip("\"'`"), self._take(), self._take()
            yield name, self.value(depth, word)
            if self.word != ")" and (word := self._take()) != ",":
                raise self._refusal(word)
        self._take()

    def _number(self, word: str) -> float:
        try:
            return _CONSTANTS[word] if word in _CONSTANTS else float(word.removesuffix("L"))
        except ValueError:
            if _MISSING.fullmatch(word):
                return np.nan
            raise self._refusal(word) from None

    def _take(self) -> str:
        found = _WORD.match(self.text, self.at)
        assert found
        word, self.word, self.at = self.word, found[1], found.end()
        self._count(1)
        return word

    def _count(self, words: float) -> None:
        self.words += int(words) if words < MOST_WORDS else MOST_WORDS  # NaN too.
        limits.check(_("Cells"), self.words, MOST_WORDS)

    def _refusal(self, word: str) -> InputError:
        if not word:
            return InputError(_("This file is damaged or cut short. Copy or save it again."))
        message = _('Line {line} has "{text}", which is not plain data. No R code is ever run.')
        line = self.text.count("\n", 0, self.at - len(self.word)) + 1
        return InputError(message.format(line=line, text=shown(word)))


def _object(value: Value) -> RObject:
    return value if isinstance(value, RObject) else RObject(_joined([value]))


def _joined(values: list[Value]) -> list[str] | np.ndarray:
    """As `c` does it: one string makes strings of all."""
    flat = [x for v in values for x in (v.value if isinstance(v, RObject) else (v,))]
    if all(isinstance(x, float) for x in flat):
        return np.array(flat)
    return [f"{x:.15g}" if isinstance(x, float) else x if isinstance(x, str) else "" for x in flat]

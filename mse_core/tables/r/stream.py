"""The numbers and strings of a serialised R object, in each of R's three encodings."""

import re
import struct

import numpy as np

from mse_core.arrays import Array
from mse_core.tables.r.objects import INTEGER_NA

_WORD = re.compile(rb"\s*(\S{1,64})")
_LINE = re.compile(rb"\r?\n([^\r\n]*)")
_ESCAPE = re.compile(rb"\\(?:([0-3][0-7]{2})|(.))")
_CONTROLS = bytes.maketrans(b"ntvbrfa", b"\n\t\v\b\r\f\a")


class Binary:
    """Any read past the end raises ValueError or struct.error."""

    def __init__(self, content: bytes, at: int, order: str) -> None:
        self.content, self.at, self.order = content, at, order
        self._integer = struct.Struct(f"{order}i").unpack_from

    def integer(self) -> int:
        self.at += 4
        value: int = self._integer(self.content, self.at - 4)[0]
        return value

    def numbers(self, kind: str, count: int) -> Array:
        """A view of the file's own bytes. `kind` is "i4", "f8" or "u1"."""
        values = np.frombuffer(self.content, self.order + kind, count, self.at)
        self.at += values.nbytes
        return values

    def skip(self, kind: str, count: int) -> None:
        self.at += count * int(kind[1])

    def string(self, length: int) -> bytes:
        self.at += length
        if self.at > len(self.content):
            raise ValueError
        return self.content[self.at - length : self.at]


class Ascii(Binary):
    """What `ascii = TRUE` writes: a word to a line."""

    def integer(self) -> int:
        word = self._next(_WORD)
        return INTEGER_NA if word == b"NA" else int(word)

    def numbers(self, kind: str, count: int) -> Array:
        if count > len(self.content) - self.at:
            raise ValueError
        return np.fromiter((self._number(kind) for _at in range(count)), float)

    def skip(self, kind: str, count: int) -> None:
        self.numbers(kind, count)

    def string(self, length: int) -> bytes:
        return _ESCAPE.sub(_unescaped, self._next(_LINE))

    def _number(self, kind: str) -> float:
        word = self._next(_WORD).decode()
        if word == "NA":
            return np.nan
        return float.fromhex(word) if kind == "u1" or "x" in word else float(word)

    def _next(self, pattern: re.Pattern[bytes]) -> bytes:
        if not (found := pattern.match(self.content, self.at)):
            raise ValueError
        self.at = found.end()
        return found[1]


def _unescaped(found: re.Match[bytes]) -> bytes:
    return bytes([int(found[1], 8)]) if found[1] else found[2].translate(_CONTROLS)

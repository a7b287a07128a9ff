"""The files of R's `save` and `saveRDS`, in versions 2 and 3 of the format of R's serialize.c.

Each item is a word of flags (its type, and whether it has attributes and a tag), then its parts.
Vectors, lists and S4 objects are kept, and of a call or a formula only its words. Functions,
environments, bytecode and pointers are stepped over, though they keep their places in the table by
which later items refer to them.
"""

import re
import struct
import time

import numpy as np

from mse_core import limits
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.tables.r.objects import MOST_DEPTH, NULL, RObject
from mse_core.tables.r.stream import Ascii, Binary

MOST_BYTES = 250_000_000  # Of memory for what is kept, besides the file itself.
_OBJECT_BYTES, _STRING_BYTES, _PLACE_BYTES = 300, 70, 8

_START = re.compile(
    rb"(RD[XB][23]\n)?(?:(X)\n(?=\0\0\0[\2\3])|(B)\n(?=[\2\3]\0\0\0))"
    rb"|(RDA[23]\r?\n)?A\r?\n(?=[23]\r?\n\d{5,7}\r?\n)"
)
_SYMBOL, _PAIR, _ENVIRONMENT, _CHARACTERS, _COMPLEX, _STRINGS, _LIST = 1, 2, 4, 9, 15, 16, 19
_EXPRESSION, _BYTECODE, _POINTER, _WEAK, _S4, _ALTREP, _NIL = 20, 21, 22, 23, 25, 238, 254
_LANGUAGE, _FORMULA_DEPTH, _FORMULA_WORDS = 6, 30, 100
_REFERENCE, _SHARED, _SHARED_AGAIN = 255, 244, 243
_NUMBERS = {10: "i4", 13: "i4", 14: "f8", 24: "u1"}
_PAIRS = {_PAIR, _LANGUAGE, 3, 5, 17}  # And closures, promises and dots.
_BARE = {241, 242, 250, 251, 252, 253, _NIL}  # Such as the global environment.
_NAMED = {247, 248, 249}  # Packages and namespaces, which are stored by name.
_BUILT_IN = {7, 8}
_CALLS = {_PAIR, _LANGUAGE, 239, 240}  # Within bytecode. The last two have attributes.
_HAS_ATTRIBUTES, _HAS_TAG = 1 << 9, 1 << 10
_ITEM, _CODE, _CONSTANTS, _CONSTANT, _CALL = range(5)  # What is yet to be stepped over.


def is_serialised(head: bytes) -> bool:
    return bool(_START.match(head))


def read_serialised(content: bytes) -> dict[str, RObject]:
    """A saved workspace's objects by name. The one object of an .rds has the name ""."""
    try:
        if not (start := _START.match(content)):
            raise ValueError
        order = ">" if start[2] else "<"
        stream = (Binary if start[2] or start[3] else Ascii)(content, start.end(), order)
        version, _writer, _oldest = (stream.integer() for _at in range(3))
        if version == 3:
            stream.string(max(stream.integer(), 0))  # The writer's encoding.
        reader = _Reader(stream)
        return reader.tagged(0) if start[1] or start[4] else {"": reader.item(0)}
    except InputError:
        raise
    except (ValueError, IndexError, OverflowError, struct.error):
        raise InputError(_("This file is damaged or cut short. Copy or save it again.")) from None


class _Reader:
    def __init__(self, stream: Binary) -> None:
        self.stream, self.integer = stream, stream.integer
        self.table: list[str] = []  # The names of symbols, and "" for all else that has a place.
        self.room = MOST_BYTES
        self.deadline, self.steps = time.thread_time() + limits.READING_SECONDS, 0

    def item(self, depth: int, flags: int | None = None) -> RObject:
        limits.check(_("Lists within lists"), depth, MOST_DEPTH)
        self._spend(_OBJECT_BYTES)
        flags = self.integer() if flags is None else flags
        kind, value = flags & 255, NULL.value
        if kind in _NUMBERS:
            value = self.stream.numbers(_NUMBERS[kind], self._length())
        elif kind == _STRINGS:
            value = [self._string(self.integer()) for _at in range(self._length())]
        elif kind == _LIST:
            value = [self.item(depth + 1) for _at in range(self._length())]
        elif kind == _PAIR:
            names, value = map(list, zip(*self._pairs(depth + 1, flags), strict=True))
            return RObject(value, {"names": RObject(names)})
        elif kind == _LANGUAGE and depth < _FORMULA_DEPTH:
            parts = (part for _name, part in self._pairs(depth + 1, flags, _LANGUAGE))
            return RObject([word for part in parts for word in part.strings[:_FORMULA_WORDS]])
        elif kind in (_SYMBOL, _REFERENCE):
            return RObject([self._symbol(flags)])
        elif kind == _ALTREP:
            return self._expanded(self.item(depth + 1), self.item(depth + 1), depth)
        elif kind != _S4:
            self._step_over(flags)
            return NULL
        return RObject(value, self.tagged(depth + 1) if flags & _HAS_ATTRIBUTES else {})

    def tagged(self, depth: int) -> dict[str, RObject]:
        return dict(self._pairs(depth, self.integer()))

    def _pairs(self, depth: int, flags: int, link: int = _PAIR) -> list[tuple[str, RObject]]:
        pairs = []
        while flags & 255 in (_PAIR, link):
            if flags & _HAS_ATTRIBUTES:
                self._step_over(self.integer())
            name = self._symbol(self.integer()) if flags & _HAS_TAG else ""
            pairs.append((name, self.item(depth)))
            flags = self.integer()
        if flags & 255 != _NIL:
            pairs.append(("", self.item(depth, flags)))
        return pairs

    def _expanded(self, about: RObject, state: RObject, depth: int) -> RObject:
        """A vector that R stores in short: a sequence, a wrapper, or numbers to become strings."""
        name = about.value[0].text if about.is_list else ""
        inner, value = state.value[0] if state.is_list else state, NULL.value
        if name.startswith("compact_"):
            count, first, step = inner.array()
            self._spend(max(int(count), 0) * _PLACE_BYTES)
            value = first + step * np.arange(int(count))
        elif name == "deferred_string":
            self._spend(len(inner.value) * _STRING_BYTES)
            value = [f"{number:.15g}" for number in inner.array().ravel("F")]
        elif name.startswith("wrap_"):
            value = inner.value
        return RObject(value, self.tagged(depth + 1))

    def _symbol(self, flags: int) -> str:
        if flags & 255 == _REFERENCE:
            return self.table[(flags >> 8 or self.integer()) - 1]
        if flags & 255 != _SYMBOL:
            raise ValueError
        return self._placed(self._string(self.integer()))

    def _string(self, flags: int) -> str:
        if flags & 255 != _CHARACTERS:
            raise ValueError
        length = self.integer()
        self._spend(_STRING_BYTES + max(length, 0))
        text = self.stream.string(length) if length >= 0 else b"NA"
        try:
            return text.decode()
        except UnicodeDecodeError:
            return text.decode("cp1252", "replace")

    def _length(self) -> int:
        if (length := self.integer()) == -1:
            length = (self.integer() << 32) + self.integer() % 2**32
        if not 0 <= length <= len(self.stream.content):
            raise ValueError
        return length

    def _placed(self, name: str = "") -> str:
        self._spend(_PLACE_BYTES)
        self.table.append(name)
        return name

    def _spend(self, size: int) -> None:
        self.room -= size
        self.steps += 1
        if self.room < 0 or (self.steps % 4096 == 0 and time.thread_time() > self.deadline):
            message = _(
                "This file holds too much to read. Save the assessment alone, in a new one."
            )
            raise InputError(message)

    def _step_over(self, flags: int) -> None:
        """Without recursion, since environments nest deeper than Python's stack goes."""
        tasks: list[list[int]] = []  # Each is what comes next, and how many of it.
        self._after_item(flags, tasks)
        while tasks:
            task = tasks[-1]
            task[1] -= 1
            if task[1] < 0:
                tasks.pop()
                self._spend(-_OBJECT_BYTES)
            elif task[0] == _ITEM:
                self._after_item(self.integer(), tasks)
            else:
                self._within_bytecode(task[0], tasks)

    def _then(self, tasks: list[list[int]], what: int, count: int) -> None:
        """`count` of `what` come before all that is waiting."""
        is_new = count > 0 and not (tasks and tasks[-1][0] == what)
        self._spend(_OBJECT_BYTES * is_new)
        if is_new:
            tasks.append([what, count])
        elif count > 0:
            tasks[-1][1] += count

    def _after_item(self, flags: int, tasks: list[list[int]]) -> None:
        kind, parts = flags & 255, flags >> 9 & 1
        if kind in _PAIRS:
            parts += 2 + (flags >> 10 & 1)
        elif kind in (_SYMBOL, _REFERENCE):
            self._symbol(flags)
            parts = 0
        elif kind in _NUMBERS:
            self.stream.skip(_NUMBERS[kind], self._length())
        elif kind == _CHARACTERS or kind in _BUILT_IN:
            if (length := self.integer()) >= 0:
                self.stream.string(length)
        elif kind in (_STRINGS, _LIST, _EXPRESSION):
            parts += self._length()
        elif kind == _COMPLEX:
            self.stream.skip("f8", 2 * self._length())
        elif kind == _ENVIRONMENT:
            self.integer()  # Whether it is locked.
            self._placed()
            parts = 4
        elif kind in _NAMED:
            self.integer()
            self._placed()
            parts = self._length()
        elif kind in (_POINTER, _WEAK):
            self._placed()
            parts += 2 * (kind == _POINTER)
        elif kind == _ALTREP:
            parts = 3
        elif kind not in _BARE and kind not in (_S4, _BYTECODE):
            raise ValueError
        self._then(tasks, _ITEM, parts)
        if kind == _BYTECODE:
            self.integer()  # How many calls it shares.
            self._then(tasks, _CODE, 1)

    def _within_bytecode(self, what: int, tasks: list[list[int]]) -> None:
        if what == _CONSTANTS:
            return self._then(tasks, _CONSTANT, self._length())
        kind = _BYTECODE if what == _CODE else self.integer()
        if kind == _SHARED:
            _place, kind = self.integer(), self.integer()
        if kind == _SHARED_AGAIN:
            self._spend(0)
            self.integer()  # Its place among those shared.
        elif kind in _CALLS:
            self._then(tasks, _CALL, 2)
            self._then(tasks, _ITEM, 1 + (kind > _EXPRESSION))
        else:
            self._then(tasks, _CONSTANTS, kind == _BYTECODE and what != _CALL)
            self._then(tasks, _ITEM, 1)
        return None

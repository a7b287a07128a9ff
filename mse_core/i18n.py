"""Every text that a user reads passes through gettext here."""

import gettext
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache, lru_cache
from numbers import Number
from pathlib import Path
from string import Formatter
from typing import Any, Self

ENGLISH = "en"
LOCALE = Path(__file__).parent / "locale"
_SPACE = "\N{NO-BREAK SPACE}"
_TELLING_LENGTH = 20  # A message with fewer characters of its own could match any sentence.


@dataclass(frozen=True)
class Language:
    name: str  # In the language itself.
    decimal: str
    thousands: str
    percent: str


LANGUAGES = {
    ENGLISH: Language("English", ".", ",", "%"),
    "fr": Language("Français", ",", _SPACE, f"{_SPACE}%"),
    # Not a point between thousands: a quota of "1.500", typed back in, would be one and a half.
    "es": Language("Español", ",", _SPACE, f"{_SPACE}%"),
}

# A context variable, because one server answers several people at once.
language: ContextVar[str] = ContextVar("language", default=ENGLISH)


@contextmanager
def speaking(code: str) -> Iterator[None]:
    """Give texts and numbers in this language, whoever the reader is."""
    token = language.set(code)
    try:
        yield
    finally:
        language.reset(token)


def conventions() -> Language:
    return LANGUAGES[language.get()]


class Translated(str):
    """A text that formats numbers as its reader does, and remembers its English."""

    english: str

    def __new__(cls, text: str, english: str = "") -> Self:
        self = super().__new__(cls, text)
        self.english = english
        return self

    def format(self, *values: Any, **named: Any) -> str:
        plain = {name: in_english(value) for name, value in named.items()}
        english = self.english.format(*map(in_english, values), **plain)
        # A range such as 0.2..0.5 is shown as it must be typed.
        formatter = Formatter() if "}..{" in self else _LocalNumbers()
        return Translated(formatter.vformat(self, values, named), english)


def _(text: str) -> str:
    """`text` in the reader's language."""
    if (code := language.get()) == ENGLISH or not text:
        return text
    return Translated(_catalogue(code).gettext(text), text)


def ngettext(singular: str, plural: str, count: int) -> str:
    english = singular if count == 1 else plural
    if (code := language.get()) == ENGLISH:
        return english
    return Translated(_catalogue(code).ngettext(singular, plural, count), english)


def N_(text: str) -> str:
    """Mark a constant that is translated later, where it is shown."""
    return text


def captioned(label: object, value: object) -> str:
    """A label before its value, with the colon spaced as the reader's language has it."""
    return _("{label}: {value}").format(label=label, value=value)


def in_a_list(items: Iterable[str]) -> str:
    """Between semicolons, spaced as the reader's language has them."""
    return _("{item}; {next}").format(item="", next="").join(items)


def mid_sentence(label: str) -> str:
    """A label without its capital, unless it starts with an abbreviation such as TAC."""
    first = label.split(" ")[0]
    return label[0].lower() + label[1:] if first[1:].islower() else label


def localised(number: str) -> str:
    """A number as Python writes it, with the reader's marks."""
    if language.get() == ENGLISH:
        return number
    marks = conventions()
    table = {ord("."): marks.decimal, ord(","): marks.thousands, ord("%"): marks.percent}
    return Translated(number.translate(table), number)


def in_english(text: Any) -> Any:
    """The form in which to store a text that others may read."""
    return text.english if isinstance(text, Translated) else text


def retold(sentence: str) -> str:
    """A finished sentence, from a file or a cache that all readers share, for this reader."""
    english, code = in_english(sentence), language.get()
    return english if code == ENGLISH else _retold(english, code)


class _LocalNumbers(Formatter):
    def format_field(self, value: Any, spec: str) -> str:
        text = format(value, spec)
        return localised(text) if isinstance(value, Number) else text


@cache
def _messages(code: str) -> Any:
    from babel.messages.pofile import read_po  # Slow to import, and English never needs it.

    with (LOCALE / f"{code}.po").open("rb") as file:
        return read_po(file, code)


@cache
def _catalogue(code: str) -> gettext.GNUTranslations:
    from babel.messages.mofile import write_mo

    write_mo(compiled := io.BytesIO(), _messages(code), use_fuzzy=False)
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)


@lru_cache(maxsize=512)
def _retold(english: str, code: str) -> str:
    """Find the message from which the sentence was made, and fill its translation likewise."""
    if english in _messages(code):
        return _(english)
    templates = [m.id for m in _messages(code) if not m.pluralizable and "{" in m.id]
    for template in sorted(templates, key=len, reverse=True):
        parts = list(Formatter().parse(template))
        fixed = [words for words, *_field in parts]
        if sum(map(len, fixed)) < _TELLING_LENGTH or not all(words in english for words in fixed):
            continue
        pattern = "".join(re.escape(words) + "(.+?)" * bool(name) for words, name, *_s in parts)
        if found := re.fullmatch(pattern, english):
            filled = dict(zip((p[1] for p in parts if p[1]), found.groups(), strict=True))
            pieces = Formatter().parse(_(template))
            told = (words + _piece(filled[name] if name else "") for words, name, *_s in pieces)
            return Translated("".join(told), english)
    return english


def _piece(text: str) -> str:
    return localised(text) if re.fullmatch(r"[-+<>]?\d[\d,.]*(e[-+]\d+)?%?", text) else text

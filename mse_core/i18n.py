"""Every text that a user reads passes through gettext here."""

import gettext
from contextvars import ContextVar
from functools import cache
from pathlib import Path

# A context variable, because one server answers several people at once.
language: ContextVar[str] = ContextVar("language", default="en")


@cache
def _catalogue(code: str) -> gettext.NullTranslations:
    return gettext.translation("mse", Path(__file__).parent / "locale", [code], fallback=True)


def _(text: str) -> str:
    """`text` in the reader's language."""
    return _catalogue(language.get()).gettext(text) if text else text


def ngettext(singular: str, plural: str, count: int) -> str:
    return _catalogue(language.get()).ngettext(singular, plural, count)


def N_(text: str) -> str:
    """Mark a constant that is translated later, where it is shown."""
    return text

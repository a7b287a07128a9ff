"""Text that people type, and the codes that they are given to type."""

import secrets
import unicodedata

from mse_core.errors import InputError
from mse_core.i18n import _

# No vowels, so that a code spells nothing, and none of the look-alikes 0, 1, 2, 5, 8 and L.
_ALPHABET = "BCDFGHJKMNPQRSTVWXZ34679"
_JOINERS = "\N{ZERO WIDTH JOINER}\N{ZERO WIDTH NON-JOINER}"  # Part of some scripts' spelling.


def new_code(length: int) -> str:
    return "".join(secrets.choice(_ALPHABET) for _place in range(length))


def read_code(text: str) -> str:
    """In either case, and with any spaces or dashes."""
    return "".join(c for c in text[:40].upper() if c.isascii() and c.isalnum())


def tidy(text: str, field: str, most: int, is_needed: bool = False, lines: bool = False) -> str:
    """Without control characters, which databases and workbooks refuse or which reverse text."""
    rows = [
        " ".join("".join(filter(_is_kept, row)).split())
        for row in unicodedata.normalize("NFC", text).splitlines()
    ]
    text = ("\n" if lines else " ").join(filter(None, rows))
    if len(text) > most:
        message = _("{field}: write at most {most} characters, not {count}.")
        raise InputError(message.format(field=field, most=most, count=len(text)))
    if is_needed and not text.strip(_JOINERS):
        raise InputError(_("{field}: this cannot be left empty.").format(field=field))
    return text


def _is_kept(character: str) -> bool:
    is_control = unicodedata.category(character) in ("Cc", "Cf", "Cs")
    return character in _JOINERS + "\t" or not (is_control or character in "\ufffe\uffff")

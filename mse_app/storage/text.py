"""Text that people type, made fit to store."""

import unicodedata

from mse_core.errors import InputError
from mse_core.i18n import _

_JOINERS = "\N{ZERO WIDTH JOINER}\N{ZERO WIDTH NON-JOINER}"  # Part of some scripts' spelling.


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

"""Text that people type, and the codes that they are given to type."""

import secrets

from mse_app.storage.text import tidy

__all__ = ["new_code", "read_code", "tidy"]

# No vowels, so that a code spells nothing, and none of the look-alikes 0, 1, 2, 5, 8 and L.
_ALPHABET = "BCDFGHJKMNPQRSTVWXZ34679"


def new_code(length: int) -> str:
    return "".join(secrets.choice(_ALPHABET) for _place in range(length))


def read_code(text: str) -> str:
    """In either case, and with any spaces or dashes."""
    return "".join(c for c in text[:40].upper() if c.isascii() and c.isalnum())

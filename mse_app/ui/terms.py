"""Technical terms that explain themselves where they stand. assets/common/terms.js shows them."""

import re
from typing import Any

from dash import html

from mse_app.results.glossary import TERMS
from mse_app.ui.attributes import data
from mse_core.i18n import _

# As they are written in every language, with their entries in the glossary.
_ENTRIES = {
    "TAC": "Catch limit (TAC)",
    "MSY": "Best lasting catch (MSY)",
    "Bmsy": "Bmsy and Fmsy",
    "Fmsy": "Bmsy and Fmsy",
    "B/K": "Unfished stock (K)",
    "Blim": "Limit (Blim)",
    "Btarget": "Target (Btarget)",
    "Btrigger": "Trigger (Btrigger)",
    "SSB": "Spawning stock (SSB)",
    "Monte Carlo": "Monte Carlo error",
    "Monte-Carlo": "Monte Carlo error",
    "Kobe": "Kobe plot",
}
_PATTERN = re.compile(rf"\b({'|'.join(_ENTRIES)})\b")


def explained(text: Any) -> Any:
    """Plain text, with the first use of each term marked. Anything else is left as it is."""
    if not isinstance(text, str) or len(parts := _PATTERN.split(text)) == 1:
        return text
    marked: list[Any] = [parts[0]]
    for at in range(1, len(parts), 2):
        term, entry = parts[at], _ENTRIES[parts[at]]
        meaning = data(meaning=f"{_(entry)} — {_(TERMS[entry])}")
        is_first = term not in parts[1:at:2]
        marked.append(
            html.Span(term, className="term", tabIndex=0, **meaning) if is_first else term
        )
        marked.append(parts[at + 1])
    return marked

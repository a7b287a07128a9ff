"""Serve the dashboard with a mock French, to show up text that is never translated.

`python -m scripts.pseudo_language serve` takes the arguments of `mse`. Choose Français: every
known message appears as ⟦Méssàgé⟧, so plain text has been missed, and ⟦a⟧ ⟦b⟧ was glued together.
"""

import re
import tempfile
from pathlib import Path

from mse_app import cli
from mse_core import i18n
from scripts import translations
from scripts.messages import template

_ACCENTS = str.maketrans("aeiouAEIOU", "àéîôûÀÉÎÔÛ")


def disguised(text: str) -> str:
    pieces = re.split(r"(\{[^}]*\})", text)
    return "⟦" + "".join(p if p.startswith("{") else p.translate(_ACCENTS) for p in pieces) + "⟧"


def write_catalogues(folder: Path) -> None:
    wanted = template()
    for code in translations.TRANSLATED:
        translations.update(catalogue := translations.read(code, folder), wanted)
        for message in list(catalogue)[1:]:  # The first is the header.
            text = message.id
            message.string = disguised(text) if isinstance(text, str) else [*map(disguised, text)]
        translations.write(catalogue, folder)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        i18n.LOCALE = Path(temporary)
        write_catalogues(i18n.LOCALE)
        cli.main()

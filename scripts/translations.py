"""Bring the catalogues up to date with the source: `python -m scripts.translations`."""

import io
from collections.abc import Iterator
from pathlib import Path
from string import Formatter

from babel.messages import Catalog, Message
from babel.messages.pofile import read_po, write_po

from mse_core.i18n import ENGLISH, LANGUAGES, LOCALE
from scripts.messages import template

TRANSLATED = [code for code in LANGUAGES if code != ENGLISH]
_IS_PLURAL = {"fr": "n > 1", "es": "n != 1"}
_HEADER = """# MSE Explorer in {name}. The translations are machine-made.
msgid ""
msgstr ""
"Language: {code}\\n"
"Content-Type: text/plain; charset=utf-8\\n"
"Plural-Forms: nplurals=2; plural=({is_plural});\\n"

"""


def read(code: str, folder: Path = LOCALE) -> Catalog:
    path = folder / f"{code}.po"
    content = path.read_bytes() if path.exists() else _header(code)
    return read_po(io.BytesIO(content), code, abort_invalid=True)


def write(catalogue: Catalog, folder: Path = LOCALE) -> None:
    """With no dates, line numbers or wrapping, so that a diff shows only what changed."""
    for message in (*catalogue, *catalogue.obsolete.values()):
        message.flags &= {"fuzzy"}  # Babel takes the "% o" of "5% of" for a placeholder.
    write_po(body := io.BytesIO(), catalogue, width=0, omit_header=True, include_lineno=False)
    code = str(catalogue.locale)
    (folder / f"{code}.po").write_bytes(_header(code) + body.getvalue().rstrip() + b"\n")


def update(catalogue: Catalog, wanted: Catalog) -> None:
    """A translation whose English has gone stays at the end as obsolete, to be reused."""
    catalogue.update(wanted, no_fuzzy_matching=True)
    catalogue.obsolete = {key: m for key, m in catalogue.obsolete.items() if any(_forms(m.string))}


def problems(catalogue: Catalog, wanted: Catalog) -> Iterator[str]:
    for message in wanted:
        if message.id and (problem := _problem(message, catalogue.get(_forms(message.id)[0]))):
            yield f"{problem}: {message.id!r}"
    gone = [message for message in catalogue if message.id and message.id not in wanted]
    for message in (*gone, *catalogue.obsolete.values()):
        yield f"obsolete: {message.id!r}"


def _header(code: str) -> bytes:
    return _HEADER.format(name=LANGUAGES[code].name, code=code, is_plural=_IS_PLURAL[code]).encode()


def _problem(source: Message, found: Message | None) -> str:
    if found is None or _forms(found.id) != _forms(source.id) or not all(_forms(found.string)):
        return "missing"
    if found.fuzzy:
        return "fuzzy"
    originals = [_placeholders(form) for form in _forms(source.id)]
    # A singular may have the plural's placeholders, since in French it also serves for 0.
    allowed = [originals, *[originals[-1:]] * len(_forms(found.string))]
    pairs = zip(_forms(found.string), allowed, strict=False)
    return "" if all(_placeholders(form) in ok for form, ok in pairs) else "placeholders differ"


def _placeholders(text: str) -> set[tuple[str | None, ...]] | None:
    try:
        return {tuple(field) for _words, *field in Formatter().parse(text) if field[0] is not None}
    except ValueError:
        return None


def _forms(text: str | tuple[str, ...] | list[str] | None) -> tuple[str, ...]:
    return tuple(text) if isinstance(text, tuple | list) else (text or "",)


def main() -> None:
    wanted = template()
    for code in TRANSLATED:
        update(catalogue := read(code), wanted)
        write(catalogue)
        found = list(problems(read(code), wanted))
        print(f"{code}: {len(wanted)} messages, {len(found)} to attend to", *found[:10], sep="\n  ")


if __name__ == "__main__":
    main()

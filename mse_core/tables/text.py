"""From bytes to rows of cells, however the file was saved."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import PurePosixPath

from mse_core import limits
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.tables.cells import is_missing, is_number, time
from mse_core.tables.report import Report

# Room for a long file of many stocks. They bound the memory that 20 MB of commas could take.
MOST_ROWS = 200_000
MOST_CELLS = 3_000_000
SPACE = " "
FORTRAN = "fortran"  # In place of a delimiter: programs wrote it, and grouped no thousands.

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_LOOKALIKES = {"\xa0": " ", "\u202f": " ", "\u2009": " ", "−": "-", "\r\n": "\n", "\r": "\n"}
_LOOKALIKES |= {chr(ord(plain) + 0xFEE0): plain for plain in "0123456789.-"}  # Full-width.
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\x1a\x0c]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")
_WORD = re.compile(r'"([^"]*)"|(\S+)')


@dataclass(frozen=True)
class Sheet:
    """A text file or a worksheet. `rows[0]` is row 1; blank rows are kept."""

    name: str
    rows: list[list[str]]
    delimiter: str = ""
    title: str = ""  # A worksheet's own name.
    is_hidden: bool = False

    @property
    def stem(self) -> str:
        return self.title or PurePosixPath(self.name).stem

    def filled(self) -> Iterator[tuple[int, list[str]]]:
        return ((number, row) for number, row in enumerate(self.rows, 1) if any(row))

    def place(self, row: int) -> str:
        return _("{file}, row {row}").format(file=self.name, row=row)


def decode(name: str, content: bytes, report: Report) -> str:
    limits.check(_("Bytes"), len(content), limits.UPLOAD_BYTES)
    encoding = next((code for mark, code in _MARKS if content.startswith(mark)), "utf-8")
    start = content[:400]
    if encoding == "utf-8" and start.count(0) > len(start) / 3:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        # Digits are the same in every code page, so a wrong guess can only misspell a name.
        text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
        report.note(name, _("This is not UTF-8, so letters were read as Windows-1252."))
    limits.check(_("Rows"), text.count("\n") or text.count("\r"), MOST_ROWS)
    limits.check(_("Cells"), max(map(text.count, ",;\t")), MOST_CELLS)
    text = tidy(text.rstrip("\0"))
    if stray := _CONTROL.search(text):
        if "\ufffd" not in text and len(_CONTROL.findall(text[:100_000])) <= text.count("\n") / 2:
            message = _("Row {row} has a character that cannot be shown. Type that row again.")
            raise InputError(message.format(row=text.count("\n", 0, stray.start()) + 1))
        raise InputError(_("This is neither text nor a workbook. Save it as CSV or .xlsx."))
    limits.check(_("Rows"), text.count("\n"), MOST_ROWS)  # Line ends can be of mixed kinds.
    return text


def tidy(text: str) -> str:
    for odd, plain in _LOOKALIKES.items():
        text = text.replace(odd, plain)
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text))


def split(name: str, text: str) -> Sheet:
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        text = text[declared.end() - 1 :]
    delimiter = declared[1] if declared and declared[1] != '"' else _delimiter(text)
    breaks = text.count(delimiter) if delimiter != SPACE else _count_words(text)
    limits.check(_("Cells"), breaks, MOST_CELLS)
    rows: list[list[str]] = []
    try:
        rows.extend(_rows(io.StringIO(text), delimiter))
    except csv.Error:
        message = _("Row {row} has a quotation mark that is never closed, or a cell is too long.")
        raise InputError(message.format(row=len(rows) + 1)) from None
    return Sheet(name, rows, delimiter)


def _count_words(text: str) -> int:
    return sum(len(text[at : at + 100_000].split()) for at in range(0, len(text), 100_000))


def _rows(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    if delimiter == SPACE:
        for line in lines:
            yield [quoted.strip() or bare for quoted, bare in _WORD.findall(line)]
        return
    for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True):
        # An open quotation mark would swallow the rows below it.
        if any("\n" in cell and re.search(rf"\n\d+[{delimiter}]", cell) for cell in row):
            raise csv.Error
        yield [_bare(cell.strip()) for cell in row]


def _bare(cell: str) -> str:
    """Without the guards that keep a number as text in a spreadsheet: '12 and ="12"."""
    if cell[:1] in ("'", "=") and is_number(inner := cell.removeprefix("=").strip("'\"")):
        return inner
    return cell


def _delimiter(text: str) -> str:
    with_digits = (line for line in io.StringIO(text[:200_000]) if re.search(r"\d", line))
    sample = [line[:400].rstrip("\n") for line in islice(with_digits, 25)]

    def shares(delimiter: str) -> list[float]:
        """For each line that it splits, the share of cells that look like data."""
        found = []
        for line in sample:
            row = next(_rows([line], delimiter), [])
            data = [bool(is_number(cell) or time(cell)) for cell in row if not is_missing(cell)]
            if len(row) > 1 and any(data) and not row[0].endswith((",", ";")):
                found.append(sum(data) / len(data))
        return found

    scores = {delimiter: shares(delimiter) for delimiter in ("\t", ";", "|", ",", SPACE)}
    most = max(map(len, scores.values()))
    # Commas and spaces come last, since they are also found inside numbers.
    first = next(d for d, lines in scores.items() if len(lines) > most / 2 or not most)
    if not most:
        return next((d for d in ("\t", ";", ",") if d in text[:1000]), SPACE)
    return SPACE if sum(scores[SPACE]) > 1.2 * sum(scores[first]) else first


def fields(line: str) -> list[str]:
    """A line's values as Fortran programs read them: between spaces, or else commas."""
    line = line.partition("#")[0].strip(" \t,;")
    spaced = [cell.rstrip(",") for cell in line.replace(";", " ").split()]
    return [cell for cell in spaced[0].split(",") if cell] if len(spaced) == 1 else spaced

"""Zip archives and workbooks, opened in memory and within the limits."""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping
from typing import Any

from mse_core import limits
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.tables.cells import Stored
from mse_core.tables.report import Report, shown
from mse_core.tables.text import MOST_CELLS, MOST_ROWS, Sheet, tidy

MOST_FILES = 500
XLS_START = b"\xd0\xcf\x11\xe0"

_CELL = re.compile(rb"<(?:\w+:)?c\s([^<>]*)(?<!/)>")
_ADDRESS = re.compile(rb"""\br\s*=\s*["']([A-Za-z]{1,9})(\d{1,12})""")


def is_zip(content: bytes) -> bool:
    return content[:4] in (b"PK\x03\x04", b"PK\x05\x06")


def unpack(content: bytes, room: int = limits.UNPACKED_BYTES) -> dict[str, bytes]:
    """An archive's files by name. Nothing touches the disk."""
    limits.check(_("Bytes"), len(content), limits.UPLOAD_BYTES)
    limits.check(_("Files in the archive"), content.count(b"PK\x01\x02"), MOST_FILES)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            size = limits.UNPACKED_BYTES - room + sum(member.file_size for member in members)
            limits.check(_("Unpacked bytes"), size, limits.UNPACKED_BYTES)
            files = {_inside(member.filename): _read(archive, member) for member in members}
    except InputError:
        raise
    except Exception:  # zipfile has a dozen kinds of error for a damaged archive.
        raise InputError(_("This archive is damaged or has a password. Save it again.")) from None
    if len(files) < len(members):
        raise InputError(_("Two files in this archive have the same name."))
    return files


def _inside(name: str) -> str:
    path = name.replace("\\", "/")
    if path.startswith("/") or ".." in path.split("/") or re.match("[A-Za-z]:", path):
        raise InputError(_('"{name}" would unpack outside its folder.').format(name=shown(name)))
    return path


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    # Only these two can be unpacked a little at a time, in case the stated size is false.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(_("This archive uses an unusual compression. Save it as a plain zip."))
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def pack(files: Mapping[str, bytes], compression: int = zipfile.ZIP_DEFLATED) -> bytes:
    """The same files give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o644 << 16
            archive.writestr(member, content, compression)
    return buffer.getvalue()


def is_workbook(files: Mapping[str, bytes]) -> bool:
    return bool({"[Content_Types].xml", "mimetype"} & files.keys())


def xlsx_sheets(name: str, files: Mapping[str, bytes], report: Report) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    if "xl/workbook.xml" not in files:
        raise InputError(_("This kind of document cannot be read. Save it as .xlsx or CSV."))
    limits.check(_("Cells"), sum(_area(name, xml, report) for xml in files.values()), MOST_CELLS)
    # The parser sets memory aside for as many strings as the file claims to hold.
    parts = {part: xml.replace(b"uniqueCount=", b"u=", 1) for part, xml in files.items()}
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(pack(parts, zipfile.ZIP_STORED)))
        limits.check(_("Sheets"), len(book.sheet_names), MOST_FILES)
        return [
            _sheet(
                name,
                about.name,
                book.get_sheet_by_name(about.name).to_python(skip_empty_area=False),
                about.visible != SheetVisibleEnum.Visible,
            )
            for about in book.sheets_metadata
        ]
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in the parser is no ordinary exception.
        raise InputError(_("This workbook is damaged. Save it again, or as CSV.")) from None


def _area(name: str, xml: bytes, report: Report) -> int:
    """A sheet is loaded as a full rectangle, so one far cell could take all the memory."""
    limits.check(_("Cells"), xml.count(b"</c>"), MOST_CELLS)
    limits.check(_("Rows"), xml.count(b"</row>"), MOST_ROWS)
    height, letters, errors = 0, set(), []
    for cell in _CELL.finditer(xml):
        if address := _ADDRESS.search(cell[1]):
            letters.add(address[1].upper())
            height = max(height, int(address[2]))
            errors += [address[1] + address[2]] * (b't="e"' in cell[1])
    rows = re.findall(rb"""<(?:\w+:)?row\s[^<>]*?\br=["'](\d{1,12})[^<>]*(?<!/)>""", xml)
    height = height or max(map(int, rows), default=0)
    limits.check(_("Rows"), height, MOST_ROWS)
    if errors:
        text = _("Cells that show an error were read as missing: {cells}.")
        report.note(name, text, cells=shown(b", ".join(errors[:20]).decode()))
    widths = (sum((c - 64) * 26**at for at, c in enumerate(reversed(w))) for w in letters)
    return height * max(widths, default=1)


def xls_sheets(name: str, content: bytes) -> list[Sheet]:
    import xlrd

    def rows(sheet: Any) -> Iterator[list[Any]]:
        limits.check(_("Cells"), sum(map(sheet.row_len, range(sheet.nrows))), MOST_CELLS)
        return ([value(cell) for cell in row] for row in sheet.get_rows())

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    try:
        book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)
        return [_sheet(name, s.name, rows(s), bool(s.visibility)) for s in book.sheets()]
    except InputError:
        raise
    except Exception:
        message = _("This workbook is damaged or has a password. Save it as .xlsx or CSV.")
        raise InputError(message) from None


def _sheet(file: str, title: str, rows: Any, is_hidden: bool) -> Sheet:
    cells = [[_text(value) for value in row] for row in rows]
    return Sheet(f"{file} [{shown(title)}]", cells, title=title, is_hidden=is_hidden)


def _text(value: object) -> str:
    if type(value) in (int, float):
        return Stored(repr(value).removesuffix(".0"))
    return tidy(str(value)).strip() if value != "" else ""

"""An XML file of records as a table: a row for each record, with the fields of all around it."""

import re
from collections import Counter
from dataclasses import dataclass, field
from xml.parsers import expat

from mse_core import limits
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.tables.cells import Stored, names_years, number
from mse_core.tables.grid import MOST_COLUMNS
from mse_core.tables.text import MOST_CELLS, MOST_ROWS, Sheet

MOST_DEPTH = 20


@dataclass(slots=True)
class _Element:
    tag: str
    parent: "_Element | None"
    fields: dict[str, str]
    text: list[str] = field(default_factory=list)
    has_children: bool = False


def is_xml(text: str) -> bool:
    return bool(re.match(r"\s*<[?!A-Za-z]", text[:1000]))


def xml_sheet(name: str, text: str) -> Sheet:
    """The records are the commonest elements that have a year, or else the commonest of all."""
    elements = _elements(text)
    yearly = {tag for tag in {tag for e in elements for tag in e.fields} if names_years(tag)}
    counts = Counter(e.tag for e in elements if not yearly.isdisjoint(e.fields))
    counts = counts or Counter(element.tag for element in elements if element.fields)
    tag = max(counts, key=counts.__getitem__, default="")
    records = [element for element in elements if element.tag == tag]
    around: dict[int, _Element] = {}
    for record in records:
        above = record.parent
        while above and id(above) not in around:
            around[id(above)], above = above, above.parent
    header = [*dict.fromkeys(key for e in (*records, *around.values()) for key in e.fields)]
    if len(header) < 2:
        raise InputError(_("This XML holds no yearly records. Save the table as CSV or .xlsx."))
    limits.check(_("Columns"), len(header), MOST_COLUMNS)
    limits.check(_("Cells"), len(header) * len(records), MOST_CELLS)
    rows = ([fields.get(key, "") for key in header] for fields in map(_inherited, records))
    return Sheet(name, [header, *rows])


def _inherited(element: _Element) -> dict[str, str]:
    return (_inherited(element.parent) if element.parent else {}) | element.fields


def _elements(text: str) -> list[_Element]:
    """Those with fields. An attribute, or a child that holds only text, is a field."""
    limits.check(_("Cells"), sum(map(text.count, ("</", "/>", "="))), MOST_CELLS)
    found: list[_Element] = []
    stack: list[_Element] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        limits.check(_("Levels of XML"), len(stack) + 1, MOST_DEPTH)
        own = {key: _cell(value) for key, value in attributes.items() if not _is_markup(key)}
        if stack:
            stack[-1].has_children = True
        stack.append(_Element(tag.rpartition(":")[2], stack[-1] if stack else None, own))

    def end(_tag: str) -> None:
        element = stack.pop()
        content = _cell("".join(element.text))
        if element.has_children or (element.fields and not content):
            found.append(element)
            limits.check(_("Rows"), len(found), MOST_ROWS)
        elif stack:
            stack[-1].fields[element.tag] = content

    def refuse(*_declaration: object) -> None:
        raise InputError(_("This XML declares a document type or entities. Save it without them."))

    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse  # Entities can be declared nowhere else.
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda piece: stack[-1].text.append(piece)
    try:
        parser.Parse(text.lstrip().encode(errors="replace"), True)
    except expat.ExpatError as error:
        message = _("This XML is broken at line {line}. Export it again.")
        raise InputError(message.format(line=error.lineno)) from None
    return found


def _is_markup(attribute: str) -> bool:
    return ":" in attribute or attribute == "xmlns"


def _cell(text: str) -> str:
    """XML's numbers have a decimal point in every country."""
    cell = " ".join(text.split())
    return Stored(cell) if re.fullmatch(r"-?\d+\.\d+", cell) and number(cell) is not None else cell

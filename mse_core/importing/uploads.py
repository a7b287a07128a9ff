"""The one way in for a user's files, in any of the formats that can be read."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import PurePosixPath

import pandas as pd

from mse_core import limits
from mse_core.doubts import Doubt, gravest_first
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.importing.aged.assembling import Aged
from mse_core.importing.aged.finding import aged_in, own_tables
from mse_core.importing.formats import (
    asap,
    aspic,
    at_age,
    by_source,
    cmsy,
    jabba,
    lengths,
    lowestoft,
    lowestoft_surveys,
    msetool,
    spict,
    taf,
)
from mse_core.importing.formats.assessments import points
from mse_core.importing.formats.assessments.finding import Place
from mse_core.importing.formats.assessments.gathering import Gathering
from mse_core.importing.formats.assessments.registry import reader_of
from mse_core.importing.formats.assessments.series import series_of
from mse_core.importing.formats.contents import ColumnRole, Contents, Hints
from mse_core.importing.formats.exports import ram_legacy, references, sag, stock_smart
from mse_core.importing.formats.guessing import has_years
from mse_core.importing.formats.tabular import read_yearly
from mse_core.importing.joining import join
from mse_core.importing.keeping import gathered
from mse_core.models.assessment.accepted import Accepted
from mse_core.stocks.records import Records
from mse_core.stocks.roles import file_role
from mse_core.stocks.sanity import series_doubts
from mse_core.stocks.series import Series
from mse_core.tables import archives, records
from mse_core.tables.compressed import decompressed
from mse_core.tables.grid import find_table
from mse_core.tables.report import MOST_PROBLEMS, Question, Report, quoted, shown
from mse_core.tables.text import Sheet, decode, split

File = tuple[str, bytes]
Tables = dict[str, bytes | list[Sheet]]

_DOCUMENTS = {".md", ".pdf", ".doc", ".docx", ".png", ".jpg", ".r", ".toml", ".npz", ".json"}
_DOCUMENTS |= {".ini", ".lnk", ".xsl", ".xsd"}
_CLUTTER = ("._", "~$", ".~lock", ".ds_store", "thumbs.db")  # What programs leave in a folder.
_POINTS_BYTES = 20_000
# Tables that their headers give away: the test, and the reader.
_FORMATS = [
    (spict.is_by_fleet, spict.read_by_fleet),
    (sag.is_sag, sag.read_sag),
    (ram_legacy.is_ram, ram_legacy.read_ram),
    (stock_smart.is_long, stock_smart.read_long),
]


@dataclass(frozen=True)
class Reading:
    """What was read. It can be used once it has no problems and no open questions."""

    series: Series | None
    at_age: dict[str, pd.DataFrame]  # Years down, ages across: numbers, f, m, stock_weight, ...
    by_age: dict[str, pd.Series]  # Those that are the same in every year.
    surveys: dict[str, pd.DataFrame]  # Numbers at age behind some of the indices.
    hints: Hints
    columns: list[ColumnRole]
    notes: list[str]
    questions: list[Question]
    problems: list[str]
    unused_answers: list[str]
    records: Records = field(default_factory=Records)
    doubts: list[Doubt] = field(default_factory=list)  # About the columns, not their values.
    accepted: dict[str, Accepted] = field(default_factory=dict)  # Whole assessments, by name.
    aged: Aged = field(default_factory=Aged)  # For a fit by age.
    index_notes: list[str] = field(default_factory=list)  # Those of `notes` that it overrules.

    @property
    def open_questions(self) -> list[Question]:
        return [question for question in self.questions if question.answer is None]

    @property
    def ready(self) -> bool:
        return not self.problems and not self.open_questions

    @property
    def warnings(self) -> list[Doubt]:
        doubts = [*self.doubts, *(series_doubts(self.series) if self.series else ())]
        for doubt in dict.fromkeys(d for one in self.accepted.values() for d in one.doubts):
            names = [name for name, one in self.accepted.items() if doubt in one.doubts]
            doubts.append(doubt.changed(oms=names * (len(names) < len(self.accepted))))
        return gravest_first(doubts)

    def checked(self) -> Series:
        """The series, or one InputError that lists all that stands in the way."""
        if self.series is None or not self.ready:
            raise InputError("\n".join(self.problems + [q.text for q in self.open_questions]))
        return self.series


def read_files(files: Iterable[File], answers: Mapping[str, str] | None = None) -> Reading:
    """Read (name, content) pairs as one stock. Bad content is reported in the result, never raised.

    `answers` maps the key of a Question or of a ColumnRole to a choice.
    """
    contents, report, series = Contents(), Report(answers or {}), None
    gathering, accepted, own, aged = Gathering(report), {}, {}, Aged()
    with _reporting("", report):
        tables = _unpacked(list(files), gathering, report)
        if gathering.has_assessment():
            _read_beside(tables, gathering, report)
            if accepted := gathering.assessments(contents):
                series = series_of([*accepted.values()], contents.doubts)
        elif tables or not report.problems:
            gathering.read_inputs(contents)
            own = own_tables(tables)
            _read_all({n: x for n, x in tables.items() if n not in own}, contents, report)
            if len(report.problems) <= MOST_PROBLEMS and (tables or contents.tracks):
                series = join(contents, report)
    if series is None and not report.problems and not report.unanswered:
        report.problems.append(_("No catches were found."))
    kept = gathered(contents, series.indices, report) if series else Records()
    if series and not report.problems and not report.unanswered:
        with _reporting("", report):
            aged = aged_in(contents, own, series, kept.timing, report, bool(accepted))
    return Reading(
        series=series,
        at_age=contents.at_age,
        by_age=contents.by_age,
        surveys=contents.surveys,
        hints=contents.hints,
        columns=contents.columns,
        notes=report.notes,
        questions=list(report.questions.values()),
        problems=list(dict.fromkeys(report.problems)),
        unused_answers=sorted(report.answers.keys() - report.used_answers),
        records=kept,
        doubts=contents.doubts,
        accepted=accepted,
        aged=aged,
        index_notes=contents.index_notes,
    )


def most_bytes(starts: Iterable[bytes]) -> int:
    """The limit on files that start like this, in all."""
    return limits.ASSESSMENT_BYTES if any(map(reader_of, starts)) else limits.UPLOAD_BYTES


def companions(content: bytes) -> list[str]:
    """The names of the files that a Lowestoft index file lists; none for any other file."""
    with suppress(InputError):
        return lowestoft.listed_files(decode("", content[:20_000], Report()))
    return []


@contextmanager
def _reporting(name: str, report: Report) -> Iterator[None]:
    """A file that cannot be read does not stop the others."""
    try:
        yield
    except InputError as error:
        report.problems.append(f"{name}: {error}" if name else str(error))


def _unpacked(files: list[File], gathering: Gathering, report: Report) -> Tables:
    """Text files as bytes and workbooks as sheets, also from inside archives.

    `gathering` takes the files that assessments wrote.
    """
    limits.check(_("Files"), len(files), archives.MOST_FILES)
    sent = [content for _name, content in files]
    limits.check(_("Bytes"), sum(map(len, sent)), most_bytes(sent))
    room, uploaded = limits.UNPACKED_BYTES, len(files)
    contents: Tables = {}
    for at, (given, content) in enumerate(files):  # Archives add their files to the end.
        path = PurePosixPath(given.replace("\\", "/"))
        name = shown(path.name, 120) or _("pasted text")
        if name in contents or name in gathering.paths:
            name = f"{path.stem[:100]} {at + 1}{path.suffix[:9]}"
        with _reporting(name, report):
            if path.suffix.lower() in _DOCUMENTS or name.lower().startswith(_CLUTTER):
                report.note(name, _("This is not a data file, and was not read."))
            elif gathering.takes(name, path, content):
                pass
            elif content.startswith(archives.XLS_START):
                contents[name] = archives.xls_sheets(name, content)
            elif archives.is_zip(content):
                members = archives.unpack(content, room)
                room -= sum(map(len, members.values()))
                if archives.is_workbook(members):
                    contents[name] = archives.xlsx_sheets(name, members, report)
                elif at >= uploaded:
                    raise InputError(_("This is an archive inside an archive. Unpack it first."))
                else:
                    files.extend(taf.without_copies(members).items())
            else:
                contents[name] = unpacked = decompressed(content, min(room, limits.UPLOAD_BYTES))
                room -= len(unpacked) * (unpacked is not content)
    return contents


def _read_beside(tables: Tables, gathering: Gathering, report: Report) -> None:
    """An assessment holds its own data, so all that a table can add is reference points."""
    unread = []
    for name, content in tables.items():
        held = Contents()
        with suppress(InputError):
            if isinstance(content, bytes):
                content = [split(name, decode(name, content[:_POINTS_BYTES], Report()))]
            for sheet in filter(references.is_table, content):
                references.read_table(sheet, held, report)
        if found := points.known(held.reference_points):
            gathering.found.points[Place(name)] = found
        else:
            unread.append(name)
    if unread:
        text = _("The assessment holds its own data, so these were not read: {names}.")
        report.note("", text, names=quoted(unread))


def _read_all(files: Tables, contents: Contents, report: Report) -> None:
    contents.files = tuple(files)
    later: list[tuple[str, Callable[[], None]]] = []  # These need the stock or its indices.
    for name in sorted(files, key=lambda name: not taf.is_survey_times(PurePosixPath(name).stem)):
        content, sheets = files[name], list[Sheet]()
        with _reporting(name, report):
            if isinstance(content, bytes):
                sheets = _read_text(name, decode(name, content, report), files, contents, report)
            else:
                sheets = _chosen_sheets(name, content, report)
        for sheet in sheets:
            read = partial(_read_sheet, optional=len(sheets) > 1)
            with _reporting(sheet.name, report):
                if cmsy.id_header(sheet):
                    later.append((sheet.name, partial(cmsy.read_ids, sheet, contents, report)))
                elif references.is_table(sheet):
                    later.append(
                        (sheet.name, partial(references.read_table, sheet, contents, report))
                    )
                elif file_role(sheet.stem) in ("se", "cv"):
                    later.append((sheet.name, partial(read, sheet, contents, report)))
                else:
                    read(sheet, contents, report)
        if len(report.problems) > MOST_PROBLEMS:
            return
    lowestoft.add_discards(contents)
    for name, finish in later:
        with _reporting(name, report):
            finish()


def _read_text(
    name: str, text: str, others: Iterable[str], contents: Contents, report: Report
) -> list[Sheet]:
    """Read a format that goes line by line. Any other comes back as a sheet."""
    if not text.strip():
        raise InputError(_("The file is empty."))
    if records.is_xml(text):
        return [records.xml_sheet(name, text)]
    if asap.is_asap(text):
        asap.read_asap(name, text, contents)
    elif aspic.is_aspic(text):
        aspic.read_aspic(name, text, contents, report)
    elif lowestoft.is_data(text):
        lowestoft.read_data(name, text, contents, report)
    elif lowestoft_surveys.is_tuning(text):
        lowestoft_surveys.read_tuning(name, text, contents, report)
    elif listed := lowestoft.listed_files(text):
        contents.hints.name = lowestoft.title(text).removesuffix(": index")
        present = {other.lower() for other in others}
        if absent := [file for file in listed if file.lower() not in present]:
            note = _("It lists files that were not given: {names}.")
            report.note(name, note, names=shown(", ".join(absent), 400))
    else:
        return [split(name, text)]
    return []


def _chosen_sheets(name: str, sheets: list[Sheet], report: Report) -> list[Sheet]:
    sheets = [sheet for sheet in sheets if any(sheet.filled())]
    if not sheets:
        raise InputError(_("The file is empty."))
    choices = {"all": _("All, joined by year")} | {sheet.title: sheet.title for sheet in sheets}
    if len(sheets) == 1:
        report.given(choices, f"sheet:{name}", "sheet")
        return sheets
    text = _("{file} has several sheets. Which should be read?").format(file=name)
    answer = report.ask(f"sheet:{name}", text, choices, "all") or "all"
    report.note(name, _("Sheets read: {which}."), which=shown(choices[answer]))
    hidden = [sheet.title for sheet in sheets if sheet.is_hidden and answer == "all"]
    if hidden:
        report.note(name, _("Hidden sheets were not read: {names}."), names=quoted(hidden))
    return [s for s in sheets if answer in ("all", s.title) and s.title not in hidden]


def _read_sheet(sheet: Sheet, contents: Contents, report: Report, optional: bool) -> None:
    if msetool.is_msetool(sheet):
        return msetool.read_msetool(sheet, contents, report)
    if stock_smart.is_workbook(sheet):
        return stock_smart.read_workbook(sheet, contents, report)
    if taf.is_survey_times(sheet.stem):
        return taf.read_survey_times(sheet, contents)
    columns = find_table(sheet, report)
    for is_its, read in _FORMATS:
        if is_its(columns):
            return read(sheet, columns, contents, report)
    if lengths.is_by_length(sheet, columns):
        return lengths.read_by_length(sheet, columns, contents, report)
    if by_source.is_by_source(columns):
        return by_source.read_by_source(sheet, columns, contents, report)
    if columns and at_age.is_by_age(columns):
        return at_age.read_by_age(sheet, columns, contents, report)
    if optional and not any(has_years(column) for column in columns):
        return report.note(sheet.name, _("This sheet has no table of years, and was not read."))
    if not columns:
        raise InputError(_("There is no table here. It needs a row of headers, then numbers."))
    known = cmsy.known_roles(columns) or jabba.known_roles(sheet, columns, contents.files)
    return read_yearly(sheet, columns, contents, report, known)

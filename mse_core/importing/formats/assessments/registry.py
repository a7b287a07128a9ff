"""The lists of readers of assessments. A file is known by its content, never by its name."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from mse_core.errors import InputError
from mse_core.importing.formats.assessments import asap, data, sam, wham
from mse_core.importing.formats.assessments.ss3 import is_report, read_report
from mse_core.importing.formats.sampled import AgeInputs
from mse_core.models.assessment.accepted import Accepted
from mse_core.tables.compressed import decompressed
from mse_core.tables.r.objects import RObject
from mse_core.tables.r.serialised import is_serialised, read_serialised
from mse_core.tables.r.text import is_text, read_text

HEAD_BYTES = 4096


class Reader(NamedTuple):
    """Both get bytes that are already unpacked from gzip, bzip2 or xz."""

    recognises: Callable[[bytes], bool]  # Given the first HEAD_BYTES.
    # The assessment, or R objects by name. It raises InputError for what it cannot read.
    read: Callable[[bytes], Accepted | dict[str, RObject]]


READERS = (
    Reader(is_serialised, read_serialised),
    Reader(is_text, read_text),
    Reader(is_report, read_report),
)


class Program(NamedTuple):
    """One that saves each run as an R object. FLR spreads a run over several, so it is not here."""

    recognises: Callable[[RObject], bool]
    read: Callable[[RObject], Accepted]
    read_data: Callable[[RObject], AgeInputs] | None = None  # What the run was fitted to.


PROGRAMS = (
    Program(sam.is_sam, sam.read_sam, data.of_sam),
    Program(wham.is_wham, wham.read_wham),
    Program(asap.is_asap, asap.read_asap, data.of_asap),
)


def program_of(found: RObject) -> Program | None:
    return next((program for program in PROGRAMS if program.recognises(found)), None)


def reader_of(content: bytes) -> Reader | None:
    """`content` may be packed, and may be only the first megabyte of its file."""
    with suppress(InputError):
        head = decompressed(content, HEAD_BYTES, is_head=True)
        return next((reader for reader in READERS if reader.recognises(head)), None)
    return None

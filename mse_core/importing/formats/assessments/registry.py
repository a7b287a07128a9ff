"""The one list of readers of assessments. A file is known by its content, never by its name."""

from collections.abc import Callable
from typing import Any, NamedTuple

from mse_core.importing.formats.assessments.ss3 import is_report, read_report
from mse_core.models.assessment.accepted import Accepted

HEAD_BYTES = 4096


class Reader(NamedTuple):
    """Both get bytes that are already unpacked from gzip, bzip2 or xz."""

    recognises: Callable[[bytes], bool]  # Given the first HEAD_BYTES.
    # The assessment, or R objects by name. It raises InputError for what it cannot read.
    read: Callable[[bytes], Accepted | dict[str, Any]]


READERS: tuple[Reader, ...] = (Reader(is_report, read_report),)

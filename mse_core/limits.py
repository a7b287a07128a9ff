"""Sizes past which input is refused at once."""

from mse_core.errors import InputError
from mse_core.i18n import _

REPLICATES = 1_000_000
PROJECTION_YEARS = 200
DATA_YEARS = 500
INDICES = 100
AGES = 100
UPLOAD_BYTES = 20_000_000
UNPACKED_BYTES = 100_000_000
ASSESSMENT_BYTES = 500_000_000  # The files that assessments wrote, once unpacked, in all.
READING_SECONDS = 120  # Of processor time, for those files.


def check(what: str, count: int, limit: int) -> None:
    if count > limit:
        message = _("{what}: {count:,} is more than the limit of {limit:,}.")
        raise InputError(message.format(what=what, count=count, limit=limit))

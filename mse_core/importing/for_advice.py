"""A new assessment, read for advice without making a stock of it."""

import os
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from mse_core.errors import InputError
from mse_core.fitting.catch_at_age.data import AgeData
from mse_core.i18n import _
from mse_core.importing.age_draft import age_data_in
from mse_core.importing.choices import suggest
from mse_core.importing.draft import draft_stock
from mse_core.importing.folder import write_folder
from mse_core.importing.paths import read_paths
from mse_core.importing.uploads import read_files
from mse_core.models.assessment.accepted import Accepted
from mse_core.models.assessment.sources import accepted_of


def read_assessment(*paths: str | os.PathLike[str]) -> Accepted:
    """The assessment in these files, for the `assessed` of `advise`.

    They are any that `mse import` makes an assessment of: what SAM, Stock Synthesis, FLR, ASAP or
    WHAM wrote, or tables by age with their catches.
    """
    return assessment_in(read_paths([*map(Path, paths)]))


def read_age_data(*paths: str | os.PathLike[str]) -> AgeData:
    """The catches and surveys by age in these files, for a rule to fit: `assessed` in `advise`.

    They are any that `mse import --route catch_at_age` reads without a question.
    """
    return age_data_in(read_paths([*map(Path, paths)]))


def basis_in(files: Iterable[tuple[str, bytes]], is_for_fit: bool) -> Accepted | AgeData:
    """For a rule that fits by age, the data to fit; or else an assessment, to replace that fit."""
    if not is_for_fit:
        return assessment_in(files)
    try:
        return age_data_in(files := [*files])
    except InputError:
        with suppress(InputError):
            return assessment_in(files)
        raise


def assessment_in(files: Iterable[tuple[str, bytes]]) -> Accepted:
    reading = read_files(files)
    way_out = _("Import it as a stock, which asks what is needed, and name that stock here.")
    if reading.open_questions or len(reading.accepted) > 1:
        words = _("This file can be read in more than one way.")
        raise InputError(f"{words} {way_out}", "assessed")
    if reading.accepted and not reading.problems:
        return next(iter(reading.accepted.values()))
    reading.checked()
    if not {"numbers", "f"} <= reading.at_age.keys():
        raise InputError(_("There is no assessment here, with numbers and F at age."), "assessed")
    with tempfile.TemporaryDirectory() as folder:
        draft = draft_stock(reading, suggest(reading, "assessed"))
        return accepted_of(write_folder(Path(folder) / "assessed", draft.files))

"""The data of a fit by age, in whichever form they came."""

import tempfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from mse_core.errors import InputError
from mse_core.fitting.catch_at_age.data import AgeData
from mse_core.fitting.catch_at_age.folder import FLEET, SOURCE_TABLES, age_data
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings
from mse_core.fitting.catch_at_age.support import check_support
from mse_core.i18n import _
from mse_core.importing.aged.assembling import Aged, assembled
from mse_core.importing.aged.plain import plain_inputs
from mse_core.importing.formats.contents import Contents
from mse_core.stocks.by_age import BIOLOGY, YEARLY
from mse_core.stocks.records import TIMING
from mse_core.stocks.series import Series, series_csv
from mse_core.stocks.stock import MANIFEST, SERIES, read_stock
from mse_core.tables.report import Report

_SHARED = {f"{name}.csv" for name in (BIOLOGY, TIMING, *YEARLY.values())}
_MANIFEST = b'format = 2\nname = "-"\nunit = "-"\n[oms.base]\nkind = "catch_at_age"\n'


def aged_in(
    contents: Contents,
    own: dict[str, bytes],
    series: Series,
    timing: dict[str, float],
    report: Report,
    is_assessed: bool,
) -> Aged:
    """Raises InputError for one of the `own_tables` that cannot be read."""
    if own:
        return _from_own_tables(own, series)
    if contents.age_problem:
        return Aged(problem=contents.age_problem)
    if is_assessed and not contents.age_inputs:
        text = _(
            "Only one FLStock, or one run of SAM or ASAP, can be fitted again. Give the inputs."
        )
        return Aged(problem=text)
    if not (inputs := contents.age_inputs or plain_inputs(contents, series, timing, report)):
        return Aged(problem=_("These files have no catches by age."))
    aged = assembled(inputs, report.answers)
    report.used_answers |= aged.report.used_answers
    report.problems += aged.report.problems
    # Release 0.1.0 read the other forms as catches and indices, and they keep that route.
    is_new = bool(contents.age_inputs or contents.fleets)
    is_simpler = report.answers.get("inputs") == "use"
    return replace(aged, is_preferred=is_new and not (is_assessed or is_simpler))


def own_tables(files: Mapping[str, object]) -> dict[str, bytes]:
    """Those in the layout of a stock folder, but for the series. None without a fleet's."""
    texts = {name: content for name, content in files.items() if isinstance(content, bytes)}
    if not any(name.endswith(FLEET) for name in texts):
        return {}
    return {n: text for n, text in texts.items() if n in _SHARED or n.endswith(SOURCE_TABLES)}


def _from_own_tables(tables: dict[str, bytes], series: Series) -> Aged:
    data = _read(tables | {SERIES: series_csv(series), MANIFEST: _MANIFEST})
    try:
        check_support(data, CatchAtAgeSettings())
    except InputError as error:
        return Aged(problem=str(error))
    return Aged(data, is_preferred=True)


def _read(files: dict[str, bytes]) -> AgeData:
    with tempfile.TemporaryDirectory() as scratch:
        for name, content in files.items():
            try:
                (Path(scratch) / name).write_bytes(content)
            except OSError as error:
                raise InputError(f"{name}: {error.strerror}.") from None
        return age_data(read_stock(Path(scratch)))

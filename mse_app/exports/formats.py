"""The kinds of file, and the one way to make any of them."""

from mse_app.exports.record import WorkshopRecord
from mse_app.scenario import Scenario
from mse_core.errors import look_up
from mse_core.i18n import N_, _
from mse_core.progress import Progress, silent

FORMATS = {
    "html": N_("Report"),
    "xlsx": N_("Excel workbook"),
    "csv": N_("Table (CSV)"),
    "slick": N_("Slick file"),
    "toml": N_("Scenario file"),
}


def export(
    scenario: Scenario,
    suffix: str,
    record: WorkshopRecord | None = None,
    progress: Progress = silent,
) -> bytes:
    """The content of a file in one of FORMATS. The report and the workbook include `record`."""
    look_up(_("kind of file"), suffix, FORMATS)
    raise NotImplementedError


def file_name(scenario: Scenario, suffix: str) -> str:
    return f"{scenario.stock.id}-mse.{suffix}"

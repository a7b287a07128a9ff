"""The kinds of file, and the one way to make any of them."""

from collections.abc import Sequence

from mse_app.exports import frames
from mse_app.exports.brief import Brief
from mse_app.exports.record import WorkshopRecord
from mse_app.exports.report import report
from mse_app.exports.workbook import workbook
from mse_app.results.findings import Findings
from mse_app.scenario.file import ScenarioFile
from mse_app.scenario.scenario import Scenario
from mse_core.decisions.scoring.measures import Measure
from mse_core.errors import look_up
from mse_core.i18n import ENGLISH, N_, _, language, speaking
from mse_core.progress import Progress, silent

FORMATS = {
    "html": N_("Report"),
    "xlsx": N_("Excel workbook"),
    "csv": N_("Table (CSV)"),
    "slick": N_("Slick file"),
    "toml": N_("Scenario file"),
}
_FOR_PEOPLE = ("html", "xlsx")  # Programs read the others, so they are the same in every language.


def export(
    scenario: Scenario,
    suffix: str,
    record: WorkshopRecord | None = None,
    progress: Progress = silent,
    metrics: Sequence[Measure] = (),
    brief: Brief | None = None,
) -> bytes:
    """The content of a file in one of FORMATS. The report and the workbook include `record`.

    `metrics` join the usual ones in the scorecard. `brief` shapes the report, and is kept in a
    scenario file.
    """
    findings, brief = Findings(scenario, metrics, progress), brief or Brief()
    writers = {
        "html": lambda: report(findings, record, brief),
        "xlsx": lambda: workbook(findings, record),
        "csv": lambda: frames.csv(findings),
        "slick": lambda: _slick(findings),
        "toml": lambda: _scenario_file(scenario, brief),
    }
    write = look_up(_("kind of file"), suffix, writers)
    with speaking(language.get() if suffix in _FOR_PEOPLE else ENGLISH):
        return write()


def _scenario_file(scenario: Scenario, brief: Brief) -> bytes:
    chosen = {"report": brief.checked(scenario).texts()}
    return ScenarioFile.of(scenario).model_copy(update=chosen).text().encode()


def _slick(findings: Findings) -> bytes:
    from mse_app.exports.slick import slick  # rdata brings xarray: slow to import, and large.

    return slick(findings)


def file_name(scenario: Scenario, suffix: str) -> str:
    return f"{scenario.stock.id}-mse.{suffix}"

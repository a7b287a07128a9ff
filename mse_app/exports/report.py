"""The report: one HTML file that needs no server and no internet."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from mse_app.access import versions
from mse_app.exports import charts, tables
from mse_app.exports.record import WorkshopRecord
from mse_app.exports.standalone import render
from mse_app.exports.tables import Table
from mse_app.results.findings import Findings
from mse_app.scenario.file import ScenarioFile, version
from mse_core.i18n import ENGLISH, _, language, ngettext

_RULES_ACROSS = 5  # What fits on a page.


def report(findings: Findings, record: WorkshopRecord | None) -> bytes:
    scenario, stock = findings.scenario, findings.scenario.stock
    plates, robustness = list(charts.plates(findings)), tables.robustness(findings)
    return render(
        "report.html",
        [figure for plate in plates for _caption, figure in plate.charts],
        words=_words(findings),
        title=record.title if record else _(stock.name),
        about=[_(stock.manifest.area), _version_words(stock.id), date.today().isoformat()],
        story=_(stock.manifest.story),
        warning=_(stock.manifest.warning),
        findings=findings,
        candidates=scenario.candidates,
        objectives=[objective.sentence(stock.unit) for objective in scenario.objectives],
        setup=[tables.rules(findings), tables.models(findings)],
        scorecard=[*_narrow(tables.scorecard(findings))],
        robustness=[*_narrow(robustness)] if robustness else [],
        plates=plates,
        record=record,
        workshop=[*tables.workshop(record)] if record else [],
        scenario_file=ScenarioFile.of(scenario).text(),
    )


def _version_words(stock_id: str) -> str:
    if newer := versions.newer(stock_id):
        words = _("Made on an earlier version of the stock. The newest is version {number}")
        return words.format(number=newer.number)
    number = next((version.number for version in versions.history(stock_id)), 1)
    return _("Version {number}").format(number=number) if number > 1 else ""


def _narrow(table: Table) -> Iterator[Table]:
    """The table in even pieces, each with the first column."""
    count = len(table.header) - 1
    step = -(-count // -(-count // _RULES_ACROSS))
    for start in range(1, count + 1, step):
        header = [table.header[0], *table.header[start : start + step]]
        rows = [[row[0], *row[start : start + step]] for row in table.rows]
        piece = replace(table, header=header, rows=rows)
        yield piece if start == 1 else replace(piece, title="", reading="")


def _words(findings: Findings) -> dict[str, str]:
    study = findings.scenario.study
    count, source = study.lead.replicates, _(study.stock.manifest.source)
    run = ngettext(
        "Made with MSE Explorer {version}, from {count:,} future a model, with seed {seed}.",
        "Made with MSE Explorer {version}, from {count:,} futures a model, with seed {seed}.",
        count,
    )
    is_translated = language.get() != ENGLISH
    return {
        "kind": _("Management strategy evaluation (MSE)"),
        "answer": _("What the simulations show"),
        "decision": _("The decision"),
        "objectives": _("Objectives"),
        "workshop": _("The workshop"),
        "caveats": _("Caveats"),
        "source": _("Source: {source}").format(source=source) if source else "",
        "repeat": _("How to repeat this"),
        "run": run.format(version=version(), count=count, seed=str(study.size.seed)),
        "how": _('Save the lines below as scenario.toml, then type "mse run scenario.toml".'),
        "no_script": _("The charts need JavaScript. Open this file in a web browser."),
        "translation": _("This translation is machine-made.") if is_translated else "",
        "met": _("Met"),
        "missed": _("Missed"),
    }

"""The report: one HTML file that needs no server and no internet."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from mse_app.access import versions
from mse_app.exports import charts, tables
from mse_app.exports.brief import Brief
from mse_app.exports.first_page import FirstPage
from mse_app.exports.plain_findings import PlainFindings, has_code
from mse_app.exports.record import WorkshopRecord
from mse_app.exports.standalone import render
from mse_app.exports.tables import Table
from mse_app.results.findings import Findings
from mse_app.results.glossary import TERMS
from mse_app.results.parameter_words import in_plain_words
from mse_app.scenario.file import ScenarioFile, version
from mse_core.i18n import ENGLISH, _, language, ngettext

_RULES_ACROSS = 5  # What fits on a page.
_SHORT_WORDS = 800  # Characters. An author's longer text follows the first page.


def report(full: Findings, record: WorkshopRecord | None, brief: Brief) -> bytes:
    """A first page about one rule; the evidence; a glossary; and an annex, with all the code."""
    scenario, stock = full.scenario, full.scenario.stock
    brief = replace(brief, rule=brief.rule or (record.mp if record else "")).checked(scenario)
    findings, subject = PlainFindings.of(full), brief.subject(scenario)
    first = FirstPage(findings, findings.contenders[0] if subject is None else subject)
    caption, picture = first.picture()
    plates = [*charts.plates(findings, brief.charts, first.mp)]
    robustness, models, code = tables.robustness(findings), tables.models(findings), _("Settings")
    workshop = [*tables.workshop(record)] if record else []
    caveats = [*map(findings.told, findings.warnings), *findings.limitations()]
    return render(
        "report.html",
        [picture, *(figure for _title, plate in plates for _caption, figure in plate.charts)],
        words=_words(findings),
        title=brief.title or (record.title if record else _(stock.name)),
        about=[_(stock.manifest.area), _version_words(stock.id), date.today().isoformat()],
        story=_(stock.manifest.story),
        findings=findings,
        first=first,
        caption=caption,
        own_words=brief.words.splitlines(),
        is_brief=len(brief.words) <= _SHORT_WORDS,
        candidates=findings.scenario.candidates,
        setup=[tables.rules(full).without(code), models.without(code)],
        scorecard=[*_narrow(tables.scorecard(findings))],
        robustness=[*_narrow(robustness)] if robustness else [],
        plates=plates,
        record=record,
        workshop=[table.without(code) for table in workshop],
        caveats=[caveat for caveat in caveats if not has_code(caveat)],
        technical=[*filter(has_code, caveats)],
        glossary={_(term): _(meaning) for term, meaning in TERMS.items()},
        annex=[_settings(t) for t in (tables.rules(full), models, *workshop) if code in t.header],
        advice=[in_plain_words(stock, doubt) for doubt in findings.warnings if doubt.advice],
        scenario_file=ScenarioFile.of(scenario).text(),
    )


def _settings(table: Table) -> Table:
    """Only its names and its code."""
    column = table.header.index(_("Settings"))
    header, *rows = ([row[0], row[column]] for row in (table.header, *table.rows))
    return Table(table.title, header, rows)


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
        "rule": _("The rule"),
        "own": _("From the author"),
        "costs": _("What it gives up"),
        "doubts": _("The main doubts"),
        "onward": _("The evidence, all the caveats and a glossary follow."),
        "evidence": _("The evidence"),
        "glossary": _("Glossary"),
        "annex": _("Annex: the settings"),
        "technical": _("Technical caveats"),
        "advice": _("What to do about the warnings"),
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

"""The tables that people read, the same in the report and in the workbook."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from mse_app.exports.record import WorkshopRecord
from mse_app.results.findings import Findings, title
from mse_app.results.trials import NoVerdict, Trial
from mse_app.scenario.candidates import Candidate
from mse_core import numbers, specs
from mse_core.decisions.scoring.comparison import Criterion, is_close_call, measure_of, missed
from mse_core.decisions.scoring.objectives import Objective
from mse_core.i18n import _, ngettext
from mse_core.procedures.registry import presets, spec_of
from mse_core.procedures.wording import rule_sentence


@dataclass(frozen=True)
class Cell:
    text: str
    value: float = math.nan  # What a spreadsheet holds in place of the text.
    is_share: bool = False
    is_met: bool | None = None
    notes: Sequence[str] = ()


Rows = Sequence[Sequence[str | Candidate | Cell]]


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str | Candidate | Cell]
    rows: Rows
    reading: str = ""

    def without(self, heading: str) -> "Table":
        """Less the column under this heading, if it has one."""
        kept = [i for i, each in enumerate(self.header) if not i or each != heading]
        header, *rows = ([row[i] for i in kept] for row in (self.header, *self.rows))
        return replace(self, header=header, rows=rows)


def scorecard(findings: Findings) -> Table:
    """Rules run across, best first, so that the long names of the figures fit a page."""
    scenario, found = findings.scenario, findings.comparison
    order = list(dict.fromkeys([*findings.contenders, *range(len(scenario.candidates))]))
    rows: list[list[str | Cell]] = [[_("Verdict"), *(_verdict(findings, mp) for mp in order)]]
    for place, criterion in enumerate(found.criteria):
        cells = [score(findings, mp, place) for mp in order]
        rows.append([row_title(criterion, place, scenario.stock.unit), *cells])
    reading = _("Pass or fail comes first; then weigh the rest. ± is the Monte Carlo error.")
    if len(scenario.study.pooled) > 1:
        reading += " " + _("Figures pool the reference models, with the worst one beneath.")
    return Table(_("Scorecard"), ["", *(scenario.candidates[mp] for mp in order)], rows, reading)


def rules(findings: Findings) -> Table:
    offered = presets(findings.scenario.stock)

    def row(candidate: Candidate) -> list[str | Candidate]:
        name, changes = specs.split(candidate.spec)
        # A preset's description may quote the very numbers that were changed.
        own = _(offered[name].description) if name in offered and not changes else ""
        about = rule_sentence(candidate.procedure, findings.scenario.stock.unit, own)
        return [candidate, about, spec_of(candidate.procedure).replace(",", ", ")]

    header = [_("Rule"), _("What it does"), _("Settings")]
    return Table(_("The rules"), header, [*map(row, findings.scenario.candidates)])


def models(findings: Findings) -> Table:
    study = findings.scenario.study
    total = sum(study.weights.values())
    rows: Rows = [
        [findings.model_label(om), om, Cell(numbers.percent(share), share, is_share=True)]
        for om in findings.models
        for share in [study.weights.get(om, 0) / total]
    ]
    return Table(_("The models of the stock"), [_("Model"), _("Settings"), _("Weight")], rows)


def robustness(findings: Findings) -> Table | None:
    scenario, count = findings.scenario, len(findings.scenario.objectives)

    def cell(values: Trial) -> Cell:
        if isinstance(values, NoVerdict):
            return Cell(values.label)
        if all(map(math.isnan, values[:count])):
            return Cell(numbers.NO_VALUE)
        misses = ", ".join(str(place + 1) for place in missed(findings.criteria, values))
        words = _("Misses {old}").format(old=misses) if misses else _("All met")
        return Cell(words, is_met=not misses)

    if not count or max(len(scenario.stock.manifest.oms), len(findings.models)) < 2:
        return None
    rows: Rows = [[label, *map(cell, figures)] for label, figures in findings.robustness()]
    reading = _("Each row is another way that the stock or the fishery might really be.")
    reading += " " + _("The numbers are those of the objectives.")
    heading = _("Where each rule breaks (robustness)")
    return Table(heading, [_("Model"), *scenario.candidates], rows, reading)


def workshop(record: WorkshopRecord) -> Iterator[Table]:
    if record.participants:
        people: Rows = [
            [group, _number(len(names)), ", ".join(names)]
            for group, names in record.participants.items()
        ]
        yield Table(_("Who took part"), [_("Group"), _("People"), _("Names")], people)
    if record.proposals:
        header = [_("Rule"), _("Settings"), _("Proposed by"), _("Group"), _("Comment"), _("Pinned")]
        rows = [
            [p.rule, p.mp, p.author, p.group, p.comment, _("Yes") if p.is_pinned else _("No")]
            for p in record.proposals
        ]
        yield Table(_("Proposals"), header, rows)
    if record.points:
        topics = dict.fromkeys(topic for points in record.points.values() for topic in points)
        points: Rows = [
            [topic, *(_number(given.get(topic, 0)) for given in record.points.values())]
            for topic in topics
        ]
        reading = _("Each person divided 100 points. These are the averages.")
        yield Table(_("What matters to whom"), ["", *record.points], points, reading)
    if record.rankings:
        scores = [dict(ranking) for ranking in record.rankings.values()]
        ranked: Rows = [
            [rule, *(_place(rule, given) for given in scores)]
            for rule in dict.fromkeys(rule for given in scores for rule in given)
        ]
        reading = _("Each rule's place by those points, with its score beneath.")
        yield Table(_("How each group ranks the rules"), ["", *record.rankings], ranked, reading)
    if vote := record.vote:
        cast = ngettext("{count} ballot was cast.", "{count} ballots were cast.", vote.ballots)
        reading = " ".join([cast.format(count=vote.ballots), vote.explanation, vote.outcome])
        count: Rows = [[rule, _number(score)] for rule, score in vote.count]
        yield Table(_("The vote"), [_("Rule"), vote.method], count, reading.strip())
    if record.amended:
        entries = [[a.at, a.what, a.by, a.why, "\n".join(a.changes)] for a in record.amendments]
        header = [_("When"), _("What"), _("Who"), _("Why"), _("Changes")]
        yield Table(_("Since the end"), header, entries)


def _number(value: float) -> Cell:
    return Cell(numbers.exact(round(value, 1)), value)


def _place(rule: str, scores: dict[str, float]) -> Cell:
    if rule not in scores:
        return Cell(numbers.NO_VALUE)
    place = 1 + sum(score > scores[rule] for score in scores.values())
    return Cell(str(place), place, notes=[numbers.amount(scores[rule])])


def row_title(criterion: Criterion, place: int, unit: str) -> str:
    return f"{place + 1}. " * isinstance(criterion, Objective) + title(criterion, unit)


def _verdict(findings: Findings, mp: int) -> Cell:
    found, candidates, notes = findings.comparison, findings.scenario.candidates, []
    if candidates[mp].procedure.is_yardstick:
        notes.append(_("A yardstick, not a choice"))
    beaters = [candidates[other] for other in found.beaten_by(mp)]
    if marks := ", ".join(c.mark for c in beaters if not c.procedure.is_yardstick):
        notes.append(_("Beaten by {rules} (dominated)").format(rules=marks))
    judged, misses = findings.judged(mp), len(found.missed(mp))
    if not judged:
        return Cell(numbers.NO_VALUE, notes=notes)
    words = _("Meets {met} of {judged}") if misses else _("Passes")
    return Cell(words.format(met=judged - misses, judged=judged), is_met=not misses, notes=notes)


def score(findings: Findings, mp: int, place: int) -> Cell:
    found, criterion, notes = findings.comparison, findings.criteria[place], []
    measure, value = measure_of(criterion), float(found.values[mp, place])
    if (error := float(found.errors[mp, place])) > 1e-9 * abs(value):
        size = numbers.percent(error, 1) if measure.is_share else numbers.amount(error, 2)
        notes.append(f"± {size}")
    is_met, text = None, criterion.show(value)
    if isinstance(criterion, Objective):
        is_met = criterion.is_met(value)
        if is_close_call(criterion, value, error):
            notes.append(_("too close to call"))
    if findings.worst[mp] and not math.isnan((worst := findings.worst[mp][place]).value):
        shown = ("✗ " if missed([criterion], [worst.value]) else "") + criterion.show(worst.value)
        if shown != text:
            notes.append(_("worst {value}: {model}").format(value=shown, model=worst.model))
    return Cell(text, value, measure.is_share, is_met, notes)

"""The report's first page, which makes the case for one rule and stands alone."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, filterfalse, islice

from mse_app.exports import tables
from mse_app.exports.plain_findings import PlainFindings, has_code
from mse_app.exports.tables import Cell, Table
from mse_app.figures import fans
from mse_app.figures.small import rule_shape
from mse_app.figures.style import Figure
from mse_app.results import frontiers, summaries, today
from mse_app.results.findings import USUAL_METRICS, name
from mse_app.results.glossary import TERMS
from mse_app.results.trials import NoVerdict
from mse_app.scenario.candidates import Candidate
from mse_core import numbers
from mse_core.decisions.scoring.comparison import measure_of, missed
from mse_core.decisions.scoring.measures import in_words
from mse_core.doubts import Doubt, Gravity, gravest_first, qualifier
from mse_core.i18n import _, in_a_list, ngettext
from mse_core.procedures.wording import description

# What a page holds. The rest is in the evidence.
_LONGEST_RULE = 900  # Characters.
_MOST_DOUBTS = 4
_MOST_COSTS = 4
_MOST_MODELS = 3
_TERMS = (
    "Catch limit (TAC)",
    "Best lasting catch (MSY)",
    "Bmsy and Fmsy",
    "Limit (Blim)",
    "Median",
)


@dataclass(frozen=True)
class FirstPage:
    findings: PlainFindings
    mp: int

    @property
    def rule(self) -> Candidate:
        return self.findings.scenario.candidates[self.mp]

    def answer(self) -> list[str]:
        """The headline, after this rule's own verdict if the headline is about another."""
        findings, mp = self.findings, self.mp
        if mp == findings.contenders[0]:
            return [findings.headline()]
        judged, misses = findings.judged(mp), len(findings.comparison.missed(mp))
        if not judged:
            words = _("This report is about {rule}.")
        elif misses:
            words = _("This report is about {rule}, which meets {met} of the {judged} objectives.")
        else:
            words = _("This report is about {rule}, which meets every objective.")
        own = words.format(rule=name(self.rule), met=judged - misses, judged=judged)
        return [f"{qualifier(findings.warnings_of(mp))} {own}".strip(), findings.headline()]

    def in_words(self) -> str:
        said = description(self.rule.procedure, self._unit)
        ends = accumulate(map(len, said))
        kept = [s for s, end in zip(said, ends, strict=True) if end <= _LONGEST_RULE] or said[:1]
        if kept != said:
            kept.append(_("There is more to it: see “The rules”."))
        return " ".join(kept)

    def picture(self) -> tuple[str, Figure]:
        """With its caption. A rule that has no curve is shown by the catches that it gives."""
        scenario, procedure = self.findings.scenario, self.rule.procedure
        study = scenario.study
        if procedure.sketch() is None:
            past, outlook = summaries.past(study), self.findings.outlooks[self.mp]
            drawn = fans.time_series("catch", study.stock, past, self.rule, outlook)
            drawn["layout"]["font"] = drawn["layout"].get("font", {}) | {"size": 10}
            return _("The catches that it gives"), drawn
        first, level = today.first_decision(study, procedure), today.indicator(study, procedure)
        marked = None if level is None else (level, today.label(first, self._unit))
        return _("How it responds"), rule_shape(procedure, self._unit, marked)

    def first_tac(self) -> tuple[str, str]:
        """The sentence with the amount, and those that put it in its place."""
        study, procedure = self.findings.scenario.study, self.rule.procedure
        first, level = today.first_decision(study, procedure), today.indicator(study, procedure)
        told = today.told(procedure, first, level, self._unit)
        beside = [told.stands, told.overridden]
        years, catches = summaries.past(study).years[-5:], summaries.past(study).fans["catch"]
        if math.isfinite(catches[summaries.MEDIAN, -5:].mean()):  # Some stocks have no past ones.
            recent = today.standing(study).recent_catch  # As reported, where the model's differ.
            words = _("From {first} to {last}, catches averaged {catch} a year.")
            catch = f"{numbers.amount(recent)}\N{NO-BREAK SPACE}{self._unit}"
            beside.append(words.format(first=str(years[0]), last=str(years[-1]), catch=catch))
        if level is not None and today.responds_at_once(procedure):
            beside.append(_("The TAC above is the median of the simulations, not advice."))
        return told.decision.format(tac=told.tac), " ".join(filter(None, beside))

    def terms(self) -> dict[str, str]:
        """The few without which this page cannot be read."""
        return {_(term): _(TERMS[term]) for term in _TERMS}

    def achievements(self) -> Table:
        found, rivals = self.findings.comparison, self._rivals
        rows: list[list[str | Cell]] = []
        for place, criterion in enumerate(found.criteria):
            measure = measure_of(criterion)
            if place >= len(self.findings.scenario.objectives) and measure not in USUAL_METRICS:
                continue
            known = sorted(v for v in found.values[rivals, place].tolist() if not math.isnan(v))
            ends = dict.fromkeys(map(measure.show, known[:1] + known[-1:]))
            others = [Cell(" – ".join(ends) or numbers.NO_VALUE)] if rivals else []
            own = replace(tables.score(self.findings, self.mp, place), notes=())
            rows.append([tables.row_title(criterion, place, self._unit), own, *others])
        header = ["", _("This rule"), *([_("The other rules")] if rivals else [])]
        return Table(_("What it achieves"), header, rows)

    def costs(self) -> list[str]:
        """Where another rule does better: on what this one misses, then on the main figures."""
        findings, found = self.findings, self.findings.comparison
        if not self._rivals:
            return [_("No other rule was compared with it.")]
        risk, catch = frontiers.usual_axes(findings.scenario)
        measures = [*map(measure_of, found.criteria)]
        main = [findings.place_of(m) for m in (catch, risk, *USUAL_METRICS) if m in measures]
        said = [*filter(None, map(self._cost, dict.fromkeys([*found.missed(self.mp), *main])))]
        return said[:_MOST_COSTS] or [_("No other rule does clearly better on the main figures.")]

    def doubts(self) -> list[str]:
        """Every kind of grave one, then as many others as fit."""
        findings, stock = self.findings, self.findings.scenario.stock
        warnings = [d.changed(mps=()) for d in gravest_first(findings.warnings_of(self.mp))]
        serious = self._by_kind([doubt for doubt in warnings if doubt.is_grave])
        grave = [_("Serious warning: {warning}").format(warning=said) for said in serious]
        others = [
            *[_("A yardstick, not a choice") + "."] * self.rule.procedure.is_yardstick,
            *self._breaks(),
            *self._by_kind([doubt for doubt in warnings if doubt.gravity is Gravity.MODERATE]),
            *(tie for tie in findings.ties() if name(self.rule) in tie),
            *islice(filterfalse(has_code, findings.limitations()), 2),
        ]
        standing = filter(None, [_(stock.manifest.warning)])
        return [*grave, *standing, *others[: max(_MOST_DOUBTS - len(grave), 1)]]

    @property
    def _unit(self) -> str:
        return self.findings.scenario.stock.unit

    @property
    def _rivals(self) -> list[int]:
        return [mp for mp in self.findings.contenders if mp != self.mp]

    def _by_kind(self, doubts: list[Doubt]) -> list[str]:
        """The first of each kind, since several models may each give much the same warning."""
        said = []
        for code in dict.fromkeys(doubt.code for doubt in doubts):
            first, *alike = (doubt for doubt in doubts if doubt.code == code)
            more = ngettext("{count} more is like it.", "{count} more are like it.", len(alike))
            gist = self.findings.told(self.findings.gist(first))
            said.append(gist + f" {more.format(count=len(alike))}" * bool(alike))
        return said

    def _cost(self, place: int) -> str:
        """Against the best of the rules that miss no more objectives, if one is better at all."""
        found, mp = self.findings.comparison, self.mp
        measure, merits = measure_of(found.criteria[place]), found.merits[:, place]
        shown = [in_words(measure, value, self._unit) for value in found.values[:, place].tolist()]
        better = [
            rival
            for rival in self._rivals
            if merits[rival] > merits[mp]
            and not found.is_alike[mp, rival, place]
            and shown[rival] != shown[mp]
        ]
        if not better or math.isnan(found.values[mp, place]):
            return ""
        own = len(found.missed(mp))
        rival = max(better, key=lambda other: (len(found.missed(other)) <= own, merits[other]))
        words = _("{figure}: {own}, against {other} under {rule}.")
        if count := len(found.missed(rival)):
            words += " " + ngettext(
                "That rule misses {count} objective.", "That rule misses {count} objectives.", count
            )
        rule, figure = name(self.findings.scenario.candidates[rival]), measure.label(self._unit)
        return words.format(
            figure=figure, own=shown[mp], other=shown[rival], rule=rule, count=count
        )

    def _breaks(self) -> Iterator[str]:
        """The rows of the robustness grid in which it misses what it otherwise meets."""
        findings = self.findings
        if not findings.scenario.objectives:
            return
        known = set(findings.comparison.missed(self.mp))
        tried = [
            (label, set(missed(findings.criteria, trial)))
            for label, trials in findings.robustness()
            if not isinstance(trial := trials[self.mp], NoVerdict)
        ]
        if failing := [
            _("“{name}”").format(name=label) for label, misses in tried if misses - known
        ]:
            words = _(
                "Under {count} of the {tried} models of the stock that were tried, it misses an "
                "objective that it otherwise meets: {models}"
            )
            end = "…" if len(failing) > _MOST_MODELS else "."
            models = in_a_list(failing[:_MOST_MODELS]) + end
            yield words.format(count=len(failing), tried=len(tried), models=models)

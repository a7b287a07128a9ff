"""What a scenario shows, as the figures and sentences that pages and files are made from."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from mse_app.results import comparisons, summaries
from mse_app.results.parameter_words import in_plain_words
from mse_app.results.trials import Trial, trial
from mse_app.scenario.candidates import Candidate
from mse_app.scenario.scenario import Scenario
from mse_core import specs
from mse_core.decisions.scoring.comparison import (
    Comparison,
    Criterion,
    is_close_call,
    measure_of,
    missed,
)
from mse_core.decisions.scoring.measures import Measure, in_words, parse_measure
from mse_core.decisions.scoring.objectives import Objective, examples_note
from mse_core.decisions.study import Study
from mse_core.doubts import (
    Doubt,
    gravest_first,
    qualifier,
)
from mse_core.i18n import _
from mse_core.progress import Progress, silent

CATCH = parse_measure("mean_catch.median")
_OTHERS = ("final_b_bmsy.median", "risk1.mean", "aav_ongoing.median")
USUAL_METRICS = (CATCH, *map(parse_measure, _OTHERS))


def title(criterion: Criterion, unit: str) -> str:
    """With its unit, or for an objective its threshold."""
    if isinstance(criterion, Objective):
        return criterion.sentence(unit)
    label = criterion.label(unit)
    return label if criterion.is_share else f"{label}, {criterion.unit_label(unit)}"


def name(candidate: Candidate) -> str:
    return f"{candidate.label} ({candidate.mark})"


@dataclass(frozen=True, eq=False)
class Findings:
    scenario: Scenario
    metrics: Sequence[Measure] = ()  # Beside the usual ones.
    progress: Progress = silent

    @cached_property
    def criteria(self) -> list[Criterion]:
        """The objectives, then each metric that no objective already shows."""
        objectives = self.scenario.objectives
        judged = [o.measure for o in objectives if o.measure != CATCH or o.is_floor]
        others = dict.fromkeys([*USUAL_METRICS, *self.metrics])
        return [*objectives, *(measure for measure in others if measure not in judged)]

    @cached_property
    def comparison(self) -> Comparison:
        scenario = self.scenario
        return comparisons.compare(
            scenario.study, scenario.candidates, self.criteria, self.progress
        )

    @cached_property
    def worst(self) -> list[list[comparisons.Worst]]:
        study, candidates = self.scenario.study, self.scenario.candidates
        return [
            comparisons.worst(study, c.procedure, self.criteria, self.progress) for c in candidates
        ]

    @cached_property
    def outlooks(self) -> list[summaries.Outlook]:
        study, candidates = self.scenario.study, self.scenario.candidates
        return [summaries.outlook(study, c.procedure, self.progress) for c in candidates]

    @property
    def ranked(self) -> list[int]:
        """Best first, and yardsticks last."""
        candidates, ranked = self.scenario.candidates, self.comparison.ranked(self._catch)
        return sorted(ranked, key=lambda mp: candidates[mp].procedure.is_yardstick)

    @cached_property
    def contenders(self) -> list[int]:
        """Best first. A yardstick, which nobody could apply, cannot be the answer."""
        ranked, candidates = self.ranked, self.scenario.candidates
        return [mp for mp in ranked if not candidates[mp].procedure.is_yardstick] or ranked

    @cached_property
    def models(self) -> dict[str, Study]:
        """Each of the scenario's OMs alone."""
        study = self.scenario.study
        return {om: Study.of(study.stock, [om], study.size) for om in study.ensembles}

    def place_of(self, measure: Measure) -> int:
        """Among the criteria. A cap on catch is passed over, since it takes less for better."""
        return next(
            place
            for place, criterion in enumerate(self.criteria)
            if measure_of(criterion) == measure
            and (measure != CATCH or not isinstance(criterion, Objective) or criterion.is_floor)
        )

    def model_label(self, om: str) -> str:
        return self.scenario.study.distinct_label(om)

    def robustness(self) -> Iterator[tuple[str, list[Trial]]]:
        """Every OM of the stock, with how each rule fares under it."""
        own = [specs.split(om)[0] for om in self.models]
        for om in [*self.models, *(om for om in self.scenario.stock.manifest.oms if om not in own)]:
            yield self.model_label(om), [self._under(om, c) for c in self.scenario.candidates]

    def judged(self, mp: int) -> int:
        count = len(self.scenario.objectives)
        return sum(not math.isnan(value) for value in self.comparison.values[mp, :count])

    def headline(self) -> str:
        words, figures = self.answer()
        return (
            f"{qualifier(self.warnings_of(self.contenders[0]))} {words.format(**figures)}".strip()
        )

    def warnings_of(self, mp: int) -> list[Doubt]:
        """All that bear on one rule's figures."""
        study, candidate = self.scenario.study, self.scenario.candidates[mp]
        own = summaries.warnings(study, candidate.procedure, self.progress)
        return [*study.warnings, *(doubt.changed(mps=[name(candidate)]) for doubt in own)]

    @cached_property
    def warnings(self) -> list[Doubt]:
        rules = range(len(self.scenario.candidates))
        return gravest_first(doubt for mp in rules for doubt in self.warnings_of(mp))

    def grave_warnings(self) -> list[str]:
        """Those to which the headline may point, in plain words."""
        return [in_plain_words(self.scenario.stock, d) for d in self.warnings if d.is_grave]

    def answer(self) -> tuple[str, dict[str, str]]:
        """The headline's sentence, and the figures that fill it."""
        found, best = self.comparison, self.contenders[0]
        passing, judged = sum(not found.missed(mp) for mp in self.contenders), self.judged(best)
        if not judged:
            words = _("With no objective to judge by, {rule} gives the most catch: {catch} a year.")
        elif not passing:
            words = _(
                "No rule meets every objective: {rule} comes nearest, meeting {met} of {judged}."
            )
        elif len(self.contenders) == 1:
            words = _("{rule} meets every objective, with a catch of {catch} a year.")
        elif passing == 1:
            words = _("Only {rule} meets every objective, with a catch of {catch} a year.")
        else:
            words = _(
                "Of the {passing} rules that meet every objective, {rule} gives the most catch: "
                "{catch} a year."
            )
        if self._is_close_call():
            words += " " + _("It is a close call.")
        if failing := {om for oms in self.failing_models(best).values() for om in oms}:
            words += " " + _("It fails under {failing} of the {models} reference models.")
        catch = in_words(CATCH, found.values[best, self._catch], self.scenario.stock.unit)
        return words, {
            "rule": name(self.scenario.candidates[best]),
            "catch": catch.replace(" ", "\N{NO-BREAK SPACE}"),
            "met": str(judged - len(found.missed(best))),
            "judged": str(judged),
            "passing": str(passing),
            "failing": str(len(failing)),
            "models": str(len(self.scenario.study.pooled)),
        }

    def doubts(self) -> list[str]:
        """What could overturn the headline."""
        return [*self.ties(), *self.misses_in_one_model()]

    def ties(self) -> Iterator[str]:
        found, (best, *others) = self.comparison, self.contenders
        names, twins = [*map(name, self.scenario.candidates)], found.twins()
        for pair in twins:
            words = _("This run cannot tell {0} from {1} on anything in the scorecard.")
            yield words.format(*(names[mp] for mp in pair))
        for rival in others:
            misses, is_alike = found.missed(rival), found.is_alike[best, rival]
            if tuple(sorted((best, rival))) in twins:
                continue
            if not misses and is_alike[self._catch]:
                words = _("On catch, this run cannot tell {0} from {1}.")
                yield words.format(names[best], names[rival])
            elif misses and misses == found.missed(best) and is_alike[misses].all():
                yield _("{rule} comes just as near.").format(rule=names[rival])
        for mp in self.ranked[len(self.contenders) :]:
            if not found.missed(mp):
                words = _("{rule} is not counted: it is a yardstick, which nobody could apply.")
                yield words.format(rule=names[mp])
        if unsure := [names[mp] for mp in self.contenders if self._could_go_either_way(mp)]:
            words = _("With other luck, a pass or a miss could go the other way for: {rules}.")
            yield words.format(rules=", ".join(unsure))

    def failing_models(self, mp: int) -> dict[int, list[str]]:
        """For a rule that passes when pooled: by objective, the pooled OMs under which it fails."""
        study, procedure = self.scenario.study, self.scenario.candidates[mp].procedure
        failing: dict[int, list[str]] = {}
        for om in study.pooled if len(study.pooled) > 1 and not self.comparison.missed(mp) else ():
            scores = comparisons.scores(study.alone(om), procedure, self.criteria, self.progress)
            for place in missed(self.criteria, [score.value for score in scores]):
                failing.setdefault(place, []).append(om)
        return dict(sorted(failing.items()))

    def misses_in_one_model(self) -> Iterator[str]:
        best, *others = self.contenders
        rule = name(self.scenario.candidates[best])
        rivals = [self.failing_models(mp) for mp in others if not self.comparison.missed(mp)]
        for place, oms in self.failing_models(best).items():
            words = _('{rule} passes when pooled, but misses objective {number} under "{model}".')
            models = '", "'.join(map(self.model_label, oms))
            said = [words.format(rule=rule, number=place + 1, model=models)]
            if rivals and all(place in failing for failing in rivals):
                said.append(_("Every other rule that passes also misses it under some model."))
            yield " ".join(said)

    def caveats(self) -> Iterator[str]:
        yield from (in_plain_words(self.scenario.stock, warning) for warning in self.warnings)
        yield from self.limitations()

    def limitations(self) -> Iterator[str]:
        """The caveats that are not warnings."""
        scenario, stock = self.scenario, self.scenario.stock
        if any("refit" in specs.split(om)[1] for om in self.models):
            yield _("A refit is in use: these results are not those of the original fit.")
        if note := examples_note(scenario.objectives):
            yield note
        yield from summaries.past(scenario.study).notes
        yield from map(_, stock.manifest.caveats)

    def question(self) -> str:
        study = self.scenario.study
        words = _("Which rule should set the catch limit for {stock}, from {first} to {last}?")
        years = {"first": str(study.lead.years[0]), "last": str(study.lead.years[-1])}
        return words.format(stock=_(study.stock.name), **years)

    @property
    def _catch(self) -> int:
        return self.place_of(CATCH)

    def _is_close_call(self) -> bool:
        """Whether other luck could well have given another winner."""
        found, (best, *others) = self.comparison, self.contenders
        catch = found.values[:, self._catch]
        rivals = [mp for mp in others if tuple(sorted((best, mp))) not in found.twins()]
        is_tied = any(
            found.missed(mp) == found.missed(best) and found.is_alike[best, mp, self._catch]
            for mp in rivals
        )
        could_win = [best, *(mp for mp in rivals if found.missed(best) or catch[mp] > catch[best])]
        return is_tied or any(map(self._could_go_either_way, could_win))

    def _could_go_either_way(self, mp: int) -> bool:
        found = self.comparison
        figures = zip(self.scenario.objectives, found.values[mp], found.errors[mp], strict=False)
        close = {place for place, judged in enumerate(figures) if is_close_call(*judged)}
        return bool(close) and close.issuperset(found.missed(mp))

    def _under(self, om: str, candidate: Candidate) -> Trial:
        return trial(
            lambda: self.models.get(om) or comparisons.under_model(self.scenario, om),
            candidate,
            self.criteria,
            self.progress,
        )

"""One rule with its assessment refitted and emulated, on the same futures."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from mse_core.compute.workers import Workers
from mse_core.decisions.emulation.measured import Measured
from mse_core.decisions.evaluation import strict
from mse_core.decisions.requests import mp_warnings, objectives_of, pooled, warnings_of
from mse_core.decisions.scoring.comparison import Criterion, measure_of
from mse_core.decisions.scoring.estimates import Estimate, cannot_tell_apart, paired_error
from mse_core.decisions.scoring.measures import Statistic, parse_measure
from mse_core.decisions.scoring.objectives import Objective
from mse_core.decisions.scoring.pool import Pool
from mse_core.decisions.study import MP, Study, name_of
from mse_core.doubts import Doubt, doubts_json
from mse_core.errors import InputError, look_up
from mse_core.i18n import N_, _, in_a_list, mid_sentence
from mse_core.models.ensemble import RunSize
from mse_core.procedures.procedure import Procedure
from mse_core.procedures.twins import EMULATED, fitted_kinds, twin
from mse_core.progress import Progress, silent
from mse_core.simulation.execution import check_memory
from mse_core.simulation.full_runs import FUTURES, is_full
from mse_core.stocks.stock import Stock

Agreement = Literal["alike", "unsure", "different"]
AGREEMENTS = {"alike": N_("Alike"), "unsure": N_("Too few futures"), "different": N_("Different")}

_MAIN = ("mean_catch.median", "final_b_bmsy.median", "risk1.mean", "aav_ongoing.median")
_NEAR, _NEAR_CHANCE = 0.1, 0.03  # A share of the full run's figure; a difference of chances.
_BANDS = [0.05, 0.5, 0.95]


@dataclass(frozen=True)
class Row:
    criterion: Criterion
    full: Estimate
    emulated: Estimate

    def met(self, estimate: Estimate) -> bool | None:
        goal = self.criterion
        return goal.is_met(estimate.value) if isinstance(goal, Objective) else None

    @property
    def agreement(self) -> Agreement:
        """A gap matters if it is large, or changes a verdict; and counts if it is not noise."""
        measure, full, emulated = measure_of(self.criterion), self.full, self.emulated
        is_chance = not isinstance(measure, Statistic) or measure.metric.is_probability
        near = _NEAR_CHANCE if is_chance else _NEAR * abs(full.value)
        is_near = (
            full.value == emulated.value or abs(emulated.value - full.value) <= near < math.inf
        )
        if is_near and self.met(full) == self.met(emulated):
            return "alike"
        return "unsure" if cannot_tell_apart(full, emulated) else "different"

    def title(self, unit: str) -> str:
        of = self.criterion
        if isinstance(of, Objective):
            return of.sentence(unit)
        return of.label(unit) if of.is_share else f"{of.label(unit)}, {of.unit_label(unit)}"

    def as_json(self, unit: str) -> dict[str, Any]:
        sides = {
            side: {"value": each.value, "se": each.se, "met": self.met(each)}
            for side, each in (("full", self.full), ("emulated", self.emulated))
        }
        error = paired_error(self.full, self.emulated)
        about = {"name": self.title(unit), "figure": str(self.criterion)}
        return about | sides | {"se_of_difference": error, "agreement": self.agreement}


@dataclass(frozen=True, eq=False)
class Emulation:
    study: Study
    full_mp: str
    emulated_mp: str  # With the measured settings.
    measured: Measured
    full: Pool
    emulated: Pool
    objectives: Sequence[Objective]

    @property
    def settings(self) -> dict[str, float]:
        return self.measured.errors.settings

    @cached_property
    def rows(self) -> list[Row]:
        """The objectives, then the main figures that none of them shows."""
        judged = [objective.measure for objective in self.objectives]
        criteria = [*self.objectives, *(m for m in map(parse_measure, _MAIN) if m not in judged)]
        rows = [
            Row(each, each.estimate(self.full), each.estimate(self.emulated)) for each in criteria
        ]
        return [row for row in rows if not math.isnan(row.full.value)]

    @property
    def can_stand_in(self) -> bool | None:
        """None if the futures are too few to tell."""
        found = {row.agreement for row in self.rows}
        return False if "different" in found else None if "unsure" in found else True

    @property
    def verdict(self) -> str:
        if self.can_stand_in:
            return _(
                "The emulator can stand in for this rule on these models: it meets and misses the "
                "same objectives, and the main figures are close."
            )
        unsure = _(
            "These futures are too few to tell whether the emulator can stand in. It may be out "
            "on {figures}."
        )
        different = _(
            "The emulator cannot stand in here, so confirm any choice with a full run. It is out "
            "on {figures}."
        )
        worst, words = ("unsure", unsure) if self.can_stand_in is None else ("different", different)
        said = {self._gap(row): None for row in self.rows if row.agreement == worst}
        return words.format(figures=in_a_list(said))

    @cached_property
    def warnings(self) -> tuple[Doubt, ...]:
        procedure = self.study.procedure(self.full_mp)
        return warnings_of(self.study, *mp_warnings(self.study, procedure, self.full))

    def as_json(self) -> dict[str, Any]:
        study, pools = self.study, {"full": self.full, "emulated": self.emulated}
        fans = {
            side: {
                series: dict(zip(("q05", "median", "q95"), bands.tolist(), strict=True))
                for series in ("b_bmsy", "catch")
                for bands in [pool.quantiles_by_year(series, np.array(_BANDS))]
            }
            for side, pool in pools.items()
        }
        document = {
            "stock": study.stock.id,
            "unit": study.stock.unit,
            "seed": study.size.seed,
            "replicates": study.lead.replicates,
            "years": list(study.lead.years),
            "weights": study.weights,
            "full_mp": self.full_mp,
            "emulated_mp": self.emulated_mp,
            "settings": self.settings,
            "assessments": self.measured.counts,
            "can_stand_in": self.can_stand_in,
            "verdict": self.verdict,
            "hidden": self.measured.hidden(),
            "figures": [row.as_json(study.stock.unit) for row in self.rows],
            "by_year": fans,
        }
        return strict(document | doubts_json(self.warnings))

    def _gap(self, row: Row) -> str:
        measure = measure_of(row.criterion)
        return _("{figure} ({emulated} for {full})").format(
            figure=mid_sentence(measure.label(self.study.stock.unit)),
            emulated=measure.show(row.emulated.value),
            full=measure.show(row.full.value),
        )


def refitting(study: Study, mp: MP, assessment: str | None = None) -> str:
    """The MP with this `assessment`; or else its own, or the fullest that the OMs can support."""
    spec, procedure = name_of(mp), study.procedure(mp)
    if not (kinds := fitted_kinds(procedure)):
        raise InputError(_("This rule reads no assessment that could be refitted."), "mp")
    if assessment is not None:
        look_up(_("assessment"), assessment, dict.fromkeys(kinds))
    elif procedure.fits_model:
        kinds = [vars(procedure)["assessment"]]
    twins = [twin(spec, procedure, kind) for kind in ([assessment] if assessment else kinds)]
    study.procedure(chosen := next(filter(study.can_run, twins), twins[-1]))  # Or says why not.
    return chosen


def emulation(
    study: Study, full_mp: str, objectives: Sequence[Objective], run: Callable[[Procedure], Pool]
) -> Emulation:
    """`run` projects a rule under the study's pooled OMs."""
    procedure = study.procedure(full_mp)
    measured = Measured.of(procedure, full := run(procedure))
    mp = twin(full_mp, procedure, EMULATED, measured.errors.settings)
    return Emulation(study, full_mp, mp, measured, full, run(study.procedure(mp)), objectives)


def emulate(
    stock: Stock,
    mp: MP,
    oms: Sequence[str] | None = None,
    *,
    assessment: str | None = None,
    replicates: int | None = None,
    years: int | None = None,
    seed: int = 1,
    weights: Mapping[str, float] | None = None,
    objectives: Sequence[str] | None = None,
    workers: Workers = None,
    progress: Progress = silent,
) -> Emulation:
    """Measure a refitted assessment's errors, and try the emulator with them on the same futures.

    Parameters
    ----------
    mp
        A rule that reads an assessment, as an object or a text such as "hockey_stick".
    assessment
        The model to refit: "catch_at_age" or "fitted". By default, the rule's own; or, if that is
        emulated, the first of those that the OMs can support.
    replicates
        By default, 200 for a catch-at-age model, and otherwise the stock's own.
    stock, oms, years, seed, weights, objectives, workers, progress
        As in `evaluate`.

    Returns
    -------
    Emulation
        The emulator's `settings`, the `emulated_mp` that has them, `rows` of figures from both
        runs, and a `verdict`.
    """
    size = RunSize.of(stock, replicates=replicates, years=years, seed=seed)
    study = pooled(Study.of(stock, oms, size, weights))
    full_mp = refitting(study, mp, assessment)
    if replicates is None and is_full(study.procedure(full_mp)):
        study = study.resized(replicates=min(size.replicates, FUTURES))
    check_memory([*study.pooled.values()], 2)
    goals = objectives_of(study, objectives)
    return emulation(study, full_mp, goals, lambda rule: study.pool(rule, workers, progress))

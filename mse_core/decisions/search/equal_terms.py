"""Rules replayed through the real years, each tuned to the real catch or to the real last stock."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from mse_core.decisions.evaluation import strict
from mse_core.decisions.requests import listed, mp_warnings, warnings_of
from mse_core.decisions.scoring.measures import parse_measure
from mse_core.decisions.search.hindsight import (
    END_LEVEL,
    equal_catch,
    replay_model,
    tune_any_setting,
)
from mse_core.decisions.study import MP, Study, name_of
from mse_core.doubts import Doubt, Gravity, doubts_json
from mse_core.errors import InputError, look_up
from mse_core.i18n import _
from mse_core.models.ensemble import RunSize
from mse_core.procedures.procedure import Procedure
from mse_core.procedures.registry import default_procedures, spec_of
from mse_core.procedures.rules.fixed import ActualCatch
from mse_core.progress import Progress, part_of, silent
from mse_core.stocks.stock import Stock

FIGURES = ("mean_catch", "aav", "mean_f", "final_b_btarget", "min_b_btarget", "p_collapse")


@dataclass(frozen=True)
class Replayed:
    asked: str  # The MP as it was given.
    mp: str  # As it was tuned.
    reached: bool  # False where no setting brings it to equal terms.
    figures: dict[str, float]


@dataclass(frozen=True)
class Comparison:
    om: str
    years: tuple[int, int]
    equal: str
    actual: dict[str, float]  # Of the real catches, replayed.
    results: tuple[Replayed, ...]
    warnings: tuple[Doubt, ...]

    def as_json(self) -> dict[str, Any]:
        results = {"results": [vars(result) for result in self.results]}
        return strict(vars(self) | results | doubts_json(self.warnings))


def hindsight(
    stock: Stock,
    mps: Sequence[MP] | None = None,
    *,
    equal: str = "catch",
    progress: Progress = silent,
) -> Comparison:
    """Would these rules have done better than what happened, in the years as they really came?

    Parameters
    ----------
    mps
        Rule objects or texts. By default, the stock's pinned MPs.
    equal
        "catch" tunes each rule to the real total catch, so that they differ in the stock that they
        leave. "biomass" tunes each to end where the stock really did. "nothing" tunes none.

    Returns
    -------
    Comparison
        The `actual` figures, and the `results` of each MP.
    """
    if (found := replay_model(stock)) is None:
        message = _(
            "Hindsight needs a model that replays past years as they really came, built from an "
            "assessment by age. {stock} has none: its models only look ahead."
        )
        raise InputError(message.format(stock=_(stock.name)), "stock")
    om, outline = found
    targets = {"catch": equal_catch(outline), "biomass": END_LEVEL, "nothing": None}
    target = look_up(_("choice"), equal, targets)
    study = Study.of(stock, [om], RunSize.of(stock, years=len(outline.actual_catches)))
    usual = [mp for mp in default_procedures(stock) if study.can_run(mp)]
    usual = [mp for mp in usual if not study.procedure(mp).is_yardstick]
    asked = {name_of(mp): study.procedure(mp) for mp in (listed(mps) if mps else usual)}  # type: ignore[arg-type]
    results, doubts = [], []
    for place, (name, procedure) in enumerate(asked.items()):
        reached = target is None
        if target and procedure.main_settings:
            part = part_of(progress, place, len(asked))
            tuning = tune_any_setting(study, procedure, target, part)
            procedure, reached = tuning.point.procedure, tuning.reached
        own = [*mp_warnings(study, procedure, study.pool(procedure)), *[_missed()] * (not reached)]
        doubts += [doubt.changed(mps=[name]) for doubt in own]
        results.append(Replayed(name, spec_of(procedure), reached, _figures(study, procedure)))
    years, actual = (study.lead.years[0], study.lead.years[-1]), _figures(study, ActualCatch())
    return Comparison(om, years, equal, actual, tuple(results), warnings_of(study, *doubts))


def _figures(study: Study, procedure: Procedure) -> dict[str, float]:
    pool = study.pool(procedure)
    return {name: parse_measure(name).estimate(pool).value for name in FIGURES}


def _missed() -> Doubt:
    sentence = _("None of the rule's main settings brings it to equal terms with what happened.")
    advice = _("Its figures are for the nearest that was found.")
    return Doubt("not_on_equal_terms", Gravity.MODERATE, sentence, advice)

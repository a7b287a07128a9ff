"""How one rule fares under one OM of the robustness grid."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from mse_app.results import comparisons, summaries
from mse_app.scenario.candidates import Candidate
from mse_core.decisions.scoring.comparison import Criterion
from mse_core.decisions.study import Study
from mse_core.decisions.trial_doubts import NOT_TESTED
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.models.choose import model_entry
from mse_core.progress import Progress


@dataclass(frozen=True)
class NoVerdict:
    label: str
    reason: str


Trial = list[float] | NoVerdict  # A figure for each criterion.


def trial(
    model: Callable[[], Study],
    candidate: Candidate,
    criteria: Sequence[Criterion],
    progress: Progress,
) -> Trial:
    """`model` makes the study of one OM, and may refuse to."""
    try:
        study = model()
        procedure = study.procedure(candidate.spec)
        found = comparisons.scores(study, procedure, criteria, progress)
    except InputError as reason:
        return NoVerdict(_("Cannot run"), str(reason))
    if model_entry(study.stock, next(iter(study.pooled))).role == "robustness":
        for doubt in summaries.warnings(study, procedure, progress):
            if doubt.code == NOT_TESTED:
                return NoVerdict(_("Not tested"), doubt.sentence)
    return [score.value for score in found]

"""How one rule fares under one OM of the robustness grid."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from mse_app.results import comparisons, summaries
from mse_app.scenario.candidates import Candidate
from mse_core.decisions.scoring.comparison import Criterion
from mse_core.decisions.study import Study
from mse_core.decisions.trial_doubts import COMPARED, NOT_TESTED
from mse_core.doubts import Doubt
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.models.choose import model_entry
from mse_core.procedures.procedure import Procedure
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
    is_trial = model_entry(study.stock, next(iter(study.pooled))).role == "robustness"
    if is_trial and (doubt := _untested(study, procedure, progress)):
        return NoVerdict(_("Not tested"), doubt.sentence)
    return [score.value for score in found]


def _untested(study: Study, procedure: Procedure, progress: Progress) -> Doubt | None:
    """A trial of several pooled OMs is a test if it reaches the rule under any of them."""
    if len(study.pooled) > 1:
        study = study.resized(replicates=min(study.size.replicates, COMPARED))
    doubt = None
    for om in study.pooled:
        found = summaries.warnings(study.alone(om), procedure, progress)
        if not (doubt := next((each for each in found if each.code == NOT_TESTED), None)):
            break
    return doubt

"""What a caller asks of a study, checked before anything runs."""

from collections.abc import Iterator, Sequence

from mse_core.decisions.idle_settings import review_doubts
from mse_core.decisions.rule_doubts import rule_doubts
from mse_core.decisions.scoring.measures import Measure
from mse_core.decisions.scoring.objectives import Objective, parse_objective, stock_objectives
from mse_core.decisions.scoring.pool import Pool
from mse_core.decisions.study import Study
from mse_core.decisions.trial_doubts import trial_doubts
from mse_core.doubts import Doubt, Gravity, gravest_first
from mse_core.errors import InputError
from mse_core.i18n import _, in_a_list
from mse_core.models.assessment.surveys import reading_doubts
from mse_core.models.choose import model_entry
from mse_core.models.life_history.model import LifeHistory
from mse_core.procedures.procedure import Procedure


def check_measure(study: Study, measure: Measure) -> None:
    """Refuse, before anything runs, a figure that this study cannot give."""
    years = study.lead.years
    if not measure.window.fits(years):
        message = _("{measure} asks for years outside the run, {first}–{last}.")
        raise InputError(message.format(measure=measure, first=years[0], last=years[-1]))
    has_btarget = all(ensemble.outline.has_btarget for ensemble in study.pooled.values())
    if "btarget" in str(measure) and not has_btarget:
        message = _("{measure} needs a Btarget, and this stock has none.")
        raise InputError(message.format(measure=measure))


def objectives_of(study: Study, texts: Sequence[str] | None) -> list[Objective]:
    """The objectives in `texts`, or the stock's own if it is None.

    The stock's own go unjudged in a run too short for them. Any other must fit the run.
    """
    own = stock_objectives(study.stock)
    chosen = own if texts is None else [*map(parse_objective, listed(texts))]
    for objective in chosen:
        if str(objective) not in map(str, own):
            check_measure(study, objective.measure)
    return chosen


def listed(texts: Sequence[str]) -> list[str]:
    """One text, given alone, is not a list of its letters."""
    return [texts] if isinstance(texts, str) else list(texts)


def pooled(study: Study) -> Study:
    """For an answer that is one figure over all the reference OMs, none may be missing."""
    for doubt in study.pooling_doubts:
        raise InputError(doubt, "weights")
    return study


def mp_warnings(study: Study, procedure: Procedure, pool: Pool) -> tuple[Doubt, ...]:
    """All that concerns one MP, whose futures under the study's pooled OMs are `pool`."""
    om, *others = study.pooled
    untested = () if others else trial_doubts(study, om, procedure, pool.runs[0])
    in_vain = review_doubts(procedure, study.lead.outline.first_year)
    return (*rule_doubts(procedure, pool), *model_doubts(study, procedure), *in_vain, *untested)


def made_up_series(study: Study, procedure: Procedure) -> list[str]:
    """In words: what an MP reads of a life-history OM, where a stock's real data lack it."""
    outline, series = study.lead.outline, study.stock.series
    if study.stock.is_bundled or not isinstance(study.lead.model, LifeHistory):
        return []  # Nobody sets the TAC of an example.
    real = series.indices if series else {}
    lacking = [_("a survey")] * any(name not in real for name in procedure.index_names(outline))
    return lacking + [_("lengths")] * (procedure.reads_lengths and not outline.has_real_lengths)


def model_doubts(study: Study, procedure: Procedure) -> Iterator[Doubt]:
    """Of the data that the study's OMs give to an MP."""
    outline = study.lead.outline
    yield from procedure.doubts_under(outline)
    yield from reading_doubts(procedure.index_names(outline))
    if made_up := made_up_series(study, procedure):
        words = _(
            "This rule reads data that the stock does not have, and that the model makes up: "
            "{names}. It can set no real TAC without them."
        )
        advice = _("Add those data, or choose a rule that works from what you have.")
        yield Doubt(
            "data_made_up", Gravity.MODERATE, words.format(names=in_a_list(made_up)), advice
        )
    read = {om: procedure.index_names(each.outline) for om, each in study.pooled.items()}
    if len(set(map(frozenset, read.values()))) > 1:
        words = _(
            "The models do not all produce the same surveys, so the rule is not the same under "
            "each. Real advice reads {names}, as under “{om}”."
        )
        lead = next(om for om, each in study.pooled.items() if each is study.lead)
        names = in_a_list(_(study.stock.index_label(name)) for name in read[lead])
        advice = _("Under “Timing and data”, choose only surveys that every model has.")
        sentence = words.format(names=names, om=study.label(lead))
        yield Doubt("surveys_differ", Gravity.MODERATE, sentence, advice)


def warnings_of(study: Study, *others: Doubt) -> tuple[Doubt, ...]:
    """The study's warnings, and one for each OM that was asked for but is not pooled."""
    words = _('OM "{om}" was left out: only reference OMs are pooled.')
    left_out = [
        Doubt("om_left_out", Gravity.MODERATE, words.format(om=om), _("Name it alone to use it."))
        for om in study.ensembles
        if om not in study.weights and model_entry(study.stock, om).role != "reference"
    ]
    return tuple(gravest_first([*study.warnings, *left_out, *others]))

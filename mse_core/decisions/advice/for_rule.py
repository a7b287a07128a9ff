"""The real data as one rule reads them, whether or not the models can simulate that rule."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from mse_core.decisions.advice.data import RealData
from mse_core.decisions.advice.extras import ADVICE, TAC
from mse_core.decisions.study import MP, Study
from mse_core.models.block import Outline
from mse_core.models.samples import STOCK_WEIGHT, Sample
from mse_core.procedures.procedure import Procedure
from mse_core.procedures.registry import choose_procedure
from mse_core.stocks.lengths import mean_above
from mse_core.stocks.series import MEAN_LENGTH


def applicable(study: Study, mp: MP) -> Procedure:
    """The MP for advice. Unlike `Study.procedure`, it leaves the checks to the real data."""
    if isinstance(mp, str):
        return choose_procedure(study.stock, mp)
    return mp if isinstance(mp, Procedure) else study.procedure(mp)


def survey_year(procedure: Procedure, study: Study, table: pd.DataFrame | None) -> int:
    """For a rule with no lag, the newest year of its surveys, whose TAC they set. Otherwise 0."""
    if procedure.data_lag() or table is None:
        return 0
    surveys = table.reindex(columns=list(procedure.index_names(study.lead.outline)))
    return int(max(surveys.dropna(how="all").index, default=0))


def real_outline(study: Study, real: RealData, adopted: int) -> Outline:
    """What the real data offer a rule adopted in that year. Lengths are as first known."""
    records = replace(real.records, lengths=(real.unrevised or real).records.lengths)
    outline = study.lead.outline
    return replace(outline, first_year=adopted, has_lengths=True, records=records, is_real=True)


def with_series_for(
    procedure: Procedure, outline: Outline, real: RealData, study: Study
) -> RealData:
    """With a column for each further series that the rule reads."""
    table, modelled, simulated = real.table, real.modelled, list(real.simulated)
    columns = {each.name: _measured(each, real, study) for each in procedure.samples(outline)}
    stages = procedure, *procedure.stages().values()
    if any(stage.reads_lengths for stage in stages):
        means = real.records.mean_length
        columns[MEAN_LENGTH] = means if len(means) else mean_above(real.records.lengths, 0)
    past = range(modelled.first_year - len(modelled.catch), modelled.first_year)
    for name, values in columns.items():
        table = table.assign(**{name: values.reindex(table.index)})
        known = table[name].reindex(past).to_numpy(float)[:, None]
        is_made_up = np.isnan(known).all()
        simulated = [n for n in simulated if n != name] + [name] * bool(
            is_made_up and outline.biology
        )
        if name != MEAN_LENGTH or modelled.mean_length is None:
            known = np.ones_like(known) if is_made_up else known
            modelled = replace(modelled, sampled=modelled.sampled | {name: known})
    unrevised = real.unrevised and with_series_for(procedure, outline, real.unrevised, study)
    return replace(
        real, table=table, modelled=modelled, simulated=tuple(simulated), unrevised=unrevised
    )


def _measured(sample: Sample, real: RealData, study: Study) -> pd.Series:
    """Values that were given under the sample's own name come first."""
    values = sample.real(real.records)
    if sample.name == STOCK_WEIGHT and study.lead.outline.biology:
        # Only an assessment's weights change from year to year, and those were measured.
        past, first = study.lead.sampler(0, sample).past[:, 0], study.lead.years[0]
        own = pd.Series(past, range(first - len(past), first))
        values = own if own.nunique() > 1 else values
    for given in (real.extras, real.table):
        values = given[sample.name].combine_first(values) if sample.name in given else values
    return values


def tacs_set(procedure: Procedure, real: RealData, adopted: int, year: int) -> Mapping[int, float]:
    """The TACs on record, by year, for the replay to go on from; or the advice, if it follows that.

    With last year's data to hand, the advice for `year` is already out, and is the last.
    """
    history = real.records.history.reindex(columns=[TAC, ADVICE])
    follows_advice = procedure.follows_advice and history[ADVICE].notna().any()
    known = history[ADVICE if follows_advice else TAC].dropna()
    is_as_tested = adopted == real.modelled.first_year and TAC not in real.extras
    found = {
        int(y): value for y, value in known.items() if adopted - (not is_as_tested) <= y < year
    }
    if follows_advice and procedure.data_lag() <= 1:
        found.pop(adopted, None)  # The first decision has started from it.
        found |= {year - 1: known[year]} if year > adopted and year in known else {}
    return found

"""Histories drawn from an OM, given to advice as if they were real."""

import numpy as np

import mse_core as mse
from mse_core.decisions.advice.checks import Expected, compare
from mse_core.decisions.advice.data import real_data, series_of
from mse_core.decisions.study import Study
from mse_core.models.ensemble import RunSize
from mse_core.progress import silent
from mse_core.simulation.execution import project


def false_alarms(name, mp, years, histories, replicates, level=0.95):
    """The share of histories in which any value is flagged. They share no luck with the check."""
    stock = mse.load_stock(name)
    truth = Study.of(stock, None, RunSize(replicates=histories, years=years, seed=2))
    study = Study.of(stock, list(truth.pooled)[:1], RunSize(replicates=replicates, years=years))
    procedure, om = study.procedure(mp), truth.lead
    run, record = project(om, procedure, keep_data=True), om.futures(0).record
    future = {"catch": run.reported, "mean_length": run.mean_length}
    future |= {index: run.indices[:, i] for i, index in enumerate(om.outline.indices)}
    flagged = 0
    for i in range(histories):
        table = {"year": range(record.first_year - len(record.catch), run.years.stop)}
        for series, past in series_of(record).items():
            table[series] = np.r_[past[:, min(i, past.shape[1] - 1)], future[series][:, i]]
        real = real_data(study, table)
        checks = compare(study, procedure, real, run.years, Expected(level), 1, silent)
        flagged += any(check.is_outside for check in checks)
    return flagged / histories

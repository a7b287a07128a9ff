"""ICES's full MSE of North Sea cod (WKNSMSE 2019, doi:10.17895/ices.pub.5090), by our shortcut.

Every choice here is the study's own or the assessment's. None was set by looking at the answer.
"""

from pathlib import Path

import numpy as np
import pandas as pd

import mse_core as mse
from mse_core import specs
from mse_core.decisions.study import Study
from mse_core.models.age.resampling import fit_curves
from mse_core.models.ensemble import RunSize

TABLES = (
    "assessment_summary catch_weights f_at_age landed_fraction maturity natural_mortality "
    "numbers_at_age stock_weights"
)
BLIM, CATCH_IN_2018, LONG_TERM = 107_000, 53_058, slice(2029 - 2018, None)
TOLERANCES = pd.Series({"catch": 0.06, "ssb": 0.06, "risk": 0.03})
ASSESSMENT_SD = 0.135  # Of log SSB in the SAM fit's last year.
OM = {
    "blim": BLIM,
    "biology_years": 5,
    "selectivity_years": 5,
    "recruitment_from": 1998,
    "process_autocorrelation": 0,
    "survival_sd": 0.12,
    "numbers_cv": ASSESSMENT_SD,
}
# The assessment has a survey early in the intermediate year, which sees that year's recruits.
RULE = {"hold_years": 1, "sees_recruits": True, "recruit_years": 20}


def cod_study(key: Path, folder: Path, replicates: int) -> Study:
    """`key` holds the assessment's tables. The stock is written to `folder`."""
    files = [key / f"{name}.csv" for name in TABLES.split()]
    stock = mse.import_stock(files, folder, unit="t", fbar_ages=(2, 4), last_tac=CATCH_IN_2018)
    size = RunSize(replicates=replicates, years=2038 - 2017)
    model = Study.of(stock, [specs.join("forecast", OM)], size).lead.model
    # The study fitted its breakpoint, where an OM would put it at Blim.
    points = model.typical(stock).points
    bend = fit_curves(points.spawners, points.recruits, ["hockey_stick"]).scale.item()
    return Study.of(stock, [specs.join("forecast", OM | {"breakpoint": bend})], size)


def published(key: Path) -> pd.DataFrame:
    """Rule A under the baseline OM, with no limit on change and no banking, by cell."""
    table = pd.read_csv(key / "published_results.csv")
    table = table.query("OM == 'cod4' and HCR == 'A' and not TACconstr and not BB")
    names = {"catch_median_long": "catch", "ssb_median_long": "ssb", "risk3_long": "risk"}
    return table.groupby(["Ftrgt", "Btrigger"])[list(names)].mean().rename(columns=names)


def simulated(study: Study, cells: pd.Index, assessment_sd: float = ASSESSMENT_SD) -> pd.DataFrame:
    """Medians over the long term's years and all futures, and its worst year's risk."""
    rows = []
    for target, trigger in cells:
        settings = RULE | {"fmsy": target, "btrigger": trigger, "assessment_sd": assessment_sd}
        (run,) = study.pool(study.procedure(specs.join("ices_msy", settings)), workers=1).runs
        catch, ssb = run.catch[LONG_TERM], run.biomass[LONG_TERM]
        rows.append((np.median(catch), np.median(ssb), (ssb < BLIM).mean(axis=1).max()))
    return pd.DataFrame(rows, cells, ["catch", "ssb", "risk"])


def misses(ours: pd.DataFrame, theirs: pd.DataFrame) -> pd.DataFrame:
    """Catch and biomass as shares of the published, less 1; risk as a difference."""
    return (ours / theirs - 1).assign(risk=ours.risk - theirs.risk)

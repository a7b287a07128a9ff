"""Simulated surveys of a stock whose truth is known."""

import numpy as np
import pandas as pd
from scipy.special import expit

Z, AGE_50, LENGTH_50, BREAKPOINT, PLATEAU = 0.45, 5.0, 30.0, 40.0, 200.0
COHORTS = np.arange(1968, 2020)
STRENGTH = np.random.default_rng(0).lognormal(0, 0.6, len(COHORTS))


def write_survey_tables(folder, sd=0.1, seed=1):
    """Write survey_numbers.csv, survey_maturity.csv and survey_recruits.csv."""
    rng = np.random.default_rng(seed)
    survey, year, age = np.mgrid[1:3, 1980:2020, 1:13].reshape(3, -1)
    alive = 1000 * STRENGTH[year - age - COHORTS[0]] * np.exp(-Z * age)
    numbers = {
        "survey": survey,
        "year": year,
        "age": age,
        "number": survey * np.minimum(1, age / 3) ** 2 * alive * rng.lognormal(0, sd, len(age)),
        "weight": 0.1 * age,
        "maturity": expit(1.5 * (age - AGE_50)),
    }

    cohort, age = np.mgrid[1980:2010, 1:11].reshape(2, -1)
    mature = rng.binomial(200, expit(1.5 * (age - AGE_50)))
    maturity = {"cohort": cohort, "age": age, "length": LENGTH_50 + 4 * (age - AGE_50)}
    maturity |= {"mature": mature, "immature": 200 - mature}

    spawners = rng.uniform(5, 120, 40)
    young = PLATEAU * np.minimum(1, spawners / BREAKPOINT) * rng.lognormal(0, sd, 40)
    recruits = {"year": np.arange(1980, 2020), "spawners": spawners, "recruits": young}
    for name, table in (("numbers", numbers), ("maturity", maturity), ("recruits", recruits)):
        pd.DataFrame(table).to_csv(folder / f"survey_{name}.csv", index=False)

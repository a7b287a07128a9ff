"""The default catch-at-age fit of real data, beside the accepted assessment of the same data.

python -m benchmarks.real_assessments FOLDER, which holds other people's files as named below.
"""

import argparse
from pathlib import Path

import pandas as pd

from mse_core.fitting.catch_at_age.fit import find_modes
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings
from mse_core.importing import read_files, read_paths

FILES = {
    "North Sea plaice, to 2017": ["flstock/ple4.RData", "flstock/ple4.indices.RData"],
    "Plaice, an FLR operating model": ["flstock/plaice_om_25_iterations.RData"],
    "North Sea turbot, 2018": ["key-eqsim/turbot_2018.RData"],
    "North Sea cod, 2018": ["flstock/cod_2018_inputs_only.RData", "key-mse/cod4_idx.RData"],
    "North Sea cod, 2021": ["sam/cod_2021.rds"],
    "North Sea herring, 2015": ["sam/herring_2015.Rdata"],
    "North Sea saithe, 2025": ["sam/saithe_2025.Rdata"],
    "Yellowtail flounder, 2022": ["asap-wham/yellowtail_2022_asap.rdat"],
    "Yellowtail flounder, simplified": ["key-fit/yellowtail_simplified_asap.rdat"],
}
# The results of the one stock whose files hold only its inputs.
SUMMARY = "key-mse/assessment_summary.csv"


def accepted_ssb(reading, folder):
    for accepted in reading.accepted.values():
        return pd.Series(accepted.ssb, accepted.years)
    return pd.read_csv(folder / SUMMARY, index_col="year")["ssb"]


def compare(folder, files):
    reading = read_files(read_paths([folder / name for name in files]), {})
    data = reading.aged.data
    estimate = find_modes(data, CatchAtAgeSettings.build({"sources": reading.aged.fits}))[0]
    ratio = (pd.Series(estimate.ssb, data.years) / accepted_ssb(reading, folder)).dropna()
    return (
        f"{len(ratio)} years, median {ratio.median():.2f} "
        f"({ratio.min():.2f}-{ratio.max():.2f}), last {ratio.iloc[-1]:.2f}"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    print("Our spawning biomass over the accepted assessment's")
    for name, files in FILES.items():
        print(f"  {name}: {compare(folder, files)}", flush=True)

"""Life-history OMs on invented stocks with a known truth.

python -m benchmarks.life_history COUNT [survey] [mean_length]
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from mse_core import importing
from mse_core.decisions.study import Study
from mse_core.models.ensemble import RunSize
from tests.reference.aged_stocks import aged_stock


def trial(seed: int, folder: Path, columns: tuple[str, ...]) -> dict[str, float]:
    """Imported with its resilience, and nothing said of its depletion."""
    truth = aged_stock(seed)
    path = truth.write_csv(folder / "data.csv", columns)
    reading = importing.read_files([(path.name, path.read_bytes())], {})
    said = {"route": "life_history", "resilience": truth.resilience}
    files = importing.draft_stock(reading, importing.suggest(reading).changed(said)).files
    started = time.process_time()
    stock = importing.write_folder(folder / "stock", files, True)
    ensemble = Study.of(stock, None, RunSize(replicates=500, years=1)).lead
    block = ensemble.futures(0).block
    low, middle, high = np.quantile(block.start().biomass / block.reference.k, [0.05, 0.5, 0.95])
    real, codes = truth.depletion[-1], {d.code for d in ensemble.outline.warnings if d.is_grave}
    error, is_held = abs(np.log(middle / real)), low <= real <= high
    is_wrong = error > np.log(1.5) and not is_held
    return {
        "median over truth, or its inverse (median)": np.exp(error),
        "90% interval holds the truth": is_held,
        "1.5 times out, outside it, no grave warning": is_wrong and not codes,
        "any grave warning": bool(codes),
        **{
            code: code in codes
            for code in ("status_unknown", "depletion_conflict", "data_misfit", "few_draws")
        },
        "seconds of one core (median)": time.process_time() - started,
    }


def main(count: int, columns: tuple[str, ...]) -> None:
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        for seed in range(count):
            rows.append(trial(seed, Path(scratch), columns))
            print(seed, aged_stock(seed).resilience, np.round([*rows[-1].values()], 2), flush=True)
    for name, values in pd.DataFrame(rows).items():
        print(f"{name}: {values.median() if '(median)' in str(name) else values.mean():.2f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100, tuple(sys.argv[2:]))

"""Whether a fit with a new stock's priors recovers a change in K.

python -m benchmarks.changing_capacity [COUNT]
"""

import sys

import numpy as np

from mse_core.fitting.checks import convergence
from mse_core.fitting.defaults import default_fit
from tests.reference.changing_stocks import CHANGE_YEAR, invent, sliding, stepped

STEP, WALK = {"k_change_year": CHANGE_YEAR}, {"k_walk_sd": 0.07}
CASES = [
    *((stepped, change, STEP) for change in (0.5, 1, 2)),
    *((sliding, change, WALK) for change in (0.5, 1, 2)),
    *((stepped, change, {}) for change in (0.5, 2)),
]


def main(count: int) -> None:
    print("truth, fit | K change: median, 90% covers | status over truth, covers | converged, s")
    for shape, change, settings in CASES:
        rows = []
        for seed in range(count):
            series, status = invent(shape(change), seed)
            draws = default_fit(series, "medium").changed(settings).run(series)
            values, row = draws.parameters(), []
            for ratio in values.get("k_change", np.ones(1)) / change, values["b_bmsy"] / status:
                low, middle, high = np.quantile(ratio, [0.05, 0.5, 0.95])
                row += [middle, low <= 1 <= high]
            rows.append([*row, convergence(draws).passed, draws.seconds])
        middle, mean = np.median(rows, axis=0), np.mean(rows, axis=0)
        print(
            f"{shape.__name__} x{change}, {settings} | {middle[0] * change:.2f}, {mean[1]:.0%} | "
            f"{middle[2]:.2f}, {mean[3]:.0%} | {mean[4]:.0%}, {middle[5]:.1f}",
            flush=True,
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 20)

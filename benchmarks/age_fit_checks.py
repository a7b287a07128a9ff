"""How often the catch-at-age fit's checks warn, on invented stocks that are sound or faulty.

Usage: python -m benchmarks.age_fit_checks [SOUND STOCKS] [STOCKS FOR EACH FAULT]
"""

import sys
import time
from collections import Counter

import numpy as np

from mse_core.doubts import Gravity
from mse_core.errors import InputError
from mse_core.fitting.catch_at_age.doubts import fit_doubts
from mse_core.fitting.catch_at_age.fit import find_modes, sample
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings
from tests.reference.spoiled_stocks import FAULTS

FIRST_SEED = 2000  # The thresholds were chosen on earlier seeds.


def row(name, count):
    """A refusal to fit counts as a grave warning."""
    codes, warned, grave, fitting, checking = Counter(), 0, 0, [], []
    for seed in range(FIRST_SEED, FIRST_SEED + count):
        data, start = FAULTS[name](seed), time.process_time()
        try:
            modes = find_modes(data, CatchAtAgeSettings())
        except InputError:
            codes["refused"], warned, grave = codes["refused"] + 1, warned + 1, grave + 1
            continue
        posterior = sample(modes[0])
        fitting.append((fitted := time.process_time()) - start)
        doubts = [d for d in fit_doubts(modes, posterior) if d.gravity is not Gravity.SLIGHT]
        checking.append(time.process_time() - fitted)
        codes.update({doubt.code for doubt in doubts})
        warned, grave = warned + bool(doubts), grave + any(doubt.is_grave for doubt in doubts)
    shares = (f"{n / count:.1%}" for n in (warned, grave, codes["retrospective_pattern"]))
    each = ", ".join(f"{code} {n}" for code, n in codes.most_common())
    return name, count, *shares, f"{np.median(checking) / np.median(fitting):.2f}", each


if __name__ == "__main__":
    sound, faulty = (*map(int, sys.argv[1:]), *(200, 30)[len(sys.argv) - 1 :])
    print("Data | Stocks | Warned | Gravely | Retrospective | Checks' time / fit's | Codes")
    for name in FAULTS:
        print(*row(name, sound if name == "sound" else faulty), sep=" | ", flush=True)

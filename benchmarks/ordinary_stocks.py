"""Is it ever confidently wrong? `python -m benchmarks.ordinary_stocks [--count N] [--keep FOLDER]`.

Each invented stock goes through import, fit, run and advice twice: with only its resilience, and
with a true statement of its depletion too. With --keep, a run that was stopped goes on from there.
"""

import argparse
import json
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

from tests.ordinary_trials import holds, is_confidently_wrong, stock_of, trial, true_statement


def kept(folder, stock, options=()):
    if not (path := folder / "found.json").exists():
        path.write_text(json.dumps(trial(stock, folder, options)))
    return json.loads(path.read_text())


def share(words, flags, target=""):
    print(f"{words}: {sum(flags)} of {len(flags)}, {np.mean(flags):.1%} {target}".strip())


def report(plain, stated):
    informative = [found for found in plain if found["is_informative"]]
    share("Confidently wrong", [*map(is_confidently_wrong, plain)], "(target: at most 2%)")
    graves = [bool(found["grave"]) for found in informative]
    share("Informative, with a grave warning", graves, "(target: at most 20%)")
    covered = [holds(found, "q05", "q95") for found in stated]
    share("Depletion stated, truth in the 90% interval", covered, "(target: at least 80%)")
    share("Nothing stated, truth in the 95% interval", [*map(holds, plain)])
    share("Depletion stated, with a grave warning", [bool(found["grave"]) for found in stated])
    ratios = [found["status"]["median"] / found["truth"] for found in plain if found["truth"] < 1]
    print(f"Median estimate over truth, of status below Bmsy: {np.median(ratios):.2f}")
    print(f"The same, of every MSY: {np.median([found['msy_ratio'] for found in plain]):.2f}")
    print("Warnings:", dict(Counter(code for found in plain for code in found["codes"])))
    for found in filter(is_confidently_wrong, plain):
        print("Seed {seed}: {truth:.2f} Bmsy,".format(**found), end=" ")
        print("put at {median:.2f} ({q025:.2f} to {q975:.2f})".format(**found["status"]))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--first", type=int, default=2000, help="lower seeds chose the defaults")
    parser.add_argument("--keep", type=Path, metavar="FOLDER")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder, plain, stated = options.keep or Path(scratch), [], []
        for stock in map(stock_of, range(options.first, options.first + options.count)):
            plain.append(kept(folder / f"{stock.seed}", stock))
            stated.append(kept(folder / f"{stock.seed}-stated", stock, true_statement(stock)))
        report(plain, stated)

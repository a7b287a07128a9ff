"""The fitted assessment against the truth: in runs of the bundled stocks, and on invented ones."""

from functools import partial

import numpy as np

import mse_core as mse
from benchmarks.timing import best
from mse_core.catalogue import stock_folders
from mse_core.decisions.assessment_errors import assessment_errors, unreliable_assessment
from mse_core.decisions.study import Study
from mse_core.models.block import Outline, Record
from mse_core.models.ensemble import RunSize
from mse_core.procedures.manager import Manager
from mse_core.procedures.rules.fishing_rate import HockeyStick
from mse_core.simulation.projection import project_block
from tests.reference.ordinary_stocks import HISTORIES, SURVEYS, ordinary_stock

FITTED = HockeyStick(assessment="fitted")
INVENTED = 400


def spread(ratios):
    return "{1:.2f} ({0:.2f}–{2:.2f})".format(*np.nanquantile(ratios, [0.1, 0.5, 0.9]))


def bundled():
    print("stock | failed | status | catch at Fmsy | over twofold out | grave warning")
    for name in stock_folders():
        stock = mse.load_stock(name)
        study = Study.of(stock, None, RunSize.of(stock, replicates=500, years=20))
        if not study.can_run("hockey_stick:assessment=fitted"):
            continue
        pool = study.pool(FITTED)
        errors = np.hstack([assessment_errors(run) for run in pool.runs])
        failed = np.mean([run.held / len(run.years) for run in pool.runs])
        far = (np.maximum(errors, 1 / errors) > 2).any(axis=0).mean()
        warned = "yes" if list(unreliable_assessment(pool)) else "no"
        print(name, f"{failed:.2%}", *map(spread, errors), f"{far:.0%}", warned, sep=" | ")


def assessed(stock):
    """Estimate over truth for status and the catch at Fmsy; whether covered, and doubted."""
    indices = stock.survey[:, None, None]
    record = Record(2024, stock.catch[:, None], ("survey",), indices, np.ones(1))
    manager = Manager(FITTED, Outline(2024, ("survey",)), record, 1, 1)
    manager.data.trace = []
    manager.decide(2024, np.ones(1), np.empty(1))
    notes = {note.label: note.values[""] for note in manager.data.trace}
    low, high = (notes.get(f"{end} end of its 90% interval", np.nan) for end in ("Lower", "Upper"))
    errors = manager.data.assessed[0, :, 0] / [stock.b_bmsy, stock.b_bmsy * stock.msy]
    return *errors, low <= stock.b_bmsy <= high, bool(manager.data.doubts)


def invented():
    stocks = [ordinary_stock(seed) for seed in range(INVENTED)]
    found = np.array([assessed(stock) for stock in stocks])
    groups = {"all": [True] * INVENTED, "informative": [s.is_informative for s in stocks]}
    groups |= {history: [s.history == history for s in stocks] for history in HISTORIES}
    groups |= {kind: [s.survey_kind == kind for s in stocks] for kind in SURVEYS}
    print("stocks | count | failed | status | catch | covered | doubted | undoubted: high | low")
    for name, rows in groups.items():
        status, catch, covered, doubted = found[rows].T
        high, low = np.maximum(status, catch) > 2, np.minimum(status, catch) < 0.5
        shares = [covered, doubted, high & (doubted == 0), low & (doubted == 0)]
        cells = [len(status), np.isnan(status).sum(), spread(status), spread(catch)]
        print(name, *cells, *(f"{share.mean():.1%}" for share in shares), sep=" | ")


def speed():
    stock = mse.load_stock("plaice-3lno")
    ensemble = Study.of(stock, ["base"], RunSize(replicates=5000, years=20)).lead
    runs = (partial(project_block, ensemble, 0, rule) for rule in (FITTED, HockeyStick()))
    fitted, emulated = best(*runs, rounds=1)
    print(f"100,000 fitted assessments: {fitted:.2f} s, {fitted / emulated:.0f} x emulated")


if __name__ == "__main__":
    bundled()
    invented()
    speed()

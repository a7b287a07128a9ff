"""An invented stock put through import, fit, run and advice, as its user would, and the verdict."""

import math

from mse_core.fitting.defaults import DEPLETION
from tests.reference.ordinary_stocks import ordinary_stock
from tests.released.surface import answer

TOO_FAR = 1.5


def stock_of(seed):
    """Every third stock is managed by quotas, and the others by effort."""
    return ordinary_stock(seed, quotas=seed % 3 == 0)


def true_statement(stock):
    """The word that fits the stock's depletion best, or a range where none holds it."""
    left = stock.biomass[-2] / stock.k
    holding = {
        w: ends for w, ends in DEPLETION.items() if w != "unknown" and ends[0] <= left <= ends[1]
    }
    if holding:
        return [
            "--depletion",
            min(holding, key=lambda w: abs(math.log(math.prod(holding[w]) / left**2))),
        ]
    low, high = (1.0, 2.0) if left > 1 else (0.025, 0.1) if left > 0.025 else (0.001, 0.025)
    return ["--depletion-in", f"{stock.years[-1]}={low}..{high}"]


def trial(stock, folder, options=()):
    """What the user is told of the stock's status, beside the truth."""
    folder.mkdir(parents=True, exist_ok=True)
    data, made = stock.write_csv(folder / "data.csv"), folder / "stock"
    answer("import", data, "--resilience", stock.resilience, *options, "--out", made, "--replace")
    fitted = answer("fit", made)
    run = answer("run", made, "--replicates", 1000, "--years", 10)
    advice = answer("advise", made, "--mp", "trend", "--replicates", 200)
    grave = [doubt for doubt in run["warning_details"] if doubt["gravity"] == "grave"]
    of_model = {doubt["code"] for doubt in grave if not doubt["mps"]}
    assert of_model <= {doubt["code"] for doubt in advice["warning_details"]}
    assert math.isfinite(advice["tac"]) and advice["tac"] >= 0
    return {
        "seed": stock.seed,
        "truth": stock.b_bmsy,
        "is_informative": stock.is_informative,
        "status": run["results"][0]["metrics"]["start_b_bmsy"],
        "msy_ratio": fitted["fits"][0]["parameters"]["msy"]["median"] / stock.msy,
        "grave": sorted({doubt["code"] for doubt in grave}),
        "grave_of_model": sorted(of_model),
        "codes": sorted({doubt["code"] for doubt in run["warning_details"]}),
    }


def holds(found, low="q025", high="q975"):
    return found["status"][low] <= found["truth"] <= found["status"][high]


def is_confidently_wrong(found):
    """A grave warning about a rule does not excuse it."""
    is_near = 1 / TOO_FAR <= found["status"]["median"] / found["truth"] <= TOO_FAR
    return not (is_near or holds(found) or found["grave_of_model"])

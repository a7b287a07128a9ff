"""Fits under a paper's other priors. They take minutes, so their results are kept in a file.

`python -m scripts.published_refits` makes them again.
"""

import hashlib
import json
import math
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

import mse_core as mse
from mse_core.fitting.bayesian.fit import BayesianFit
from mse_core.fitting.report import fit_summary
from mse_core.models.choose import choose_model
from mse_core.models.production.model import Production

DATA = Path(__file__).parent / "published_data"
REFITS = tomllib.loads((DATA / "refits.toml").read_text("utf-8"))
_RESULTS = DATA / "refitted.json"


def settings_of(stock: str, name: str) -> BayesianFit:
    if name not in REFITS[stock]:
        model = choose_model(mse.load_stock(stock), name)
        assert isinstance(model, Production) and isinstance(model.fit, BayesianFit)
        return model.fit
    changes = dict(REFITS[stock][name])
    fit = settings_of(stock, changes.pop("like")).model_dump(exclude_defaults=True)
    for key, value in changes.items():
        if key == "engel_from":
            fit["indices"]["engel"]["first_year"] = value
        elif key == "log_q":
            fit["q"] = _prior([*map(math.exp, value)]) | {"form": "log_uniform"}
        elif key in fit["indices"]:
            fit["indices"][key]["sd"] = _prior(value)
        else:
            fit[key] = _prior(value)
    return BayesianFit.model_validate(fit | {"time_limit": 600})


def _prior(numbers: list[float]) -> dict[str, Any]:
    *shape, low, high = numbers
    if not shape:
        return {"form": "uniform", "low": low, "high": high}
    centre = {"median": math.exp(shape[0]), "log_sd": shape[1] ** -0.5}
    return {"form": "lognormal", **centre, "low": low, "high": high}


def inputs_of(stock: str, name: str) -> str:
    """A digest of the priors and data, by which a kept result is known to be out of date."""
    loaded = mse.load_stock(stock)
    bundled = {om: entry.changes for om, entry in loaded.manifest.oms.items()}
    series = (loaded.folder / "series.csv").read_text("utf-8")
    chain, link = [], name
    while link in REFITS[stock]:
        chain.append(REFITS[stock][link])
        link = chain[-1]["like"]
    text = json.dumps([chain, bundled["base"]["fit"], bundled[link]["fit"], series])
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def refit(stock: str, name: str, **changes: int) -> dict[str, Any]:
    series = mse.load_stock(stock).series
    assert series is not None
    found = fit_summary(settings_of(stock, name).changed(changes).run(series))["parameters"]
    return {"inputs": inputs_of(stock, name)} | {
        f"{parameter}.{statistic}": float(f"{found[parameter][statistic]:.4g}")
        for parameter in ("r", "k", "msy")
        for statistic in ("median", "q025", "q975")
    }


@cache
def refitted() -> dict[str, dict[str, dict[str, Any]]]:
    """The kept results, by stock, fit and figure."""
    return json.loads(_RESULTS.read_text("utf-8"))


if __name__ == "__main__":
    results = {stock: {name: refit(stock, name) for name in REFITS[stock]} for stock in REFITS}
    _RESULTS.write_text(json.dumps(results, indent=1) + "\n", "utf-8")

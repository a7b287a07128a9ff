"""The rules that read surveys, lengths and catches: a stock is imported, then advice is asked."""

from unittest.mock import patch

import numpy as np

import mse_core as mse
from mse_core import specs
from mse_core.decisions.advice import tac
from mse_core.fitting.draws import Draws
from mse_core.fitting.store import save_draws
from mse_core.importing.folder import write_folder
from mse_core.models.choose import choose_model
from mse_core.procedures.formulas.rounding import ices_rounded
from mse_core.procedures.manager import BEFORE_LIMITS
from tests.core.procedures.keys.answering import answers

MANIFEST = b"""format = 1
name = "From the key"
unit = "t"
oms.base = { kind = "production", fit = { method = "bootstrap" } }
"""
SETTINGS = {
    "iloss_year": "lowest_year",
    "w": "trigger_ratio",
    "k": "growth_rate",
    "lref": "reference_length",
    "m": "multiplier",
    "lc_pool": "lc_years",
    "lc_average": "lc_years",
    "harvest_rate_years": "harvest_years",
    "harvest_rate_multiplier": "harvest_multiplier",
    "recent": "recent_years",
    "earlier": "earlier_years",
}
FIGURES = {
    "Itrigger": "itrigger",
    "H": "harvest_rate",
    "Landings": "landings",
    "Multiplier": "multiplier",
}


def unfitted(stock):
    """Advice does not depend on the model, so one made-up draw stands in for a fit."""
    series, one = stock.series, np.ones(1)
    size, observed = 50 * series.catch.max() * one, series.indices["index"][:, None]
    draws = Draws(
        last_year=int(series.years[-1]),
        biomass=np.full((len(observed), 1, 1), size),
        catch=series.catch[:, None],
        r=0.3 * one,
        k=2 * size[None],
        shape=2 * one,
        process_sd=0 * one,
        index_names=("index",),
        index_areas=one[None],
        q=np.nanmean(observed) / size[None],
        sd=0.2 * one[None],
        next_biomass=size[None],
        f=series.catch[:, None] / size,
        observed=observed,
        standard_errors=np.zeros(observed.shape),
    )
    save_draws(draws, choose_model(stock, "base").fit, series, stock.folder)
    return mse.load_stock(stock.folder)


def adviser(case):
    """A function from a rule and its settings to the advice, with each figure of its working."""
    table = case.table().set_index("year").loc[: case.settings.pop("last_data_year")]
    table.loc[table.index.intersection(case.settings.pop("blank_index_years", [])), "index"] = None
    table = table if "catch" in table else table.assign(catch=1000.0)
    table.to_csv(data := case.folder / "data.csv")
    files = mse.import_stock([data, *case.files[1:]], case.folder / "imported").files()
    stock = unfitted(write_folder(case.folder / "stock", files | {"stock.toml": MANIFEST}))
    # A stock begins with its first catch, so earlier surveys come as data.
    earlier = table[["index"]].loc[: stock.series.years[0] - 1].dropna().reset_index()

    def advise(rule, **settings):
        replays = []

        def replay(*arguments, replay=tac.replay, **options):
            replays.append(replay(*arguments, **options))
            return replays[-1]

        with patch.object(tac, "replay", replay):
            mp, new = specs.join(rule, settings), earlier if len(earlier) else None
            advice = mse.advise(stock, mp, new, last_tac=case.last_advice, replicates=2)
        notes = replays[0][-1].notes
        found = {name.lower(): value for note in notes for name, value in note.terms.items()}
        for note in filter(lambda note: note.values, notes):
            found[FIGURES.get(note.label, note.label.lower())] = next(iter(note.values.values()))
        return found | {"advice": advice.tac}

    return advise


def category_3(case, rule):
    advise, given = adviser(case), case.settings
    if discards := given.pop("last_advice_discards", None):
        given["last_discard_rate"] = discards / (discards + given.pop("last_advice_landings"))
    given |= {"lc_averaged": True} if "lc_average" in given else {}
    found = advise(rule, **{SETTINGS.get(name, name): value for name, value in given.items()})
    uncapped = found.get("dead catch", found[BEFORE_LIMITS.lower()])
    return found | {"uncapped": uncapped, "ratio": found.get("r")}


for key in ("rfb", "rb", "chr", "two_over_three"):
    answers(key)(lambda case, key=key: category_3(case, f"ices_{key}"))


@answers("ices_round")
def rounded(case):
    return {"text": [ices_rounded(value) for value in case.settings["values"]]}


@answers("ismooth")
def ismooth(case):
    return adviser(case)("ismooth")


def biology(case):
    given = case.settings
    names = {"natural_mortality": "m", "fmsy_ratio": "fmsy_m", "bmsy_ratio": "bmsy_b0"}
    return {name: given[key] for name, key in names.items()} | {"depletion": given["depletion"]}


@answers("dbsra")
def dbsra(case):
    advise, fish = adviser(case), biology(case) | {"maturity_age": case.settings["age_at_maturity"]}
    variants = {"DBSRA": False, "DBSRA4010": True}
    return {name: advise("dbsra", **fish, forty_ten=on)["advice"] for name, on in variants.items()}


@answers("data_limited")
def data_limited(case):
    advise, fish, m = adviser(case), biology(case), case.settings["m"]

    def iterative(cap, window=5):
        points = f"{1 - cap}+{1 + cap}"
        level = case.settings["index_reference"]
        return "it", {"at": points, "gives": points, "window": window, "reference": level}

    mcd = {"depletion": fish["depletion"], "variant": "mcd"}
    procedures = {
        "Iratio": ("iratio", {}),
        "GB_slope": ("gb_slope", {}),
        "IT5": iterative(0.05),
        "IT10": iterative(0.1),
        "ITM": iterative(min(0.2, 0.05 + m / 4), int(4 * m**-0.25)),
        "ICI": ("ici", {}),
        "IDX": ("idx", {}),
        "IDX_smooth": ("idx", {"floor": 1, "smoothing": 0.5}),
        "DCAC": ("dcac", fish),
        "HDAAC": ("dcac", fish | {"variant": "hdaac"}),
        "DCAC4010": ("dcac", fish | {"forty_ten": True}),
        "MCD": ("dcac", mcd),
        "MCD4010": ("dcac", mcd | {"forty_ten": True}),
    }
    return {name: advise(rule, **given)["advice"] for name, (rule, given) in procedures.items()}

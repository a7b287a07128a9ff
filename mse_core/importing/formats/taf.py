"""The tables of an assessment in ICES's Transparent Assessment Framework, known by their names."""

import re
from collections.abc import Collection, Mapping
from pathlib import PurePosixPath

import numpy as np

from mse_core.importing.formats.contents import Contents
from mse_core.importing.formats.guessing import glanced
from mse_core.tables.text import Sheet

_TABLES = {"natage": "numbers", "fatage": "f", "catage": "catch_numbers", "natmort": "m"}
_TABLES |= {"wcatch": "catch_weight", "wstock": "stock_weight", "maturity": "maturity"}
_TABLES |= {"propf": "f_before_spawning", "propm": "m_before_spawning"}
# The catch split into landings and discards, which catage and wcatch already add up.
_TABLES |= {"wlandings": "landings_weight", "wdiscards": "discards_weight"}
_TABLES |= {"landfrac": "landed_fraction", "datage": "discards_numbers", "latage": "ignore"}
_SURVEY_TIMES = "surveytime"


def _stems(files: Collection[str]) -> set[str]:
    return {PurePosixPath(file).stem.lower() for file in files}


def quantity_in(stem: str, contents: Contents) -> str | None:
    """What a table by age holds; "ignore" for a fit, or for a copy with no plus group."""
    name, variant = re.split(r"[_ -]|$", stem.lower(), maxsplit=1)
    if stem in contents.timing:
        return "survey"
    if name not in _TABLES or (name == "maturity" and variant not in ("", "full")):
        return None
    is_spare = variant in ("fit", "res") or (variant == "full" and name in _stems(contents.files))
    return "ignore" if is_spare else _TABLES[name]


def is_survey_times(stem: str) -> bool:
    return stem.lower() == _SURVEY_TIMES


def read_survey_times(sheet: Sheet, contents: Contents) -> None:
    """A column for each survey, with the shares of the year at which it starts and ends."""
    for name, *cells in zip(*(row for _line, row in sheet.filled()), strict=False):
        if cells and ((shares := glanced(cells)) >= 0).all() and shares.max() <= 1:
            contents.timing[name] = float(np.mean(shares))


def without_copies(members: Mapping[str, bytes]) -> dict[str, bytes]:
    """Of a zipped repository: the tables in data/ and output/, which report/ repeats rounded."""
    paths = {name: PurePosixPath(name) for name in members}
    tables = {
        n for n, p in paths.items() if p.parent.name in ("data", "output") and p.suffix == ".csv"
    }
    tables -= {n for n in tables if {"boot", "bootstrap"} & {*paths[n].parts}}
    is_repository = {"output/natage.csv", "output/fatage.csv"} <= {
        "/".join(paths[n].parts[-2:]) for n in tables
    }
    return {name: part for name, part in members.items() if name in tables or not is_repository}

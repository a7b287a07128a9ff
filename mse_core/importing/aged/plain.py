"""The inputs of a fit by age among plain tables, and Lowestoft's and SAM's files."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mse_core.importing import by_age
from mse_core.importing.formats.contents import Contents
from mse_core.importing.formats.sampled import (
    BIOLOGY,
    CATCH,
    AgeInputs,
    Sampled,
    are_shares,
    log_sd,
)
from mse_core.stocks.roles import spoken
from mse_core.stocks.series import Series
from mse_core.tables.report import Report

_OF_ANY = {
    "catch",
    "fleet",
    "survey",
    "index",
    "at",
    "age",
    "ages",
    "numbers",
    "proportions",
    "shares",
}
_OF_ANY |= {"comp", "comps", "composition", "compositions", "prop", "props", "fishery", "landings"}


def plain_inputs(
    contents: Contents, series: Series, timing: dict[str, float], report: Report
) -> AgeInputs | None:
    """None where the files have no catches by age."""
    inputs = AgeInputs({name: _table(contents, name) for name in BIOLOGY}, {}, {})
    is_whole = "total_catch_numbers" in contents.at_age
    quantity = "total_catch_numbers" if is_whole else "catch_numbers"
    if quantity in contents.at_age:
        inputs.fleets[CATCH] = _only_fleet(contents, quantity, inputs.notes)
    for name, tables in contents.fleets.items() if not inputs.fleets else ():
        own = replace(contents, at_age=contents.at_age | tables)
        if "catch_numbers" in tables:
            inputs.fleets[name] = _only_fleet(own, "catch_numbers", inputs.notes)
    if not inputs.fleets:
        return None
    catches = [track for track in contents.tracks if track.role in ("catch", "area_catch")]
    own_catches = {frozenset(_own_words(track.name)): track.values for track in catches}
    inputs.catch = _stated_catch(contents, series, is_whole, report)
    for name, fleet in inputs.fleets.items():
        if len(inputs.fleets) == 1:
            fleet.total, inputs.catch = inputs.catch, None
        elif values := own_catches.get(frozenset(_own_words(name))):
            fleet.total, inputs.catch = pd.Series(values), None
    inputs.surveys = _surveys(contents, series, timing)
    for (fact, owner), values in contents.sampling.items():
        for source in _meant(owner, inputs):
            if fact == "cv":
                source.sd = _from_cv(pd.Series(values, dtype=float))
            else:
                source.aged = pd.Series(values, dtype=float)
    inputs.notes = [*dict.fromkeys(inputs.notes)]
    return inputs


def _meant(owner: str, inputs: AgeInputs) -> list[Sampled]:
    """By its own name, or else every survey or every fleet."""
    if words := _own_words(owner):
        return [x for n, x in (inputs.fleets | inputs.surveys).items() if _own_words(n) == words]
    is_survey = bool({"survey", "index"} & {*owner.split()})
    return [*(inputs.surveys if is_survey else inputs.fleets).values()]


def _from_cv(cv: pd.Series) -> pd.Series:
    return log_sd(cv / (100 if cv.median() > 1.5 else 1))


def _table(contents: Contents, quantity: str) -> pd.DataFrame:
    """What is the same in every year stands under the year 0, and fills the gaps of the rest."""
    yearly, usual = contents.at_age.get(quantity), contents.by_age.get(quantity)
    if yearly is None:
        return pd.DataFrame() if usual is None else pd.DataFrame([usual.to_dict()])
    return yearly if usual is None else yearly.fillna(usual)


def _only_fleet(contents: Contents, quantity: str, notes: list[str]) -> Sampled:
    numbers, weight = contents.at_age[quantity], _table(contents, "catch_weight")
    if quantity == "total_catch_numbers" and "total_catch_weight" in contents.at_age:
        weight = contents.at_age["total_catch_weight"]
    return replace(
        _beside(contents, quantity, numbers),
        weight=None if weight.empty else weight,
        discarding=by_age.discards(contents, numbers, notes),
    )


def _stated_catch(
    contents: Contents, series: Series, is_whole: bool, report: Report
) -> pd.Series | None:
    """None where it follows from the numbers. A year that was bridged stays unknown."""
    tracks = [track for track in contents.tracks if track.role == "catch" and track.values]
    is_landings = is_whole and {track.name for track in tracks} == {"landings"}
    in_gaps = getattr(report.questions.get("missing_catch"), "answer", None)
    if is_landings or not (tracks or in_gaps in ("zero", "after")):
        return None
    catch = pd.Series(series.catch, series.years)
    if in_gaps == "interpolate":
        return catch.where(catch.index.isin({year for track in tracks for year in track.values}))
    return catch


def _beside(contents: Contents, name: str, table: pd.DataFrame) -> Sampled:
    """With what the other columns of its table say."""
    columns = contents.beside.get(name, {})
    if "effort" in columns and name in contents.surveys and not are_shares(table):
        table = table.div(columns["effort"].where(columns["effort"] > 0), axis="index")
    sd = _from_cv(columns["cv"]) if "cv" in columns else None
    is_plus = True if name in contents.plus_groups else None
    return Sampled(table, sd=sd, aged=columns.get("aged"), has_plus_group=is_plus)


def _surveys(contents: Contents, series: Series, timing: dict[str, float]) -> dict[str, Sampled]:
    """An index and a table of ages are one survey if their names agree, or if there is no other."""
    made = {*contents.surveys, *(f"{name} survey" for name in contents.surveys)}
    made -= {track.name for track in contents.tracks if track.role == "index"}
    indices, surveys = [name for name in series.indices if name not in made], {}
    for name, table in contents.surveys.items():
        if list(table.columns) == [-1]:
            surveys[name] = Sampled(total=table[-1], timing=contents.timing.get(name))
            surveys[name].follows = None if "ssb" not in spoken(name) else "spawners"
            continue
        survey = replace(_beside(contents, name, table), timing=contents.timing.get(name))
        same = [index for index in indices if _own_words(index) == _own_words(name)]
        is_only = len(contents.surveys) == 1 and are_shares(table)
        if len(partners := same or indices * is_only) == 1:
            indices.remove(name := partners[0])
            index = _index(contents, series, name, timing)
            survey.total, survey.timing = index.total, index.timing
            survey.sd = survey.sd if index.sd is None else index.sd
        elif not are_shares(table):
            survey.follows = "numbers"
        surveys[name] = survey
    return surveys | {name: _index(contents, series, name, timing) for name in indices}


def _own_words(name: str) -> set[str]:
    return set(spoken(name).split()) - _OF_ANY


def _index(contents: Contents, series: Series, name: str, timing: dict[str, float]) -> Sampled:
    total, errors = pd.Series(series.indices[name], series.years), series.standard_errors.get(name)
    for track in contents.tracks:  # These also have the year after the last catch.
        if track.role == "index" and track.name == name:
            total = total.combine_first(pd.Series(track.values, dtype=float))
    sd = None if errors is None else pd.Series(errors, series.years)
    survey = Sampled(total=total, sd=sd, timing=timing.get(name))
    if (listed := contents.by_age.get(f"selectivity_{name.lower()}")) is not None:
        survey.follows, survey.selected = "biomass", pd.Series(np.nan_to_num(listed), listed.index)
    return survey

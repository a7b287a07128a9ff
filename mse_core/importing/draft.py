"""The files of a stock folder, from what was read and what the user chose."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import tomli_w

from mse_core import numbers
from mse_core.doubts import Doubt
from mse_core.errors import InputError, located
from mse_core.fitting.catch_at_age.folder import FLEET, data_files
from mse_core.i18n import _, in_english
from mse_core.importing import assessed, carrying, tables
from mse_core.importing.age_draft import age_draft
from mse_core.importing.choices import (
    BY_AGE,
    FEWEST_INDEX_VALUES,
    Choices,
    Route,
    recorded_tac,
    routes,
    routes_for,
)
from mse_core.importing.life_history import sound_facts
from mse_core.importing.models import assessment_settings, operating_models
from mse_core.importing.starters import example_objectives, rule_of_its_kind, starting_presets
from mse_core.importing.uploads import Reading
from mse_core.stocks.series import Series, series_csv
from mse_core.stocks.stock import (
    ASSESSMENT_SUFFIX,
    MANIFEST,
    SERIES,
    Stock,
    parse_toml,
    source_files,
)
from mse_core.tables.report import shown

CHOICES = "choices.toml"

_YEARS_AHEAD, _FEWEST_AHEAD, _RECENT_YEARS = 20, 10, 5
_REPLICATES = {"production": 5000, "life_history": 1000, "assessment": 1000, "catch_at_age": 1000}
# Changing only these leaves the models, presets and objectives as they are.
_PLAIN_FACTS = {"name", "unit", "blim", "blim_over_breakpoint", "upper_stock_reference", "last_tac"}
_IN_THE_TABLES = ("natural_mortality", "age_at_maturity")
# What release 0.1.0 said of the models that it made.
_RETIRED = re.compile(
    r"Its unfished size \(K\) is thought|In \d+ it is thought .* of that size"
    r"|Today's depletion is estimated|Nothing is fitted|The oldest age is a plus group"
)


@dataclass(frozen=True)
class Draft:
    files: dict[str, bytes]
    notes: list[str]  # What was assumed in making the models.
    doubts: list[Doubt] = field(default_factory=list)  # Besides those of the reading.


def draft_stock(reading: Reading, choices: Choices, earlier: Stock | None = None) -> Draft:
    """It may be the next version of an `earlier` stock, whose own models it then keeps."""
    read, notes = reading.checked(), list[str]()
    series = tables.with_safe_names(read)
    _check_route(series, choices, routes(reading), reading.aged.problem)
    labels, doubts = dict(zip(series.indices, read.indices, strict=True)), reading.doubts
    by_age, read_notes = dict[str, bytes](), reading.notes
    if choices.route == "catch_at_age":
        aged = age_draft(reading, choices)
        series, labels, choices, notes = aged.series, aged.labels, aged.choices, aged.notes
        by_age, doubts = data_files(aged.data), [*doubts, *aged.doubts]
        read_notes = [note for note in reading.notes if note not in (*notes, *reading.index_notes)]
    weights = {name: (choices.weights or {}).get(name, 1.0) for name in reading.accepted}
    choices = choices.changed({"weights": (choices.route == "assessment" and weights) or None})
    files = tables.record_tables(reading) | by_age
    files |= {SERIES: series_csv(series), CHOICES: _saved(choices)}
    rates = carrying.agreed_rates(earlier, reading) if earlier and choices.weights else {}
    if choices.weights:
        files |= assessed.accepted_files(carrying.with_points(reading, rates), notes)
        notes += dict.fromkeys(map(assessed.described, reading.accepted.values()))
    elif choices.route == "assessment":
        files |= tables.assessment_tables(reading, notes)
    if choices.route == "life_history" and (wrong := sound_facts(reading.hints.life_history)[1]):
        text = _("The file's {names} cannot be right, and was not used.")
        notes.append(text.format(names=", ".join(wrong)))
    is_later = (
        bool(by_age) or tables.is_beyond_format_1(files) or bool(assessment_settings(choices))
    )
    manifest = _with_facts({"format": 2 if is_later or choices.weights else 1}, choices)
    if choices.route in BY_AGE:
        # Hindsight can replay all but the first year, and runs as far as a forecast does.
        replayable = files.get(tables.NUMBERS, files[SERIES]).count(b"\n") - 2
        manifest["projection"]["years"] = min(max(replayable, _FEWEST_AHEAD), _YEARS_AHEAD)
    manifest |= {"indices": _indices(series, labels, notes)}
    modelled: list[str] = []
    manifest |= _modelled(series, choices, files, manifest["projection"], modelled)
    notes = modelled + notes
    manifest |= {"caveats": [in_english(note) for note in (*notes, *read_notes)]}
    if doubts:
        pieces = (piece for doubt in doubts for piece in (doubt.sentence, doubt.advice))
        manifest["warning"] = " ".join(dict.fromkeys(map(in_english, pieces)))
    if choices.weights:
        notes += assessed.lacking(reading.accepted, choices)
    if earlier and choices.route == "assessment":
        made, points = manifest["oms"], _agreed_points(earlier, reading)
        manifest["oms"] = carrying.with_own_models(earlier, made)
        in_use = {name: value for name, value in points.items() if getattr(choices, name) == value}
        notes += carrying.kept_notes(earlier, in_use | rates, made, manifest["oms"])
    if choices.last_tac is not None and choices.last_tac == recorded_tac(reading):
        words = _("Rules start from the TAC of {year}, which is {tac} {unit}.")
        tac = numbers.exact(choices.last_tac)
        notes.append(words.format(year=series.years[-1], tac=tac, unit=choices.unit))
    if not reading.hints.unit and choices.unit == "t":
        notes.insert(0, _("The catches are taken to be in tonnes."))
    return Draft(files | {MANIFEST: _toml(manifest)}, notes, doubts[len(reading.doubts) :])


def saved_choices(stock: Stock) -> Choices:
    """As the stock stands, also after edits to its stock.toml."""
    manifest, saved = stock.manifest, {}
    with located(CHOICES):
        if (path := stock.folder / CHOICES).is_file():
            saved = parse_toml(path.read_bytes())
        facts: dict[str, Any] = {"name": manifest.name, "unit": manifest.unit}
        facts |= manifest.reference_points.model_dump(include=_PLAIN_FACTS)
        facts |= {"last_tac": manifest.projection.last_tac}
        kind = next((om.kind for om in manifest.oms.values() if om.kind), "production")
        if saved.get("route", kind) not in BY_AGE:
            facts["breakpoint"] = manifest.reference_points.blim_biomass
        if fitted := [om for om in manifest.oms.values() if om.kind == "catch_at_age"]:
            facts["fit"] = fitted[0].changes.get("fit", {})
        return Choices.build({"route": kind} | saved | facts)


def following(earlier: Stock, reading: Reading, suggested: Choices) -> Choices:
    """For the next version of a stock. One that was fitted by age is fitted in the same way."""
    is_fitted = any(om.kind == "catch_at_age" for om in earlier.manifest.oms.values())
    if not (is_fitted and reading.aged.data):
        said = carrying.what_was_said(saved_choices(earlier), suggested, reading)
        return suggested.changed({"name": earlier.name} | said | _agreed_points(earlier, reading))
    before = saved_choices(earlier).changed({"route": "catch_at_age"})
    kept = before.model_dump(exclude={"last_tac", "weights"}, exclude_defaults=True)
    lacking = {name: kept.pop(name, None) for name in _IN_THE_TABLES}
    return suggested.changed(kept | {name: lacking[name] for name in reading.aged.lacking})


def _agreed_points(earlier: Stock, reading: Reading) -> dict[str, float]:
    return carrying.agreed_points(earlier, saved_choices(earlier), reading)


def saved_routes(stock: Stock) -> list[Route]:
    """Those that its data allow."""
    if stock.series is None:
        return [saved_choices(stock).route]
    return _routes_of(stock.series, [path.name for path in source_files(stock.folder)])


def redraft(
    stock: Stock, files: dict[str, bytes], changes: Mapping[str, Any], corrected: Series | None
) -> dict[str, bytes]:
    """OMs that were written by hand give way only to a change of model or priors."""
    before = saved_choices(stock)
    choices = before.changed(changes)
    manifest = _with_facts(parse_toml(files[MANIFEST]), choices)
    if any(getattr(choices, name) != getattr(before, name) for name in _IN_THE_TABLES):
        message = _("M and maturity are now in the stock's tables. Make a new version from files.")
        raise InputError(message)
    if assessment_settings(choices):
        manifest["format"] = 2
    plain = _PLAIN_FACTS | (set() if choices.route in BY_AGE else {"breakpoint"})
    is_remodelled = any(v != getattr(before, n) for n, v in choices if n not in plain)
    if stock.series is None:
        if is_remodelled:
            raise InputError(_("This stock comes without its data, so its model cannot change."))
        return files | {MANIFEST: _toml(manifest)}
    series, old, new = corrected or stock.series, list[str](), list[str]()
    if corrected:
        labels = {name: stock.index_label(name) for name in series.indices}
        manifest["indices"] = _indices(series, labels, [])
        files = files | {SERIES: series_csv(series)}
    as_made = None
    with suppress(InputError):  # What an earlier release accepted must stay open to correction.
        as_made = parse_toml(_toml(operating_models(stock.series, before, old)))
    if is_remodelled or manifest["oms"] == as_made:
        _check_route(series, choices, _routes_of(series, files))
        made = _modelled(series, choices, files, manifest["projection"], new)
        if choices.route == "assessment":
            made["oms"] = carrying.with_own_models(stock, made["oms"])
        needs_other_rules = bool(series.indices) != bool(stock.series.indices)
        is_new_kind = needs_other_rules or choices.route != before.route
        manifest |= made if is_new_kind else {"oms": made["oms"]}
        outdated = {*map(in_english, old)}
        kept = [
            caveat
            for caveat in stock.manifest.caveats
            if caveat not in outdated and not _RETIRED.match(caveat)
        ]
        manifest["caveats"] = [*map(in_english, new), *kept]
    return files | {MANIFEST: _toml(manifest), CHOICES: _saved(choices)}


def _routes_of(series: Series, files: Collection[str]) -> list[Route]:
    is_assessed = any(name == tables.NUMBERS or name.endswith(ASSESSMENT_SUFFIX) for name in files)
    return routes_for(series, is_assessed, any(name.endswith(FLEET) for name in files))


def _check_route(series: Series, choices: Choices, allowed: list[Route], why: str = "") -> None:
    """`why` the data do not allow a fit by age."""
    if not series.catch.any():
        raise InputError(_("Every catch is 0, so nothing shows how large the stock is."))
    if choices.route not in allowed:
        needs = _(
            "An assessment model needs an assessment's file, or tables of numbers and F at age."
        )
        if choices.route == "production":
            needs = _("A production model needs an index with {count} or more years.")
        needs = needs.format(count=FEWEST_INDEX_VALUES)
        if choices.route == "catch_at_age":
            needs = why or _("These files have no catches by age.")
        others = _("These data allow: {routes}.").format(routes=", ".join(allowed))
        raise InputError(f"{needs} {others}", "route")


def _with_facts(manifest: dict[str, Any], choices: Choices) -> dict[str, Any]:
    is_assessed = choices.route in BY_AGE  # Then the OMs hold the breakpoint.
    points = manifest.get("reference_points", {}) | {
        "blim": choices.blim,
        "blim_biomass": None if is_assessed else choices.breakpoint,
        "blim_over_breakpoint": is_assessed and choices.blim_over_breakpoint,
        "upper_stock_reference": choices.upper_stock_reference,
    }
    projection = manifest.get("projection", {}) | {"last_tac": choices.last_tac}
    return manifest | {
        "name": choices.name,
        "unit": choices.unit,
        "projection": {name: value for name, value in projection.items() if value is not None},
        "reference_points": {name: value for name, value in points.items() if value},
    }


def _indices(series: Series, labels: dict[str, str], notes: list[str]) -> dict[str, Any]:
    ends = {name: series.years[np.isfinite(v)][-1] for name, v in series.indices.items()}
    newest = max(ends.values(), default=0)
    entries = {}
    for name, end in ends.items():
        entries[name] = {"label": labels[name], "current": bool(end > newest - 3)}
        if not entries[name]["current"]:
            text = _('"{name}" ends in {year}, so it is taken to have no future.')
            notes.append(text.format(name=shown(labels[name]), year=end))
    return entries


def _modelled(
    series: Series,
    choices: Choices,
    files: Mapping[str, bytes],
    projection: dict[str, Any],
    notes: list[str],
) -> dict[str, Any]:
    simulated = choices.route == "life_history"
    oms = operating_models(series, choices, notes)
    to_beat = rule_of_its_kind(series, next(iter(oms.values())), files)
    return {
        "projection": {"years": _YEARS_AHEAD, "replicates": _REPLICATES[choices.route]}
        | projection,
        "oms": oms,
        "presets": starting_presets(series, simulated, to_beat),
        "objectives": example_objectives(float(series.catch[-_RECENT_YEARS:].mean())),
    }


def _saved(choices: Choices) -> bytes:
    return _toml(choices.model_dump(exclude=_PLAIN_FACTS, exclude_none=True))


def _toml(values: Mapping[str, Any]) -> bytes:
    return tomli_w.dumps(values).encode(errors="replace")

"""What a stock keeps when its models are made afresh."""

from dataclasses import replace
from typing import Any

from mse_core.i18n import _, in_a_list
from mse_core.importing.assessed import points_in_words
from mse_core.importing.choices import Choices, routes
from mse_core.importing.models import Entries
from mse_core.importing.uploads import Reading
from mse_core.models.assessment.accepted import Accepted
from mse_core.models.assessment.model import Assessment
from mse_core.models.choose import choose_model, default_models
from mse_core.stocks.stock import MANIFEST, Stock, parse_toml
from mse_core.stocks.usual_trials import USUAL_TRIALS
from mse_core.tables.report import quoted

# The points that managers agree, each with its name among the Choices and those that imply it.
_AGREED = {
    "blim": ("breakpoint", {"blim"}),
    "bpa": ("bpa", {"bpa"}),
    "btrigger": ("btrigger", {"btrigger"}),
    "fmsy": ("fmsy", {"fmsy", "spr_msy", "bmsy"}),
}
_LIMIT_RATES = ("flim", "fpa")  # No model has a setting for these: they stay with the assessment.
_USE = ("role", "weight", "like")
_FROM_TOTALS = {"production", "life_history"}
_BELIEFS = {"resilience", "first_depletion", "depletion", "depletion_in", "shape"}
_BELIEFS |= {"blim", "upper_stock_reference"}


def what_was_said(before: Choices, suggested: Choices, reading: Reading) -> dict[str, Any]:
    """As Choices: the model and beliefs of a stock with no ages, where the files are silent."""
    if not {before.route, suggested.route} <= _FROM_TOTALS:
        return {}
    left_open = _BELIEFS - suggested.given().keys()
    said = before.model_dump(include=left_open, exclude_defaults=True)
    said["life_history"] = before.life_history | suggested.life_history
    said |= {"route": before.route} if before.route in routes(reading) else {}
    return said if reading.hints.unit else said | {"unit": before.unit}


def agreed_points(earlier: Stock, before: Choices, reading: Reading) -> dict[str, float]:
    """As Choices: the points that `earlier` stated, and that the new assessments' files do not."""
    if not (reading.accepted and (old := _assessment_of(earlier))):
        return {}
    kept = {}
    for point, (choice, implying) in _AGREED.items():
        value = getattr(before, choice) or old.reference_points.get(point)
        if value and _still_holds(point, implying, old, reading):
            kept[choice] = value
    return kept


def agreed_rates(earlier: Stock, reading: Reading) -> dict[str, float]:
    """The Flim and Fpa that `earlier` stated, and that the new assessments' files do not."""
    if not (reading.accepted and (old := _assessment_of(earlier))):
        return {}
    stated = {name: rate for name, rate in old.reference_points.items() if name in _LIMIT_RATES}
    return {name: rate for name, rate in stated.items() if _still_holds(name, {name}, old, reading)}


def with_points(reading: Reading, points: dict[str, float]) -> Reading:
    runs = {
        name: replace(run, reference_points=run.reference_points | points)
        for name, run in reading.accepted.items()
    }
    return replace(reading, accepted=runs)


def with_own_models(earlier: Stock, made: Entries) -> Entries:
    """`made`, and the models that the user built on them, all with the uses that they had."""
    declared: Entries = parse_toml((earlier.folder / MANIFEST).read_bytes())["oms"]
    models = dict(made)
    for name, entry in declared.items():
        is_own = name not in made and name not in USUAL_TRIALS and entry.get("like") in models
        if is_own and choose_model(earlier, name).kind == "assessment":
            models[name] = entry
    if len(models) == len(made):
        return made

    def use(name: str) -> dict[str, Any]:
        found = {key: declared[name][key] for key in _USE if key in declared.get(name, {})}
        return found if found.get("like", name) in models else {}

    return {name: entry | use(name) for name, entry in models.items()}


def kept_notes(earlier: Stock, points: dict[str, float], made: Entries, now: Entries) -> list[str]:
    """Says what a new version keeps of `earlier`, and which of its models it leaves behind."""

    def labels(names: list[str]) -> str:
        return quoted([_(earlier.manifest.oms[name].label) or name for name in names])

    named = {choice: point for point, (choice, _by) in _AGREED.items()}
    stated = {named.get(name, name): value for name, value in points.items()}
    kept = [points_in_words(stated), labels([name for name in now if name not in made])]
    left = [name for name, om in earlier.manifest.oms.items() if om.role == "reference"]
    said = {
        _("Kept from the earlier version: {names}."): in_a_list(filter(None, kept)),
        _("These models stay with the earlier version only: {names}."): labels(
            [name for name in left if name not in now]
        ),
    }
    return [words.format(names=names) for words, names in said.items() if names]


def _assessment_of(stock: Stock) -> Accepted | None:
    model = choose_model(stock, default_models(stock)[0])
    return model.accepted(stock) if isinstance(model, Assessment) else None


def _still_holds(point: str, implying: set[str], old: Accepted, reading: Reading) -> bool:
    return all(
        implying.isdisjoint(new.reference_points) and _is_on_one_scale(point, old, new)
        for new in reading.accepted.values()
    )


def _is_on_one_scale(point: str, old: Accepted, new: Accepted) -> bool:
    if point in ("fmsy", *_LIMIT_RATES):
        return tuple(old.fbar_ages) == tuple(new.fbar_ages)
    return old.spawning.unit == new.spawning.unit

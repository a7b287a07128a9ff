"""The rules by name, and MPs to and from text."""

import inspect
import re
from functools import cache, lru_cache
from importlib.metadata import entry_points
from typing import Any, TypeVar

from mse_core import specs
from mse_core.errors import InputError, located, look_up, unknown
from mse_core.i18n import N_, _
from mse_core.procedures.procedure import Procedure
from mse_core.settings import name_in_words
from mse_core.stocks.manifest import PresetEntry
from mse_core.stocks.stock import Stock

ENTRY_POINT = "mse_explorer.rules"
NO_FISHING = "no-fishing"

_RULES: dict[str, type[Procedure]] = {}
P = TypeVar("P", bound=type[Procedure])


def register(rule: P) -> P:
    """Offer a rule everywhere, under its class name in snake case."""
    _RULES[rule_id(rule)] = rule
    return rule


def rules() -> dict[str, type[Procedure]]:
    """Every rule by its id, including those of installed plugins."""
    _load_plugins()
    return _RULES


@cache
def _load_plugins() -> None:
    for entry in entry_points(group=ENTRY_POINT):
        if inspect.isclass(loaded := entry.load()) and issubclass(loaded, Procedure):
            register(loaded)


def rule_id(rule: type[Procedure]) -> str:
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", rule.__name__).lower()


def rule_label(rule: type[Procedure]) -> str:
    return _(vars(rule).get("label") or name_in_words(rule_id(rule)))


def rule_summary(rule: type[Procedure]) -> str:
    """The first paragraph of the class's docstring."""
    return _(" ".join((rule.__doc__ or "").split("\n\n")[0].split()))


def presets(stock: Stock) -> dict[str, PresetEntry]:
    """The stock's named MPs, and `no-fishing`, which every stock has."""
    closed = PresetEntry(
        mp="constant_catch:tac=0",
        label=N_("No fishing"),
        description=N_("The bound on how fast the stock could recover."),
    )
    return stock.manifest.presets | {NO_FISHING: stock.manifest.presets.get(NO_FISHING, closed)}


def default_procedures(stock: Stock) -> list[str]:
    """The names of the pinned presets, or of all if none is pinned."""
    offered = presets(stock)
    return [name for name in offered if offered[name].pinned] or list(offered)


@lru_cache(maxsize=512)  # A page asks for the same few many times. Both types are immutable.
def choose_procedure(stock: Stock, spec: str) -> Procedure:
    """The MP for `SlpI`, `SlpI:gain=0.5`, `index_slope:gain=0.4` or `SlpI:gain@2020=2`."""
    name, changes = specs.split(spec)
    offered = presets(stock)
    if name not in offered and name not in rules():
        raise unknown(_("MP"), name, [*offered, *rules()])
    with located(_('MP "{name}"').format(name=name)):
        if name not in offered:
            return _build(rules()[name], changes, stock)
        rule_name, preset_changes = specs.split(offered[name].mp)
        rule = look_up(_("rule"), rule_name, rules())
        preset = _build(rule, preset_changes, stock)
        return preset.changed(_read(rule, changes, preset.reviews))


def spec_of(procedure: Procedure) -> str:
    """The text that `choose_procedure` turns back into this MP, on any stock."""
    values = procedure.given()
    for year, changes in values.pop("reviews", {}).items():
        values |= {f"{name}@{year}": value for name, value in changes.items()}
    rule = type(procedure)
    texts = {key: specs.text_of(rule, key.partition("@")[0], each) for key, each in values.items()}
    return specs.join(rule_id(rule), texts)


def _build(rule: type[Procedure], changes: dict[str, str], stock: Stock) -> Procedure:
    return rule.build(rule.completed(_read(rule, changes, {}), stock))


def _read(
    rule: type[Procedure], changes: dict[str, str], inherited: dict[int, dict[str, Any]]
) -> dict[str, Any]:
    reviews = {year: dict(values) for year, values in inherited.items()}
    now: dict[str, Any] = {"reviews": reviews}
    for key, text in changes.items():
        name, at, year = key.partition("@")
        look_up(_("setting"), rule.list_of(name) or name, rule.settings())
        if at and not (year.isdecimal() and len(year) <= 4):
            message = _('"{key}" should be a setting and a year, such as {name}@2020.')
            raise InputError(message.format(key=key, name=name), name)
        values = reviews.setdefault(int(year), {}) if at else now
        values[name] = specs.read_value(rule, name, text)
    return now

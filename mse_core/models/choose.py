"""From an OM's name, with any changes, to its model."""

from typing import Any

from mse_core import specs
from mse_core.errors import InputError, located, look_up
from mse_core.i18n import _
from mse_core.models.model import KINDS, OperatingModel
from mse_core.stocks.manifest import ModelEntry
from mse_core.stocks.stock import Stock
from mse_core.stocks.usual_trials import USUAL_TRIALS


def choose_model(stock: Stock, spec: str) -> OperatingModel:
    """The model for `base` or `base:implementation_sd=0.2`.

    `overcatch:like=other` makes the changes that `overcatch` declares to the OM `other` instead.
    """
    name, changes = specs.split(spec)
    like = changes.pop("like", None) if model_entry(stock, name).like else None
    kind, values = _declared(stock, name, (), like)
    with located(_('OM "{name}"').format(name=name)):
        typed = {key: specs.read_value(kind, key, text) for key, text in changes.items()}
        return kind.build(values | typed)


def model_entry(stock: Stock, spec: str) -> ModelEntry:
    """The manifest's entry for the OM that `spec` names, ignoring any changes after the colon."""
    return look_up(_("OM"), specs.split(spec)[0], stock.manifest.oms)


def share_a_fit(one: OperatingModel, other: OperatingModel) -> bool:
    """Whether both rest on the same draws, so that a refit of one is a refit of the other."""
    fits = [(getattr(model, "fit", None), getattr(model, "refit", None)) for model in (one, other)]
    return fits[0] == fits[1] != (None, None)


def default_models(stock: Stock) -> list[str]:
    """The reference OMs; or, where there are only alternatives, the first."""
    entries = stock.manifest.oms
    return [name for name in entries if entries[name].role == "reference"] or [next(iter(entries))]


def is_rebasable(stock: Stock, name: str) -> bool:
    """Whether it is a trial that can be made of any model: one that needs no fit of its own."""
    entry = model_entry(stock, name)
    if entry.role != "robustness" or not entry.like or "fit" in entry.changes:
        return False
    return model_entry(stock, entry.like).role != "robustness"


def follows(stock: Stock, trial: str, om: str) -> bool:
    """Whether a trial is one of this OM's.

    An OM has the trials of the nearest OM that has any, among itself and those that it is like.
    Failing that, it has those of the stock's first. The usual trials are also any OM's.
    """
    entries = stock.manifest.oms
    if not is_rebasable(stock, trial) or entries[om].role == "robustness":
        return False
    if trial in USUAL_TRIALS:
        return True
    bases = {entries[name].like for name in entries if is_rebasable(stock, name)}
    base: str | None = om
    while base and base not in bases:
        base = entries[base].like
    is_same_kind = _declared(stock, trial, ())[0] is _declared(stock, om, ())[0]
    return is_same_kind and entries[trial].like == (base or default_models(stock)[0])


def _declared(
    stock: Stock, name: str, heirs: tuple[str, ...], like: str | None = None
) -> tuple[type[OperatingModel], dict[str, Any]]:
    entry = look_up(_("OM"), name, stock.manifest.oms)
    if name in heirs:
        raise InputError(_('OM "{name}" is declared to be like itself.').format(name=name))
    if entry.like is not None:
        kind, inherited = _declared(stock, like or entry.like, (*heirs, name))
        return kind, _merged(inherited, entry.changes)
    if entry.kind is None:
        raise InputError(_('OM "{name}" needs either "kind" or "like".').format(name=name))
    return look_up(_("kind of OM"), entry.kind, KINDS), entry.changes


def _merged(inherited: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """A table such as `fit` is changed key by key; what lies deeper, such as a prior, whole."""
    return inherited | {
        name: inherited[name] | value
        if isinstance(value, dict) and isinstance(inherited.get(name), dict)
        else value
        for name, value in changes.items()
    }

"""The files of a stock with one more OM, or with its OMs renamed, reweighted or removed."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import tomli_w

from mse_core import specs
from mse_core.errors import InputError, look_up
from mse_core.fitting.store import FOLDER as DRAWS
from mse_core.i18n import _
from mse_core.importing.folder import read_folder
from mse_core.importing.tables import ascii_words
from mse_core.models.choose import choose_model, default_models, is_rebasable
from mse_core.models.fitted import Fitted
from mse_core.models.model import OperatingModel
from mse_core.stocks.manifest import Role
from mse_core.stocks.stock import MANIFEST, Stock, parse_toml
from mse_core.stocks.usual_trials import USUAL_TRIALS

MOST_MODELS = 60


@dataclass(frozen=True)
class Use:
    """What an OM is called, and the part that it plays."""

    label: str
    role: Role
    weight: float = 1.0


def with_model(
    stock: Stock, spec: str, use: Use, replaces: bool = False
) -> tuple[str, dict[str, bytes]]:
    """The name of a new OM that is `spec`, such as `base:refit=HASH`, and the files with it.

    If it `replaces` the OM that it was made from, that one becomes an alternative, and hands on
    its weight and its trials.
    """
    source, model = specs.split(spec)[0], choose_model(stock, spec)
    entries = stock.manifest.oms
    if model == choose_model(stock, source):
        raise InputError(_("This model is kept already. Change a setting, or refit it, first."))
    if len(entries) >= MOST_MODELS:
        message = _("A stock can have {count} models. Remove one first.")
        raise InputError(message.format(count=MOST_MODELS))
    files = _files(stock)
    manifest = parse_toml(files[MANIFEST])
    declared, name = manifest["oms"], _free_name(stock, use.label)
    if use.role == "reference":
        for usual in default_models(stock):  # Where there are only alternatives, the first.
            declared[usual]["role"] = "reference"
    if replaces and source in default_models(stock):
        use = Use(use.label, "reference", entries[source].weight)
        declared[source]["role"] = "alternative"
        for trial in declared:
            if entries[trial].like == source and is_rebasable(stock, trial):
                declared[trial]["like"] = name
    declared[name] = _entry(stock, spec, model, source in declared) | _written(use)
    if isinstance(model, Fitted):
        fit = model.stored_fit(stock)
        files[f"{DRAWS}/{fit.path.name}"] = fit.path.read_bytes()
    _check(declared, use.label)
    return name, files | {MANIFEST: tomli_w.dumps(manifest).encode(errors="replace")}


def with_uses(stock: Stock, uses: Mapping[str, Use | None]) -> dict[str, bytes]:
    """With these uses for its OMs. None removes one."""
    files, entries = _files(stock), stock.manifest.oms
    manifest = parse_toml(files[MANIFEST])
    declared = manifest["oms"]
    for name, use in uses.items():
        look_up(_("OM"), name, declared)
        if use is None:
            del declared[name]
        else:
            changed = {k: v for k, v in _written(use).items() if v != getattr(entries[name], k)}
            declared[name] |= changed
    references = [
        name for name in declared if declared[name].get("role", "reference") == "reference"
    ]
    for name, entry in declared.items():
        if name in USUAL_TRIALS and is_rebasable(stock, name) and references:
            entry["like"] = entry["like"] if entry["like"] in references else references[0]
        if (like := entry.get("like")) and like not in declared and like in uses:
            message = _("“{model}” is built on “{base}”, which must stay while it does.")
            labels = [_(entries[each].label) or each for each in (name, like)]
            raise InputError(message.format(model=labels[0], base=labels[1]))
    _check(declared, *(use.label for name, use in uses.items() if use))
    if declared == parse_toml(files[MANIFEST])["oms"]:
        return files
    return files | {MANIFEST: tomli_w.dumps(manifest).encode(errors="replace")}


def declared_models(stock: Stock) -> list[str]:
    """Those in its stock.toml: the usual trials that it leaves out cannot be changed."""
    return list(parse_toml((stock.folder / MANIFEST).read_bytes())["oms"])


def _files(stock: Stock) -> dict[str, bytes]:
    """With the fits that are in use, which for a bundled stock may be in the data folder."""
    files = read_folder(stock.folder)
    for name in stock.manifest.oms if stock.is_bundled else ():
        for path in choose_model(stock, name).draws_files(stock):
            files[f"{DRAWS}/{path.name}"] = path.read_bytes()
    return files


def _entry(stock: Stock, spec: str, model: OperatingModel, can_inherit: bool) -> dict[str, Any]:
    """Only its changes, so that it follows its source; or all of it, where TOML cannot say them."""
    source, changes = specs.split(spec)
    values = model.model_dump(mode="json", include=set(changes))
    if can_inherit and not {"refit", "like"} & set(changes) and None not in values.values():
        return {"like": source} | values
    whole = model.model_dump(mode="json", include=set(model.given()) - {"refit"}, exclude_none=True)
    if isinstance(model, Fitted):  # As settings, so that a new year of data refits it.
        fit = model.stored_fit(stock).settings
        settings = fit.model_dump(mode="json", exclude_defaults=True, exclude_none=True)
        whole["fit"] = fit.model_dump(include={"method"}) | settings
    return {"kind": model.kind} | whole


def _written(use: Use) -> dict[str, Any]:
    if not 0 <= use.weight <= 1e9:
        message = _('The weight of "{om}" must be a number from 0 up, not {weight:g}.')
        raise InputError(message.format(om=use.label, weight=use.weight))
    return {"label": use.label, "role": use.role, "weight": use.weight}


def _free_name(stock: Stock, label: str) -> str:
    stem = "-".join(ascii_words(label)).lower()[:30].strip("-") or "model"
    names = (stem if count == 1 else f"{stem}-{count}" for count in range(1, MOST_MODELS + 2))
    return next(name for name in names if name not in stock.manifest.oms)


def _check(declared: dict[str, dict[str, Any]], *labels: str) -> None:
    used = [entry.get("label", "").casefold() for entry in declared.values()]
    for label in labels:
        if label and used.count(label.casefold()) > 1:
            message = _("Two models would be called “{name}”. Choose another name.")
            raise InputError(message.format(name=label))
    roles = [(e.get("role", "reference"), e.get("weight", 1)) for e in declared.values()]
    weights = [weight for role, weight in roles if role == "reference"]
    if not any(weights) and (weights or not roles or roles[0][0] == "robustness"):
        raise InputError(_("At least one reference model needs a weight above 0."))

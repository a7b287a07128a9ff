"""A fit's parameters and priors, in words."""

import re

import numpy as np

from mse_core import numbers
from mse_core.fitting.priors import Prior
from mse_core.i18n import N_, _, captioned, mid_sentence
from mse_core.models.model import KINDS
from mse_core.procedures.registry import rules
from mse_core.stocks.stock import Stock

_LABELS = {
    "r": N_("Growth rate (r)"),
    "k": N_("Unfished size (K), {unit}"),
    "k_change": N_("Today's K over the first year's"),
    "msy": N_("Largest lasting catch (MSY), {unit}"),
    "process_sd": N_("Natural variation (process sd)"),
    "b_bmsy": N_("Latest stock size (B/Bmsy)"),
    "f_fmsy": N_("Latest fishing rate (F/Fmsy)"),
    "shape": N_("Shape of growth (n)"),
    "first_depletion": N_("Size at the start (B/K)"),
    "q": N_("Catchability (q)"),
    "ssb": N_("Latest spawning biomass, {unit}"),
    "steepness": N_("Steepness"),
    "sd": N_("Survey error (sd)"),
}
_SYMBOLS = {
    "k": "K",
    "k_change": N_("the change in K"),
    "msy": N_("MSY"),
    "MSY": N_("MSY"),
    "b_bmsy": "B/Bmsy",
    "f_fmsy": "F/Fmsy",
    "process_sd": N_("the process sd"),
    "first_depletion": N_("the size at the start"),
}
_OF_INDEX = {"q": N_("catchability"), "sd": N_("survey error")}
_AFTER_ITS_LABEL = re.compile(r"(?<=[”»]) \([a-z]+(_[a-z]+)+\)")
# Not within the text of a rule or a model, such as base:survey_every=2, nor a file's name.
_SETTING = re.compile(r"(?<![\w:,\"])([a-z][a-z_]*)(?:=(\w+))?(?![\w=@]|\.\w)")
FORMS = {
    "lognormal": N_("Lognormal"),
    "uniform": N_("Uniform"),
    "log_uniform": N_("Uniform in logs"),
    "gamma": N_("Gamma"),
    "fixed": N_("Fixed"),
}
NUMBERS = {
    "median": N_("Median"),
    "log_sd": N_("Sd of the log"),
    "shape": N_("Shape"),
    "rate": N_("Rate"),
    "value": N_("Value"),
    "low": N_("Lowest"),
    "high": N_("Highest"),
}


def label(stock: Stock, name: str) -> str:
    """For a name as in `Draws.parameters`, such as `q.INDEX` or `k.AREA`."""
    kind, _dot, owner = name.partition(".")
    words = _(_LABELS.get(kind, kind)).format(unit=stock.unit)
    return captioned(words, _(stock.index_label(owner))) if owner else words


def prior_in_words(prior: Prior) -> str:
    """Each number with its name, so that none can be taken for a precision or a log-mean."""
    given = [
        f"{mid_sentence(_(words))} {numbers.formatted(value, '.6g')}"
        for name, words in NUMBERS.items()
        if (value := getattr(prior, name)) is not None
    ]
    return captioned(_(FORMS[prior.form]), ", ".join(given))


def prior_range(prior: Prior) -> str:
    if prior.is_fixed:
        return ""
    low, high = (figure_of(float(prior.quantile(level))) for level in (0.025, 0.975))
    return _("95% between {low} and {high}").format(low=low, high=high)


def in_plain_words(stock: Stock, warning: str) -> str:
    """A warning, with labels in place of its names for parameters, indices and settings."""
    names = [*stock.manifest.indices, *(stock.series.indices if stock.series else ())]
    indices = {name: _(stock.index_label(name)) for name in names}
    plain = {name: _(words) for name, words in _SYMBOLS.items()}
    plain |= {f'"{name}"': f'"{label}"' for name, label in indices.items()}
    for name, label in indices.items():
        plain |= {f"{kind}.{name}": f"{_(word)} ({label})" for kind, word in _OF_INDEX.items()}
        if "_" in name:  # Any other might also be a word of the sentence.
            plain[name] = label
    either = "|".join(map(re.escape, sorted(plain, key=len, reverse=True)))
    labelled = _SETTING.sub(_labelled, _AFTER_ITS_LABEL.sub("", warning))
    return re.sub(rf"(?<!\w)({either})(?!\w)", lambda found: plain[found[0]], labelled)


def _labelled(found: re.Match[str]) -> str:
    """A name that several rules or models use for different things stays as it is."""
    name, value = found.groups()
    owners = (*KINDS.values(), *rules().values()) if "_" in name or value else ()
    alike = [owner.settings()[name] for owner in owners if name in owner.settings()]
    if len({each.label for each in alike}) != 1 or not alike[0].label:
        return found[0]
    declared, label = alike[0], _("“{label}”").format(label=_(alike[0].label))
    if not value:
        return label
    if declared.kind == "flag":
        value = _("on") if value == "true" else _("off")
    elif value in declared.choices:
        value = declared.choice_label(value)
    elif declared.kind != "integer":  # A share is typed as a percentage on a page.
        return found[0]
    return f"{label} = {value}"


def figure_of(value: float | None) -> str:
    """Like `numbers.amount`, but a catchability of 0.00002 is worth its digits."""
    is_extreme = value and np.isfinite(value) and not 1e-4 <= abs(value) < 1e12
    return numbers.formatted(value, ".2e") if value and is_extreme else numbers.amount(value)

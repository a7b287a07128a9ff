"""An MP as the dashboard shows it: with a name, a letter and a colour."""

from dataclasses import dataclass
from string import ascii_uppercase
from typing import Any

from mse_core import numbers, specs
from mse_core.i18n import _, in_a_list, mid_sentence
from mse_core.procedures.procedure import Procedure
from mse_core.procedures.registry import choose_procedure, presets, rule_label, rules
from mse_core.procedures.rules.curve import Curve
from mse_core.settings import Setting
from mse_core.stocks.stock import Stock

# Okabe and Ito's colour-blind safe set, and two from Paul Tol's in place of its black and yellow.
PINNED_COLOURS = (
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#D55E00",
    "#999933",
    "#9B7FD4",
    "#8A949E",
)
LIVE_COLOUR = "#1F78D1"
LIVE_MARK = "★"
_MOST_POINTS_LISTED = 4


@dataclass(frozen=True)
class Candidate:
    spec: str
    procedure: Procedure
    label: str
    slot: int | None = None  # Its place among the pinned MPs; None for the one on the sliders.

    @property
    def colour(self) -> str:
        return LIVE_COLOUR if self.slot is None else PINNED_COLOURS[self.slot % len(PINNED_COLOURS)]

    @property
    def mark(self) -> str:
        """Tells MPs apart where colour cannot."""
        return LIVE_MARK if self.slot is None else ascii_uppercase[self.slot]

    @property
    def on_sliders(self) -> dict[str, str]:
        return edit_for(self.spec)


def edit_for(spec: str) -> dict[str, str]:
    """The edit of the URL that puts an MP on the sliders, with one key for each setting."""
    name, changes = specs.split(spec)
    return {"mp": name} | {f"mp.{key}": text for key, text in changes.items()}


def flagged(label: str, rule: Procedure | type[Procedure]) -> str:
    return _("{rule} (yardstick)").format(rule=label) if rule.is_yardstick else label


def unnamed(procedure: Procedure) -> Procedure:
    """A name changes no result, so runs are stored and compared without it."""
    return procedure.model_copy(update={"name": ""}) if procedure.name else procedure


def describe(stock: Stock, spec: str) -> str:
    """The name that its user gave it, or else as in "Survey trend (gain 0.5)"."""
    name, changes = specs.split(spec)
    procedure, preset = choose_procedure(stock, spec), presets(stock).get(name)
    if "name" in changes:
        return procedure.name
    label = (_(preset.label) or name) if preset else rule_label(rules()[name])
    words = [_describe_change(stock, procedure, key, text) for key, text in changes.items()]
    listed = ", ".join(dict.fromkeys(words))
    return f"{label} ({listed})" if words else label


def in_figures(declared: Setting, value: Any, text: str) -> str:
    """A setting's value as a page shows it. `text` is how it was typed."""
    write = numbers.exact_percent if declared.is_share else numbers.exact
    if declared.unit == "year":
        return text.replace("..", "–")
    if isinstance(value, float):
        return write(float(f"{value:.4g}"))
    if declared.kind == "interval" and value:
        return "–".join(write(float(f"{end:.4g}")) for end in dict.fromkeys(value))
    return text


def _describe_change(stock: Stock, procedure: Procedure, key: str, text: str) -> str:
    name, _at, year = key.partition("@")
    stage = procedure.stages()[int(year)] if year else procedure
    declared, value = stage.declarations()[name], stage.value_of(name)
    label = mid_sentence(_(declared.label))
    if isinstance(stage, Curve) and declared.kind == "numbers":
        words = _points(stage)
    elif declared.kind == "flag" and value:
        words = label
    else:
        if value is None or value is False:
            text = _("off")
        elif declared.kind == "choice":
            text = mid_sentence(declared.choice_label(value))
        elif declared.kind == "names":
            text = " + ".join(_(stock.index_label(index)) for index in value)
        words = f"{label} {in_figures(declared, value, text)}"
    return _("{change} from {year}").format(change=words, year=year) if year else words


def _points(curve: Curve) -> str:
    if len(curve.at) > _MOST_POINTS_LISTED:
        return _("{count} points").format(count=len(curve.at))
    pairs = zip(curve.at, curve.gives, strict=True)
    return in_a_list(" → ".join(numbers.exact(float(f"{n:.4g}")) for n in pair) for pair in pairs)

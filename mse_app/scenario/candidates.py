"""An MP as the dashboard shows it: with a name, a letter and a colour."""

from dataclasses import dataclass
from string import ascii_uppercase
from typing import Any

from mse_core import numbers, specs
from mse_core.i18n import _, mid_sentence
from mse_core.procedures.procedure import Procedure
from mse_core.procedures.registry import choose_procedure, presets, rule_label, rules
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
        """The edit of the URL that puts it on the sliders, with one key for each setting."""
        name, changes = specs.split(self.spec)
        return {"mp": name} | {f"mp.{key}": text for key, text in changes.items()}


def flagged(label: str, rule: Procedure | type[Procedure]) -> str:
    return _("{rule} (yardstick)").format(rule=label) if rule.is_yardstick else label


def describe(stock: Stock, spec: str) -> str:
    """As in "Survey trend (gain 0.5)"."""
    name, changes = specs.split(spec)
    preset = presets(stock).get(name)
    label = (_(preset.label) or name) if preset else rule_label(rules()[name])
    procedure = choose_procedure(stock, spec)
    words = [_describe_change(procedure, key, text) for key, text in changes.items()]
    return f"{label} ({', '.join(words)})" if words else label


def in_figures(declared: Setting, value: Any, text: str) -> str:
    """A setting's value as a page shows it. `text` is how it was typed."""
    write = numbers.exact_percent if declared.is_share else numbers.exact
    if isinstance(value, float):
        return write(float(f"{value:.4g}"))
    if declared.kind == "interval" and value:
        return "–".join(write(float(f"{end:.4g}")) for end in dict.fromkeys(value))
    return text


def _describe_change(procedure: Procedure, key: str, text: str) -> str:
    name, _at, year = key.partition("@")
    value = procedure.reviews[int(year)][name] if year else getattr(procedure, name)
    declared = procedure.settings()[name]
    label, shown = _(declared.label), in_figures(declared, value, text)
    words = _("{setting} {value} from {year}") if year else "{setting} {value}"
    return words.format(setting=mid_sentence(label), value=shown, year=year)

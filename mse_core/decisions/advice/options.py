"""The usual table of catch options: the advice, beside other catches that might be asked of."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.i18n import N_, _
from mse_core.procedures.given import Choices

OPTIONS_TITLE = N_("Catch options")
_RATES = {"fmsy": "Fmsy", "fpa": "Fpa", "flim": "Flim"}
_LEVELS = {"blim": "Blim", "bpa": "Bpa", "btrigger": "Btrigger"}
_MET = 1e-4


@dataclass(frozen=True)
class CatchOption:
    """Amounts are in the stock's unit. Discards are those that die."""

    basis: str
    catch: float  # What a TAC counts.
    landings: float
    discards: float
    f: float
    ssb: float  # In the year of the TAC.
    ssb_after: float
    tac_change: float | None  # A share of the last TAC.


def catch_options(
    choices: Choices, tac: float, last_tac: float, points: Mapping[str, float]
) -> tuple[CatchOption, ...]:
    """The advice first. The rule's own rates and levels replace the `points` of the same name.

    An option that no fishing rate can meet is left out.
    """
    stock = choices.forecast
    rates = {label: points[name] for name, label in _RATES.items() if name in points}
    levels = {label: points[name] for name, label in _LEVELS.items() if name in points}

    def bases() -> Iterator[tuple[str, Array]]:
        yield _("The advice"), stock.f_taking(np.array([tac]))
        for label, rate in (rates | dict(choices.rates)).items():
            yield f"F = {label}", np.ravel(rate)
        yield _("No fishing"), np.zeros(1)
        yield _("F as in {year}").format(year=stock.year - 1), stock.last_f
        if np.allclose(stock.catch(f := stock.f_taking(np.array([last_tac]))), last_tac, _MET):
            yield _("The last TAC again"), f
        for label, level in (levels | dict(choices.levels)).items():
            if np.allclose(stock.spawners_after(f := stock.f_leaving(level)), level, _MET, 0):
                yield _("Leave {level} in {year}").format(level=label, year=stock.year + 1), f

    def option(basis: str, f: Array) -> CatchOption:
        landings, discards = stock.landings_and_discards(f)
        catch, after = stock.catch(f).item(), stock.spawners_after(f).item()
        change = catch / last_tac - 1 if last_tac else None
        figures = landings.item(), discards.item(), f.item(), stock.spawners(f).item()
        return CatchOption(basis, catch, *figures, after, change)

    return tuple(option(basis, f) for basis, f in bases())


def options_table(advice: Mapping[str, Any]) -> tuple[list[str], list[list[str]]]:
    """The header and rows to show, from the advice as its JSON has it."""
    options, year, unit = advice["options"], advice["year"], advice["unit"]
    amounts = {"catch": _("Catch ({unit})")}
    if any(option["discards"] > 1e-6 * option["landings"] for option in options):
        amounts |= {"landings": _("Landings ({unit})"), "discards": _("Dead discards ({unit})")}
    amounts |= {"ssb": _("Spawners in {year}"), "ssb_after": _("Spawners in {later}")}
    titles = (title.format(unit=unit, year=year, later=year + 1) for title in amounts.values())
    header = [_("Basis"), _("Fishing rate"), *titles, _("Change in spawners"), _("Change in TAC")]
    rows = [
        [
            option["basis"],
            numbers.amount(option["f"]),
            *(_amount(option[name]) for name in amounts),
            _change(option["ssb_after"] / option["ssb"] - 1 if option["ssb"] else None),
            _change(option["tac_change"]),
        ]
        for option in options
    ]
    return header, rows


def _amount(value: float) -> str:
    return numbers.formatted(value, ",.0f") if value >= 1000 else numbers.amount(round(value, 9), 4)


def _change(share: float | None) -> str:
    if share is None:
        return numbers.NO_VALUE
    return "+" * (share >= 0.005) + numbers.percent(round(share, 2) + 0.0)

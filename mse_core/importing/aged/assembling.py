"""From inputs, each over its own years and ages, to the data of a fit."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from mse_core import limits
from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.errors import InputError
from mse_core.fitting.catch_at_age.data import AgeData, Fleet
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings
from mse_core.fitting.catch_at_age.support import FEWEST_AGES, check_support
from mse_core.i18n import _
from mse_core.importing.aged.aligning import Grid, power_of_ten, summed
from mse_core.importing.aged.surveys import survey_from
from mse_core.importing.formats.at_age import quantity_label
from mse_core.importing.formats.sampled import BIOLOGY, AgeInputs, Sampled, are_shares
from mse_core.tables.report import Report, quoted, shown, spans

_FAR_FROM_PRODUCTS = 0.2
_ROUNDED_UP = 1.05  # Smoothing can take a share a little over 1.


@dataclass(frozen=True)
class Aged:
    """What the files give the route. Each question has an answer assumed, so stops no other."""

    data: AgeData | None = None  # Under the files' names. M or maturity may be all NaN.
    problem: str = ""  # Why there are no data.
    fits: dict[str, dict[str, Any]] = field(default_factory=dict)  # What the files say, by source.
    fbar_ages: tuple[int, int] | None = None
    report: Report = field(default_factory=Report)
    doubts: list[Doubt] = field(default_factory=list)
    inputs: AgeInputs | None = None
    is_preferred: bool = False  # The files are meant for nothing else.

    @property
    def lacking(self) -> list[str]:
        """The choices that must stand in for tables."""
        if self.data is None:
            return []
        tables = {"natural_mortality": self.data.mortality, "age_at_maturity": self.data.maturity}
        return [name for name, values in tables.items() if np.isnan(values).any()]

    @property
    def answers(self) -> dict[str, str]:
        """Those that were given, and not assumed."""
        given, asked = self.report.answers.keys(), self.report.questions
        return {k: str(q.answer) for k, q in asked.items() if {k, k.partition(":")[0]} & given}

    def told(
        self, answers: Mapping[str, str], m: float | None = None, mature_at: float | None = None
    ) -> "Aged":
        """With answers where none were given, and with any M or age at maturity for all years."""
        if (data := self.data) is None:
            return self
        ages, said = np.arange(data.ages[-1] + limits.AGES), {}
        if m is not None:
            said["m"] = np.full(len(ages), m)
        if mature_at is not None:
            said["maturity"] = np.clip((ages - mature_at + 1) / 2, 0, 1)
        if self.inputs is None:
            whole = {
                x: np.tile(values[data.ages], (len(data.years), 1)) for x, values in said.items()
            }
            mortality, maturity = (
                whole.get("m", data.mortality),
                whole.get("maturity", data.maturity),
            )
            return replace(self, data=replace(data, mortality=mortality, maturity=maturity))
        asked = self.report.questions
        earlier = {k: a for k, a in answers.items() if k in asked and a in asked[k].choices}
        given = {**self.report.answers, **self.answers}
        tables = self.inputs.biology | {x: pd.DataFrame([values]) for x, values in said.items()}
        return assembled(replace(self.inputs, biology=tables), earlier | given)


def assembled(inputs: AgeInputs, answers: Mapping[str, str]) -> Aged:
    aged = Aged(report=Report(answers, [*inputs.notes]), inputs=inputs)
    try:
        with np.errstate(all="ignore"):
            data = _data(inputs, aged)
        is_mature = np.isfinite(data.maturity).all()
        whole = data if is_mature else replace(data, maturity=np.ones(data.maturity.shape))
        check_support(whole, CatchAtAgeSettings.build({"sources": aged.fits}))
    except InputError as error:
        return replace(aged, problem=str(error))
    ends = inputs.fbar_ages and np.clip(inputs.fbar_ages, data.ages[0], data.ages[-1]).tolist()
    return replace(aged, data=data, fbar_ages=(ends[0], ends[1]) if ends else None)


def _data(inputs: AgeInputs, aged: Aged) -> AgeData:
    grid, report = _grid(inputs, aged.report), aged.report
    biology = _biology(inputs, grid, report)
    fleets = [_fleet(name, given, grid, biology, aged) for name, given in inputs.fleets.items()]
    if inputs.catch is not None:
        fleets = _sharing(inputs.catch.reindex(grid.years).to_numpy(), fleets, grid, aged)
    if not np.isfinite(whole := np.sum([fleet.total for fleet in fleets], axis=0)).any():
        raise InputError(_("In no year is the whole catch known."))
    if (is_unknown := np.isnan(whole)).any():
        text = _("The catch of {years} is not known, so the fit estimates it.")
        report.note("", text, years=spans(grid.years[is_unknown].tolist()))
    surveys, unused = [], []
    for name, given in inputs.surveys.items():
        found = survey_from(name, given, grid, biology, report)
        if found and (found[0].total[grid.years <= grid.years[~is_unknown][-1]] > 0).any():
            surveys.append(found[0])
            aged.fits[name] = found[1]
        else:
            unused.append(name)
    if unused:
        report.note("", _("Not used: {names}."), names=quoted(unused))
    fleets.sort(key=lambda fleet: fleet.name)
    m, maturity, weight, f_before, m_before = (biology[name] for name in BIOLOGY)
    life = m, maturity, weight, f_before, m_before
    return AgeData(grid.years, grid.ages, *life, (*fleets,), (*surveys,), grid.has_plus_group)


def _grid(inputs: AgeInputs, report: Report) -> Grid:
    """The ages in the catch, and its years, with the next if a survey has it."""

    def years_of(source: Sampled) -> list[int]:
        if source.total is not None:
            return [*source.total.dropna().index]
        return [*source.at_age.dropna(how="all").index]

    caught = [year for fleet in inputs.fleets.values() for year in years_of(fleet)]
    tables = [fleet.at_age.loc[:, fleet.at_age.notna().any()] for fleet in inputs.fleets.values()]
    mix = pd.concat(tables).groupby(level=0).sum().sort_index(axis="columns")
    if not caught or mix.empty:
        raise InputError(_("These files have no catches by age."))
    first, last = min(caught), max(caught)
    last += any(last + 1 in years_of(survey) for survey in inputs.surveys.values())
    limits.check(_("Years of data"), last + 1 - first, limits.DATA_YEARS)
    ages = np.arange(mix.columns[0], mix.columns[-1] + 1)
    limits.check(_("Ages"), len(ages), limits.AGES)
    if len(lacking := np.setdiff1d(ages, mix.columns)):
        message = _("The catches lack age {ages}. Add it, with 0 where none were caught.")
        raise InputError(message.format(ages=spans(lacking.tolist())))
    if has_plus_group := inputs.has_plus_group:
        choices = {str(age): f"{age}+" for age in ages[min(FEWEST_AGES, len(ages)) - 1 :]}
        choices["none"] = _("None: the oldest age includes no older fish")
        text = _("From which age should the older fish count as one group?")
        answer = report.ask("plus_group", text, choices, str(ages[-1]))
        if has_plus_group := answer != "none":
            ages = ages[ages <= int(answer or 0)]
    return Grid(np.arange(first, last + 1), ages, has_plus_group, mix)


def _biology(inputs: AgeInputs, grid: Grid, report: Report) -> dict[str, Array]:
    found = {x: grid.complete(inputs.biology.get(x), x == "stock_weight") for x in BIOLOGY}
    caught = [grid.complete(fleet.weight, is_weight=True) for fleet in inputs.fleets.values()]
    if np.isnan(found["stock_weight"]).all():
        found["stock_weight"] = caught[0]
        report.note("", _("The same weights are used in the catch and in the stock."))
    elif (factor := power_of_ten(caught[0] / found["stock_weight"], 3)) != 1:
        found["stock_weight"] = found["stock_weight"] * factor
        text = _(
            "The stock's weights were multiplied by {factor:g}, to be in the unit of the catch's."
        )
        report.note("", text, factor=factor)
    if 1.5 < np.nan_to_num(found["maturity"]).max() <= 100:
        found["maturity"] = found["maturity"] / 100
        report.note("", _("Maturity was read as a percentage."))
    for name, values in found.items():
        is_lacking = np.isnan(values).any(axis=0)
        if name.endswith("spawning"):
            values = found[name] = np.nan_to_num(values)
        elif is_lacking.any() and (name == "stock_weight" or not is_lacking.all()):
            message = _('A fit by age needs "{quantity}" at age {ages}. Add it in a table by age.')
            lacking = spans(grid.ages[is_lacking].tolist())
            raise InputError(message.format(quantity=quantity_label(name), ages=lacking))
        if name not in ("m", "stock_weight"):
            _check_share(name, values)
    return found | {"maturity": np.minimum(found["maturity"], 1)}


def _check_share(quantity: str, values: Array) -> None:
    if (values > _ROUNDED_UP).any():
        message = _("{name} must be a share from 0 to 1, not a percentage.")
        raise InputError(message.format(name=quantity_label(quantity)))


def _fleet(name: str, given: Sampled, grid: Grid, biology: dict[str, Array], aged: Aged) -> Fleet:
    def weights(table: pd.DataFrame | None, otherwise: Array) -> Array:
        values = grid.complete(table, is_weight=True)
        return np.where(values > 0, values, otherwise)

    if given.weight is None:
        aged.report.note("", _("The same weights are used in the catch and in the stock."))
    weight, at_age = weights(given.weight, biology["stock_weight"]), grid.numbers(given.at_age)
    total = summed(at_age, weight)
    total[(given.at_age.reindex(grid.years) == 0).all(axis="columns").to_numpy()] = 0
    if given.total is not None:
        products, total = total, given.total.reindex(grid.years).to_numpy(float)
        if not are_shares(given.at_age):
            _compare(total / products, grid.years, aged)
    elif are_shares(given.at_age):
        message = _('"{name}" has shares by age. Add its total catch in each year.')
        raise InputError(message.format(name=shown(name)))
    else:
        text = _("The catch is its numbers times their weights: thousands and kg give tonnes.")
        aged.report.note("", text)
    aged.fits[name] = given.fit
    fleet = Fleet(name, total, weight, at_age, grid.yearly(given.sd), grid.yearly(given.aged))
    if (landed := given.discarding.get("landed_fraction")) is None:
        return fleet
    share = np.nan_to_num(grid.complete(landed), nan=1)
    _check_share("landed_fraction", np.median(share, axis=0))  # A stray cell is only clipped.
    share = np.clip(share, 0, 1)
    kept, thrown = (
        weights(given.discarding.get(f"{x}_weight"), weight) for x in ("landings", "discards")
    )
    return replace(fleet, landed=share, landings_weight=kept, discards_weight=thrown)


def _sharing(catch: Array, fleets: list[Fleet], grid: Grid, aged: Aged) -> list[Fleet]:
    """Each takes its share of the products, or in a year without them that of the years around."""
    products = pd.DataFrame([fleet.total for fleet in fleets])
    whole = products.sum(skipna=False)
    _compare(catch / whole.to_numpy(), grid.years, aged)
    shares = (products / whole).T.interpolate(limit_direction="both").to_numpy()
    return [replace(fleet, total=catch * shares[:, at]) for at, fleet in enumerate(fleets)]


def _compare(ratios: Array, years: Array, aged: Aged) -> None:
    """The catch over its sum of products. Only shares are fitted, so numbers may be in any unit."""
    is_known = np.isfinite(ratios) & (ratios > 0)
    if not is_known.any():
        return
    ratios, years = ratios[is_known] / power_of_ten(ratios), years[is_known]
    text = _("The catch is {low:.0%} to {high:.0%} of its numbers times their weights.")
    if np.abs(ratios - 1).max() >= 0.005:
        aged.report.note("", text, low=ratios.min(), high=ratios.max())
    if (is_far := np.abs(np.log(ratios)) > np.log1p(_FAR_FROM_PRODUCTS)).any():
        sentence = _(
            "In {years}, the catch and its numbers times their weights are over {share:.0%} apart."
        )
        sentence = sentence.format(years=spans(years[is_far].tolist()), share=_FAR_FROM_PRODUCTS)
        advice = _(
            "The fit follows the catch. Check that both include the same fleets and discards."
        )
        aged.doubts.append(Doubt("sum_of_products", Gravity.MODERATE, sentence, advice))

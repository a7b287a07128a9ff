"""The data of ASAP 3, and its .dat file: numbers in a fixed order, with comments."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mse_core import limits
from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.importing.formats.contents import Contents, Track
from mse_core.importing.formats.sampled import CATCH, AgeInputs, Sampled, log_sd
from mse_core.tables.columns import Column
from mse_core.tables.report import quoted, shown

_BY_AGE, _LOGISTIC = 1, 2  # Of the options for selectivity. The third is a double logistic.
_BIOMASS = 1  # Of the units of an index.
_LAST_NUMBER = -23456
_NO_WEIGHT = 100.0  # The CV that ASAP puts in place of one that is not above 0.


@dataclass(frozen=True)
class Removed:
    """A fleet's landings, or its dead discards."""

    at_age: Array
    total: Array
    weight: Array
    cv: Array
    aged: Array


@dataclass(frozen=True)
class Index:
    total: Array
    cv: Array
    at_age: Array
    aged: Array
    weight: Array
    units: tuple[float, float]  # Of the total, and of the ages.
    month: float  # -1 for the year's mean.
    ages: tuple[float, float]
    follows_a_fleet: bool
    selectivity: Array  # As given or estimated, for an index that has no ages.
    option: float | None = None


@dataclass(frozen=True)
class Frame:
    """Turns ASAP's arrays into inputs. Its ages count from 1, and below 0 is missing."""

    years: Array
    ages: Array

    def table(self, values: Array | float) -> pd.DataFrame:
        whole = np.broadcast_to(values, (len(self.years), len(self.ages)))
        return pd.DataFrame(np.where(whole >= 0, whole, np.nan), self.years, self.ages)

    def yearly(self, values: Array) -> pd.Series:
        return pd.Series(np.where(values > 0, values, np.nan), self.years)

    def inputs(
        self, m: Array, maturity: Array, weight: Array, timing: float, is_fecundity: bool
    ) -> AgeInputs:
        notes = []
        if is_fecundity:
            maturity = np.divide(maturity, weight, out=np.zeros(weight.shape), where=weight > 0)
            maturity = maturity / (maturity.max() or 1)
            notes.append(_("Spawning biomass is scaled to follow the file's fecundity."))
        biology = {"m": m, "maturity": maturity, "stock_weight": weight}
        biology |= dict.fromkeys(("f_before_spawning", "m_before_spawning"), np.array(timing))
        return AgeInputs({n: self.table(x) for n, x in biology.items()}, {}, {}, notes=notes)

    def fleet(self, kept: Removed, thrown: Removed, blocks: Array, options: Array) -> Sampled:
        """Landings and discards are one catch here. A year needs the ages of both."""
        landings, discards = (np.maximum(part.total, 0) for part in (kept, thrown))
        landed, discarded = self._numbers(kept), self._numbers(thrown)
        if discarded.isna().all(axis=None) or not discarded.any(axis=None):
            discarded = landed * 0  # Any discards are taken to be like the landings.
        numbers, total = landed + discarded, landings + discards
        share = (landed / numbers).where(numbers > 0)
        weights = self.table(kept.weight), self.table(thrown.weight)
        mixed = share.ffill().bfill().fillna(1)
        discarding = {"landings_weight": weights[0], "discards_weight": weights[1]}
        spread = np.hypot(landings * kept.cv, discards * np.minimum(thrown.cv, 1))
        is_logistic = (options[blocks.astype(int) - 1] == _LOGISTIC).all()
        fit = {"blocks": tuple(self.years[1:][np.diff(blocks) != 0].tolist())}
        return Sampled(
            numbers,
            pd.Series(total, self.years),
            mixed * weights[0] + (1 - mixed) * weights[1],
            log_sd(self.yearly(spread) / self.yearly(total)),
            self.yearly(kept.aged + thrown.aged * (discards > 0)),
            discarding=discarding | {"landed_fraction": mixed}
            if (share < 1).any(axis=None)
            else {},
            fit=fit | {"selectivity": "logistic" if is_logistic else "free"},
        )

    def _numbers(self, part: Removed) -> pd.DataFrame:
        shares = self.table(np.maximum(part.at_age, 0))
        mass = (shares * part.weight).sum(axis="columns").where(part.aged > 0)
        scale = (part.total / mass.where(mass > 0)).mask(part.total <= 0, 0)
        return shares.mul(scale, axis="index")

    def survey(self, index: Index) -> Sampled:
        counted = range(int(index.ages[0]), int(index.ages[1]) + 1)
        weight, at_age = self.table(index.weight), self.table(np.maximum(index.at_age, 0))
        if index.units[1] == _BIOMASS:
            at_age = (at_age / weight.where(weight > 0)).fillna(0)
        at_age = at_age.loc[(index.aged > 0) & (index.total > 0), at_age.columns.isin(counted)]
        fit: dict[str, object] = {}
        if index.follows_a_fleet:
            fit["selectivity"] = "fishery"
        elif not (at_age.any(axis=None) and len(counted) > 1):
            fit["selectivity"] = tuple(np.maximum(index.selectivity, 0).round(6).tolist())
        elif index.option:
            fit["selectivity"] = "logistic" if index.option == _LOGISTIC else "free"
        return Sampled(
            at_age if at_age.any(axis=None) else pd.DataFrame(),
            self.yearly(index.total),
            weight if index.units[0] == _BIOMASS else None,
            log_sd(self.yearly(index.cv)).where(index.total > 0),
            self.yearly(index.aged),
            has_plus_group=False,
            timing=timing_of(index.month),
            follows="biomass" if index.units[0] == _BIOMASS else "numbers",
            counted=counted,
            fit=fit,
        )


def timing_of(month: float) -> float:
    """Month 1 is the start of the year, and -1 is the year's mean."""
    return float(np.clip((month - 1) / 12, 0, 1)) if month >= 0 else 0.5


def weighted(cv: Array, emphasis: float) -> Array:
    """The CV that gives about the same weight as `cv` does with ASAP's lambda."""
    return np.where((cv > 0) & (emphasis > 0), cv / np.sqrt(max(emphasis, 1e-9)), _NO_WEIGHT)


def dead_discards(name: str, thrown: Removed, are_killed: bool, notes: list[str]) -> Removed:
    """ASAP kills discards by its release proportions and mortality, whatever their table says."""
    are_listed = (thrown.total > 0).any()
    if are_listed and not are_killed:
        text = _('The discards of "{name}" are left out, as in ASAP, where no released fish die.')
        notes.append(text.format(name=shown(name)))
    elif are_killed and not are_listed:
        text = _(
            'In ASAP, fish released by "{name}" die, but the file gives no weight of them. Here '
            "they are not in the catch."
        )
        notes.append(text.format(name=shown(name)))
    return replace(thrown, total=thrown.total * are_killed)


def unmatched(is_linked: bool, is_drifting: bool) -> list[str]:
    """Notes on what ASAP assumed of its indices, and a fit here does not."""
    linked = _("An index has one fleet's selectivity in ASAP. Here it has that of all the fleets.")
    drifting = _("Catchability changes over the years in ASAP. Here it is constant.")
    return [linked] * is_linked + [drifting] * is_drifting


def fleet_names(count: int) -> list[str]:
    return [f"fleet {at + 1}" for at in range(count)] if count > 1 else [CATCH]


def is_asap(text: str) -> bool:
    """By its heading or its last number, and by its first six: counts, and the first year."""
    head = re.sub(r"#.*", "", text[:5000]).replace(",", " ").split()[:6]
    is_marked = "ASAP" in text[:300].upper() or str(_LAST_NUMBER) in text
    has_counts = len(head) == 6 and all(cell.isdecimal() for cell in head)
    return is_marked and has_counts and text.lstrip().startswith("#")


class _Numbers:
    def __init__(self, text: str) -> None:
        lines = enumerate(text.splitlines(), 1)
        self._cells = (
            (row, cell)
            for row, line in lines
            for cell in re.findall(r"[^\s,;]+", line.partition("#")[0])
        )
        self._row, self._room = 0, len(text)

    def take(self, *shape: int) -> Array:
        values = []
        for _at in range(min(int(np.prod(shape, dtype=float)), self._room + 1)):
            self._row, cell = next(self._cells, (self._row, ""))
            if not cell:
                message = _(
                    "It ends at row {row}, before all the data that its first rows announce."
                )
                raise InputError(message.format(row=self._row))
            try:
                values.append(float(cell))
            except ValueError:
                values.append(np.nan)
            if not abs(values[-1]) < 1e30:
                message = _('Row {row}: "{cell}" is not a number.')
                raise InputError(message.format(row=self._row, cell=shown(cell)))
        return np.reshape(values, shape)

    def wholes(self, *shape: int, least: int = 1, most: int) -> Array:
        """These come often, so they show a row that is too long or too short soon after it."""
        values = self.take(*shape)
        self.check(bool(((values % 1 == 0) & (least <= values) & (values <= most)).all()))
        return values.astype(int)

    def check(self, is_sound: bool) -> None:
        if not is_sound:
            message = _(
                "Row {row} does not hold what ASAP 3 expects there. Look for a missing or an extra "
                "value at or above it."
            )
            raise InputError(message.format(row=self._row))


def read_asap(name: str, text: str, contents: Contents) -> None:
    inputs = contents.age_inputs = _read(_Numbers(text), text)
    catch = sum(fleet.total for fleet in inputs.fleets.values() if fleet.total is not None)
    tracks = [(CATCH, "catch", pd.Series(catch))]
    tracks += [(n, "index", s.total) for n, s in inputs.surveys.items() if s.total is not None]
    for at, (title, role, values) in enumerate(tracks):
        column = Column(name, title, [], [], at)
        contents.tracks.append(Track(title, role, values.dropna().to_dict(), column))
    contents.timing |= {title: survey.timing or 0 for title, survey in inputs.surveys.items()}


def _read(file: _Numbers, text: str) -> AgeInputs:
    take, wholes = file.take, file.wholes
    count, first, size, fleets, blocks, indices = (
        int(wholes(most=most))
        for most in (limits.DATA_YEARS, 9000, limits.AGES, limits.INDICES, 5000, limits.INDICES)
    )
    frame = Frame(first + np.arange(count), 1 + np.arange(size))
    m, is_fecundity, timing = take(count, size), wholes(least=0, most=1), take()
    maturity, weights = take(count, size), take(int(wholes(most=1000)), count, size)
    pointed = weights[wholes(2 * fleets + 4, most=len(weights)) - 1]
    inputs = frame.inputs(m, maturity, pointed[-2], float(timing), bool(is_fecundity))
    assigned, options = wholes(fleets, count, most=blocks), wholes(blocks, most=3)
    take(blocks, size + 6, 4)
    lowest, highest = wholes(2, fleets, 1, 1, most=size)
    youngest, oldest = wholes(2, most=size).tolist()
    inputs.fbar_ages = youngest, oldest
    _report_options, dying = take(2), take(fleets)
    removed, released = take(2, fleets, count, size + 1), take(fleets, count, size)
    removed[..., :-1] *= (lowest <= frame.ages) & (frame.ages <= highest)  # ASAP reads no others.
    units, pointers = wholes(2, indices, least=0, most=2), take(indices)
    months, links, shapes, starts, ends, is_aged, is_used = take(7, indices)
    guesses, rows = take(indices, size + 6, 4)[..., 0], np.empty((indices, count, size + 4))
    for at, row in np.ndindex(indices, count):
        rows[at, row] = take(size + 4)
        file.check(rows[at, row, 0] == first + row or not is_used[at] or rows[at, row, 1] <= 0)
    (*_phases, drift_phase, _scale_phase, _steepness_phase), _recruits_cv = take(8), take(count)
    emphasis, lambdas = take(indices), take(2, fleets)
    cvs, aged = take(2, 2, count, fleets)
    is_linked = fleets > 1 and (links[is_used == 1] > 0).any()
    inputs.notes += unmatched(bool(is_linked), bool(drift_phase > 0))
    for at, title in enumerate(_names(text, "Fleet", fleet_names(fleets))):
        kept, thrown = (
            Removed(
                x[at, :, :-1],
                x[at, :, -1],
                pointed[2 * at + k],
                weighted(cvs[k, :, at], lambdas[k, at]),
                aged[k, :, at],
            )
            for k, x in enumerate(removed)
        )
        are_killed = bool((released[at] * dying[at] > 0).any())
        thrown = dead_discards(title, thrown, are_killed, inputs.notes)
        inputs.fleets[title] = frame.fleet(kept, thrown, assigned[at], options)
    for at, title in enumerate(_names(text, "Survey", [f"index {n + 1}" for n in range(indices)])):
        if is_used[at] == 1 and emphasis[at] > 0:
            index = Index(
                rows[at, :, 1],
                weighted(rows[at, :, 2], emphasis[at]),
                rows[at, :, 3:-1],
                rows[at, :, -1] * (is_aged[at] == 1),
                weights[int(np.clip(pointers[at], 1, len(weights))) - 1],
                (units[0, at], units[1, at]),
                months[at],
                (max(starts[at], 1), min(ends[at], size)),
                links[at] > 0,
                _curve(shapes[at], guesses[at], frame.ages),
                shapes[at],
            )
            inputs.surveys[title] = frame.survey(index)
        elif is_used[at] == 1:
            inputs.notes.append(_("Not used: {names}.").format(names=quoted([title])))
    return inputs


def _curve(option: float, values: Array, ages: Array) -> Array:
    """A value for each age; then a logistic's middle and width; then those of a double one."""

    def rising(at: int) -> Array:
        middle, width = values[len(ages) + at :][:2]
        return np.asarray(0.5 + 0.5 * np.tanh((ages - middle) / (2 * max(width, 1e-3))))

    if option == _BY_AGE:
        return values[: len(ages)]
    return rising(0) if option == _LOGISTIC else rising(2) * (1 - rising(4))


def _names(text: str, kind: str, otherwise: list[str]) -> list[str]:
    """ASAP's own editor lists them in comments at the end, as #$NAME."""
    listed = re.search(rf"# {kind} Names\s*((?:#\$.*\s*)+)", text)
    names = [shown(name.strip()) for name in re.findall(r"#\$(.*)", listed[1] if listed else "")]
    return names if all(names) and len({*names}) == len(names) == len(otherwise) else otherwise

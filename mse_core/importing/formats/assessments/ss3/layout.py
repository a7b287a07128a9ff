"""A report's years, seasons, fleets and groups, and its tables as arrays over them.

The first axis of each array holds the assessed years, then the forecast's, then the benchmark: the
biology and fleets behind the reference points, which a report files under its first year minus 3.
"""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mse_core import limits
from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import _, in_english
from mse_core.importing.formats.assessments.ss3.sections import Sections, Table, number
from mse_core.models.assessment.soundness import MOST_AGES
from mse_core.tables.report import shown

BENCHMARK = -1
MOST_CELLS = 4_000_000  # Years x seasons x fleets x groups x ages.
MOST_GROUPS = MOST_FLEETS = 200


class Group(NamedTuple):
    """Its fields are named as a report's columns are."""

    area: int
    morph: int
    bio_pattern: int
    sex: int
    settlement: int
    birthseas: int
    platoon: int


@dataclass(frozen=True)
class Layout:
    sections: Sections
    series: Table  # TIME_SERIES.
    years: Array  # With the forecast's.
    assessed: int  # How many of them are not.
    seasons: Array  # The length of each, in years.
    fleets: tuple[int, ...]  # The numbers of those that catch fish.
    groups: tuple[Group, ...]
    ages: int

    @classmethod
    def of(cls, sections: Sections, numbers: Table) -> "Layout":
        series = sections.needed("TIME_SERIES", "era", "spawnbio")
        series = series.where("era", "TIME", "FORE")
        years = np.unique(series.numbers("yr"))
        assessed = np.unique(series.where("era", "TIME").numbers("yr")).size
        seasons = np.array([*map(number, sections.stated("DEFINITIONS", "Season_Durations"))])
        found = (re.fullmatch(r"dead\(b\):_(\d{1,4})", name) for name in series.columns)
        fleets = tuple(dict.fromkeys(int(match[1]) for match in found if match))
        absent = np.ones(len(numbers.lines))
        keys = [numbers.numbers(name) if name in numbers else absent for name in Group._fields]
        groups = np.unique(np.column_stack(keys), axis=0)
        is_sound = (
            assessed > 1
            and (np.diff(years) == 1).all()
            and 0 <= years[0] < 10_000
            and years[0] % 1 == 0
            and ((seasons > 0) & (seasons <= 2)).all()
            and ((groups >= 0) & (groups < 10_000)).all()
            and np.array_equal(numbers.bins, np.arange(numbers.bins.size))
        )
        if not (is_sound and seasons.size and fleets and groups.size and numbers.bins.size > 2):
            raise damaged("TIME_SERIES, NUMBERS_AT_AGE")
        limits.check(_("Years of data"), assessed, limits.DATA_YEARS)
        years = years[: assessed + limits.PROJECTION_YEARS].astype(int)
        limits.check(_("Ages"), numbers.bins.size, MOST_AGES)
        limits.check(_("Groups of fish"), len(groups), MOST_GROUPS)
        limits.check(_("Fleets"), len(fleets), MOST_FLEETS)
        cells = (years.size + 1) * seasons.size * len(fleets) * len(groups) * numbers.bins.size
        limits.check(_("Cells"), cells, MOST_CELLS)
        listed = tuple(Group(*map(int, group)) for group in groups)
        return cls(sections, series, years, assessed, seasons, fleets, listed, numbers.bins.size)

    @property
    def is_pope(self) -> bool:
        return any(name.startswith("hrate") for name in self.series.columns)

    @property
    def last(self) -> int:
        """The row of the last assessed year."""
        return self.assessed - 1

    def each_group(self, field: str) -> Array:
        return np.array([getattr(group, field) for group in self.groups])

    def grid(
        self,
        table: Table,
        fleets: tuple[int, ...] = (),
        by: tuple[str, ...] = ("area", "morph"),
        years: Array | None = None,
    ) -> Array:
        """(years, seasons, fleets, groups, bins), with NaN where the table has no row.

        Without `fleets`, that axis is left out. A row fills all of any axis that it does not name.
        """
        wanted = [*self.years, self.years[0] - 3] if years is None else years
        axes = {"yr": wanted, "seas": range(1, self.seasons.size + 1), "fleet": fleets or (0,)}
        shape = [*map(len, axes.values()), len(self.groups), table.bins.size]
        limits.check(_("Cells"), math.prod(shape), 2 * MOST_CELLS)
        filled = np.full(shape, np.nan)
        places: list[list[int | slice | None]] = []
        for column, values in axes.items():
            if column in table and (fleets or column != "fleet"):
                index: dict[str, int | slice] = {str(v): at for at, v in enumerate(values)}
                index["NA"] = slice(None)
                places.append([index.get(cell) for cell in table.words(column)])
            else:
                places.append([slice(None)] * len(table.lines))
        by = tuple(column for column in by if column in table)
        members: dict[tuple[str, ...], list[int]] = {}
        for at, group in enumerate(self.groups):
            members.setdefault(tuple(str(getattr(group, name)) for name in by), []).append(at)
        keys = zip(*map(table.words, by), strict=True) if by else [()] * len(table.lines)
        for *place, key, row in zip(*places, keys, table.by_bin(), strict=True):
            if None not in place and key in members:
                filled[tuple(place)][..., members[key], :] = row
        return filled if fleets else filled[:, :, 0]

    def at_age(
        self, table: Table, fleets: tuple[int, ...] = (), by: tuple[str, ...] = ("area", "morph")
    ) -> Array:
        if table.bins.size != self.ages:
            raise damaged(table.section)
        return self.grid(table, fleets, by)

    def carried(self, values: Array) -> Array:
        """A missing year is as the one before, and a missing benchmark as the last assessed."""
        values = values.copy()
        for at in range(1, self.years.size):
            values[at] = np.where(np.isnan(values[at]), values[at - 1], values[at])
        for at in range(self.years.size - 2, -1, -1):
            values[at] = np.where(np.isnan(values[at]), values[at + 1], values[at])
        values[BENCHMARK] = np.where(np.isnan(values[-1]), values[self.last], values[-1])
        return values

    def steady_benchmark(self, values: Array) -> Array:
        """A benchmark is a mean over years, so where those are alike its own row is not needed."""
        if not np.allclose(values[: self.assessed], values[self.last], rtol=1e-5, atol=0):
            return values
        return np.concatenate([values[:BENCHMARK], values[self.last : self.assessed]])

    @cached_property
    def _selex(self) -> dict[str, Table]:
        whole = self.sections.needed("AGE_SELEX", "factor", "morph")
        lines: dict[str, list[str]] = {}
        for line in whole.lines:
            lines.setdefault(line.split(None, 1)[0], []).append(line)
        return {k: Table(whole.section, whole.columns, whole.bins, v) for k, v in lines.items()}

    def selex(self, factor: str, fleets: tuple[int, ...] = ()) -> Array:
        """One factor of AGE_SELEX, as a grid."""
        table = self._selex.get(factor, Table("AGE_SELEX", [], np.arange(self.ages), []))
        if len(fleets) == 1 and table.lines:
            table = table.where("fleet", str(fleets[0]))
        # Selectivity by age alone is listed by sex, under the first morph's number.
        return self.at_age(table, fleets, ("sex",) if factor == "Asel" else ("morph",))

    def biology(self, column: str) -> Array:
        """(seasons, groups, ages) in the last assessed year; NaN if the report does not say."""
        filled = np.full((self.seasons.size, len(self.groups), self.ages), np.nan)
        table = self._biology
        if table is not None and column in table:
            morphs = self.each_group("morph")
            keys = (table.numbers(name) for name in ("seas", "morph", "age", column))
            for season, morph, age, value in zip(*keys, strict=True):
                if 1 <= season <= self.seasons.size and 0 <= age < self.ages:
                    filled[int(season) - 1, morphs == morph, int(age)] = value
        return filled

    @cached_property
    def _biology(self) -> Table | None:
        return self.sections.table("Biology_at_age_in_endyr", "seas", "morph", "age", "m")

    @cached_property
    def _places(self) -> tuple[Array, Array, Array]:
        row = self.series.numbers("yr") - self.years[0]
        season = self.series.numbers("seas") - 1
        known = (row < self.years.size) & np.isin(season, np.arange(self.seasons.size))
        return known, row[known].astype(int), season[known].astype(int)

    def total(self, column: str) -> Array:
        """A column of TIME_SERIES summed over areas, as (years, seasons). The benchmark's is 0."""
        known, row, season = self._places
        summed = np.zeros((self.years.size + 1, self.seasons.size))
        np.add.at(summed, (row, season), np.nan_to_num(self.series.numbers(column)[known]))
        return summed

    def by_fleet(self, name: str) -> Array:
        """(years, seasons, fleets)"""
        return np.stack([self.total(f"{name}:_{fleet}") for fleet in self.fleets], axis=-1)

    @cached_property
    def parameters(self) -> dict[str, float]:
        """By label in lower case, in the report's order."""
        table = self.sections.table("PARAMETERS", "num", "label", "value")
        rows = (line.split(None, 3) for line in (table.lines if table else []))
        return {row[1].lower(): number(row[2]) for row in rows if len(row) > 2}

    def parameter(self, pattern: str) -> float:
        """The first whose label starts so, or NaN."""
        return next((v for k, v in self.parameters.items() if re.match(pattern, k)), math.nan)

    def about_fleets(self, column: str) -> dict[int, str]:
        """`fleet_name`, `fleet_type`, `area` or `survey_units`, however this version gives it."""
        opening = self.sections.opening("DEFINITIONS").partition("\n\n")[0]
        order = ["fleet_type", "timing", "area", "units", "mult", "survey_units", "error"]
        rows = re.findall(r"^ *(\d{1,4})((?:[ \t]+\S+){7})[ \t]+(\S+) *$", opening, re.MULTILINE)
        rows = [row for row in rows if "#" not in row[1]]
        early = re.findall(r"^((?:[ \t]+\S+){7}) # Fleet:_(\d{1,4})_ (\S+)", opening, re.MULTILINE)
        if rows := rows or [(fleet, cells, name) for cells, fleet, name in early]:
            at = [*order, "fleet_name"].index(column)
            return {int(fleet): shown([*cells.split(), name][at]) for fleet, cells, name in rows}
        label = {"area": "fleet_area", "survey_units": r"Survey_units\S*"}.get(column)
        cells = self.sections.stated("DEFINITIONS", label or f"{column}s?")
        return {at: shown(cell) for at, cell in enumerate(cells, 1)}

    def reached_by(self, fleet: int) -> Array:
        """Which groups are in the fleet's area."""
        area = self.about_fleets("area").get(fleet)
        return np.array([area in (None, str(group.area)) for group in self.groups])

    def fleet_names(self) -> dict[int, str]:
        """Each differs from the rest."""
        names = dict.fromkeys(self.fleets, "") | self.about_fleets("fleet_name")
        listed = list(names.values())
        return {
            fleet: name if name and listed.count(name) == 1 else f"{name} {fleet}".strip()
            for fleet, name in names.items()
        }


def group_names(groups: tuple[Group, ...]) -> tuple[str, ...]:
    """Each says only what tells it from the others."""
    words = {
        "area": _("area {number}"),
        "bio_pattern": _("growth pattern {number}"),
        "settlement": _("settlement {number}"),
        "birthseas": _("born in season {number}"),
        "platoon": _("platoon {number}"),
    }
    varying = {name for name in Group._fields if len({getattr(g, name) for g in groups}) > 1}
    if len({g.birthseas for g in groups}) >= len({g.settlement for g in groups}):
        varying.discard("settlement")

    def name(group: Group) -> str:
        parts = [_("females") if group.sex == 1 else _("males")] if "sex" in varying else []
        parts += [words[k].format(number=getattr(group, k)) for k in words if k in varying]
        return ", ".join(map(in_english, parts or [_("all fish")]))

    return tuple(map(name, groups))


def damaged(section: str) -> InputError:
    message = _(
        "{section} has values that are missing or impossible. Check that the run finished and "
        "converged, and give its Report.sso unchanged."
    )
    return InputError(message.format(section=section))

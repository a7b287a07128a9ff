"""Finding assessments, and what goes with them, among a file's R objects, whatever their names."""

from dataclasses import dataclass, field

from mse_core import limits
from mse_core.i18n import _
from mse_core.importing.formats.assessments.flr.beside import is_curve, is_index
from mse_core.importing.formats.assessments.flr.stock import is_fit, is_stock
from mse_core.importing.formats.assessments.points import known, points_in
from mse_core.importing.formats.assessments.registry import program_of
from mse_core.tables.r.objects import RObject
from mse_core.tables.report import shown

MOST_FOUND = 2000
_RETROSPECTIVES = ("FLSAMs", "samset")


@dataclass(frozen=True)
class Place:
    """Where an object is: its file, and the names that lead to it there."""

    file: str
    path: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return shown("$".join(filter(None, self.path)), 120)

    @property
    def label(self) -> str:
        return f"{self.file} ({self.name})" if self.name else self.file

    @property
    def holder(self) -> "Place":
        return Place(self.file, self.path[:-1])

    def within(self, name: str) -> "Place":
        return Place(self.file, (*self.path, name))


@dataclass
class Found:
    runs: dict[Place, RObject] = field(default_factory=dict)  # Of any of the PROGRAMS.
    stocks: dict[Place, RObject] = field(default_factory=dict)
    fits: dict[Place, RObject] = field(default_factory=dict)  # Numbers and F for one of `stocks`.
    spare: set[Place] = field(default_factory=set)  # Those in a set of retrospective runs.
    surveys: dict[Place, dict[str, RObject]] = field(default_factory=dict)
    curves: dict[Place, RObject] = field(default_factory=dict)
    points: dict[Place, dict[str, float]] = field(default_factory=dict)

    @property
    def count(self) -> int:
        return sum(map(len, vars(self).values()))

    def add(self, file: str, objects: dict[str, RObject]) -> None:
        for name, found in objects.items():
            self._look(Place(file, (name,)), found, "")
        numbers = {name: found.number() for name, found in objects.items() if len(found.value) == 1}
        if loose := known(numbers):
            self.points[Place(file)] = loose

    def _look(self, place: Place, found: RObject, among: str) -> None:
        """`among` is the class of the nearest object around it that has one."""
        if not (found.is_list or found.attributes):
            return
        limits.check(_("Assessments"), self.count, MOST_FOUND)
        if program_of(found):
            self.runs[place] = found
        elif is_stock(found):
            if among != "FLoem":  # That one is a copy, for a simulated assessment to see.
                self.stocks[place] = found
                self._look(place.within("refpts"), found["refpts"], "")
        elif is_fit(found):
            self.fits[place] = found
        elif is_index(found):
            name = found["name"].text if place.path[-1].isdecimal() else place.path[-1]
            self.surveys.setdefault(place.holder, {})[name or found["name"].text or "index"] = found
        elif points := points_in(found):
            self.points[place] = points
        if among in _RETROSPECTIVES:
            self.spare.add(place)
        if place in self.runs or is_stock(found) or is_fit(found) or is_index(found):
            return
        if is_curve(found):
            self.curves[place] = found
            self._look(place.within("refpts"), found["refpts"], "")
            return
        slots = found.attributes.items() if found.kind and not len(found.value) else ()
        for name, part in (*found.elements(), *slots):
            self._look(place.within(name), part, found.kind or among)

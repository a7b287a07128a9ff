"""From the files that assessments wrote to the assessments of one stock, by name."""

import re
import time
import unicodedata
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

import numpy as np

from mse_core import limits
from mse_core.errors import InputError, located
from mse_core.i18n import _
from mse_core.importing.formats.assessments import data, inputs
from mse_core.importing.formats.assessments.attaching import surveys_of, with_companions
from mse_core.importing.formats.assessments.finding import MOST_FOUND, Found, Place
from mse_core.importing.formats.assessments.flr import quants
from mse_core.importing.formats.assessments.flr.stock import is_assessed, read_stock
from mse_core.importing.formats.assessments.flr.units import Scales
from mse_core.importing.formats.assessments.parts import known_layout
from mse_core.importing.formats.assessments.registry import program_of, reader_of
from mse_core.importing.formats.assessments.series import with_catch_doubt, with_shared_surveys
from mse_core.importing.formats.contents import Contents
from mse_core.models.assessment.accepted import Accepted
from mse_core.models.assessment.soundness import check_accepted
from mse_core.tables.compressed import decompressed
from mse_core.tables.r.objects import NULL, RObject
from mse_core.tables.report import Question, Report, quoted

MOST_IN_GRID = 100
_ALL = "all"
_ENDINGS = re.compile(r"(?i)(\.(sso|rdata?|rda|rds|txt|gz|bz2|xz))+$")


@dataclass(frozen=True, eq=False)
class _Candidate:
    place: Place
    held: RObject | Accepted
    fit: RObject = NULL  # Of an FLStock: what holds its numbers and F.
    stock_place: Place | None = None  # Where that is another object.

    @property
    def title(self) -> str:
        """What it calls itself."""
        if isinstance(held := self.held, Accepted):
            return ""
        title = (held["name"].text or held["model_name"].text).strip()
        return "" if title == "NA" else title

    @property
    def names(self) -> set[str]:
        """All that a user might call it."""
        names = {self.title, _ENDINGS.sub("", self.place.file)}
        for place in filter(None, (self.place, self.stock_place)):
            names |= {*place.path, place.name, "@".join(place.path)}
        return names - {"", _ALL}


class Gathering:
    def __init__(self, report: Report) -> None:
        self.report, self.found = report, Found()
        self.paths: dict[str, PurePosixPath] = {}  # Of the files that were taken, by name.
        self._whole: list[_Candidate] = []
        self._room = limits.ASSESSMENT_BYTES
        self._deadline = time.thread_time() + limits.READING_SECONDS

    def takes(self, name: str, path: PurePosixPath, content: bytes) -> bool:
        """Whether an assessment or R wrote this file."""
        if not (reader := reader_of(content)):
            return False
        self._check_time()
        content = decompressed(content, self._room)
        self._room -= len(content)
        if isinstance(held := reader.read(content), Accepted):
            self._whole.append(_Candidate(Place(name), held))
        else:
            before = self.found.count
            with known_layout():
                self.found.add(name, held)
            if self.found.count == before:
                raise InputError(_nothing_in(held))
        self.paths[name] = path
        return True

    def has_assessment(self) -> bool:
        with known_layout():
            return bool(self._candidates())

    def read_inputs(self, contents: Contents) -> None:
        """What is of use in files that hold no assessment."""
        if self.paths:
            with known_layout():
                inputs.read_inputs(self.found, contents, self.report)

    def assessments(self, contents: Contents) -> dict[str, Accepted]:
        """Empty while a question is open. Each file adds one to the grid."""
        candidates = self._candidates()
        chosen = [one for file in self.paths for one in self._chosen(file, candidates)]
        limits.check(_("Assessments"), len(chosen), MOST_IN_GRID)
        if not chosen or self.report.unanswered:
            return {}
        read = [self._read(candidate, candidates) for candidate in chosen]
        if len(chosen) == 1:
            self._read_data(chosen[0], candidates, contents)
        titles = [self._title(candidate, chosen) for candidate in chosen]
        contents.hints.name = chosen[0].title or titles[0].replace("_", " ")
        contents.hints.unit = "t"
        grid = with_shared_surveys(dict(zip(_ids(titles), read, strict=True)))
        return {} if self.report.unanswered else grid

    def _check_time(self) -> None:
        if time.thread_time() > self._deadline:
            raise InputError(_("These files take too long to read. Give fewer at a time."))

    def _candidates(self) -> list[_Candidate]:
        """A stock with no numbers counts once for each fit of its ages."""
        found = self.found
        candidates = self._whole + [_Candidate(place, run) for place, run in found.runs.items()]
        for place, stock in found.stocks.items():
            self._check_time()
            ages = stock["m"].labels(quants.AGE)
            fits = {p: fit for p, fit in found.fits.items() if fit["stock.n"].labels(0) == ages}
            if is_assessed(stock):
                same = (fit for fit in fits.values() if _has_numbers_of(fit, stock))
                candidates.append(_Candidate(place, stock, next(same, stock)))
            elif not any(map(is_assessed, found.stocks.values())):
                is_one = len(found.stocks) == 1
                candidates += [
                    _Candidate(where if is_one else where.within(place.name), stock, fit, place)
                    for where, fit in fits.items()
                ]
            limits.check(_("Assessments"), len(candidates), MOST_FOUND)
        has_main = {one.place.file for one in candidates if one.place not in found.spare}
        return [c for c in candidates if c.place not in found.spare or c.place.file not in has_main]

    def _chosen(self, file: str, candidates: list[_Candidate]) -> list[_Candidate]:
        own, key = [one for one in candidates if one.place.file == file], f"stock:{file}"
        given = self.report.answers.get(key, self.report.answers.get("stock"))
        meant = [one for one in own if given in one.names]
        if len(meant) == 1:
            self.report.used_answers.update((key, "stock"))
        if len(own) < 2:
            return own
        named = {one.place.name: one for one in own}
        choices = {name: name for name in named}
        choices |= {_ALL: _("All of them, as a grid of models of one stock")}
        text = _("{file} holds {count} assessments. Which is the one?")
        text = text.format(file=file, count=len(own))
        if len(meant) == 1:
            self.report.questions[key] = Question(key, text, choices, meant[0].place.name)
            return meant
        answer = self.report.ask(key, text, choices)
        return own if answer == _ALL else [named[answer]] if answer else []

    def _read(self, candidate: _Candidate, among: list[_Candidate]) -> Accepted:
        place, held, scales = candidate.place, candidate.held, Scales()
        self._check_time()
        with located(place.label), known_layout():
            if isinstance(held, Accepted):
                accepted = held
            elif program := program_of(held):
                accepted = program.read(held)
            else:
                key = f"last_year:{place.file}"
                accepted, scales = read_stock(held, candidate.fit, self.report, key)
            check_accepted(accepted)
            others = [other.place for other in among if other is not candidate]
            accepted = with_companions(accepted, scales, place, others, self.found, self.report)
            points = {n: float(x) for n, x in accepted.reference_points.items() if 0 < x < np.inf}
            check_accepted(accepted := replace(accepted, reference_points=points))
            return with_catch_doubt(accepted)

    def _read_data(
        self, candidate: _Candidate, among: list[_Candidate], contents: Contents
    ) -> None:
        """What it was fitted to, so that it can be fitted again here."""
        if isinstance(held := candidate.held, Accepted):
            return
        with data.excused(contents):
            if candidate.fit:
                others = [other.place for other in among if other is not candidate]
                indices = surveys_of(candidate.place, others, self.found, self.report)
                contents.age_inputs = data.of_stock(held, indices)
            elif (program := program_of(held)) and program.read_data:
                contents.age_inputs = program.read_data(held)

    def _title(self, candidate: _Candidate, among: list[_Candidate]) -> str:
        """Its file's name; or its folder's, as Stock Synthesis calls every report the same."""
        place, path = candidate.place, self.paths[candidate.place.file]
        if sum(other.place.file == place.file for other in among) > 1:
            return place.path[-1]
        stem = _ENDINGS.sub("", path.name)
        is_common = (
            stem.lower() == "report" or sum(p.name == path.name for p in self.paths.values()) > 1
        )
        return path.parent.name if is_common and path.parent.name else stem


def _has_numbers_of(fit: RObject, stock: RObject) -> bool:
    one, other = fit["stock.n"].array(), stock["stock.n"].array()
    return one.shape == other.shape and np.allclose(one, other, equal_nan=True)


def _ids(titles: list[str]) -> list[str]:
    """Fit for a file's name and an OM's, and all different."""
    ids: list[str] = []
    for title in titles:
        plain = unicodedata.normalize("NFKD", title[:200]).encode("ascii", "ignore").decode()
        name = "-".join(re.findall("[a-z0-9]+", plain.lower()))[:50].strip("-")
        name = name if name[:1].isalpha() else f"run-{name}".strip("-")
        while name in ids:
            name = f"{name}-{len(ids) + 1}"
        ids.append(name)
    return ids


def _nothing_in(objects: dict[str, RObject]) -> str:
    held = [f"{name} {found.kind}".strip() for name, found in objects.items()]
    text = _(
        "This R file holds no fit of SAM, WHAM or ASAP, and no FLStock, surveys or reference "
        "points. Save tables as CSV."
    )
    return text + " " + _("It holds: {names}.").format(names=quoted(held)) if any(held) else text

"""What each column of numbers holds, from its header, its values and its neighbours.

A header that names a catch or an index is believed unless the values refute it. A column whose
header says nothing is an index only if it is nothing else, and where it may be, the user is asked.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import permutations, product

import numpy as np

from mse_core.arrays import Array
from mse_core.i18n import N_, _
from mse_core.importing.formats.contents import Verdict
from mse_core.importing.formats.suspicion import suspicion
from mse_core.stocks.roles import meaning_of, named_role, part_words, spoken, without_error_words
from mse_core.tables import patterns
from mse_core.tables.patterns import known, middle
from mse_core.tables.report import quoted

_NEIGHBOURS = 10  # Relations are sought among these, which keeps the time linear in the columns.
_BY_HEADER = {
    "bound": N_("Its header names a confidence limit."),
    "fishing": N_("It is a fishing mortality, which is no survey."),
    "ratio": N_("Its header names a ratio or a running total."),
    "recruits": N_("It counts recruits, not the whole stock."),
    "estimate": N_("It is an assessment's estimate. It can serve as an index, if you choose that."),
    "other": N_("Its header names something that the models do not use."),
}
_ASSESSED = {"estimate", "fishing", "recruits", "reference", "ratio"}
_ENDS = {"lo", "hi", "low", "high", "min", "max", "l", "u", "lb", "ub", "inf", "sup"}
_TIME_WORDS = {"year", "yr", "time", "timing", "date", "month", "day"}
_BY_MODEL = r"\b(fit|fitted|pred|predicted|hat|expected|resid\w*|spawning|total|stock|model\w*)\b"


@dataclass(eq=False)
class Witness:
    """A column of numbers. Its verdict is None until something settles it."""

    name: str
    values: Array
    meaning: str | None
    verdict: Verdict | None = None

    @property
    def words(self) -> set[str]:
        return set(spoken(self.name).split())

    @property
    def role(self) -> str | None:
        """As things stand."""
        return (
            self.verdict.role
            if self.verdict
            else {"biomass": "index"}.get(self.meaning or "", self.meaning)
        )

    @property
    def is_unknown(self) -> bool:
        return self.verdict is None and self.meaning is None

    def set_aside(self, why: str, *others: "Witness", is_open: bool = False) -> None:
        why = why.format(names=quoted((other.name for other in others), 150))
        self.verdict = Verdict("ignore", why, is_open, is_open, is_telling=True)


def by_header(meaning: str) -> Verdict:
    if meaning in _BY_HEADER:
        return Verdict("ignore", _(_BY_HEADER[meaning]), kind="estimate" * (meaning == "estimate"))
    return Verdict("index" if meaning == "biomass" else meaning, _("Its header says so."))


def judge(columns: Sequence[Witness], years: Array, default: str | None) -> list[Verdict]:
    """`years` has each row's year. `default` is the role that the file's name suggests."""
    filled = [column for column in columns if len(known(column.values))]
    for column in filled:
        if column.verdict is None:
            _alone(column, filled, years, default)
    is_fleets = default == "catch" and not any(column.role == "catch" for column in columns)
    # Among fleets, a total is a catch like the rest, and is found when they are added up.
    for test in (_bounds, _errors, *[_totals] * (not is_fleets), _copies, _ratios):
        for column in filled:
            test(column, _nearest(column, filled))
    _estimates(filled, default)
    has_catch = any(column.role == "catch" for column in columns)
    default = "index" if has_catch and default in ("catch", "effort") else default
    for column in filled:
        if column.is_unknown:
            _unknown(column, _nearest(column, filled), years, default, has_catch)
    verdicts = [c.verdict or by_header(c.meaning or default or "index") for c in columns]
    if any(verdict.role == "index" for verdict in verdicts):
        spare = Verdict("ignore", _("There is an index, so none is made from effort."))
        verdicts = [spare if verdict.role == "effort" else verdict for verdict in verdicts]
    return verdicts


def _nearest(column: Witness, columns: Sequence[Witness]) -> list[Witness]:
    """Those to its left first, the nearest first. A catch is near however far it stands."""
    at = columns.index(column)
    near = [*columns[max(at - _NEIGHBOURS, 0) : at][::-1], *columns[at + 1 : at + 1 + _NEIGHBOURS]]
    far = [c for c in columns if c.role == "catch" and c is not column and c not in near]
    return (
        near + far[:_NEIGHBOURS]
        if len(columns) > 4 * _NEIGHBOURS
        else near + [c for c in columns if c is not column and c not in near]
    )


def _alone(column: Witness, columns: Sequence[Witness], years: Array, default: str | None) -> None:
    """What a column's own values settle."""
    values, meaning = known(column.values), column.meaning
    is_rate = values.min() >= 0 and values.max() < 5 and middle(values) < 1.5
    surveys = [c for c in columns if c is not column and c.meaning in ("index", "biomass", None)]
    times = patterns.as_times(column.values, years)
    if meaning in (None, "index", "biomass", "catch") and times is not None:
        _date(column, times - years, surveys)
    elif meaning == "index" and column.words & _TIME_WORDS and surveys and values.max() <= 366:
        column.set_aside(_("It may give the dates of a survey."), is_open=values.max() > 12)
    elif meaning is None and is_rate and _is_named_f(column.name, default):
        column.meaning, column.verdict = "fishing", by_header("fishing")
    elif meaning is None and is_rate and (index := _errors_by_prefix(column, columns)):
        why = _("Its header and its small values suggest the errors of {names}.")
        role = "cv" if "cv" in column.name.lower() else "se"
        column.verdict = Verdict(role, why.format(names=quoted([index.name])), True, of=index.name)
    elif meaning == "reference" and values.min() < values.max():
        column.verdict = by_header("other")
    elif patterns.is_constant(values):
        if meaning is None and default == "catch":
            if values.any():
                column.set_aside(_("It is the same in every year."), is_open=True)
        elif meaning is None or (column.role == "index" and any(map(_varies, surveys))):
            column.set_aside(_("It is the same in every year."))
    elif meaning is None and np.count_nonzero(values < 0) > max(1, len(values) / 10):
        column.set_aside(_("It has negative values, as logs and anomalies do."), is_open=True)


def _varies(column: Witness) -> bool:
    return not patterns.is_constant(column.values)


def _date(column: Witness, shares: Array, surveys: Sequence[Witness]) -> None:
    own = [c for c in surveys if c.words <= column.words or c.words & column.words - _TIME_WORDS]
    own = own or [c for c in surveys if patterns.has_same_rows(column.values, c.values)]
    own = [c for c in own if c.words <= column.words] or own
    if len(own) == 1 and known(shares).min() >= 0 and 0 < known(shares).max() < 1:
        why = _("It holds the dates of {names}.").format(names=quoted([own[0].name]))
        column.verdict = Verdict("timing", why, is_telling=True, of=own[0].name)
    else:
        is_named = column.role in ("catch", "index") and not column.words & _TIME_WORDS
        column.set_aside(_("It holds dates."), is_open=is_named)


def _is_named_f(name: str, default: str | None) -> bool:
    """Such as F3_6 and Ffull. In a file of indices, F1 is the first fleet."""
    if re.fullmatch(r"f \d+", spoken(name)) and default in ("index", "catch"):
        return False
    return bool(re.search(r"\bf ?(full|mort\w*|apical|apex|mult|mean|tot\w*|ref)?\b", spoken(name)))


def _errors_by_prefix(column: Witness, columns: Sequence[Witness]) -> Witness | None:
    """Such as "ses" or "cvspring", just after a column in whose rows it has its values."""
    at = columns.index(column)
    left = columns[at - 1]
    if not at or left.role not in ("index", None) or left.verdict is not None:
        return None
    short = re.fullmatch(
        r"(?:se|sd|cv)(\w*)|(\w+)(?:se|sd|cv)", spoken(column.name).replace(" ", "")
    )
    rest = (short[1] or short[2] or "") if short else None
    is_its = rest is not None and (len(rest) == 1 or rest in spoken(left.name).replace(" ", ""))
    return left if is_its and patterns.has_same_rows(column.values, left.values) else None


def _bounds(centre: Witness, near: Sequence[Witness]) -> None:
    """Set aside the columns that bracket `centre`."""
    if centre.verdict and centre.verdict.is_telling:
        return
    free = [c for c in near if c.verdict is None and c.meaning in (None, centre.meaning, "value")]
    lows = [c for c in free if _is_side(c, centre, -1)]
    highs = [c for c in free if _is_side(c, centre, 1)]
    why = _("It is a confidence limit of {names}.")
    for end in (*lows, *highs):
        extra = end.words - centre.words
        if (centre.words < end.words or extra == end.words) and _is_end_word(extra):
            end.set_aside(why, centre)
    for low, high in product(lows, highs):
        if low.verdict or high.verdict:
            continue
        is_even = patterns.is_interval(low.values, centre.values, high.values)
        is_namesake = centre.words < low.words & high.words
        is_close = all(
            patterns.stays_within(end.values, centre.values, 0.3, 3, 0.2) for end in (low, high)
        )
        is_unnamed = low.meaning is None and high.meaning is None
        is_sure = is_namesake or (is_even and is_unnamed and centre.meaning is not None)
        if is_sure or is_even or (is_close and is_unnamed and not any(part_words(low.name))):
            for end in (low, high):
                end.set_aside(why, centre, is_open=not is_sure)


def _is_end_word(extra: set[str]) -> bool:
    letters = {word for word in extra if not word.isdigit()}
    return len(letters) == 1 and letters <= _ENDS


def _is_side(end: Witness, centre: Witness, sign: int) -> bool:
    gaps = sign * known(end.values - centre.values)
    is_covered = len(gaps) >= 0.8 * len(known(end.values))
    return bool(is_covered and gaps.min() >= 0 and np.mean(gaps > 0) > 0.5)


def _errors(column: Witness, near: Sequence[Witness]) -> None:
    """An error may be that of something else, and "std" and "SE" may mean no error at all."""
    if column.verdict or column.meaning not in ("se", "cv") or column.name[:3].lower() == "se.":
        return
    bare = without_error_words(column.name)
    owner = next((c for c in near if bare and spoken(c.name) == bare), None)
    role = owner.role if owner else named_role(bare)
    if role not in (None, "index", "value", "mean_length") or meaning_of(bare) == "mean_length":
        column.verdict = Verdict("ignore", _("It gives the errors of something that is no index."))
        return
    indices = [owner] if owner else [c for c in near if c.role in ("index", None)]
    if column.meaning == "cv" or not bare or not column.words & {"std", "se"}:
        return
    is_large = [middle(column.values / index.values) > 0.6 for index in indices]
    follows = any(patterns.agreement(column.values, c.values)[0] > 0.7 for c in indices)
    is_standardised = "std" in column.words and (
        middle(column.values) > 0.7 or (follows and all(is_large))
    )
    is_relative = abs(np.mean(known(column.values)) - 1) < 0.1
    if (is_standardised and (all(is_large) or is_relative or not owner)) or (
        indices and all(is_large) and middle(column.values) > 1.5
    ):
        why = _("Its header suggests an error, but its values are as large as an index's.")
        column.verdict = Verdict("index", why, is_doubtful=True, is_telling=True)


def _totals(total: Witness, near: Sequence[Witness]) -> None:
    is_total = spoken(total.name) == "total"
    if total.verdict or total.role not in ("catch", None, "index"):
        return
    if len(known(total.values)) < patterns.FEWEST_ROWS and not (is_total or total.role == "catch"):
        return
    others = [c for c in near if c.role in ("catch", None, "index")]
    if total.meaning == "catch":
        others = [c for c in others if c.role != "index"]
    if not any(c.is_unknown for c in (total, *(others if total.meaning else ()))):
        return
    parts = [others[at] for at in patterns.parts_of(total.values, [c.values for c in others])]
    if parts and (total.meaning == "catch" or (is_total and all(c.role != "index" for c in parts))):
        why = _("It is a part of {names}.").format(names=quoted([total.name]))
        total.meaning = "catch"
        for part in parts:
            if part.is_unknown:
                part.verdict = Verdict("catch", why)
    elif parts and total.meaning:
        for part in parts:
            if part.is_unknown:
                part.set_aside(_("It is a part of {names}."), total)
    elif parts:
        has_more = (
            np.isfinite(total.values) & np.isnan([p.values for p in parts]).all(axis=0)
        ).any()
        is_open = bool(has_more) or all(part.meaning is None for part in parts)
        total.set_aside(_("It is the sum of {names}."), *parts, is_open=is_open)


def _sources(column: Witness, near: Sequence[Witness]) -> Iterator[Witness]:
    """Those from which it might have been worked out."""
    return (c for c in near if _varies(c) and not (c.verdict and c.verdict.is_telling))


def _copies(column: Witness, near: Sequence[Witness]) -> None:
    if column.verdict is None and column.role == "index":
        sources = [c for c in near if c.role == "index" and c.words < column.words]
        if sources and re.search(r"\b(fit|fitted|pred\w*|hat|resid\w*)\b", spoken(column.name)):
            column.set_aside(_("It is a model's fit to {names}."), sources[0])
    for source in _sources(column, near) if column.is_unknown else ():
        if source.meaning and patterns.scatter(column.values, source.values) < 0.05:
            is_catch = source.role == "catch"  # It may be a fixed share of the fishery.
            column.set_aside(_("It is a multiple of {names}."), source, is_open=is_catch)
            break
        running = np.nancumsum(source.values)
        if source.role == "catch" and patterns.scatter(column.values, running) < 0.01:
            column.set_aside(_("It is the running total of {names}."), source)
            break


def _ratios(column: Witness, near: Sequence[Witness]) -> None:
    if not column.is_unknown:
        return
    for top, bottom in permutations(list(_sources(column, near))[: _NEIGHBOURS // 2 + 3], 2):
        if top.meaning is None or patterns.scatter(column.values, top.values, bottom.values) > 0.05:
            continue
        if bottom.role == "effort":
            why = _("It is the ratio of {names}.").format(names=quoted([top.name, bottom.name]))
            column.verdict = Verdict("index", why)
        elif bottom.meaning == "fishing":
            column.verdict = by_header("estimate")
        elif bottom.meaning or middle(column.values) < middle(bottom.values):
            is_open = bottom.meaning is None
            column.set_aside(_("It is the ratio of {names}."), top, bottom, is_open=is_open)
        return


def _estimates(columns: Sequence[Witness], default: str | None) -> None:
    """Beside an assessment's recruits and F, a biomass is its estimate too."""
    outputs = [column for column in columns if column.meaning in _ASSESSED]
    kinds = {column.meaning for column in outputs}
    is_assessment = len(kinds) > 1 and bool(kinds - {"reference", "ratio"})
    used = [c for c in columns if c.role in ("catch", "index", "effort", "mean_length", None)]
    for column in columns:
        is_alongside = any(patterns.has_same_rows(column.values, c.values) for c in outputs)
        if column.verdict:
            continue
        if column.meaning == "estimate" and not used and default == "index":
            why = _("The file's name calls it an index.")
            column.verdict = Verdict("index", why, is_doubtful=True, kind="estimate")
        elif column.meaning == "estimate" and not used:
            column.verdict = replace(by_header("estimate"), is_doubtful=True, is_open=True)
        elif column.meaning == "biomass" and is_assessment and is_alongside:
            column.verdict = replace(by_header("estimate"), is_telling=True)
        elif column.meaning == "biomass" and (
            (is_alongside and kinds & {"fishing", "estimate"})
            or re.search(_BY_MODEL, spoken(column.name))
        ):
            why = _("Its header names a biomass, which may be an assessment's estimate.")
            column.verdict = Verdict("index", why, is_doubtful=True, kind="estimate")
        elif column.meaning is None and is_assessment and is_alongside:
            column.set_aside(_("It stands among an assessment's estimates."), is_open=True)


def _unknown(
    column: Witness, near: Sequence[Witness], years: Array, default: str | None, has_catch: bool
) -> None:
    """Nothing has settled it, so it has the role of the file's columns, unless it looks odd."""
    name = spoken(column.name)
    if name == "total":
        column.verdict = by_header("catch" if has_catch or default in ("catch", None) else "other")
        return
    if not has_catch and re.fullmatch(r"(q|t|qtr|quarter|trimestre) [1-4]", name):
        column.verdict = by_header(default or "catch")
        return
    role = default or "index"
    peers = {c.name: c.values for c in near if (c.role or role) == role and _varies(c)}
    named = [c.name for c in near if (c.meaning or any(part_words(c.name))) and c.name in peers]
    catch = next((c.values for c in near if c.role == "catch"), years)
    if why := suspicion(column.name, column.values, role, peers, named, catch, bool(default)):
        column.verdict = Verdict("ignore", why, True, True, True)
    elif default:
        why = _("Its header does not say, but the file's name does.")
        column.verdict = Verdict(role, why, is_doubtful=has_catch)
    else:
        why = _("Its header does not say, but its values vary as a survey's do.")
        column.verdict = Verdict(role, why, is_doubtful=True)

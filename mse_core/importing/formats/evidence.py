"""What each column of numbers holds, from its header, its values and its neighbours.

A header that names a catch or an index is believed unless the values refute it. A column whose
header says nothing is an index only if it is nothing else, and where it may be, the user is asked.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mse_core.arrays import Array
from mse_core.i18n import _
from mse_core.importing.formats import relations
from mse_core.importing.formats.contents import Verdict
from mse_core.importing.formats.suspicion import suspicion
from mse_core.importing.formats.witnesses import Witness, by_header
from mse_core.stocks.roles import part_words, spoken
from mse_core.tables import patterns
from mse_core.tables.patterns import known, middle
from mse_core.tables.report import quoted

_NEIGHBOURS = 10  # Relations are sought among these, which keeps the time linear in the columns.
_ASSESSED = {"estimate", "fishing", "recruits", "reference", "ratio"}
_TIME_WORDS = {"year", "yr", "time", "timing", "date", "month", "day"}
_BY_MODEL = rf"{relations.FITTED}|\b(spawn\w*|total|stock)\b"
_VARIANT = r"[a-z]?[ \d]*\d|[a-e]|i+|nom\w*|stand\w*|old|new|glm\w*|gam|raw|"


def judge(columns: Sequence[Witness], years: Array, default: str | None) -> list[Verdict]:
    """`years` has each row's year. `default` is the role that the file's name suggests."""
    filled = [column for column in columns if len(known(column.values))]
    for column in filled:
        _doubt_name(column, _nearest(column, filled))
    for column in filled:
        if column.verdict is None:
            _alone(column, filled, years, default)
    is_fleets = default == "catch" and not any(column.role == "catch" for column in columns)
    # Among fleets, a total is a catch like the rest, and is found when they are added up.
    for test in (
        test for test in relations.TESTS if not is_fleets or test is not relations.find_totals
    ):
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
    far = [c for c in columns if c is not column and c not in near]
    if len(far) > 2 * _NEIGHBOURS:
        far = [c for c in far if c.role == "catch"][:_NEIGHBOURS]
    return near + far


def _doubt_name(column: Witness, near: Sequence[Witness]) -> None:
    """Beside "survey", the name "survey_x" says whose column it is, but not what it holds."""
    name = spoken(column.name)
    if column.verdict or column.role not in ("index", None):
        return
    for other in near:
        stem = spoken(other.name)
        rest = name.removeprefix(stem) if name.startswith(stem) else name.removesuffix(stem)
        is_variant = any(part_words(rest)) or re.fullmatch(_VARIANT, rest.strip())
        if other.role in ("index", None) and len(stem) > 2 and rest != name and not is_variant:
            column.meaning, column.stem = None, stem


def _alone(column: Witness, columns: Sequence[Witness], years: Array, default: str | None) -> None:
    """What a column's own values settle."""
    values, meaning = known(column.values), column.meaning
    is_rate = values.min() >= 0 and values.max() < 5 and middle(values) < 1.5
    surveys = [c for c in columns if c is not column and c.meaning in ("index", "biomass", None)]
    times = patterns.as_times(column.values, years)
    if meaning in (None, "index", "biomass", "catch") and times is not None:
        _date(column, times - years, surveys)
    elif meaning in ("index", None) and _is_named_time(column.name) and values.max() <= 366:
        is_month = values.max() <= 12 and not (values % 1).any()
        column.set_aside(_("It may give the dates of a survey."), is_open=not is_month)
    elif meaning is None and is_rate and _is_named_f(column.name, default):
        column.meaning, column.verdict = "fishing", by_header("fishing")
    elif meaning is None and is_rate and "f" in column.words and default != "index":
        column.set_aside(_("Its values are small, as those of an F or an error are."), is_open=True)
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
        elif meaning is None or (column.role == "index" and any(c.varies for c in surveys)):
            column.set_aside(_("It is the same in every year."))
    elif meaning in (None, "index") and np.count_nonzero(values < 0) > max(1, len(values) / 10):
        column.set_aside(_("It has negative values, as logs and anomalies do."), is_open=True)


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


def _is_named_time(name: str) -> bool:
    """Unlike "CPUE per month"."""
    return (
        bool(re.search(r"(?<!per )\b(time|timing|date|month)\b", spoken(name))) and "/" not in name
    )


def _is_named_f(name: str, default: str | None) -> bool:
    """Such as F3_6 and Ffull. In a file of indices, F1 is the first fleet."""
    if re.fullmatch(r"f \d+", spoken(name)) and default in ("index", "catch"):
        return False
    return bool(re.match(r"f ?(full|mort\w*|apical|apex|mult|mean|tot\w*|ref)?\b", spoken(name)))


def _errors_by_prefix(column: Witness, columns: Sequence[Witness]) -> Witness | None:
    """Such as "ses" or "cvspring", just after a column in whose rows it has its values."""
    at = columns.index(column)
    left = columns[at - 1]
    if not at or left.role not in ("index", None) or left.verdict is not None:
        return None
    short = re.fullmatch(
        r"(?:se|sd|cv)(\w*)|(\w+)(?:se|sd|cv|err|sigma)", spoken(column.name).replace(" ", "")
    )
    rest = (short[1] or short[2] or "") if short else None
    is_its = rest is not None and (len(rest) == 1 or rest in spoken(left.name).replace(" ", ""))
    return left if is_its and patterns.has_same_rows(column.values, left.values) else None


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
            (is_alongside and kinds & {"fishing", "estimate", "ratio"})
            or re.search(_BY_MODEL, spoken(column.name))
        ):
            why = _("Its header names a biomass, which may be an assessment's estimate.")
            column.verdict = Verdict("index", why, is_doubtful=True, kind="estimate")
        elif (
            column.is_unknown
            and is_assessment
            and is_alongside
            and not any(part_words(column.name))
        ):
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
    peers = {c.name: c.values for c in near if (c.role or role) == role and c.varies}
    named = [c.name for c in near if (c.meaning or any(part_words(c.name))) and c.name in peers]
    catch = next((c.values for c in near if c.role == "catch"), years)
    own = name.replace(column.stem, "")
    if why := suspicion(own, column.values, role, peers, named, catch, bool(default)):
        column.verdict = Verdict("ignore", why, True, True, True)
    elif column.stem:
        column.verdict = Verdict("index", _("Its header says so."), is_doubtful=True)
    elif default:
        why = _("Its header does not say, but the file's name does.")
        column.verdict = Verdict(role, why, is_doubtful=has_catch)
    else:
        why = _("Its header does not say, but its values vary as a survey's do.")
        column.verdict = Verdict(role, why, is_doubtful=True)

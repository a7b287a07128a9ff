"""`mse indicators`"""

from typing import Annotated

from typer import Option

from mse_app.cli import output
from mse_app.cli.options import Output, Subject
from mse_app.cli.request import read_subject
from mse_app.results.survey_words import status_in_words, tests_table, title_of
from mse_core import numbers
from mse_core.doubts import Doubt, Gravity
from mse_core.errors import InputError
from mse_core.fitting.indicators import Curve, survey_indicators
from mse_core.i18n import _

_LIMIT = (
    "A limit for the spawners, in the survey's units.  [default: the stock's, or the breakpoint]"
)


def indicators(
    options: Output, stock: Subject, limit: Annotated[float | None, Option(help=_LIMIT)] = None
) -> None:
    """Show what a stock's surveys say, with no population model."""
    loaded = read_subject(stock)[0]
    found = survey_indicators(loaded, limit)
    if limit and not found.status:
        message = _(
            "A limit needs spawners: survey_recruits.csv, or weight and maturity in "
            "survey_numbers.csv."
        )
        raise InputError(message, "survey_limit")
    notes = (Doubt("survey_note", Gravity.SLIGHT, note) for note in found.notes)
    output.print_warnings([*found.status_warnings, *notes])
    if options.as_json:
        output.print_json(found.to_dict())
        return
    ratio = _("Catch ({unit}) ÷ index").format(unit=loaded.unit)
    ratios = {_(loaded.index_label(name)): c for name, c in found.catch_over_index.items()}
    cohorts = {
        title_of(name, key): curve
        for name in ("mortality", "half_mature")
        for key, curve in getattr(found, name).items()
    }
    if found.cohort_strength:
        cohorts[title_of("cohort_strength")] = found.cohort_strength
    if not (ratios or cohorts or found.spawners):
        print(_("This stock has no surveys."))
    _print_curves(ratio, _("Year"), ratios)
    if found.autumn:
        names = "; ".join(_(loaded.index_label(name)) for name in found.autumn)
        print(
            _("Set against the next year's catch, as autumn surveys: {names}.").format(names=names)
        )
    if found.spawners:
        _print_curves(_("Spawners (survey units)"), _("Year"), {"": found.spawners})
    _print_curves(_("By cohort"), _("Year of birth"), cohorts)
    if found.tests:
        output.print_table(_("Tests of cohort effects"), *tests_table(found), text_columns=2)
    if found.status:
        print(*status_in_words(found.status), sep=". ")


def _print_curves(title: str, year: str, curves: dict[str, Curve]) -> None:
    columns = [dict(zip(c.years.tolist(), c.values, strict=True)) for c in curves.values()]
    rows = [
        [str(at), *(numbers.amount(column.get(at)) for column in columns)]
        for at in sorted({at for column in columns for at in column})
    ]
    if rows:
        output.print_table(title, [year, *curves], rows)

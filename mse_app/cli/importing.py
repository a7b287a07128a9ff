"""`mse import`"""

import shlex
from dataclasses import replace as replace_fields
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from typer import Argument, Option

from mse_app.cli import output
from mse_app.cli.options import AsJson
from mse_app.cli.own_stocks import Shelving
from mse_core import importing, numbers, specs
from mse_core.catalogue import stock_by_id
from mse_core.decisions.study import Study
from mse_core.doubts import Doubt, doubts_json, gravest_first
from mse_core.errors import InputError, unknown
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings
from mse_core.fitting.defaults import DEPLETION
from mse_core.i18n import _, captioned
from mse_core.importing.assessed import stated_points
from mse_core.importing.options import told
from mse_core.stocks.series import Series
from mse_core.stocks.stock import Stock
from mse_core.tables.report import shown

Text = str | None

_MOST_PROBLEMS = 8


def import_files(
    shelving: Shelving,
    files: Annotated[list[Path], Argument(metavar="FILE...", help="Files, or folders of them.")],
    out: Annotated[Path | None, Option(help="The stock folder to write.")] = None,
    add: Annotated[bool, Option("--add", help="Add the stock to your own library.")] = False,
    replace: Annotated[bool, Option("--replace", help="Let --out replace a stock.")] = False,
    stock: Annotated[Text, Option(help="Which stock, in a file of many.")] = None,
    sheet: Annotated[Text, Option(help="Which sheet of a workbook.")] = None,
    decimal: Annotated[Text, Option(help="The decimal mark: point or comma.")] = None,
    role: Annotated[
        list[str] | None, Option(help="COLUMN=ROLE, such as tonnes=catch or old=ignore.")
    ] = None,
    answer: Annotated[list[str] | None, Option(help="QUESTION=CHOICE, for any other.")] = None,
    name: Annotated[Text, Option(help="The stock's name.")] = None,
    unit: Annotated[Text, Option(help="The unit of its catches.")] = None,
    route: Annotated[Text, Option(help=", ".join(importing.ROUTES))] = None,
    resilience: Annotated[Text, Option(help=", ".join(importing.RESILIENCE))] = None,
    depletion: Annotated[Text, Option(help="Today: " + ", ".join(importing.DEPLETION))] = None,
    first_depletion: Annotated[Text, Option(help="The same, when the catches begin.")] = None,
    depletion_in: Annotated[
        list[str] | None,
        Option(help="The share left of the unfished stock, as 1995=0.2..0.4 or 1995=heavy."),
    ] = None,
    blim: Annotated[float | None, Option(help="The limit, as a multiple of Bmsy.")] = None,
    breakpoint: Annotated[float | None, Option(help="The limit, as a biomass instead.")] = None,
    upper_stock_reference: Annotated[float | None, Option(help="A multiple of Bmsy.")] = None,
    last_tac: Annotated[float | None, Option(help="The TAC now in force.")] = None,
    shape: Annotated[float | None, Option(help="Of the production curve: 2 is Schaefer.")] = None,
    bpa: Annotated[float | None, Option(help="An assessment's precautionary biomass.")] = None,
    btrigger: Annotated[float | None, Option(help="The biomass below which rules ease.")] = None,
    fmsy: Annotated[float | None, Option(help="As a mean over the ages of mean F.")] = None,
    bmsy: Annotated[float | None, Option(help="An assessment's spawning biomass at MSY.")] = None,
    recruitment: Annotated[Text, Option(help="hockey_stick, beverton_holt or ricker.")] = None,
    steepness: Annotated[float | None, Option(help="Of an assessment's recruitment.")] = None,
    fbar_ages: Annotated[Text, Option(help="The ages of mean F, as 2..6.")] = None,
    numbers_cv: Annotated[float | None, Option(help="The CV of its last SSB, as 0.2.")] = None,
    weight: Annotated[
        list[str] | None, Option(help="NAME=WEIGHT, of one assessment among several.")
    ] = None,
    natural_mortality: Annotated[float | None, Option(help="M, for a fit by age.")] = None,
    age_at_maturity: Annotated[float | None, Option(help="Likewise: half spawn then.")] = None,
    fit: Annotated[
        list[str] | None,
        Option(help="SETTING=VALUE of a fit by age, as selectivity=logistic or blocks=1990+2005."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Make a stock of your own data, or of the files that your assessment wrote."""
    answers = _given(stock=stock, sheet=sheet, decimal=decimal) | _pairs(answer)
    answers |= {f"role:{column}": chosen for column, chosen in _pairs(role).items()}
    said = _given(
        name=name,
        unit=unit,
        route=route,
        resilience=resilience,
        depletion=depletion,
        depletion_in={y: _depletion(text) for y, text in _pairs(depletion_in).items()} or None,
        first_depletion=first_depletion,
        blim=blim,
        breakpoint=breakpoint,
        upper_stock_reference=upper_stock_reference,
        last_tac=last_tac,
        shape=shape,
        bpa=bpa,
        btrigger=btrigger,
        fmsy=fmsy,
        bmsy=bmsy,
        recruitment=recruitment,
        steepness=steepness,
        fbar_ages=fbar_ages and specs.read_value(importing.Choices, "fbar_ages", fbar_ages),
        numbers_cv=numbers_cv,
        natural_mortality=natural_mortality,
        age_at_maturity=age_at_maturity,
        fit={name: _fit_value(name, text) for name, text in _pairs(fit).items()} or None,
        weights={name: _weight(text) for name, text in _pairs(weight).items()} or None,
    )
    if replace and not out:
        raise InputError(_("--replace is for the folder that --out names. Give that too."))
    add = add or shelving.is_asked
    contents = importing.read_paths(files)
    if len(contents) == 1 and importing.is_export(contents[0][1]):
        if names := [*answers, *said]:
            message = _(
                "An exported stock comes in as it is, so these have no effect: {names}. "
                "Leave them out, and edit the stock afterwards."
            )
            raise InputError(message.format(names=shown(", ".join(names), 300)))
        _import_export(contents[0][1], out, add, replace, shelving, as_json)
        return
    reading = importing.read_files(contents, answers)
    series = _checked(reading)
    choices = importing.suggest(reading, files[0].resolve().stem)
    if earlier := stock_by_id(shelving.version_of) if shelving.version_of else None:
        choices = importing.following(earlier, reading, choices)
    if choices.fit and "fit" in said:
        said["fit"] = choices.fit.given() | said["fit"]
    choices = told(choices, said)
    is_by_age = choices.route == "catch_at_age"
    notes = [note for note in reading.notes if not (is_by_age and note in reading.index_notes)]
    # What is amiss in an imported assessment is no fault of a fit to its data.
    warnings, written = (
        (replace_fields(reading, accepted={}) if is_by_age else reading).warnings,
        [],
    )
    if reading.aged.data and not is_by_age:
        notes.append(_("These files can also be fitted by age: --route catch_at_age."))
    if said and not (out or add):
        notes.append(_("Nothing was saved. To make the stock, give --out or --add."))
    if out or add or said or reading.accepted or is_by_age:
        draft = _drafted(reading, choices, earlier)
        made: importing.Files = draft.files
        warnings += draft.doubts
        notes += [note for note in draft.notes if not (is_by_age and note in notes)]
        if is_by_age and (out or add):
            with output.progress_bar() as progress:
                made = importing.with_fits(made, progress)
        stocks = [importing.write_folder(out, made, replace)] if out else []
        written += [str(stock.folder) for stock in stocks]
        if add:
            stocks.append(shelving.add(made))
            written.append(stocks[-1].id)
        if is_by_age and stocks:
            warnings += _fit_warnings(stocks[-1])
    warnings = gravest_first(dict.fromkeys(warnings))
    if as_json:
        document = _document(series, notes) | _kept(reading) | doubts_json(warnings)
        document |= {"route": choices.route, "routes": importing.routes(reading)}
        output.print_json(document | ({"stock": written[-1]} if written else {}))
        return
    _print_series(choices.name, series)
    for label, accepted in reading.accepted.items():
        print(captioned(label, stated_points(accepted) or _("no reference points")))
    print(*(f"- {note}" for note in notes), sep="\n")
    for question in reading.aged.report.questions.values() if is_by_age else ():
        if question.key not in reading.aged.answers | (choices.answers or {}):
            option = shlex.quote(f"{question.key}={question.answer}")
            others = shown(", ".join(c for c in question.choices if c != question.answer), 80)
            print(f"? {question.text} --answer {option}  ({others})")
    output.print_warnings(warnings)
    for place in written:
        needs_fit = choices.route == "production"
        words = (
            _("Saved. Next: mse fit {0} && mse run {0}")
            if needs_fit
            else _("Saved. Next: mse run {0}")
        )
        print(words.format(shlex.quote(place)))


def _drafted(
    reading: importing.Reading, choices: importing.Choices, earlier: Stock | None
) -> importing.Draft:
    try:
        return importing.draft_stock(reading, choices, earlier)
    except InputError as error:
        if error.setting not in reading.aged.lacking:
            raise
        raise InputError(f"{error} --{str(error.setting).replace('_', '-')}") from None


def _fit_warnings(stock: Stock) -> list[Doubt]:
    """Without the stock's own, which repeats those of its files."""
    return [doubt for doubt in Study.of(stock).warnings if doubt.code != "stock"]


def _fit_value(name: str, text: str) -> Any:
    if name == "blocks":
        return [] if text == "none" else text.split("+")
    return specs.read_value(CatchAtAgeSettings, name, text)


def _import_export(
    content: bytes, out: Path | None, add: bool, replace: bool, shelving: Shelving, as_json: bool
) -> None:
    """A stock that was exported whole goes to `out`, or else to the library."""
    files = importing.exported_files(content)
    stock = importing.write_folder(out, files, replace) if out else shelving.add(files)
    if out and add:
        shelving.add(files)
    place = str(out or stock.id)
    if as_json:
        series = stock.series or Series(np.empty(0), np.empty(0))
        output.print_json(_document(series, []) | {"stock": place})
    else:
        print(_("Saved. Next: mse run {0}").format(shlex.quote(place)))


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def _pairs(texts: list[str] | None) -> dict[str, str]:
    for text in texts or []:
        if "=" not in text:
            raise InputError(_('"{text}" should have the form NAME=CHOICE.').format(text=text))
    return dict(text.rpartition("=")[::2] for text in texts or [])


def _weight(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(_("Weights must be 0 or more, and not all 0.")) from None


def _depletion(text: str) -> tuple[float, float]:
    try:
        low, high = DEPLETION.get(text) or map(float, text.split(".."))
    except ValueError:
        message = _('"{text}" is no depletion. Give a range such as 0.2..0.4, or one of: {words}.')
        raise InputError(message.format(text=shown(text), words=", ".join(DEPLETION))) from None
    return low, high


def _checked(reading: importing.Reading) -> Series:
    """One error for every problem, open question and answer that fits no question."""
    lines = reading.problems[:_MOST_PROBLEMS]
    if more := len(reading.problems[_MOST_PROBLEMS:]):
        lines.append(_("  and {count} more").format(count=more))
    for question in reading.open_questions:
        topic = question.key.partition(":")[0]
        option = f"--answer {shlex.quote(question.key)}="
        option = f"--{topic} " if topic in ("stock", "sheet", "decimal") else option
        lines.append(question.text)
        choices = sorted(question.choices.items(), key=lambda pair: pair[0] != question.likely)
        for choice, words in choices[:12]:
            meaning = f"  ({shown(words)})" * (words != choice)
            meaning += f"  <- {_('likely')}" * (choice == question.likely)
            lines.append(f"  {option}{shlex.quote(shown(choice, 200))}{meaning}")
        if len(question.choices) > 12:
            lines.append(_("  and {count} more").format(count=len(question.choices) - 12))
    for key in reading.unused_answers if reading.columns or reading.accepted else ():
        if key.startswith("role:"):
            names = [column.name for column in reading.columns]
            lines.append(str(unknown(_("column"), key.removeprefix("role:"), names)))
        elif not lines:
            lines.append(_('These files raise no question about "{key}".').format(key=key))
    if lines:
        raise InputError("\n".join(lines))
    return reading.checked()


def _document(series: Series, notes: list[str]) -> dict[str, Any]:
    document: dict[str, Any] = {"years": series.years.tolist(), "catch": series.catch.tolist()}
    document["indices"] = {name: values.tolist() for name, values in series.indices.items()}
    if series.standard_errors:
        document["standard_errors"] = {n: v.tolist() for n, v in series.standard_errors.items()}
    if series.mean_length is not None:
        document["mean_length"] = series.mean_length.tolist()
    return document | {"notes": notes}


def _kept(reading: importing.Reading) -> dict[str, Any]:
    """Each column's role, and what is kept besides the series."""
    facts = ("file", "name", "role", "why")
    columns = [{fact: getattr(column, fact) for fact in facts} for column in reading.columns]
    kept = reading.records
    document: dict[str, Any] = {
        "columns": columns,
        "reference_points": kept.reference_points,
        "timing": kept.timing,
    }
    assessments = [
        {"name": name, "years": a.years.tolist(), "ssb": a.ssb.tolist()}
        | {fact: getattr(a, fact) for fact in ("source", "fbar_ages", "reference_points")}
        for name, a in reading.accepted.items()
    ]
    if assessments:
        document |= {"reference_points": assessments[0]["reference_points"]}
    return document | {"assessments": assessments}


def _print_series(title: str, series: Series) -> None:
    columns = [(_("catch"), series.catch), *series.indices.items()]
    if series.mean_length is not None:
        columns.append((_("mean length"), series.mean_length))
    table = np.column_stack([values for _name, values in columns])
    rows = (
        [str(year), *(numbers.amount(value, 5) for value in row)]
        for year, row in zip(series.years, table.tolist(), strict=True)
    )
    output.print_table(shown(title), [_("year"), *(shown(name) for name, _v in columns)], rows)

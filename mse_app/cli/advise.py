"""`mse advise`"""

import os
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from mse_app.adoption import words
from mse_app.adoption.functions import rule_in_force
from mse_app.adoption.in_force import NO_TAC_TO_RECORD, Answer, draft_of
from mse_app.adoption.new_data import table_in
from mse_app.adoption.record import Record
from mse_app.cli import output
from mse_app.cli.adoption import By, Sheet, write_sheet
from mse_app.cli.options import Futures, Mp, check_writable
from mse_app.cli.request import Request
from mse_core import load_stock, numbers
from mse_core.catalogue import stock_folders
from mse_core.decisions.advice.checks import CATCH_TOLERANCE, LEVEL
from mse_core.decisions.advice.for_rule import applicable
from mse_core.decisions.advice.options import OPTIONS_TITLE, options_table
from mse_core.decisions.advice.supplied import OWN, Supplied, read_assessed
from mse_core.decisions.advice.tac import Advice, give_advice
from mse_core.decisions.requests import pooled
from mse_core.decisions.study import Study
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.models.ensemble import RunSize
from mse_core.procedures.registry import choose_procedure
from mse_core.stocks.stock import MANIFEST

_DATA = (
    "A table of new or revised values: year, catch, each index, tac, advice, landings, discards. "
    "Repeat it for length frequencies: year, length, numbers."
)
_ASSESSED = (
    "For a rule that reads an assessment: its figures, as biomass=X,bmsy=X,fmsy=X; or the file "
    "that it wrote, or a stock that holds it; or own. For a rule that fits by age, the files or "
    "the stock with the data to fit. May be repeated.  [default: the stock's own]"
)
_LAST_TAC = "The TAC now in force.  [default: the recorded one, or else a replay of the MP]"
_ADOPTED = "The first year under the MP.  [default: the stock's first projection year]"
_YEAR = "The year of the TAC.  [default: the one after the newest data]"
_LEVEL = "The share of simulated futures that pass the whole check on new data."
_TOLERANCE = "The share by which a catch may pass its simulated range: 0.1 is 10%."
_RECORD = "Keep the data, the TAC and the working in the stock's record."
_AMEND = "Record the year again, for this reason. The earlier entry stays in the history."


def advise(
    options: Futures,
    mp: Mp = None,
    data: Annotated[list[Path] | None, Option(help=_DATA)] = None,
    assessed: Annotated[list[str] | None, Option(help=_ASSESSED)] = None,
    last_tac: Annotated[float | None, Option(help=_LAST_TAC)] = None,
    adopted: Annotated[int | None, Option(help=_ADOPTED)] = None,
    year: Annotated[int | None, Option(help=_YEAR)] = None,
    level: Annotated[float, Option(help=_LEVEL)] = LEVEL,
    catch_tolerance: Annotated[float, Option(help=_TOLERANCE)] = CATCH_TOLERANCE,
    record: Annotated[bool, Option("--record", help=_RECORD)] = False,
    amend: Annotated[str | None, Option(metavar="WHY", help=_AMEND)] = None,
    by: By = "",
    sheet: Sheet = None,
) -> None:
    """Set the next TAC under the rule in force, and show the working. --mp tries another rule."""
    asked, keeps = Request.of(options, mp), record or amend is not None
    data = data or None
    if sheet:
        check_writable(sheet)
    with output.progress_bar() as progress:
        given: dict[str, Any] = {
            "last_tac": last_tac,
            "year": year,
            "level": level,
            "progress": progress,
        }
        given |= {"catch_tolerance": catch_tolerance, "assessed": _assessed(assessed or [], asked)}
        if asked.file.current is None or keeps:
            answer = _in_force(asked, options, data, adopted, given)
        else:
            answer = _trial(asked, data, adopted, given)
    entry = answer.keep(by, amend) if keeps else answer.shown
    advice = answer.as_kept if keeps else answer.advice
    if sheet:
        write_sheet(Record.of(asked.stock) if keeps else answer.record, entry, sheet)
    output.print_warnings([*advice.warnings, *advice.unchecked])
    if options.as_json:
        standing = {"trial": not entry.adoption, "recorded": bool(entry.number)}
        output.print_json(advice.as_json() | standing)
        return
    _print(advice)
    if entry.number:
        print(words.recorded_words(entry))
    elif entry.adoption and advice.is_effort:
        print(_(NO_TAC_TO_RECORD))
    elif entry.adoption:
        print(_("This TAC is not recorded. Add --record to keep it."))
    else:
        print(_("This is a trial of the rule that you named, and nothing is recorded."))


def _assessed(texts: list[str], asked: Request) -> Supplied | None:
    """Several files are one assessment, as when its reference points have a file of their own."""
    stocks = [t for t in texts if t in stock_folders() or os.path.isfile(Path(t) / MANIFEST)]  # noqa: PTH113
    files = [text for text in texts if text not in (OWN, *stocks) and os.path.exists(text)]  # noqa: PTH110
    parts: list[Any] = [load_stock(t) if t in stocks else t for t in texts if t not in files]
    if files:
        from mse_core.importing.for_advice import basis_in  # The readers are slow to load.
        from mse_core.importing.paths import read_paths

        source = basis_in(read_paths([*map(Path, files)]), _fits_by_age(asked))
        parts.append(Supplied(source=source, name=Path(files[0]).name))
    return read_assessed(parts) or None


def _fits_by_age(asked: Request) -> bool:
    if asked.file.current is None:
        return rule_in_force(asked.stock).procedure.fits_by_age
    return choose_procedure(asked.stock, asked.mp).fits_by_age


def _in_force(
    asked: Request,
    options: Futures,
    data: list[Path] | None,
    adopted: int | None,
    given: dict[str, Any],
) -> Answer:
    typed = {"replicates": options.replicates, "seed": options.seed}
    cannot = InputError(_("A trial cannot be recorded. Adopt its rule first."))
    if asked.file.current is not None and not Record.of(asked.stock).in_force:
        raise cannot
    force = rule_in_force(asked.stock, **{k: v for k, v in typed.items() if v is not None})
    if asked.file.current is not None and force.study.procedure(asked.mp) != force.procedure:
        raise cannot
    other_models = asked.oms and set(asked.oms) != set(force.study.pooled)
    if other_models or adopted not in (None, force.adoption.year):
        message = _(
            "The rule in force keeps its first year, and the models that it was tested on. "
            "Name an MP with --mp to try others."
        )
        raise InputError(message)
    return force.answer([table_in(path, force.study) for path in data or ()] or None, **given)


def _trial(
    asked: Request, data: list[Path] | None, adopted: int | None, given: dict[str, Any]
) -> Answer:
    stock, file = asked.stock, asked.file
    size = RunSize.of(stock, replicates=file.replicates, seed=file.seed)
    study = pooled(Study.of(stock, asked.oms, size, file.weights))
    new = None if data is None else [table_in(path, study) for path in data]
    advice = give_advice(study, applicable(study, asked.mp), new, adopted=adopted, **given)
    return Answer(advice, draft_of(advice, study, asked.mp, new), Record(stock))


def _print(advice: Advice) -> None:
    for number, step in enumerate(advice.steps, 1):
        print(f"{number:>2}. {step}")
    output.print_qualifier(advice.warnings)
    if advice.options:
        output.print_table("\n" + _(OPTIONS_TITLE), *options_table(advice.as_json()))
    if advice.checks:
        output.print_table(
            "\n" + _("The new data, beside what the models simulated."),
            [_("Series"), _("Year"), _("Value"), _("Low"), _("High"), ""],
            [
                [
                    check.series,
                    str(check.year),
                    *(numbers.amount(value, 4) for value in (check.value, check.low, check.high)),
                    _("outside") if check.is_outside else "",
                ]
                for check in advice.checks
            ],
        )
    for sentence in advice.exceptional:
        print(_("Exceptional circumstances: {sentence}").format(sentence=sentence))

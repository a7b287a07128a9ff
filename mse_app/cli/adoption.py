"""`mse adopt`, `mse withdraw` and `mse history`"""

from pathlib import Path
from typing import Annotated

from typer import Option

from mse_app.adoption import words
from mse_app.adoption.adopting import Terms, put_in_force, take_out_of_force
from mse_app.adoption.entries import Advised
from mse_app.adoption.record import Record
from mse_app.cli import output
from mse_app.cli.options import Futures, Mp, Output, Subject, check_writable
from mse_app.cli.request import Request, read_subject
from mse_core.decisions.requests import objectives_of
from mse_core.decisions.scoring.objectives import Objective
from mse_core.doubts import doubts_json
from mse_core.errors import InputError
from mse_core.files import write_whole
from mse_core.i18n import _, captioned

By = Annotated[
    str, Option(help="Who does this.  [default: this account's name]", show_default=False)
]
Sheet = Annotated[Path | None, Option(help="Write the printable advice sheet to this HTML file.")]
_YEAR = "The year of its first TAC.  [default: the first that has none yet]"
_REVIEW = "When it is to be reviewed: a year, or a day such as 2031-06-30.  [default: in 5 years]"
_OBJECTIVE = "An objective, such as p_collapse<0.05. May be repeated.  [default: the stock's]"


def adopt(
    options: Futures,
    mp: Mp = None,
    name: Annotated[str, Option(help="What people call the rule.")] = "",
    year: Annotated[int | None, Option(help=_YEAR)] = None,
    review: Annotated[str | None, Option(help=_REVIEW)] = None,
    objective: Annotated[list[str] | None, Option(help=_OBJECTIVE)] = None,
    reason: Annotated[str, Option(help="Reasons and conditions.")] = "",
    by: By = "",
) -> None:
    """Put a rule in force, with its objectives and the models that it was tested on."""
    asked = Request.of(options, mp)
    spec, scenario, stock = asked.mp, asked.scenario, asked.stock
    goals: list[Objective] = scenario.objectives
    if objective:
        goals = objectives_of(scenario.study, objective)
    with output.progress_bar() as progress:
        terms = Terms(name, year, review, by, reason)
        entry, doubts = put_in_force(scenario.study, spec, goals, terms, progress=progress)
    output.print_warnings(doubts)
    if options.as_json:
        output.print_json(entry.as_json() | doubts_json(doubts))
        return
    print(words.entry_words(entry, stock))
    for label, value in words.terms(entry, stock):
        print(f"  {captioned(label, value)}")
    output.print_qualifier(doubts)


def withdraw(
    options: Output,
    stock: Subject,
    reason: Annotated[str, Option(help="Why.")],
    by: By = "",
) -> None:
    """Leave a stock with no rule in force. Its history stays."""
    subject = read_subject(stock)[0]
    entry = take_out_of_force(subject, reason, by)
    if options.as_json:
        output.print_json(entry.as_json())
    else:
        print(words.entry_words(entry, subject))


def history(
    options: Output,
    stock: Subject,
    sheet: Sheet = None,
    entry: Annotated[int | None, Option(help="Whose sheet.  [default: the last TAC's]")] = None,
) -> None:
    """List what was adopted and advised for a stock, by whom and when."""
    record = Record.of(read_subject(stock)[0])
    if sheet or entry is not None:
        _write_recorded_sheet(record, entry, sheet)
    rule = record.in_force
    next_year = max(record.tacs, default=0) + 1
    is_due = bool(rule and rule.is_review_due(next_year))
    if options.as_json:
        entries = [each.as_json() for each in record.entries]
        output.print_json(
            {"entries": entries, "in_force": rule and rule.number, "review_due": is_due}
        )
        return
    if record.entries:
        rows = [
            [
                str(e.number),
                words.day(e),
                words.who(e),
                words.entry_words(e, record.stock),
                e.reason,
            ]
            for e in record.entries
        ]
        header = [_("Entry"), _("When"), _("Who"), _("What"), _("Why")]
        output.print_table(_(record.stock.name), header, rows, len(header))
    print(words.in_force_words(rule, record.stock, is_due))


def write_sheet(record: Record, advised: Advised, path: Path) -> None:
    from mse_app.exports.advice_sheet import advice_sheet  # Plotly is slow to import.

    write_whole(path, advice_sheet(record, advised)[1])


def _write_recorded_sheet(record: Record, number: int | None, path: Path | None) -> None:
    if path is None:
        raise InputError(_("--entry chooses an advice sheet. Add --sheet and a file's name."))
    check_writable(path)
    chosen = [entry for entry in record.advised if number in (None, entry.number)]
    if not chosen:
        raise InputError(_("There is no such recorded TAC, so there is no advice sheet."))
    write_sheet(record, chosen[-1], path)

"""The second step: what was read, what was assumed, and what only the user can settle."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

from mse_app.access.levels import Access
from mse_app.features.add import assessments
from mse_app.features.add import columns as roles
from mse_app.features.add import figures as readings
from mse_app.features.add.request import ANSWER, Request
from mse_app.figures import history
from mse_app.ui import controls
from mse_app.ui.buttons import action_button
from mse_app.ui.cards import card, chart, table
from mse_app.ui.notices import notice
from mse_app.ui.page import Outcome, View, action
from mse_core import numbers
from mse_core.doubts import Gravity
from mse_core.i18n import _
from mse_core.importing import Reading
from mse_core.importing.formats.at_age import quantity_label
from mse_core.stocks.series import Series
from mse_core.tables.report import Question, shown

_MOST_CELLS = 6000  # A browser lays out more than this too slowly.
_LONG_MENU = 12


def step(request: Request) -> list[Component | None]:
    reading = request.reading
    series = None if reading.problems else reading.series
    questions = [question_menu(question) for question in reading.questions]
    problems = [notice(problem, "error") for problem in reading.problems]
    answered = request.view.query.under(ANSWER)
    is_correcting = reading.series is None or any(c.key in answered for c in reading.columns)
    slight = [doubt for doubt in reading.warnings if doubt.gravity is Gravity.SLIGHT]
    shown_apart = [doubt for doubt in reading.warnings if doubt not in slight]
    top = card(
        _("2. Check what was read"),
        _summary(reading),
        html.Div(problems, className="problems", tabIndex=0) if problems else None,
        html.Div(questions, className="fields questions") if questions else None,
        *(notice(doubt, "error" if doubt.is_grave else "warning") for doubt in shown_apart),
        *roles.listed(reading.columns, is_correcting),
        *_assumptions([*reading.notes, *slight]),
    )
    return [top, html.Div(_shown(series, reading), className="grid") if series else None]


def bullets(sentences: Sequence[str]) -> Component:
    return html.Ul([html.Li(sentence) for sentence in sentences], className="bullets")


def _summary(reading: Reading) -> str:
    if reading.problems:
        return _("Correct these, and add the file again. Your other entries are kept.")
    if reading.series is None or not reading.ready:
        return _("The files leave something open. Answer below to go on.")
    words = _("Catches run from {first} to {last}. Compare the plots and the table with your own.")
    return words.format(first=reading.series.years[0], last=reading.series.years[-1])


def question_menu(question: Question) -> Component:
    options = {choice: shown(words, 200) for choice, words in question.choices.items()}
    menu = controls.choice(
        f"{ANSWER}.{question.key}",
        question.text,
        options,
        question.answer or "",
        rebuild=True,
        placeholder=_("Choose an answer"),
        searchable=len(options) > _LONG_MENU,
    )
    is_open, accept = question.answer is None, None
    if is_open and question.likely:
        words = _("Take the likely answer: {answer}").format(answer=options[question.likely])
        accept = action_button(words, take_likely, question.key, "small primary")
    return html.Div([menu, accept], className="question" + " open" * is_open)


@action(Access.CHANGE)
def take_likely(view: View) -> Outcome:
    asked = (q for q in Request(view).reading.open_questions if q.key == view.argument)
    return Outcome({f"{ANSWER}.{question.key}": question.likely for question in asked})


def _assumptions(notes: Sequence[str]) -> list[Component]:
    return [controls.fold(_("What was assumed"), [bullets(notes)], is_open=True)] if notes else []


def _shown(series: Series, reading: Reading) -> list[Component]:
    unit = reading.hints.unit or _("as in the file")
    figures = [
        (
            _("Catches"),
            _("The total in each year."),
            history.catches(series.years, series.catch, unit),
        )
    ]
    if series.indices:
        words = _("Each is divided by its own average, so that their trends can be compared.")
        figures.append((_("Indices of abundance"), words, readings.indices(series)))
    if series.mean_length is not None:
        title = _("Mean length")
        drawn = history.observations(series.years, series.mean_length, title, title)
        figures.append((title, _("Of the fish in the catch."), drawn))
    charts = [
        chart(f"read-{at}", title, words, figure=drawn)
        for at, (title, words, drawn) in enumerate(figures)
    ]
    own = _numbers(series, reading, "" if len(charts) % 2 else "wide")
    return [*assessments.cards(reading.accepted), *charts, own]


def _numbers(series: Series, reading: Reading, look: str) -> Component:
    columns = [(_("Catch"), series.catch), *series.indices.items()]
    errors = _("{index}: error (log sd)")
    columns += [(errors.format(index=name), v) for name, v in series.standard_errors.items()]
    columns += [(_("Catch in {area}").format(area=n), v) for n, v in series.area_catches.items()]
    columns += [] if series.mean_length is None else [(_("Mean length"), series.mean_length)]
    names, values = zip(*columns, strict=True)
    frame = pd.DataFrame(np.transpose(values), series.years, names)
    by_age = [(quantity_label(name), _("Year"), part) for name, part in reading.at_age.items()]
    by_age += [(name, _("Year"), part) for name, part in reading.surveys.items()]
    if reading.by_age:
        biology = pd.DataFrame(reading.by_age).rename(columns=quantity_label)
        by_age.append((_("The same in every year"), _("Age"), biology))
    room = _MOST_CELLS // max(len(by_age), 1)
    folds = [controls.fold(title, _table(title, key, part, room)) for title, key, part in by_age]
    title = _("The numbers")
    own = _table(title, _("Year"), frame, _MOST_CELLS)
    return card(title, _("A dash is a missing value."), *own, *folds, look=f"numbers {look}")


def _table(title: str, key: str, frame: pd.DataFrame, room: int) -> list[Component]:
    last = frame.tail(max(room // frame.shape[1], 1))
    rows = (
        [str(at), *(numbers.NO_VALUE if np.isnan(v) else numbers.formatted(v, ".7g") for v in row)]
        for at, row in zip(last.index, last.to_numpy(float), strict=True)
    )
    drawn = table([key, *(shown(str(name)) for name in frame.columns)], rows, title)
    cut = _("Only the last {count} rows are shown. All were read.").format(count=len(last))
    return [drawn, *[html.P(cut, className="help")] * (len(last) < len(frame))]

"""A fit's parameters, and every check on it."""

from collections.abc import Iterator

from dash import html
from dash.development.base_component import Component

from mse_app.access.levels import Access
from mse_app.features.stock import fit_checks
from mse_app.features.stock.age_fit import topic as age_fit
from mse_app.features.stock.figures import diagnostics
from mse_app.features.stock.shown import Shown, grid, part, warnings
from mse_app.results import parameter_words, stock_status, summaries
from mse_app.ui import controls
from mse_app.ui.buttons import action_button
from mse_app.ui.cards import chart
from mse_app.ui.notices import notice
from mse_app.ui.page import Outcome, Slots, View, action
from mse_core import numbers
from mse_core.errors import InputError, unknown
from mse_core.fitting.checks import traces
from mse_core.fitting.retrospective import USUAL_RHO, retrospective
from mse_core.i18n import N_, _
from mse_core.models.production.model import Production

NAME = N_("Fit")
_PEELS = 5


def applies(shown: Shown) -> bool:
    return isinstance(shown.model, Production) or age_fit.applies(shown)


def layout(view: View, shown: Shown) -> list[Component | None]:
    if age_fit.applies(shown):
        return age_fit.layout(view, shown)
    draws = shown.fit.draws
    lead = _(
        "The model was fitted by Bayesian sampling: thousands of sets of parameters, each in "
        "proportion to how well it explains the data."
    )
    if not draws.chains:
        lead = _(
            "The model was fitted by least squares, then refitted to reshuffled data to measure "
            "its uncertainty (a bootstrap). It has no priors, chains or natural variation to check."
        )
    return [
        part(_("Can this fit be trusted?"), lead, html.Div(id="fit-verdicts", className="part")),
        part(
            _("Parameters"),
            "",
            html.Div(id="fit-parameters"),
            _traces(view, shown) if draws.chains else None,
        ),
        html.Div(id="fit-checks", className="parts"),
        None if draws.withheld else _retrospective(),
    ]


def draw(view: View, shown: Shown) -> Iterator[Slots]:
    view.progress(0, _("Checking the fit"))
    if age_fit.applies(shown):
        yield from age_fit.draw(view, shown)
        return
    study = stock_status.brief_study(shown.stock, shown.om)
    slots = summaries.remembered(study, ["fit checks"], lambda: fit_checks.slots(shown))
    if shown.fit.draws.chains:
        name = _traced(view, shown)
        chains = traces(shown.fit.draws)[name]
        slots["trace"] = diagnostics.trace(chains, parameter_words.label(shown.stock, name))
    yield slots


@action(Access.VIEW)
def peel(view: View) -> Outcome:
    shown = Shown.of(view.scenario)
    fit, series = shown.fit, shown.fitted_series()
    try:
        found = summaries.remembered(
            stock_status.brief_study(shown.stock, shown.om),
            ["retrospective"],
            lambda: retrospective(series, fit.settings, fit.draws, _PEELS, progress=view.progress),
        )
    except InputError as error:
        reason = parameter_words.in_plain_words(shown.stock, str(error))
        return Outcome(slots={"peels": notice(reason, "error")})
    titles = {"b_bmsy": _("Stock size (B/Bmsy)"), "f_fmsy": _("Fishing rate (F/Fmsy)")}
    reading = _("Mohn's rho is {rho}. Each line is a fit to the data up to its dot.")
    charts = [
        chart(
            f"peels-{name}",
            title,
            reading.format(rho=numbers.amount(found.rho.get(name), 2)),
            figure=diagnostics.peels(found.peels, name, title),
        )
        for name, title in titles.items()
    ]
    passed = [notice(_("The estimate of stock size held steady as years were added."))]
    return Outcome(slots={"peels": [*(warnings([found.warning]) or passed), grid(charts)]})


def _traces(view: View, shown: Shown) -> Component:
    names = {name: parameter_words.label(shown.stock, name) for name in traces(shown.fit.draws)}
    choice = controls.choice("parameter", _("Parameter"), names, _traced(view, shown))
    reading = _("The chains should overlap in one even band. One that wanders off has not settled.")
    return chart("trace", _("The sampler's path (trace)"), reading, choice)


def _traced(view: View, shown: Shown) -> str:
    names = list(traces(shown.fit.draws))
    name = view.query.get("parameter", names[0])
    if name in names:
        return name
    view.problems["parameter"] = str(unknown(_("parameter"), name, names))
    return names[0]


def _retrospective() -> Component:
    lead = _(
        "The model is refitted {count} times, each with a year less of data (a retrospective "
        "peel). Mohn's rho is the average revision: from {low} to {high} is usual for stock "
        "size."
    ).format(count=_PEELS, low=USUAL_RHO[0], high=USUAL_RHO[1])
    button = action_button(_("Run the retrospective"), peel, look="primary")
    title = _("Would it have said the same a few years ago?")
    return part(title, lead, html.Div(html.Div(button), id="peels", className="part"))

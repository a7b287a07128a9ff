"""Whether the OM reproduces the assessment that it was made from, and each fleet's catch."""

from collections.abc import Iterator

from dash import html
from dash.development.base_component import Component

from mse_app.features.stock.figures import proof as figures
from mse_app.features.stock.shown import Shown, grid, part
from mse_app.results import proof_tables
from mse_app.ui import controls
from mse_app.ui.buttons import edit_button
from mse_app.ui.cards import card, chart, table
from mse_app.ui.notices import verdict
from mse_app.ui.page import Slots, View
from mse_core import numbers
from mse_core.decisions.checking import Check, check
from mse_core.i18n import N_, _
from mse_core.models.assessment.model import Assessment
from mse_core.models.assessment.proof import TOLERANCE, Beside, Proof, proof_behind
from mse_core.models.catch_at_age.model import CatchAtAge

NAME = N_("Proof")
_RECENT_YEARS = 5


def applies(shown: Shown) -> bool:
    return True


def layout(view: View, shown: Shown) -> list[Component | None]:
    return [html.Div(id="proof", className="parts")]


def draw(view: View, shown: Shown) -> Iterator[Slots]:
    view.progress(0, _("Working out the stock's past"))
    found, unit = check(shown.stock, shown.om), shown.stock.unit
    proof = found.proof
    points = table(*proof_tables.points(found, unit), _("Reference points"))
    yearly = table(*proof_tables.by_year(found, proof, unit), _("Year by year"))
    is_met = found.is_reproduced
    said = found.verdict if is_met is None else verdict(is_met, found.verdict)
    parts = [
        html.Div([html.P(said, className="headline"), _method(found)], className="proved"),
        _charts(found, proof, "proof", unit),
        card(_("Reference points"), _about_points(proof), points),
        html.Div(controls.fold(_("Year by year"), [yearly]), className="card"),
    ]
    if proof.forecast and len(proof.forecast.years) > 1:
        reading = _("Replayed in the same way. The largest difference is {share}.")
        reading = reading.format(share=numbers.percent(proof.forecast.miss, 2))
        charts = _charts(found, proof.forecast, "forecast", unit)
        parts.insert(2, part(_("The assessment's own forecast"), reading, charts))
    yield {"proof": parts}


def in_brief(shown: Shown) -> Component | None:
    """For the overview. A mismatch needs nothing here, since it is among the warnings."""
    if not isinstance(shown.model, Assessment) or isinstance(shown.model, CatchAtAge):
        return None
    if proof_behind(shown.stock, shown.model).miss > TOLERANCE:
        return None
    said = verdict(True, _("We reproduce the assessment's spawning biomass and catch."))
    return html.P([said, " ", edit_button(_("See the proof"), {"topic": "proof"}, "link")])


def _method(found: Check) -> Component:
    words = _("These are its middle estimates of the past, and the catches behind them.")
    if found.source:
        words = _(
            "We start from the source's numbers in its first year, add its recruits and take its "
            "catches, with the equations that also run the future."
        )
        if found.proof.is_by_f:
            words = _(
                "We start from the source's numbers in its first year, add its recruits and fish "
                "at its F, with the equations that also run the future."
            )
        if found.proof.is_year_by_year:
            words = _("These are what each year's own numbers and F give. Futures start from them.")
        elif found.has_survival_deviations:
            words += " " + _("Its yearly deviations in survival are replayed too.")
        if found.states_ssb:
            words += " " + _("Nothing is scaled to give its biomass.")
        words = f"{_('Source: ')}{found.source}. {words}"
    return html.P(words, className="lead")


def _charts(found: Check, proof: Proof, slot: str, unit: str) -> Component:
    names = (_("Source"), _("Our replay")) if found.source else (_("Reported"), _("Estimated"))
    rings = _("Our line should run through the source's rings.") * bool(found.source)
    taken = _("We take the source's own catch, so these differ only if the fish run out.")
    biomass, catch = _("Biomass ({unit})"), _("Catch ({unit})").format(unit=unit)
    differs = Beside(proof.reported_catch, proof.catch.model).miss > TOLERANCE
    reported = proof.reported_catch if differs and found.source else None
    return grid(
        [
            chart(
                f"{slot}-ssb",
                _("Spawning biomass") if found.source else _("Biomass"),
                rings,
                figure=figures.beside(
                    proof.years, proof.ssb, biomass.format(unit=found.ssb_unit), names
                ),
            ),
            chart(
                f"{slot}-catch",
                _("Dead catch"),
                taken if found.source and not proof.is_by_f else rings,
                figure=figures.beside(proof.years, proof.catch, catch, names, reported),
            ),
        ]
    )


def _about_points(proof: Proof) -> str:
    words = _(
        "Our replay fishes the source's benchmark at its spawning per recruit. The last column is "
        "what this model judges the future by."
    )
    return words if proof.equilibria else ""


def fleets(shown: Shown) -> Component | None:
    """Nothing unless the assessment has several."""
    if not isinstance(shown.model, Assessment):
        return None
    proof, unit = proof_behind(shown.stock, shown.model), shown.stock.unit
    if not proof.fleets:
        return None
    recent = {name: catch[-_RECENT_YEARS:].mean() for name, catch in proof.fleets.items()}
    total = sum(recent.values()) or 1
    rows = [
        [name, numbers.amount(catch), numbers.percent(catch / total)]
        for name, catch in sorted(recent.items(), key=lambda fleet: -fleet[1])
    ]
    title, axis = _("Catch by fleet"), _("Catch ({unit})").format(unit=unit)
    first, last = (str(int(year)) for year in proof.years[-_RECENT_YEARS:][[0, -1]])
    mean = _("The yearly mean from {first} to {last}.").format(first=first, last=last)
    figure = figures.by_fleet(proof.years, proof.fleets, axis)
    reading = _("As assessed, with the discards that died.")
    shares = table([_("Fleet"), axis, _("Share")], rows, title)
    folded = controls.fold(_("Recent catch by fleet"), [html.P(mean, className="reading"), shares])
    drawn = chart("fleets", title, reading, figure=figure, look="tall")
    return html.Div([drawn, html.Div(folded, className="card")], className="part")

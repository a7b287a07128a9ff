"""A fit year by year: its K where that changes, its production, and each observation."""

from dash import html
from dash.development.base_component import Component

from mse_app.features.stock.figures import diagnostics as figures
from mse_app.features.stock.shown import Shown, grid, part
from mse_app.results import parameter_words
from mse_app.ui.cards import chart
from mse_app.ui.controls import fold
from mse_core.fitting import diagnostics
from mse_core.i18n import _


def capacity(shown: Shown) -> Component | None:
    if shown.fit.draws.k_shares is None:
        return None
    lead = _("Reference points and the future use the last year's K.")
    title = parameter_words.label(shown.stock, "k")
    reading = _("The median and 95% interval.")
    drawn = chart("capacity", title, reading, figure=figures.capacity(shown.fit.draws, title))
    return part(_("How the unfished size has changed"), lead, drawn)


def folded(shown: Shown) -> Component | None:
    draws = shown.fit.draws
    if draws.withheld:
        return None
    reading = _(
        "What the stock added each year, with its 95% interval: its change in size plus the catch. "
        "It shrank in years when the catch was above the line."
    )
    figure = figures.surplus(diagnostics.surplus_production(draws), shown.stock.unit)
    surplus = chart("surplus", _("Surplus production"), reading, figure=figure)
    lead = _(
        "Each dot is the chance that the fit would give a lower value than was observed. Dots "
        "should spread between the red lines: one beyond them is a surprise to the model."
    )
    each = [
        chart(
            f"predictive-{at}",
            _(shown.stock.index_label(fit.name)),
            "",
            figure=figures.predictive_p(fit),
        )
        for at, fit in enumerate(diagnostics.index_fits(draws))
    ]
    observations = [html.P(lead, className="reading"), grid(each, "grid short")]
    return part(
        _("Year by year"),
        "",
        fold(_("What the stock produced"), [surplus]),
        fold(_("How surprising each observation is (predictive p)"), observations),
    )

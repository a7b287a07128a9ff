"""Whether the cohorts in a survey really differ."""

from dash.development.base_component import Component

from mse_app.features.stock.figures import indicators
from mse_app.features.stock.shown import grid
from mse_app.results.survey_words import tests_table, title_of
from mse_app.ui.cards import card, chart, table
from mse_app.ui.controls import fold
from mse_core.fitting.indicators import SurveyIndicators
from mse_core.i18n import _


def folded(found: SurveyIndicators) -> Component | None:
    if not found.tests:
        return None
    title = _("Tests of cohort effects")
    reading = _("A p-value below 0.05 means that cohorts differ by more than chance would explain.")
    caution = _(
        "One model of all cohorts, as if each began equally large. A weak cohort then looks as if "
        "it died fast, so trust a change only if the chart of total mortality has it too."
    )
    charts = [
        chart(
            f"shared-start-{survey}",
            title_of("shared_start_mortality", survey),
            caution,
            figure=indicators.indicator(curve, _("Z (a year)"), True),
        )
        for survey, curve in found.shared_start_mortality.items()
    ]
    tests = card(title, reading, table(*tests_table(found), title, stacks=True))
    return fold(_("Do the cohorts really differ?"), [tests, grid(charts, "multiples")])

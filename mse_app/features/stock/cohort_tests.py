"""Whether the cohorts in a survey really differ."""

from dash.development.base_component import Component

from mse_app.features.stock.figures import indicators
from mse_app.features.stock.shown import grid
from mse_app.ui.cards import card, chart, table
from mse_app.ui.controls import fold
from mse_core import numbers
from mse_core.fitting.indicators import CohortTest, SurveyIndicators
from mse_core.i18n import N_, _, captioned

_TITLES = {
    "mortality": N_("Total mortality, survey {survey}"),
    "shared_start_mortality": N_("Total mortality with a shared start, survey {survey}"),
    "cohort_strength": N_("Cohort strength"),
    "age": N_("Age at 50% maturity"),
    "length": N_("Length at 50% maturity"),
}
_SEXES = {"female": N_("females"), "male": N_("males")}
_SIGNIFICANT, _LEAST_P = 0.05, 0.001


def title_of(name: str, key: int | str = "") -> str:
    """For a field of SurveyIndicators, and a key in it."""
    if name != "half_mature":
        return _(_TITLES[name]).format(survey=key)
    measure, _dot, sex = str(key).partition(".")
    return captioned(_(_TITLES[measure]), _(_SEXES[sex])) if sex else _(_TITLES[measure])


def folded(found: SurveyIndicators) -> Component | None:
    if not found.tests:
        return None
    title = _("Tests of cohort effects")
    reading = _("A p-value below 0.05 means that cohorts differ by more than chance would explain.")
    header = [_("Indicator"), _("Cohorts differ?"), _("p-value"), _("Test (degrees of freedom)")]
    rows = [[title_of(*key), *_cells(test)] for key, test in found.tests.items()]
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
    tests = card(title, reading, table(header, rows, title, stacks=True))
    return fold(_("Do the cohorts really differ?"), [tests, grid(charts, "multiples")])


def _cells(test: CohortTest) -> list[str]:
    p = numbers.formatted(max(test.p, _LEAST_P), ".3f")
    name = f"χ²({test.freedom})"
    if test.residual_freedom:
        name = f"F({test.freedom}; {test.residual_freedom})"
    return [
        _("Yes") if test.p < _SIGNIFICANT else _("Not shown"),
        f"< {p}" if test.p < _LEAST_P else p,
        f"{name} = {numbers.formatted(test.statistic, ',.2f')}",
    ]

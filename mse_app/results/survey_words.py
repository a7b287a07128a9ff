"""Survey indicators in words, for the Stock page and the command line."""

from mse_app.results.parameter_words import figure_of
from mse_core import numbers
from mse_core.fitting.indicators import CohortTest, SurveyIndicators, SurveyStatus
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


def status_in_words(status: SurveyStatus) -> tuple[str, str]:
    """A headline, and what the limit is."""
    title = _("Spawners were at {share} of the limit in {year}").format(
        share=numbers.percent(status.share), year=status.year
    )
    if not status.interval:
        about = _("The limit was set at {limit}, in the survey's units.")
        return title, about.format(limit=figure_of(status.limit))
    about = _(
        "The limit is the fitted breakpoint, {limit}. Its uncertainty alone puts the spawners "
        "anywhere from {low} to {high} of it."
    )
    low, high = map(numbers.percent, status.interval)
    return title, about.format(limit=figure_of(status.limit), low=low, high=high)


def tests_table(found: SurveyIndicators) -> tuple[list[str], list[list[str]]]:
    header = [_("Indicator"), _("Cohorts differ?"), _("p-value"), _("Test (degrees of freedom)")]
    return header, [[title_of(*key), *_cells(test)] for key, test in found.tests.items()]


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

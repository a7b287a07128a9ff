"""A catch-at-age model is refitted from the Stock page, and its refit travels with a scenario."""

import pytest

from mse_app.features.stock import age_refit, refit
from mse_app.features.stock.shown import Shown
from mse_app.scenario.file import ScenarioFile
from mse_app.scenario.query import Query
from mse_app.ui.page import View
from mse_core import importing
from mse_core.importing.folder import read_folder
from mse_core.progress import silent
from tests.core.models.catch_at_age.fitted import fitted

pytestmark = pytest.mark.slow


@pytest.fixture
def query(make_app):
    make_app()
    stock = importing.add_stock(read_folder(fitted("plain").folder))
    return Query.parse(f"stock={stock.id}&topic=refit")


@pytest.mark.parametrize(
    "form, place, words",
    [
        ({}, "refit-problem", "original settings"),
        ({"steepness": "much"}, "refit-problem-steepness", "not a number"),
        ({"steepness": "2"}, "refit-problem-steepness", "at most"),
        ({"blocks": "soon"}, "refit-problem-blocks", "not a year"),
        ({"recruitment": "other"}, "refit-problem-recruitment", "must be"),
    ],
)
def test_a_problem_is_shown_by_its_box(query, form, place, words):
    outcome = age_refit.run(View(query, silent, form))
    assert words in str(outcome.slots[place]) and not outcome.changes


def test_a_refit_is_compared_and_made_again_from_its_scenario(query):
    form = {"mortality_factor": "1.25", "blocks": "2012", "recruitment": "none"}
    view = View(query.changed(age_refit.run(View(query, silent, form)).changes), silent)
    shown = Shown.of(view.scenario)
    fit = shown.model.stored_fit(shown.stock)
    assert fit.settings.given() == {
        "mortality_factor": 1.25,
        "blocks": (2012,),
        "recruitment": "none",
    }
    assert "value='1.25'" in str(refit.layout(view, shown))
    assert "Natural deaths: 1.25." in str(next(refit.draw(view, shown)))

    file = ScenarioFile.parse(ScenarioFile.of(view.scenario).text().encode())
    fit.path.unlink()
    assert file.refitted(shown.stock) == file and fit.path.exists()
    assert not file.differences(shown.stock)

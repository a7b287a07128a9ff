import numpy as np
import pytest

import mse_core as mse
from mse_app.results import stock_status, summaries
from mse_app.scenario.query import Query
from mse_app.scenario.scenario import Scenario
from mse_core.decisions.scoring.measures import in_words, parse_measure

pytestmark = pytest.mark.usefixtures("empty_cache")


def test_past_chances_are_counts_of_the_fits_draws():
    stock = mse.load_stock("plaice-3lno")
    block = stock_status.brief_study(stock, None).lead.futures(0).block
    for name, chances in stock_status.of(stock).chances.items():
        counted = (block.history.biomass >= getattr(block.past_reference, name)).mean(axis=1)
        np.testing.assert_allclose(chances, counted, atol=0.005)


def test_a_card_gives_the_size_from_which_explore_starts():
    scenario = Scenario(Query.parse("stock=redfish-3ln"))
    card, past = stock_status.pooled(scenario.stock), summaries.past(scenario.study)
    assert card.year == past.years[-1]
    assert card.b_bmsy[-1] == pytest.approx(past.fans["b_bmsy"][summaries.MEDIAN, -1], rel=0.02)


def test_tens_of_tonnes_are_written_in_tonnes():
    catch = parse_measure("mean_catch.median")
    assert [in_words(catch, value, "kt") for value in (0.022, 2.2)] == ["22.0 t", "2.20 kt"]

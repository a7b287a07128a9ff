import numpy as np
import pytest

from mse_core.stocks.sanity import series_doubts
from mse_core.stocks.series import Series

YEARS = np.arange(2001, 2021)
CATCH = 1000 + 300 * np.sin(YEARS)


@pytest.mark.parametrize(
    ("catch", "codes", "words"),
    [
        (CATCH, [], ""),
        (CATCH * np.where(YEARS == 2010, 10, 1), ["odd_catch"], "2010"),
        (CATCH * np.where(YEARS == 2020, 0.1, 1), ["odd_catch"], "2020"),
        (CATCH * np.where(YEARS > 2012, 1000, 1), ["mixed_units"], "2013"),
        (CATCH * np.where(YEARS > 2012, 0.01, 1), [], ""),  # A moratorium.
        (np.minimum(3.0 ** (YEARS - 2001), CATCH), [], ""),  # A new fishery.
        (CATCH[:3], ["short_history"], "2001–2003"),
    ],
)
def test_what_is_odd_in_a_catch_is_pointed_out(catch, codes, words):
    doubts = series_doubts(Series(YEARS[: len(catch)], catch))
    assert [doubt.code for doubt in doubts] == codes and words in " ".join(doubts)


def test_an_index_may_change_its_unit_too():
    index = CATCH / np.where(YEARS > 2005, 1000, 1)
    assert '"trawl"' in series_doubts(Series(YEARS, CATCH, {"trawl": index}))[0]

"""A column of past TACs gives the one that rules start from."""

import pytest

from mse_core.importing import read_files, suggest


@pytest.mark.parametrize(
    ("last", "expected"), [("1430", 1430), ("0", 0), ("", None), ("1.4", None)]
)
def test_the_tac_of_the_last_year_of_catch_is_suggested(last, expected):
    rows = [f"{year},{900 + year % 7},1500" for year in range(2010, 2023)]
    text = "\n".join(["year,catch,tac", *rows, f"2023,930,{last}", "2024,,1600"])
    assert suggest(read_files([("catches.csv", text.encode())])).last_tac == expected

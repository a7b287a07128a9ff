"""On a page, a warning calls a setting what its control does."""

import pytest

import mse_core as mse
from mse_app.results.parameter_words import in_plain_words
from mse_core.i18n import _, speaking

REOPEN = "Set “Reopen at” (reopen_tac), so that the fishery can reopen."


@pytest.mark.parametrize(
    ("warning", "plain"),
    [
        (REOPEN, "Set “Reopen at”, so that the fishery can reopen."),
        ("Then set survey_every=2.", "Then set “Years between surveys” = 2."),
        ("Set reference_points=changed.", "Set “Reference points” = Changed."),
        ("Set implementation_hidden=true.", "Set “Catch error goes unreported” = on."),
        ("Raise observation_scale.", "Raise “Survey noise”."),
        ("Base (base:survey_every=2,process_scale=0) has low productivity.", None),
        ("Check survey_every.csv, and set bad_year_chance=0.2.", None),
    ],
)
def test_settings_go_by_their_labels(warning, plain):
    assert in_plain_words(mse.load_stock("generic"), warning) == (plain or warning)


@pytest.mark.parametrize("language", ["fr", "es"])
def test_in_every_language(language):
    with speaking(language):
        assert "reopen_tac" in _(REOPEN)
        assert "_" not in in_plain_words(mse.load_stock("generic"), _(REOPEN))

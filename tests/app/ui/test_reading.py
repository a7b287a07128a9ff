import pytest

from mse_app.ui.reading import as_typed, for_any_reader, typed_number
from mse_core.errors import InputError
from mse_core.i18n import LANGUAGES, speaking


@pytest.mark.parametrize(("code", "text"), [("en", "20,000"), ("fr", "20.000"), ("es", "20.000")])
def test_a_foreign_mark_that_could_mean_thousands_is_refused(code, text):
    with speaking(code), pytest.raises(InputError, match=r"20000 \w+ 20\b"):
        typed_number(text)


@pytest.mark.parametrize("code", LANGUAGES)
def test_what_has_one_reading_is_taken_with_either_mark(code):
    with speaking(code):
        texts = "1.5", "1,5", "0.125", "0,125", "20 000", "1.200,5", "1,200.5"
        assert [*map(typed_number, texts)] == [1.5, 1.5, 0.125, 0.125, 20000, 1200.5, 1200.5]
        assert typed_number(as_typed(1.234)) == 1.234


@pytest.mark.parametrize("writer", LANGUAGES)
def test_a_table_put_in_a_link_reads_the_same_in_every_language(writer):
    values = [1.234, 20.0, 20000.0, 0.125, 123.456, 1e-7]
    with speaking(writer):
        texts = [*map(for_any_reader, values)]
    for reader in LANGUAGES:
        with speaking(reader):
            assert [*map(typed_number, texts)] == values

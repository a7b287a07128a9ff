import re

from mse_app.ui import terms


def test_each_term_is_explained_once_and_the_words_stay_whole():
    text = " ".join([*terms._ENTRIES, "<b>TAC</b> TACTICS"])
    parts = terms.explained(text)
    marked = [part for part in parts if not isinstance(part, str)]
    assert [part.children for part in marked] == [*terms._ENTRIES]
    assert all(re.search(r" — \w+", getattr(part, "data-meaning")) for part in marked)
    assert "".join(getattr(part, "children", part) for part in parts) == text

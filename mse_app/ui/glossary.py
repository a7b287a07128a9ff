"""The whole glossary, as a list."""

from functools import cache

from dash import html
from dash.development.base_component import Component

from mse_app.results.glossary import TERMS
from mse_app.ui.cards import card
from mse_core.i18n import _, language


def glossary() -> Component:
    return card(_("Glossary"), "", terms())


def terms() -> Component:
    return _terms(language.get())


@cache  # Every phone in a room asks for them at once.
def _terms(code: str) -> Component:
    return definitions(TERMS)


def definitions(meanings: dict[str, str]) -> Component:
    entries = [html.Div([html.Dt(_(term)), html.Dd(_(words))]) for term, words in meanings.items()]
    return html.Dl(entries, className="glossary")

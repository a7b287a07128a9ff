"""The language of each request: the reader's own choice, or else the browser's."""

from dash import Dash, html
from dash.development.base_component import Component
from flask import Response, g, request

from mse_app.config import config
from mse_app.ui.attributes import attrs
from mse_core.i18n import ENGLISH, LANGUAGES, _, conventions, language

COOKIE = "mse_language"  # assets/common/languages.js sets it.


def speak_to_each_reader(app: Dash) -> None:
    """Call it before adding any other hook, so that even a refusal is translated."""
    server, interpolate = app.server, app.interpolate_index

    @server.before_request
    def choose() -> None:
        g.language_token = language.set(_wanted())

    @server.after_request
    def vary(response: Response) -> Response:
        if response.mimetype in ("text/html", "application/json"):
            response.vary.update(["Accept-Language", "Cookie"])
        return response

    @server.teardown_request
    def forget(error: BaseException | None) -> None:
        if token := g.pop("language_token", None):
            language.reset(token)

    def index(**parts: str) -> str:
        tag = f'<html lang="{language.get()}" data-decimal="{conventions().decimal}">'
        return interpolate(**parts).replace("<html>", tag, 1)

    vars(app)["interpolate_index"] = index


def language_switch() -> Component:
    options = [
        html.Option(each.name, value=code, lang=code, selected=code == language.get())
        for code, each in LANGUAGES.items()
    ]
    facts = attrs(aria_label=_("Language"), data_cookie=COOKIE, data_path=config().url_prefix)
    return html.Select(options, id="language", **facts)


def translation_warning() -> str:
    if language.get() == ENGLISH:
        return ""
    return _("This translation is machine-made. If in doubt, check the English.")


def translation_note() -> Component | None:
    words = translation_warning()
    return html.P(words, className="translation-note", role="note") if words else None


def _wanted() -> str:
    chosen = request.cookies.get(COOKIE, "")
    # Werkzeug's best_match would give English to "fr-CA, en;q=0.5", as an exact match.
    accepted = [tag[:3].lower().rstrip("-_") for tag, weight in request.accept_languages if weight]
    return next((code for code in (chosen, *accepted) if code in LANGUAGES), ENGLISH)

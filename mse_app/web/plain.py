"""Pages without Dash: signing in, and refusals."""

from flask import Response, make_response, render_template_string, request

from mse_app.access.levels import Access
from mse_app.ui.page import pages
from mse_app.web import addresses
from mse_app.web.languages import translation_warning
from mse_core.i18n import _, language

# The theme that the reader chose in the dashboard.
SCRIPT = """
const chosen = localStorage.getItem("mantine-color-scheme-value") ?? "auto";
const isDark = chosen === "auto" ? matchMedia("(prefers-color-scheme: dark)").matches : chosen === "dark";
document.documentElement.dataset.mantineColorScheme = isDark ? "dark" : "light";
"""  # noqa: E501

_TEMPLATE = """<!DOCTYPE html>
<html lang="{{ language }}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{{ title }} · MSE Explorer</title>
<link rel="icon" href="{{ local('/assets/favicon.ico') }}">
{% for sheet in ("base", "components", "access") %}
<link rel="stylesheet" href="{{ local('/assets/common/' + sheet + '.css') }}">
{% endfor %}
<script>{{ script | safe }}</script>
</head>
<body class="plain">
<main class="card">
<p class="brand"><span class="icon" aria-hidden="true"></span>MSE Explorer</p>
<h1>{{ title }}</h1>
{% if problem %}<p class="notice error" role="alert">{{ problem }}</p>{% endif %}
{% if asks_password %}
<form method="post">
<label for="password">{{ password }}</label>
<input id="password" name="password" type="password" autocomplete="current-password"
 required autofocus>
<button class="button primary">{{ title }}</button>
</form>
{% endif %}
{% for path, words in links %}<a href="{{ local(path) }}">{{ words }}</a>{% endfor %}
{% if warning %}<small role="note">{{ warning }}</small>{% endif %}
</main>
</body>
</html>"""


def guests_entrance() -> str | None:
    """The page at which people join a room: the last in the menu that is open to them."""
    open_pages = (p for p in reversed(pages().values()) if p.access is Access.JOIN and p.order)
    return next((page.path for page in open_pages), None)


def plain_page(title: str, problem: str, status: int, asks_password: bool = False) -> Response:
    links = [] if asks_password else [("/", _("Go to the first page"))]
    if (asks_password or status == 403) and (entrance := guests_entrance()):
        links = [(entrance, _("Join a workshop with its code"))]
    page = render_template_string(
        _TEMPLATE,
        title=title,
        problem=problem,
        asks_password=asks_password,
        password=_("Password"),
        links=links,
        language=language.get(),
        warning=translation_warning(),
        local=addresses.local,
        script=SCRIPT,
    )
    return make_response(page, status)


def refusal(problem: str, status: int) -> Response:
    """A page for a person, and bare text for a script."""
    if "text/html" in request.headers.get("Accept", ""):
        return plain_page(_("This page cannot be shown"), problem, status)
    return Response(problem, status, mimetype="text/plain")

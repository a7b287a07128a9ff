"""An HTML file that needs no server and no internet: its font, scripts and figures are inside."""

from base64 import b64encode
from collections.abc import Sequence
from hashlib import sha256
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.io.json import to_json_plotly

from mse_app.figures.style import Figure
from mse_core.files import bundled
from mse_core.i18n import language

_TEMPLATES = Environment(
    loader=PackageLoader("mse_app.exports"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def render(template: str, figures: Sequence[Figure], **values: Any) -> bytes:
    """The figures are drawn, in order, into the template's elements of class "plot"."""
    assets = bundled("mse_app", "assets")
    scripts = [
        (assets / "vendor" / "plotly.min.js").read_text("utf-8"),
        files("mse_app.exports").joinpath("templates/report.js").read_text("utf-8"),
    ]
    page = _TEMPLATES.get_template(template).render(
        language=language.get(),
        # Plotly's encoder escapes "<", so no text can end the element that holds the figures.
        figures=Markup(to_json_plotly(figures)),
        font=b64encode((assets / "fonts" / "inter.woff2").read_bytes()).decode(),
        scripts=[*map(Markup, scripts)],
        hashes=[b64encode(sha256(script.encode()).digest()).decode() for script in scripts],
        **values,
    )
    return page.encode()

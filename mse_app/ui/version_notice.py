"""Says that a stock has a newer version, and offers the same scenario on it."""

from dash import html
from dash.development.base_component import Component

from mse_app.access import versions
from mse_app.scenario.query import Query
from mse_app.scenario.scenario import KEYS
from mse_app.ui.notices import notice
from mse_core.i18n import _, retold


def version_notice(stock_id: str, query: Query, path: str = "") -> list[Component]:
    """The link goes to `path`, or else stays on the page."""
    if not (newer := versions.newer(stock_id)):
        return []
    kept = {key: values for key, values in query.values.items() if key.partition(".")[0] in KEYS}
    kept.pop("om.refit", None)  # A refit belongs to the data that it was fitted to.
    words = _("This is an earlier version of the stock. Version {number}: {change}").format(
        number=newer.number, change=retold(newer.change)
    )
    link = html.A(
        _("Open the newest version"),
        href=f"{path}?{Query(kept | {'stock': [newer.id]})}",
        className="button small",
    )
    return [notice(html.Span([html.Span(words), link], className="refit-notice"))]

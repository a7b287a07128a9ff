"""Which fishery?"""

from collections.abc import Iterator

from dash import html
from dash.development.base_component import Component

from mse_app.access import own_stocks, ownership
from mse_app.features.add import files
from mse_app.features.stocks import finding
from mse_app.figures.small import sparkline
from mse_app.results import stock_status
from mse_app.scenario.query import Query
from mse_app.ui.buttons import icon, page_link
from mse_app.ui.cards import heading
from mse_app.ui.notices import notice, zone_chip
from mse_app.ui.page import Page, Slots, Step, View
from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.stocks.stock import Stock


def layout(view: View) -> Component:
    lead = _(
        "Pick a fishery, move the sliders of a harvest rule, and watch thousands of possible "
        "futures change as you do."
    )
    shelf = view.kept["shelf"] = finding.Shelf(view)
    tools = [
        page_link(_("Saved"), "/saved", "button"),
        files.chooser(_("Open an exported stock"), files.import_stock),
        page_link([icon("plus"), _("Add a stock")], "/add", "button primary"),
    ]
    title = heading(_("Try a rule before the fishery has to live with it"), lead, *tools)
    return html.Div(
        [title, shelf.search_box(), html.Div(_shelf(shelf), id="shelf", className="stack")],
        className="sheet home",
    )


def draw(view: View) -> Iterator[Slots]:
    if shelf := view.kept.get("shelf"):
        for stock in shelf.stocks:
            yield {f"status-{stock.id}": _status(stock)}
    else:  # The search has changed.
        shelf = finding.Shelf(view)
        yield {"shelf": _shelf(shelf, has_status=True)}


def _shelf(shelf: finding.Shelf, has_status: bool = False) -> list[Component | None]:
    cards = [_card(stock, _status(stock) if has_status else []) for stock in shelf.stocks]
    problems = [_damaged(*pair) for pair in shelf.unreadable.items()]
    return [*problems, shelf.pager(), html.Div(cards, className="stocks")]


def _damaged(stock_id: str, problem: str) -> Component:
    link = html.A(_("Delete this stock…"), href=f"/manage?{Query({'stock': [stock_id]})}")
    return notice([problem, " ", link] if ownership.owns(stock_id) else problem, "error")


def _card(stock: Stock, status: list[Component]) -> Component:
    manifest = stock.manifest
    query = Query({"stock": [stock.id]})
    link = html.A(_(stock.name), href=f"/explore?{query}")
    manage = html.A(
        _("Edit, export or delete"), href=f"/manage?{query}", className="button small manage"
    )
    place = manifest.area or ("" if stock.is_bundled else N_("Added stock"))
    return html.Article(
        [
            html.P(_(place), className="place"),
            html.H2(link),
            html.P(_(manifest.story), className="story"),
            notice(_(manifest.warning), "warning") if manifest.warning else None,
            html.Div(status, id=f"status-{stock.id}", className="stock-status"),
            manage if own_stocks.may_change(stock) else None,
        ],
        className="card stock",
    )


def _status(stock: Stock) -> list[Component]:
    try:
        now = stock_status.pooled(stock)
    except InputError as error:
        return [notice(str(error), "error")]
    about = _("Stock size, {first}–{last}. The dashes mark its limit.").format(
        first=now.first_year, last=now.year
    )
    return [
        html.Img(src=sparkline(now.b_bmsy, now.limit), alt=""),
        html.P(about, className="help"),
        html.P([zone_chip(*now.zone_words), now.words()]),
    ]


page = Page(
    "/", N_("Stocks"), 21, layout, draw, finding.KEYS, step=Step.STOCK, label=N_("All stocks")
)

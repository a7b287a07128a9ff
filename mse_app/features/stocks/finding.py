"""Which stocks the home page shows: a few at a time, so that their number does not slow it.

find=WORDS    find.from=PLACE
"""

from itertools import islice

from dash import html
from dash.development.base_component import Component

from mse_app.access import versions
from mse_app.ui import controls
from mse_app.ui.buttons import edit_button
from mse_app.ui.cards import tools
from mse_app.ui.page import View
from mse_app.ui.reading import read_number
from mse_core.catalogue import bundled_stocks, stock_by_id, stock_name
from mse_core.errors import InputError
from mse_core.i18n import _, captioned
from mse_core.stocks.stock import Stock

FIND, FROM = "find", "find.from"
KEYS = (FIND,)


class Shelf:
    """Users' stocks come first, the latest changed at the front, and then the examples."""

    def __init__(self, view: View) -> None:
        self.words = view.query.get(FIND)
        self.start = int(read_number(view, FROM, 0, 0, 1e6, is_whole=True) or 0)
        found = (each for each in versions.listed() if self._matches(each))
        own = list(islice(found, self.start, self.start + versions.LATEST + 1))
        self.has_more = len(own) > versions.LATEST
        self.stocks: list[Stock] = []
        self.unreadable: dict[str, str] = {}  # Why, by id.
        for stock_id in own[: versions.LATEST]:
            try:
                self.stocks.append(stock_by_id(stock_id))
            except InputError as error:
                self.unreadable[stock_id] = captioned(stock_id, error)
        if not self.start:
            self.stocks += [stock for stock in bundled_stocks() if self._matches(stock.id)]

    def search_box(self) -> Component | None:
        is_needed = self.has_more or self.start or self.words
        return controls.text(FIND, _("Find a stock by name"), self.words) if is_needed else None

    def pager(self) -> Component | None:
        buttons = []
        if self.start:
            before = str(max(self.start - versions.LATEST, 0))
            buttons.append(edit_button(_("Newer stocks"), {FROM: before}, "small"))
        if self.has_more:
            after = str(self.start + versions.LATEST)
            buttons.append(edit_button(_("Older stocks"), {FROM: after}, "small"))
        if not (self.stocks or self.unreadable):
            return tools(html.P(_("No stock was found."), role="status"), *buttons)
        return tools(*buttons) if buttons else None

    def _matches(self, stock_id: str) -> bool:
        if not self.words:
            return True
        name = _(stock_name(stock_id) or stock_id).casefold()
        return all(word in name for word in self.words.casefold().split())

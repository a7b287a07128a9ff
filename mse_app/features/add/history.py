"""A stock's versions: opening one, bringing one back, and deleting one or all."""

from dash import html
from dash.development.base_component import Component

from mse_app.access import own_stocks, versions
from mse_app.access.dependents import dependents
from mse_app.access.levels import Access
from mse_app.exports.record import moment
from mse_app.features.add.check import bullets
from mse_app.features.add.revise import delete_stock
from mse_app.scenario.query import Query
from mse_app.ui import controls
from mse_app.ui.buttons import action_button
from mse_app.ui.cards import card, stack, tools
from mse_app.ui.notices import notice
from mse_app.ui.page import Outcome, View, action
from mse_core.catalogue import stock_by_id
from mse_core.i18n import _, ngettext, retold
from mse_core.stocks.stock import Stock
from mse_core.stocks.versions import Version

_IN_VIEW = 4


def versions_card(stock: Stock) -> Component | None:
    if len(found := versions.history(stock.id)) < 2:
        return None
    rows = [_row(version, stock) for version in found]
    older = controls.fold(_("Older versions"), [html.Ul(rows[_IN_VIEW:], className="entries-list")])
    return card(
        _("Versions"),
        _("Links, saved scenarios, workshops and reports keep the version that they were made on."),
        html.Ul(rows[:_IN_VIEW], className="entries-list"),
        older if rows[_IN_VIEW:] else None,
        look="versions",
    )


def earlier_card(stock: Stock) -> Component:
    """In place of the forms: only the newest version can be changed."""
    return card(
        _("An earlier version never changes"),
        _("Bringing it back makes a new version with the same data and models."),
        tools(action_button(_("Bring this version back"), restore_version, stock.id)),
        _deleting(
            _("Delete only this version…"),
            _("This version and its fits will be deleted for good."),
            [stock.id],
            action_button(_("Yes, delete this version"), delete_version, stock.id, "danger"),
        ),
        look="form",
    )


def deleting_card(stock_id: str, name: str) -> Component:
    ids = [version.id for version in own_stocks.deletable(stock_id)]
    warning = ngettext(
        "“{name}” will be deleted for good, with its fits, refits and uploaded files. Export it "
        "first to keep a copy.",
        "All {count} versions of “{name}” will be deleted for good, with their fits, refits and "
        "uploaded files. Export them first to keep a copy.",
        len(ids),
    ).format(name=name, count=len(ids))
    button = action_button(_("Yes, delete it"), delete_stock, stock_id, "danger")
    folded = _deleting(_("Delete this stock…"), warning, ids, button)
    return html.Div(folded, className="card deleting")


@action(Access.CHANGE)
def restore_version(view: View) -> Outcome:
    stock = own_stocks.restore(stock_by_id(view.argument), view.progress)
    return Outcome({"stock": stock.id}, message=_("This is now the newest version."))


@action(Access.CHANGE)
def delete_version(view: View) -> Outcome:
    left = [
        version.id for version in versions.history(view.argument) if version.id != view.argument
    ]
    own_stocks.delete(view.argument, whole=False)
    said = _("The version was deleted.")
    return Outcome({"stock": left[0] if left else None}, None if left else "/", message=said)


def _row(version: Version, shown: Stock) -> Component:
    title = _("Version {number}").format(number=version.number)
    link = html.A(title, href=f"/manage?{Query({'stock': [version.id]})}")
    name = html.Span(_("{version}, shown here").format(version=title))
    explore = html.A(
        _("Explore"), href=f"/explore?{Query({'stock': [version.id]})}", className="button small"
    )
    facts = [retold(version.change) or _("The stock was added."), moment(version.made_at)]
    top = html.Div([name if version.id == shown.id else link, explore], className="top")
    return html.Li([top, html.Small(" · ".join(facts))])


def _deleting(title: str, warning: str, stock_ids: list[str], button: Component) -> Component:
    said: list[Component] = [
        html.P(_("No workshop or saved scenario depends on it. Its links will stop opening."))
    ]
    if lines := dependents(stock_ids):
        said = [html.P(_("These depend on it, and will stop opening:")), bullets(lines)]
    return controls.fold(title, [stack(notice(warning, "warning"), *said, html.Div(button))])

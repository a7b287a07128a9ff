"""The menu: the steps to a decision, in order. The step that the reader is at shows its pages."""

from dash import html
from dash.development.base_component import Component

from mse_app.access.guests import GUEST_PAGES
from mse_app.access.levels import allows
from mse_app.ui.attributes import attrs, data
from mse_app.ui.page import Page, Step, pages
from mse_core.i18n import _


def menu() -> Component:
    offered = [p for p in pages().values() if p.order is not None and _is_offered(p)]
    by_step = {step: [page for page in offered if page.step is step] for step in Step}
    steps = [_step(step, own) for step, own in by_step.items() if own]
    others = [_link(page, _(page.name)) for page in offered if page.step is None]
    return html.Nav([html.Ol(steps), *others], **attrs(aria_label=_("Pages")))


def _is_offered(page: Page) -> bool:
    return allows(page.access) or page.path in GUEST_PAGES


def _step(step: Step, own: list[Page]) -> Component:
    links = [_link(page, _(page.label or page.name)) for page in own]
    inside = html.Div(links, className="pages") if links[1:] else None
    return html.Li([_link(own[0], _(step.value), "step"), inside])


def _link(page: Page, words: str, look: str = "") -> Component:
    """A guest is offered the room's pages, once the address names the room's stock."""
    facts = data(keep="scenario")
    if not allows(page.access):
        facts["data-needs-stock"] = ""
    return html.A(words, href=page.path, className=look, **facts)

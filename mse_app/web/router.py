"""The server's side of assets/router.js: from a URL to a page, and from a button to its action.

Dash's own router rebuilds a page whenever its URL changes. Here the URL changes at every move of
a slider, so only the results are redrawn; and all of it runs as a job, with progress and cancel.
"""

from base64 import b64encode
from collections.abc import Iterator
from dataclasses import asdict, replace
from functools import partial
from typing import Any

from dash import ALL, Input, Output, State, ctx, no_update
from dash.development.base_component import Component
from flask import request as http
from pydantic import Field

from mse_app import scenario
from mse_app.access.gate import Access, require
from mse_app.access.visitor import visitor
from mse_app.components.notices import dead_end
from mse_app.config import config
from mse_app.query import Query
from mse_app.web.callbacks import callback
from mse_app.web.jobs import Report, Work
from mse_app.web.page import ACTIONS, Page, Slots, View, home_of, pages
from mse_app.web.plain import guests_entrance
from mse_app.web.shared_jobs import SharedJobs
from mse_core.errors import InputError, look_up, unknown
from mse_core.i18n import _
from mse_core.progress import Progress
from mse_core.settings import Settings

WAIT_SECONDS = 0.6  # After this the browser is told of the progress, and asks again.
LONGEST_WAIT_SECONDS = 4.0

jobs = SharedJobs(lambda: bool(config().database_url or http.environ.get("wsgi.multiprocess")))


class Request(Settings):
    tab: str = Field(pattern=r"^[\w-]{1,64}$")
    number: int
    path: str = Field(max_length=200)
    search: str = Field(max_length=20_000)
    rebuild: bool = False
    action: str = Field("", max_length=200)
    argument: str = Field("", max_length=20_000)
    job: str = Field("", pattern="^[0-9a-f]{0,16}$")  # Set when asking again after a job.
    seen: int = Field(0, ge=0, le=10**9)
    cancel: bool = False  # The tab's earlier job in this lane, on whichever worker it runs.

    @property
    def page(self) -> str:
        return self.path.rstrip("/") or "/"


@callback(
    Output("page", "children"),
    Output("draw-reply", "data"),
    Input("draw-request", "data"),
    access=Access.JOIN,  # Each page has a level of its own, and so has each action.
    prevent_initial_call=True,
)
def draw(sent: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
    if isinstance(request := _read(sent), dict):
        return no_update, request
    # A new layout waits for its first results, so that the old charts stay until then.
    report = _follow(request, "draw", partial(_draw, request), 2 if request.rebuild else 1)
    reply = _reply(request, report)
    layout = reply.pop("layout", None)
    if layout is None:
        return no_update, reply
    _fill(layout, reply.pop("slots", {}))
    return layout, reply | {"rebuilt": True}


@callback(
    Output("act-reply", "data"),
    Input("act-request", "data"),
    State({"type": "form", "name": ALL}, "value"),
    access=Access.JOIN,
    prevent_initial_call=True,
)
def act(sent: dict[str, Any], values: list[Any]) -> dict[str, Any]:
    if isinstance(request := _read(sent), dict):
        return request
    form = {field["id"]["name"]: field.get("value") for field in ctx.states_list[0]}
    return _reply(request, _follow(request, "act", partial(_act, request, form), 2))


def _read(sent: dict[str, Any]) -> Request | dict[str, Any]:
    """The request; or the reply that refuses it, without which the browser would keep asking."""
    try:
        return Request.build(sent)
    except InputError:
        message = _("The link is too long, or the request could not be read.")
        return asdict(Report("", "failed", message=message)) | {"number": sent.get("number")}


def _follow(request: Request, lane: str, work: Work, wanted: int) -> Report:
    owner = f"{visitor().id} {request.tab} {lane}"
    if request.cancel:
        jobs.cancel(owner)
    try:
        job = request.job or jobs.submit(owner, work)
    except InputError as busy:
        return Report("", "failed", message=str(busy))
    # On a crowded server, asking again would only add to the crowd.
    wait = min(WAIT_SECONDS * max(jobs.crowd, 1), LONGEST_WAIT_SECONDS)
    return jobs.report(owner, job, request.seen, 1 if request.job else wanted, wait)


def _reply(request: Request, report: Report) -> dict[str, Any]:
    reply = asdict(replace(report, updates=())) | {"number": request.number}
    for update in report.updates:
        reply |= update | {"slots": reply.get("slots", {}) | update.get("slots", {})}
    return reply


def _draw(request: Request, progress: Progress) -> Iterator[dict[str, Any]]:
    view = View(Query.parse(request.search), progress)
    try:
        page = look_up(_("page"), request.page, pages())
        require(page.access, page.path, view.query)
        view.problems |= _unknown_keys(view.query)
        if request.rebuild:
            yield {"layout": page.layout(view), **_about(page, view)}
    except InputError as error:
        yield {"layout": _dead_end(error), "problems": {}}
        return
    for slots in page.draw(view):
        yield {"slots": slots, **_about(page, view)}


def _dead_end(error: InputError) -> Component:
    if visitor().is_member or not (entrance := guests_entrance()):
        return dead_end(str(error))
    return dead_end(str(error), way_out=(_("Go to the workshop"), entrance))


def _about(page: Page, view: View) -> dict[str, Any]:
    return {"title": _(page.name), "problems": dict(view.problems), "remarks": dict(view.remarks)}


def _act(request: Request, form: dict[str, Any], progress: Progress) -> Iterator[dict[str, Any]]:
    function, access = look_up(_("action"), request.action, ACTIONS)
    view = View(Query.parse(request.search), progress, form, request.argument)
    require(access, home_of(function) or request.page, view.query)  # The path is only a claim.
    outcome = function(view)
    update: dict[str, Any]
    update = {"changes": outcome.changes, "path": outcome.path, "said": outcome.message}
    if outcome.download:
        update["download"] = [outcome.download[0], b64encode(outcome.download[1]).decode()]
    yield {"slots": outcome.slots, **update}


def _unknown_keys(query: Query) -> dict[str, str]:
    known = [*scenario.KEYS, *(key for page in pages().values() for key in page.options)]
    strangers = [key for key in query.values if key.partition(".")[0] not in known]
    return {key: str(unknown(_("setting in the link"), key, known)) for key in strangers[:10]}


def _fill(layout: Component, slots: Slots) -> None:
    for component in list(layout._traverse()):
        slot = getattr(component, "id", None)
        if isinstance(slot, str) and slot in slots:
            content = slots[slot]
            setattr(component, "figure" if isinstance(content, dict) else "children", content)

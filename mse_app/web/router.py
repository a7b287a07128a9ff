"""The server's side of assets/common/router.js: from URLs to pages, and from buttons to actions.

Dash's own router rebuilds a page whenever its URL changes. Here the URL changes at every move of
a slider, so only the results are redrawn; and all of it runs as a job, with progress and cancel.
These are plain routes, since a Dash callback would add some 60 ms in the browser to every move.
"""

import threading
from base64 import b64encode
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any

from cachetools import TTLCache, cached
from dash import html
from dash.development.base_component import Component
from flask import Response
from flask import request as http
from pydantic import Field
from pydantic_core import to_json

from mse_app.access.levels import Access, require
from mse_app.access.visitor import visitor
from mse_app.config import config
from mse_app.figures.moving import frame_of
from mse_app.jobs.runner import Report, Work
from mse_app.jobs.shared import SharedJobs
from mse_app.results.full_runs import NotRun, keeping
from mse_app.scenario import scenario
from mse_app.scenario.query import Query
from mse_app.ui.full_run_notice import full_run_notice
from mse_app.ui.notices import dead_end
from mse_app.ui.page import ACTIONS, Page, Slots, View, home_of, pages
from mse_app.web.plain import guests_entrance
from mse_app.web.routes import route
from mse_core.errors import InputError, look_up, on_a_page, unknown
from mse_core.i18n import _, language
from mse_core.progress import Progress
from mse_core.settings import Settings
from mse_core.simulation.full_runs import TooSlowToSearch

WAIT_SECONDS = 0.6  # After this the browser is told of the progress, and asks again.
LONGEST_WAIT_SECONDS = 4.0
_MOST_DRAGS, _DRAG_SECONDS = 64, 3

jobs = SharedJobs(lambda: bool(config().database_url or http.environ.get("wsgi.multiprocess")))


class Request(Settings):
    tab: str = Field(pattern=r"^[\w-]{1,64}$")
    path: str = Field(max_length=200)
    search: str = Field(max_length=20_000)
    rebuild: bool = False
    is_moving: bool = False  # A control has just moved, and may move again.
    makes_full_runs: bool = False  # Somebody pressed the button that asks for them.
    action: str = Field("", max_length=200)
    argument: str = Field("", max_length=20_000)
    form: dict[str, Any] = Field(default_factory=dict)
    job: str = Field("", pattern="^[0-9a-f]{0,16}$")  # Set when asking again after a job.
    seen: int = Field(0, ge=0, le=10**9)
    cancel: bool = False  # The tab's earlier job in this lane, on whichever worker it runs.

    @property
    def page(self) -> str:
        return self.path.rstrip("/") or "/"


# Each page has a level of access of its own, and so has each action.
@route("/api/draw", Access.JOIN, methods=("POST",))
def draw() -> Response:
    request = _read()
    # A new layout waits for its first results, so that the old charts stay until then.
    report = _follow(request, "draw", partial(_draw, request), 2 if request.rebuild else 1)
    reply = _merged(report)
    if "layout" in reply:
        _fill(reply["layout"], reply.pop("slots"))
    return _answer(reply)


@route("/api/act", Access.JOIN, methods=("POST",))
def act() -> Response:
    request = _read()
    return _answer(_merged(_follow(request, "act", partial(_act, request), 2)))


def _read() -> Request:
    sent = http.get_json(silent=True)
    if isinstance(sent, dict):
        with suppress(InputError):
            return Request.build(sent)
    raise InputError(_("The link is too long, or the request could not be read."))


def _answer(reply: dict[str, Any]) -> Response:
    def plain(value: Any) -> Any:
        return value.to_plotly_json() if isinstance(value, Component) else value.tolist()

    content = to_json(reply, fallback=plain, inf_nan_mode="null")
    return Response(content, mimetype="application/json")


def _follow(request: Request, lane: str, work: Work, wanted: int) -> Report:
    owner = f"{visitor().id} {request.tab} {lane}"
    if request.cancel:
        jobs.cancel(owner)
    try:
        job = request.job or jobs.submit(owner, work, request.rebuild)
    except InputError as busy:
        return Report("", "failed", message=str(busy))
    # On a crowded server, asking again would only add to the crowd.
    wait = min(WAIT_SECONDS * max(jobs.crowd, 1), LONGEST_WAIT_SECONDS)
    return jobs.report(owner, job, request.seen, 1 if request.job else wanted, wait)


def _merged(report: Report) -> dict[str, Any]:
    reply = {name: value for name, value in vars(report).items() if name != "updates"}
    for update in report.updates:
        reply |= update | {"slots": reply.get("slots", {}) | update.get("slots", {})}
    return reply


def _draw(request: Request, progress: Progress) -> Iterator[dict[str, Any]]:
    on_a_page.set(True)  # For this job alone, since each has a context of its own.
    view = View(Query.parse(request.search), progress, is_moving=request.is_moving)
    if request.is_moving:
        apart_from_rule = str(view.query.changed({"mp": view.query.get("mp")}))
        view.dragged = _drag(visitor().id, request.tab, language.get(), apart_from_rule)
    with keeping(request.makes_full_runs, progress):
        try:
            page = look_up(_("page"), request.page, pages())
            require(page.access, page.path, view.query)
            view.problems |= _unknown_keys(view.query)
            if request.rebuild:
                yield {"layout": page.layout(view), **_about(page, view)}
        except NotRun as reason:
            yield {"layout": html.Div(), **_waiting(page, view, reason)}
            return
        except InputError as error:
            yield {"layout": _dead_end(error), "problems": {}}
            return
        try:
            yield from _results(request, page, view)
        except (NotRun, TooSlowToSearch) as reason:
            yield {"slots": {"headline": []}, **_waiting(page, view, reason)}


def _waiting(page: Page, view: View, reason: Exception) -> dict[str, Any]:
    can_start = isinstance(reason, NotRun) and visitor().is_member
    return {**_about(page, view), "waiting": full_run_notice(str(reason), view.scenario, can_start)}


def _results(request: Request, page: Page, view: View) -> Iterator[dict[str, Any]]:
    if request.is_moving and page.follow:
        slots = page.follow(view)
        frames = {name: frame_of(slots.pop(name)) for name in [*slots] if _is_figure(slots[name])}
        yield {"slots": slots, "frames": frames, **_about(page, view)}
        return
    for slots in page.draw(view):
        yield {"slots": slots, **_about(page, view)}


@cached(TTLCache(_MOST_DRAGS, _DRAG_SECONDS), lock=threading.Lock())
def _drag(*key: str) -> dict[str, Any]:
    """Nothing in it can go stale for long: the drawing at rest does without it."""
    return {}


def _dead_end(error: InputError) -> Component:
    if visitor().is_member or not (entrance := guests_entrance()):
        return dead_end(str(error))
    return dead_end(str(error), way_out=(_("Go to the workshop"), entrance))


def _about(page: Page, view: View) -> dict[str, Any]:
    return {"title": _(page.name), "problems": dict(view.problems), "remarks": dict(view.remarks)}


def _act(request: Request, progress: Progress) -> Iterator[dict[str, Any]]:
    function, access = look_up(_("action"), request.action, ACTIONS)
    view = View(Query.parse(request.search), progress, request.form, request.argument)
    require(access, home_of(function) or request.page, view.query)  # The path is only a claim.
    try:
        with keeping(True, progress):
            outcome = function(view)
    except NotRun as reason:
        raise InputError(str(reason)) from None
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
            setattr(component, "figure" if _is_figure(content) else "children", content)


def _is_figure(content: Any) -> bool:
    return isinstance(content, dict)

"""What a page is: a layout, results drawn into it, and actions behind its buttons."""

import importlib.util
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum
from functools import cache, cached_property
from typing import Any, TypeVar, cast

from dash.development.base_component import Component

from mse_app.access.levels import Access
from mse_app.scenario.query import Changes, Query
from mse_app.scenario.scenario import Scenario
from mse_core.files import bundled
from mse_core.i18n import N_
from mse_core.progress import Progress, silent

# By component id: a figure (a dict) for a chart, and children for anything else.
Slots = dict[str, Any]
T = TypeVar("T")


@dataclass
class View:
    """One request for a page."""

    query: Query
    progress: Progress = silent  # Call it in long work: that is also where a cancel takes effect.
    form: Mapping[str, Any] = field(default_factory=dict)  # For actions: the form's fields.
    argument: str = ""  # For actions: what the button carried.
    problems: dict[str, str] = field(default_factory=dict)  # By URL key; shown by its control.
    remarks: dict[str, str] = field(default_factory=dict)  # Why a control has no effect now.
    kept: dict[str, Any] = field(default_factory=dict)  # What `layout` found, for `draw`.
    is_moving: bool = False  # A control has just moved, and the page will be drawn again at rest.
    dragged: dict[str, Any] = field(default_factory=dict)  # Shared by the steps of one drag.

    def steady(self, name: str, make: Callable[[], T]) -> T:
        """Something that the rule's settings do not change, made once for a drag of them."""
        if name not in self.dragged:
            self.dragged[name] = make()
        return cast(T, self.dragged[name])

    @cached_property
    def scenario(self) -> Scenario:
        scenario = self.steady("scenario", lambda: Scenario(self.query)).with_rule_of(self.query)
        self.problems |= scenario.problems
        return scenario


@dataclass(frozen=True)
class Outcome:
    """What an action did."""

    changes: Changes | None = None  # To the URL, after which the page is laid out afresh.
    path: str | None = None  # Another page to go to.
    slots: Slots = field(default_factory=dict)
    message: str = ""
    download: tuple[str, bytes] | None = None  # A file's name and content.


Action = Callable[[View], Outcome]


class Step(Enum):
    """The way to a decision, in the order of the menu."""

    STOCK = N_("Stock")
    OBJECTIVES = N_("Objectives")
    TRY = N_("Try rules")
    COMPARE = N_("Compare")
    DECIDE = N_("Decide")


@dataclass(frozen=True)
class Page:
    """`draw` runs again whenever a control edits the URL, and may yield as results arrive."""

    path: str
    name: str
    order: int | None  # In the menu; None keeps it out.
    layout: Callable[[View], Component]
    draw: Callable[[View], Iterator[Slots]] = lambda view: iter([{}])
    options: tuple[str, ...] = ()  # Its own URL keys, beside the scenario's.
    access: Access = Access.VIEW
    follow: Callable[[View], Slots] | None = None  # The part of `draw` that keeps up with a drag.
    step: Step | None = None
    label: str = ""  # In the menu, where its name would not tell it from its neighbours.


ACTIONS: dict[str, tuple[Action, Access]] = {}


def action(access: Access) -> Callable[[Action], Action]:
    """Declare what a button does. It runs as a job, so it may be slow, and can be cancelled."""

    def declare(function: Action) -> Action:
        ACTIONS[action_name(function)] = (function, access)
        return function

    return declare


def home_of(function: Action) -> str | None:
    """The page that an action belongs to, by where it is written. None if pages share it."""
    owner = re.match(r"mse_app\.(?:features|pages)\.(\w+)", function.__module__)
    return f"/{owner[1]}" if owner else None


@cache
def pages() -> dict[str, Page]:
    """The `page` of each file in the pages folder, by path, in the order of the menu."""
    found = []
    for path in sorted(bundled("mse_app", "pages").glob("[!_.]*.py")):
        spec = importlib.util.spec_from_file_location(f"mse_app.pages.{path.stem}", path)
        assert spec and spec.loader
        sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        found.append(module.page)
    return {page.path: page for page in sorted(found, key=lambda page: page.order or 0)}


def action_name(action: Action) -> str:
    return f"{action.__module__.rpartition('.')[2]}.{action.__name__}"

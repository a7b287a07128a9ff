"""What stands in place of results that need a full run."""

from contextlib import suppress

from dash import html
from dash.development.base_component import Component

from mse_app.scenario.candidates import Candidate, edit_for
from mse_app.scenario.query import Changes
from mse_app.scenario.scenario import Scenario
from mse_app.ui.attributes import attrs
from mse_app.ui.buttons import edit_button, icon
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.procedures.twins import EMULATED, twin
from mse_core.simulation.full_runs import is_full

SLOT = "full-run"  # In the frame, above every page.


def full_run_notice(reason: str, scenario: Scenario, can_start: bool) -> Component:
    parts = [icon("info"), html.Span(reason)]
    if can_start:
        start = attrs(data_full_run="draw")
        parts.append(html.Button(_("Make the full run"), className="button small primary", **start))
    with suppress(InputError):
        if changes := _emulating(scenario):
            parts.append(edit_button(_("Use the emulator"), changes, "small"))
    return html.P(parts, className="notice warning")


def _emulating(scenario: Scenario) -> Changes:
    def emulated(rule: Candidate) -> str:
        return twin(rule.spec, rule.procedure, EMULATED)

    current = scenario.current
    changes = edit_for(emulated(current)) if is_full(current.procedure) else {}
    pins = {rule.slot: emulated(rule) for rule in scenario.pinned if is_full(rule.procedure)}
    slots = [pins.get(slot, spec) for slot, spec in enumerate(scenario.pinning()["pin"] or ())]
    return {**changes, **({"pin": slots} if pins else {})}

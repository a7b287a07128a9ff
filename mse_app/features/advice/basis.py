"""What the page stands on: the record, and the rule in force unless the link names another."""

from dataclasses import dataclass

from mse_app.adoption.in_force import InForce
from mse_app.adoption.record import Record
from mse_app.config import config
from mse_app.ui.page import View
from mse_core.errors import InputError


@dataclass(frozen=True)
class Basis:
    record: Record
    force: InForce | None = None
    problem: str = ""  # Why the record cannot be read, or its rule applied.


def basis(view: View) -> Basis:
    if "basis" not in view.kept:
        view.kept["basis"] = _find(view)
    found: Basis = view.kept["basis"]
    return found


def _find(view: View) -> Basis:
    record = Record(view.scenario.stock)
    try:
        record = Record.of(record.stock)
        # A link with `adopt` holds all of its own question, so no later adoption may change it.
        if not (rule := record.in_force) or view.query.get("adopt"):
            return Basis(record)
        each = rule.size["years"] * len(rule.oms)
        most = min(config().max_replicates, config().max_simulated_years // each)
        return Basis(record, InForce(record, rule, replicates=min(rule.size["replicates"], most)))
    except InputError as error:
        return Basis(record, problem=str(error))

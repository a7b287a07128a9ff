"""The same rule with another kind of assessment, as a text."""

from collections.abc import Mapping
from typing import Any

from mse_core import specs
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.procedures.assessment_choice import ASSESSMENT
from mse_core.procedures.procedure import Procedure

EMULATED, FITTED, BY_AGE = "emulated", "fitted", "catch_at_age"


def fitted_kinds(procedure: Procedure) -> list[str]:
    """The models that the rule could refit, the fullest first. None if it reads no assessment."""
    declared = procedure.settings().get(ASSESSMENT)
    if declared is None or ASSESSMENT in procedure.unused():
        return []
    return [kind for kind in (BY_AGE, FITTED) if kind in declared.choices]


def twin(spec: str, procedure: Procedure, kind: str, more: Mapping[str, Any] | None = None) -> str:
    """`spec`, which gives `procedure`, without the changes that this `kind` has no use for."""
    declared = procedure.settings()
    reviewed = {name for changes in procedure.reviews.values() for name in changes}
    if any(declared[name].group == ASSESSMENT for name in reviewed & declared.keys()):
        message = _("A review changes this rule's assessment, so no one emulator can stand for it.")
        raise InputError(message, "mp")
    other = procedure.changed({ASSESSMENT: kind})
    name, changes = specs.split(spec)
    kept = {k: text for k, text in changes.items() if vars(other).get(k) == vars(procedure).get(k)}
    return specs.join(name, {**kept, ASSESSMENT: kind, **(more or {})})

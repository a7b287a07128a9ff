"""Taking what a user says of a stock. Each thing said changes the stock, or is refused."""

from collections.abc import Mapping
from typing import Any

from mse_core.errors import InputError, look_up
from mse_core.i18n import _
from mse_core.importing.choices import BY_AGE, OF_ASSESSMENT, Choices, Route

_MODELLED: tuple[Route, ...] = ("production", "life_history")
# The choices that only some routes read.
ROUTES_OF: dict[str, tuple[Route, ...]] = {
    "resilience": _MODELLED,
    "first_depletion": _MODELLED,
    "depletion": _MODELLED,
    "depletion_in": ("production",),
    "shape": ("production",),
    "life_history": ("life_history",),
    **dict.fromkeys(OF_ASSESSMENT, BY_AGE),
    # A fit by age has its own error.
    **dict.fromkeys(("weights", "numbers_cv"), ("assessment",)),
    **dict.fromkeys(("fit", "natural_mortality", "age_at_maturity"), ("catch_at_age",)),
}


def told(choices: Choices, said: Mapping[str, Any]) -> Choices:
    """`choices` with what the user `said`. Raises InputError for what would change nothing."""
    if "blim" in said and said.get("breakpoint") is not None:
        message = _("blim and breakpoint both set Blim, as a multiple and as a biomass. Give one.")
        raise InputError(message, "blim")
    if said.get("weights"):
        grid = choices.weights if len(choices.weights or ()) > 1 else None
        for name in said["weights"]:
            look_up(_("assessment in a grid"), name, grid or {})
        said = {**said, "weights": {**(grid or {}), **said["weights"]}}
    choices = choices.changed(said)
    for name in said:
        if choices.route not in (routes := ROUTES_OF.get(name, (choices.route,))):
            message = _(
                "{name} has no effect on the route {route}. Leave it out, or choose: {routes}."
            )
            facts = {"name": name, "route": choices.route, "routes": ", ".join(routes)}
            raise InputError(message.format(**facts), name)
    is_replaced = choices.route == "life_history" and {"m", "steepness"} <= {*choices.life_history}
    if is_replaced and said.get("resilience", "unknown") != "unknown":
        message = _("resilience has no effect once M and steepness are both given. Leave it out.")
        raise InputError(message, "resilience")
    if "blim" in said:
        is_assessed = choices.route in BY_AGE
        return choices.changed({"breakpoint": None, "blim_over_breakpoint": is_assessed})
    return choices.changed({"blim_over_breakpoint": False}) if "breakpoint" in said else choices

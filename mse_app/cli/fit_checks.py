"""The checks of a catch-at-age fit, as `mse fit` and `mse check` print them."""

from typing import Any

from mse_app.cli import output
from mse_core import numbers
from mse_core.i18n import _


def print_fit_checks(summary: dict[str, Any]) -> None:
    """`summary` is from `checks_summary`."""
    rho, (low, high) = summary["retrospective"]["rho"].get("ssb"), summary["profile"]["interval"]
    figures = {}
    if rho is not None:
        figures["retrospective"] = _("Mohn's rho is {rho}.").format(
            rho=numbers.formatted(rho, ".2f")
        )
    if low and high:
        words = _("The data allow {low} to {high} times the best fit's size.")
        figures["size"] = words.format(low=numbers.amount(low), high=numbers.amount(high))
    rows = [
        [each["claim"], _("Met") if each["passed"] else _("Missed"), figures.get(key, "")]
        for key, each in summary["claims"].items()
    ]
    output.print_table(_("Can this fit be trusted?"), [_("Check"), "", ""], rows, text_columns=3)
    print(summary["verdict"])

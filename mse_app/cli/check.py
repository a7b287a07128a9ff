"""`mse check`"""

from typing import Annotated

from typer import Option

from mse_app.cli import output
from mse_app.cli.fit_checks import print_fit_checks
from mse_app.cli.options import Output, Subject, only_once
from mse_app.cli.request import read_subject
from mse_app.results import proof_tables
from mse_core.decisions import checking
from mse_core.i18n import _

_OM = "The operating model.  [default: the stock's leading one]"


def check(
    options: Output,
    stock: Subject,
    om: Annotated[list[str] | None, Option(help=_OM, callback=only_once)] = None,
) -> None:
    """Show whether an operating model reproduces what it was made from."""
    loaded, scenario = read_subject(stock)
    found = checking.check(loaded, next(iter(om or scenario.om_specs or ()), None))
    output.print_warnings(found.warnings)
    if options.as_json:
        output.print_json(found.to_dict())
        return
    proof, title = found.proof, _("OM {om}").format(om=found.om)
    output.print_table(title, *proof_tables.by_year(found, proof, loaded.unit))
    if proof.forecast:
        table = proof_tables.by_year(found, proof.forecast, loaded.unit)
        output.print_table(_("The assessment's own forecast"), *table)
    output.print_table(_("Reference points"), *proof_tables.points(found, loaded.unit))
    print(found.verdict)
    if found.fit_checks:
        print_fit_checks(found.fit_checks)
    if found.is_reproduced is not False:
        output.print_qualifier(found.warnings)

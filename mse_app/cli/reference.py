"""`mse reference`"""

from dataclasses import field, make_dataclass
from typing import Annotated, Any

from typer import Option

from mse_app.cli import output
from mse_app.cli.options import Output, Subject, only_once
from mse_app.cli.request import read_subject
from mse_core import specs
from mse_core.decisions.reference.estimate import REPLICATES, estimate
from mse_core.decisions.reference.method import Method
from mse_core.decisions.study import Study
from mse_core.i18n import _
from mse_core.models.ensemble import RunSize
from mse_core.settings import Setting

_OM = "An operating model, such as forecast:productivity=0.8.  [default: the stock's main one]"


def _option(declared: Setting) -> tuple[str, Any, Any]:
    usual = (
        "" if declared.default is None else f"  [default: {specs.write_value(declared.default)}]"
    )
    kind = {"flag": "true|false", "names": "A+B"}.get(declared.kind, "NUMBER")
    option = Option(metavar=kind, help=f"{declared.help}.{usual}")
    return declared.name, Annotated[str | None, option], field(default=None)


# One option for each setting, so that each is declared once.
MethodOptions: Any = make_dataclass("MethodOptions", map(_option, Method.settings().values()))


def reference(
    options: Output,
    stock: Subject,
    method: MethodOptions,
    om: Annotated[list[str] | None, Option(help=_OM, callback=only_once)] = None,
    replicates: Annotated[int, Option(help="How many futures.")] = REPLICATES,
    seed: Annotated[int, Option(help="The same seed repeats the same luck.")] = 1,
) -> None:
    """Find Fmsy and its range, Fp.05, Flim, Bpa and Btrigger, in the manner of EqSim."""
    loaded, scenario = read_subject(stock)
    typed = {name: text for name, text in vars(method).items() if text is not None}
    chosen = Method.build({n: specs.read_value(Method, n, text) for n, text in typed.items()})
    size = RunSize.of(loaded, replicates=replicates, seed=seed)
    study = Study.of(loaded, om or scenario.om_specs, size, None if om else scenario.weights)
    with output.progress_bar() as progress:
        report = estimate(study, chosen, progress)
    output.print_warnings(report.warnings)
    if options.as_json:
        output.print_json(report.as_json())
        return
    output.print_table(
        _("Reference points under OM {om}").format(om=report.om),
        [_("Point"), _("Meaning"), _("Simulated"), _("In the model")],
        [[name, meaning, ours, own] for name, ours, own, meaning in report.rows()],
        text_columns=2,
    )
    print(report.basis())
    output.print_qualifier(report.warnings)

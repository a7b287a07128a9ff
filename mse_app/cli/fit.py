"""`mse fit`"""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from mse_app.cli import output
from mse_app.cli.options import Oms, Output, Scheduler, Subject
from mse_app.cli.request import read_subject
from mse_core import numbers
from mse_core.errors import InputError
from mse_core.fitting.methods import FitSettings
from mse_core.fitting.report import fit_summary
from mse_core.fitting.store import fit_and_store_all, load_draws
from mse_core.i18n import _
from mse_core.models.choose import choose_model, default_models
from mse_core.models.ensemble import RunSize
from mse_core.models.production.model import Production
from mse_core.stocks.stock import Stock


def fit(
    options: Output,
    stock: Subject,
    om: Oms = None,
    seed: Annotated[int, Option(help="The same seed repeats the same random numbers.")] = 1,
    out: Annotated[Path | None, Option(help="The stock folder in which to keep the draws.")] = None,
    scheduler: Scheduler = None,
) -> None:
    """Fit a stock's default models, and any other that has no draws yet."""
    loaded, scenario = read_subject(stock)
    RunSize.build({"seed": seed})
    if out and out.is_file():
        raise InputError(_("{path} is a file, and must be a folder.").format(path=out))
    wanted = _fits(loaded, om or scenario.om_specs or _usual_models(loaded))
    distinct = {settings.model_dump_json(): settings for settings in wanted.values()}
    with output.progress_bar() as progress:
        draws = fit_and_store_all(loaded, [*distinct.values()], seed, progress, out)
    summaries = dict(zip(distinct, map(fit_summary, draws), strict=True))
    fits = [{"om": name, **summaries[s.model_dump_json()]} for name, s in wanted.items()]
    for found in fits if loaded.manifest.warning else ():
        found["warnings"] = [_(loaded.manifest.warning), *found["warnings"]]
    output.print_warnings(f"{found['om']}: {w}" for found in fits for w in found["warnings"])
    if not fits:
        output.print_warnings([_("These models need no fit: they are ready to run.")])
    if options.as_json:
        output.print_json({"fits": fits})
    else:
        for found in fits:
            _print_fit(found)


def _fits(stock: Stock, oms: list[str]) -> dict[str, FitSettings]:
    models = {om: choose_model(stock, om) for om in oms}
    return {om: model.fit for om, model in models.items() if isinstance(model, Production)}


def _usual_models(stock: Stock) -> list[str]:
    chosen = _fits(stock, default_models(stock))
    for om, settings in _fits(stock, list(stock.manifest.oms)).items():
        if settings not in chosen.values():
            try:
                load_draws(stock, settings)
            except InputError:
                chosen[om] = settings
    return list(chosen)


def _print_fit(found: dict[str, Any]) -> None:
    rows = [
        [
            name,
            *(numbers.amount(figures[key]) for key in ("estimate", "q025", "q975")),
            *(numbers.amount(figures.get(key), 4) for key in ("rhat", "ess")),
        ]
        for name, figures in found["parameters"].items()
    ]
    title = _("OM {om}, fitted in {seconds:.1f} s").format(**found)
    output.print_table(
        title,
        ["", _("estimate"), *map(numbers.exact_percent, (0.025, 0.975)), _("R-hat"), _("ESS")],
        rows,
    )

"""`mse fit`"""

import shlex
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from mse_app.cli import output
from mse_app.cli.options import Oms, Output, Scheduler, Subject
from mse_app.cli.request import read_subject
from mse_core import importing, numbers, specs
from mse_core.decisions.study import Study
from mse_core.doubts import Doubt, doubts_json, gravest_first
from mse_core.errors import InputError
from mse_core.fitting.doubts import fit_doubts
from mse_core.fitting.methods import FitSettings
from mse_core.fitting.report import fit_by_year, fit_summary
from mse_core.fitting.store import fit_and_store_all, fit_key, load_draws
from mse_core.i18n import _
from mse_core.importing.hypotheses import with_hypotheses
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
    hypotheses: Annotated[
        bool,
        Option(
            "--hypotheses",
            help="Save a copy of the stock with a model for each status that the data allow.",
        ),
    ] = False,
    changes: Annotated[
        list[str] | None,
        Option(
            "--set",
            metavar="SETTING=VALUE",
            help="Refit with another setting, such as k_change_year=1990. The original is kept.",
        ),
    ] = None,
    by_year: Annotated[
        bool,
        Option("--by-year", help="Also give yearly K, surplus production and predictive p."),
    ] = False,
) -> None:
    """Fit a stock's default models, and any other that has no draws yet."""
    loaded, scenario = read_subject(stock)
    RunSize.build({"seed": seed})
    if out and out.is_file():
        raise InputError(_("{path} is a file, and must be a folder.").format(path=out))
    if hypotheses and (changes or by_year):
        raise InputError(_("--hypotheses goes with neither --set nor --by-year."))
    if hypotheses:
        oms = om or scenario.om_specs or default_models(loaded)
        _save_hypotheses(loaded, oms, seed, out, options.as_json)
        return
    wanted = _fits(loaded, om or scenario.om_specs or _usual_models(loaded))
    if changes:
        wanted = _refits(loaded, om or scenario.om_specs or default_models(loaded), changes)
    distinct = {settings.model_dump_json(): settings for settings in wanted.values()}
    with output.progress_bar() as progress:
        draws = fit_and_store_all(loaded, [*distinct.values()], seed, progress, out)
    by_settings, fits, doubts = dict(zip(distinct, draws, strict=True)), [], {}
    for name, settings in wanted.items():
        found = by_settings[settings.model_dump_json()]
        doubts[name] = gravest_first(
            [*loaded.warnings, *fit_doubts(found, settings, loaded.series)]
        )
        fits.append({"om": name, **fit_summary(found), **doubts_json(doubts[name])})
        if by_year:
            fits[-1]["by_year"] = fit_by_year(found)
    together = _together(doubts)
    output.print_warnings(together)
    if not fits:
        output.print_warnings([_("These models need no fit: they are ready to run.")])
    if options.as_json:
        output.print_json({"fits": fits} | doubts_json(together))
    else:
        for summary in fits:
            _print_fit(summary)
            if by_year:
                _print_years(summary["by_year"])
            output.print_qualifier(doubts[summary["om"]])
        for name in wanted if changes else ():
            print(_("To use this refit, give --om {om}").format(om=shlex.quote(name)))


def _together(by_om: dict[str, list[Doubt]]) -> list[Doubt]:
    """One that does not concern every OM names those that it does."""
    concerned = {d: [om for om in by_om if d in by_om[om]] for own in by_om.values() for d in own}
    return gravest_first(
        doubt.changed(oms=oms if len(oms) < len(by_om) else ()) for doubt, oms in concerned.items()
    )


def _save_hypotheses(
    stock: Stock, oms: list[str], seed: int, out: Path | None, as_json: bool
) -> None:
    """In a copy of the stock: at `out`, or else in the library."""
    if len(oms) > 1:
        raise InputError(_("Choose the one model to make hypotheses from, with --om."))
    with output.progress_bar() as progress:
        files = with_hypotheses(stock, oms[0], seed, progress)
    made = importing.write_folder(out, files) if out else importing.add_stock(files)
    place, fits = str(out or made.id), []
    names = [name for name in made.manifest.oms if name not in stock.manifest.oms]
    for name, settings in _fits(made, names).items():
        fits.append({"om": name, **fit_summary(load_draws(made, settings), settings, made.series)})
    doubts = Study.of(made, names).warnings
    output.print_warnings(doubts)
    if as_json:
        output.print_json({"stock": place, "fits": fits} | doubts_json(doubts))
        return
    for summary in fits:
        _print_fit(summary)
    print(_("The hypotheses have equal weights. Change them in stock.toml."))
    print(_("Saved. Next: mse run {0}").format(shlex.quote(place)))


def _fits(stock: Stock, oms: list[str]) -> dict[str, FitSettings]:
    models = {om: choose_model(stock, om) for om in oms}
    return {om: model.fit for om, model in models.items() if isinstance(model, Production)}


def _refits(stock: Stock, oms: list[str], changes: list[str]) -> dict[str, FitSettings]:
    """The changed settings, each under the spec of the OM that will use its draws."""
    typed = specs.split(f"fit:{','.join(changes)}")[1]
    values = {name: _value(text) for name, text in typed.items()}
    refits = {}
    for om, settings in _fits(stock, oms).items():
        (name, own), changed = specs.split(om), settings.changed(values)
        refits[specs.join(name, own | {"refit": fit_key(stock.series, changed)})] = changed
    if not refits:
        raise InputError(_("--set changes a production fit, and these models have none."))
    return refits


def _value(text: str) -> float | str | None:
    with suppress(ValueError):
        return float(text)
    return None if text.lower() == "none" else text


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


def _print_years(found: dict[str, Any]) -> None:
    amounts = found["k"]["median"], found["catch"], found["surplus"]["median"]
    rows = [
        [
            str(year),
            *(numbers.amount(values[at]) for values in amounts),
            *(numbers.amount(p[at], 2) for p in found["predictive_p"].values()),
        ]
        for at, year in enumerate(found["years"])
    ]
    header = [_("Year"), "K", _("Catch"), _("Surplus production")]
    header += [f"p ({name})" for name in found["predictive_p"]]
    output.print_table(_("Year by year"), header, rows)

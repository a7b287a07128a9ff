"""`mse fit`"""

import shlex
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from mse_app.cli import fit_by_age, output
from mse_app.cli.options import Oms, Output, Scheduler, Subject
from mse_app.cli.request import read_subject
from mse_core import importing, numbers, specs
from mse_core.decisions.study import Study
from mse_core.doubts import Doubt, doubts_json, gravest_first
from mse_core.errors import InputError
from mse_core.fitting.doubts import fit_doubts
from mse_core.fitting.methods import FitSettings
from mse_core.fitting.report import fit_by_year, fit_summary
from mse_core.fitting.store import fit_and_store_all, load_draws
from mse_core.i18n import _
from mse_core.importing.hypotheses import with_hypotheses
from mse_core.models.catch_at_age.model import CatchAtAge
from mse_core.models.choose import choose_model, default_models
from mse_core.models.ensemble import RunSize
from mse_core.models.fitted import Fitted
from mse_core.progress import Progress, part_of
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
        Option("--by-year", help="Also give the fit's figures for each year."),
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
    wanted = _fitted(loaded, om or scenario.om_specs or _usual_models(loaded))
    if changes:
        wanted = _refits(loaded, om or scenario.om_specs or default_models(loaded), changes)
    by_age = {name: model for name, model in wanted.items() if isinstance(model, CatchAtAge)}
    others = {name: model.fit for name, model in wanted.items() if name not in by_age}
    with output.progress_bar() as progress:
        count = bool(others) + bool(by_age) or 1
        found = _fit_each(loaded, others, seed, part_of(progress, 0, count), out, by_year)
        found |= fit_by_age.fit_each(loaded, by_age, seed, part_of(progress, count - 1, count), out)
    doubts = {name: gravest_first([*loaded.warnings, *found[name][1]]) for name in wanted}
    fits = [{"om": name, **found[name][0], **doubts_json(doubts[name])} for name in wanted]
    together = _together(doubts)
    output.print_warnings(together)
    if not fits:
        output.print_warnings([_("These models need no fit: they are ready to run.")])
    if options.as_json:
        output.print_json({"fits": fits} | doubts_json(together))
    else:
        for summary in fits:
            (fit_by_age.print_fit if summary["om"] in by_age else _print_fit)(summary)
            if by_year:
                (fit_by_age.print_years if summary["om"] in by_age else _print_years)(
                    summary["by_year"]
                )
            output.print_qualifier(doubts[summary["om"]])
        for name in wanted if changes else ():
            print(_("To use this refit, give --om {om}").format(om=shlex.quote(name)))


def _fit_each(
    stock: Stock,
    wanted: dict[str, FitSettings],
    seed: int,
    progress: Progress,
    out: Path | None,
    by_year: bool,
) -> dict[str, tuple[dict[str, Any], list[Doubt]]]:
    """Each production OM's summary, and its fit's doubts."""
    distinct = {settings.model_dump_json(): settings for settings in wanted.values()}
    draws = fit_and_store_all(stock, [*distinct.values()], seed, progress, out)
    by_settings, fits = dict(zip(distinct, draws, strict=True)), {}
    for name, settings in wanted.items():
        found = by_settings[settings.model_dump_json()]
        summary = fit_summary(found) | ({"by_year": fit_by_year(found)} if by_year else {})
        fits[name] = summary, [*fit_doubts(found, settings, stock.series)]
    return fits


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
    for name, model in _fitted(made, names).items():
        fits.append(
            {"om": name, **fit_summary(load_draws(made, model.fit), model.fit, made.series)}
        )
    doubts = Study.of(made, names).warnings
    output.print_warnings(doubts)
    if as_json:
        output.print_json({"stock": place, "fits": fits} | doubts_json(doubts))
        return
    for summary in fits:
        _print_fit(summary)
    print(_("The hypotheses have equal weights. Change them in stock.toml."))
    print(_("Saved. Next: mse run {0}").format(shlex.quote(place)))


def _fitted(stock: Stock, oms: list[str]) -> dict[str, Fitted]:
    """Those that rest on a fit, each without any refit."""
    models = {om: choose_model(stock, om) for om in oms}
    return {om: each.with_fit(each.fit) for om, each in models.items() if isinstance(each, Fitted)}


def _refits(stock: Stock, oms: list[str], changes: list[str]) -> dict[str, Fitted]:
    """The OMs with changed fits, each under the spec that will use its draws."""
    typed, refits = specs.split(f"fit:{','.join(changes)}")[1], {}
    for om, model in _fitted(stock, oms).items():
        if isinstance(model, CatchAtAge):
            model = model.with_fit(fit_by_age.changed(model.fit, typed))
        else:
            model = model.with_fit(model.fit.changed({n: _value(t) for n, t in typed.items()}))
        name, own = specs.split(om)
        refits[specs.join(name, own | {"refit": model.fit_key(stock)})] = model
    if not refits:
        raise InputError(_("--set changes a fit, and these models have none."))
    return refits


def _value(text: str) -> float | str | None:
    with suppress(ValueError):
        return float(text)
    return None if text.lower() == "none" else text


def _usual_models(stock: Stock) -> list[str]:
    chosen = _fitted(stock, default_models(stock))
    for om, model in _fitted(stock, list(stock.manifest.oms)).items():
        if all(model.fit != other.fit for other in chosen.values()):
            try:
                model.stored_fit(stock)
            except InputError:
                chosen[om] = model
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

"""The part of `mse fit` that is for catch-at-age models."""

import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mse_app.cli import output
from mse_app.cli.fit_checks import print_fit_checks
from mse_core import numbers, specs
from mse_core.doubts import Doubt
from mse_core.errors import located
from mse_core.files import write_whole
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings
from mse_core.fitting.draw_files import FOLDER
from mse_core.i18n import _
from mse_core.models.catch_at_age.model import CatchAtAge
from mse_core.models.catch_at_age.summary import fit_summary
from mse_core.progress import Progress, part_of
from mse_core.stocks.stock import Stock, read_stock


def fit_each(
    stock: Stock, models: Mapping[str, CatchAtAge], seed: int, progress: Progress, out: Path | None
) -> dict[str, tuple[dict[str, Any], list[Doubt]]]:
    """Each OM's summary, and its fit's doubts. OMs that share a fit have it made once."""
    if out and models:  # No OM looks there for its fit, so it is made and read in a copy.
        with tempfile.TemporaryDirectory() as scratch:
            for name, content in stock.files().items():
                write_whole(Path(scratch, name), content)
            found = fit_each(read_stock(Path(scratch)), models, seed, progress, None)
            for path in Path(scratch, FOLDER).iterdir():
                write_whole(out / FOLDER / path.name, path.read_bytes())
        return found
    distinct = {model.fit_key(stock): (om, model) for om, model in reversed([*models.items()])}
    for at, (om, model) in enumerate(reversed(distinct.values())):
        with located(_('OM "{name}"').format(name=om)):
            model.fit_and_store(stock, seed, part_of(progress, at, len(distinct)))
    return {
        om: (fit_summary(stock, model), [d.retold() for d in model.stored_fit(stock).doubts])
        for om, model in models.items()
    }


def changed(fit: CatchAtAgeSettings, typed: Mapping[str, str]) -> CatchAtAgeSettings:
    """`blocks=1995+2008` is a list, and `NAME.sd=0.3` is for one fleet or survey."""
    sources = {name: source.given() for name, source in fit.sources.items()}
    values: dict[str, Any] = {"sources": sources}
    for place, text in typed.items():
        source, _dot, name = place.rpartition(".")
        owner = sources.setdefault(source, {}) if source else values
        if name == "blocks" or (name == "selectivity" and "+" in text):
            owner[name] = [] if text == "none" else text.split("+")
        elif source:
            owner[name] = None if text == "none" else text
        else:
            owner[name] = specs.read_value(CatchAtAgeSettings, name, text)
    return fit.changed(values)


def print_fit(found: Mapping[str, Any]) -> None:
    levels = [_("best fit"), _("median"), *_interval()]
    rows = [
        [name, *map(numbers.amount, figures.values())]
        for name, figures in found["parameters"].items()
    ]
    title = _("OM {om}, fitted in {seconds:.1f} s").format(**found)
    output.print_table(title, ["", *levels], rows)
    words = _(
        "Status is that of {year}, and F is the mean of ages {0} to {1}. R-hat is {rhat:.2f}."
    )
    print(words.format(*found["fbar_ages"], year=str(found["year"]), rhat=found["rhat"]))
    print_fit_checks(found["fit_checks"])


def print_years(found: Mapping[str, Any]) -> None:
    years, ssb, f, recruits = found.values()
    columns = ssb["estimate"], ssb["q025"], ssb["q975"], f["estimate"], recruits["estimate"]
    rows = [[str(y), *map(numbers.amount, row)] for y, *row in zip(years, *columns, strict=True)]
    header = [_("Year"), _("Spawning biomass"), *_interval(), "F", _("Recruits")]
    output.print_table(_("Year by year"), header, rows)


def _interval() -> list[str]:
    return [*map(numbers.exact_percent, (0.025, 0.975))]

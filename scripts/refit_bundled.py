"""Remake the draws of the bundled stocks: `python -m scripts.refit_bundled [STOCK]...`

A stock that comes without its data is skipped unless --series names them. Its draws are then
stored without those data.
"""

import argparse
from dataclasses import replace
from pathlib import Path

from mse_core.fitting import store
from mse_core.fitting.bayesian.fit import BayesianFit
from mse_core.models.choose import choose_model
from mse_core.models.production.model import Production
from mse_core.stocks.series import Series, read_series
from mse_core.stocks.stock import BUNDLED, MANIFEST, Stock, read_stock
from mse_core.stocks.tables import read_table

TIME_LIMIT = 1800  # Ample, so that a slow machine makes the same draws as a fast one.


def outside_series(path: Path, area_catches: Path | None) -> Series:
    series = read_series(path)
    if area_catches is None:
        return series
    table = read_table(area_catches).set_index("year").reindex(series.years)
    return replace(series, area_catches={str(area): v.to_numpy() for area, v in table.items()})


def refit(stock: Stock, outside: Series | None, seed: int) -> None:
    models = {name: choose_model(stock, name) for name in stock.manifest.oms}
    fits = {name: model.fit for name, model in models.items() if isinstance(model, Production)}
    series, made = stock.series or outside, set()
    if series is None:
        print(f"{stock.id}: skipped, because it has no data. Give --series.")
        return
    for name, fit in fits.items():
        if (key := store.fit_key(stock.series, fit)) in made:
            continue
        patient = fit.changed({"time_limit": TIME_LIMIT}) if isinstance(fit, BayesianFit) else fit
        draws = patient.run(series, seed)
        kept = draws if stock.series else store.withhold(draws)
        store.save_draws(kept, fit, stock.series, stock.folder)
        made.add(key)
        print(f"{stock.id}, {name}: {draws.seconds:.0f} s", *draws.warnings, sep="\n  ", flush=True)
    for path in (stock.folder / store.FOLDER).glob("*.npz"):
        if path.stem not in made:
            path.unlink()


def main() -> None:
    ids = sorted(path.parent.name for path in BUNDLED.glob(f"*/{MANIFEST}"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stocks", nargs="*", default=ids, metavar="STOCK")
    parser.add_argument("--series", type=Path, help="series.csv for the stock that has none")
    parser.add_argument("--area-catches", type=Path, help="its catches: year, then each area")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    outside = options.series and outside_series(options.series, options.area_catches)
    for stock_id in options.stocks:
        refit(read_stock(BUNDLED / stock_id), outside, options.seed)


if __name__ == "__main__":
    main()

"""The files of a stock in which hypotheses on its status take the place of one fitted OM."""

import tempfile
from pathlib import Path

import tomli_w

from mse_core import specs
from mse_core.errors import InputError
from mse_core.fitting.bayesian.fit import BayesianFit
from mse_core.fitting.hypotheses import allowed
from mse_core.fitting.store import save_draws
from mse_core.i18n import _
from mse_core.importing.folder import Files, read_folder
from mse_core.models.choose import choose_model, model_entry
from mse_core.models.production.model import Production
from mse_core.progress import Progress, silent
from mse_core.stocks.stock import MANIFEST, Stock, parse_toml


def with_hypotheses(stock: Stock, om: str, seed: int = 1, progress: Progress = silent) -> Files:
    """With a fitted reference OM for each hypothesis that the data allow.

    They share `om`'s weight equally, since the data cannot choose, and it becomes an alternative.
    """
    name, changes = specs.split(om)
    model, series = choose_model(stock, name), stock.series
    if not (isinstance(model, Production) and isinstance(model.fit, BayesianFit) and series):
        raise InputError(_("Hypotheses need a Bayesian production model, and the stock's data."))
    if changes:
        message = _('Hypotheses are made from a model as it is declared. Choose plain "{om}".')
        raise InputError(message.format(om=name))
    found = list(allowed(model.fit, series, seed, progress))
    if len(found) < 2:
        raise InputError(_("The data allow no rival hypotheses on this stock's status."))
    files = read_folder(stock.folder)
    manifest = parse_toml(files[MANIFEST])
    declared, added = manifest["oms"], {}
    with tempfile.TemporaryDirectory() as scratch:
        for hypothesis, fit, draws in found:
            own = hypothesis.name if name == next(iter(declared)) else f"{name}-{hypothesis.name}"
            if own in declared:
                message = _('This stock has a model called "{om}" already.')
                raise InputError(message.format(om=own))
            added[own] = {
                "like": name,
                "label": hypothesis.label,
                "description": hypothesis.description,
                "weight": round(model_entry(stock, name).weight / len(found), 6),
                "fit": fit.model_dump(mode="json", include={"depletion"}),
            }
            save_draws(draws, fit, series, Path(scratch))
        files |= read_folder(Path(scratch))
    if model_entry(stock, name).role == "reference":
        declared[name]["role"] = "alternative"
    manifest["oms"] = declared | added
    return files | {MANIFEST: tomli_w.dumps(manifest).encode()}

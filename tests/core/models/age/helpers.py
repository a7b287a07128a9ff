import shutil

import mse_core as mse
from mse_core.decisions.study import Study
from mse_core.models.ensemble import RunSize
from mse_core.simulation.execution import project


def result(stock, om, mp, **size):
    return mse.evaluate(mse.load_stock(stock), [mp], [om], workers=1, **size).results[0]


def ensemble(stock, om, replicates=64, years=10):
    return Study.of(mse.load_stock(stock), [om], RunSize(replicates=replicates, years=years)).lead


def run(stock, om, mp, replicates=64, years=10):
    study = Study.of(mse.load_stock(stock), [om], RunSize(replicates=replicates, years=years))
    return project(study.lead, study.procedure(mp), workers=1, keep_data=True)


def copy_of(stock_id, folder):
    return shutil.copytree(mse.load_stock(stock_id).folder, folder / "stock")

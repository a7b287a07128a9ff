"""What a command is asked to run: a stock or a scenario file, and the options typed after it."""

import os
import sys
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from mse_app.cli import output
from mse_app.cli.options import Futures
from mse_app.scenario.candidates import Candidate, describe
from mse_app.scenario.file import FORMAT, MOST_BYTES, Model, ScenarioFile
from mse_app.scenario.query import Query
from mse_app.scenario.scenario import Scenario
from mse_core import load_stock, specs
from mse_core.catalogue import stock_folders
from mse_core.decisions.study import Study
from mse_core.errors import InputError, located
from mse_core.i18n import _
from mse_core.models.ensemble import RunSize
from mse_core.procedures.registry import NO_FISHING, choose_procedure, default_procedures
from mse_core.simulation.full_runs import FUTURES, is_full
from mse_core.stocks.stock import MANIFEST, Stock


@dataclass(frozen=True)
class Request:
    stock: Stock
    file: ScenarioFile

    @classmethod
    def of(cls, options: Futures, mps: list[str] | None) -> "Request":
        """Whatever is typed replaces what a scenario file says."""
        name, oms = options.stock, options.om
        stock, file = read_subject(name)
        size = {key: getattr(options, key, None) for key in RunSize.settings()}
        typed: dict[str, Any] = {key: value for key, value in size.items() if value is not None}
        if oms:
            typed["oms"] = [Model(om=om, weight=file.weights.get(om)) for om in oms]
            typed["made_with"] = file.made_with.changed({"draws": ""})
        if mps:
            typed |= {"mps": mps, "current": mps[0]}
        file = file.model_copy(update=typed)
        if file.replicates is None and _names_full_rule(stock, file):
            count = min(FUTURES, stock.manifest.projection.replicates)
            file = file.model_copy(update={"replicates": count})
        if not _is_scenario_file(name):
            return cls(stock, file)
        with located(name), output.progress_bar() as progress:
            request = cls(stock, file.refitted(stock, progress))
            differences = request.file.differences(stock)
            _checked = request.scenario  # So that a mistake is reported with the file's name.
        output.print_warnings(differences)
        return request

    @property
    def oms(self) -> list[str]:
        return self.file.om_specs

    @property
    def mps(self) -> list[str] | None:
        """None leaves them to the stock."""
        if self.file.mps is None and self.file.current is None:
            return None
        return [candidate.spec for candidate in self.scenario.candidates]

    @property
    def one_of_each_rule(self) -> list[str] | None:
        """The first of the MPs of each rule that has settings to sweep."""
        if self.mps is None:
            return None
        swept = [c for c in self.scenario.candidates if c.procedure.main_settings]
        kinds = [type(candidate.procedure) for candidate in swept]
        return [swept[kinds.index(kind)].spec for kind in dict.fromkeys(kinds)]

    @property
    def mp(self) -> str:
        if self.file.current is None:
            raise InputError(_("Name an MP with --mp."))
        return self.file.current

    @property
    def settings(self) -> dict[str, Any]:
        """Keywords that `evaluate`, `tune` and `frontier` share."""
        size = {name: getattr(self.file, name) for name in RunSize.settings()}
        return size | {"weights": self.file.weights}

    @cached_property
    def scenario(self) -> Scenario:
        return _Typed(self.stock, self.file)


class _Typed(Scenario):
    """Unlike one from a URL, it takes any OMs and any size, and a bad value is an error."""

    def __init__(self, stock: Stock, file: ScenarioFile) -> None:
        is_listed = stock_folders().get(stock.id, Path()).resolve() == stock.folder
        self.query = Query({"stock": [stock.id if is_listed else f"./{stock.id}"]})
        self.stock, self.problems = stock, {}
        size = RunSize.of(stock, years=file.years, replicates=file.replicates, seed=file.seed)
        self.study = study = Study.of(stock, file.om_specs, size, file.weights)
        self.om, self.om_changes = "", specs.split(next(iter(study.pooled)))[1]
        self.objectives = file.goals(stock)

        def candidate(spec: str, slot: int | None) -> Candidate:
            return Candidate(spec, study.procedure(spec), describe(stock, spec), slot)

        usual = [mp for mp in default_procedures(stock) if study.can_run(mp)] or [NO_FISHING]
        mps = usual if file.mps is None else file.mps
        self.pinned = [candidate(mp, slot) for slot, mp in enumerate(mps) if mp]
        self.current = candidate(file.current or next(filter(None, mps), usual[0]), None)
        self.mp, self.mp_changes = specs.split(self.current.spec)


def read_subject(name: str) -> tuple[Stock, ScenarioFile]:
    """What STOCK names. For an id or a folder, the scenario leaves everything to the stock."""
    if _is_scenario_file(name):
        with located(name):
            stock, file = _open(Path(name))
    else:
        stock, file = load_stock(name), ScenarioFile(format=FORMAT, stock=name)
    if not stock.is_bundled:
        _tell_of_newer(stock)
    return stock, file


def _names_full_rule(stock: Stock, file: ScenarioFile) -> bool:
    with suppress(InputError):  # The command says what is wrong, and where.
        mps = filter(None, [file.current, *(file.mps or ())])
        return any(is_full(choose_procedure(stock, mp)) for mp in mps)
    return False


def _tell_of_newer(stock: Stock) -> None:
    from mse_app.access import versions  # The database's libraries are slow to import.

    if newer := versions.newer(stock.id):
        words = _("This is an earlier version of the stock. The newest is {stock}.")
        print(words.format(stock=newer.id), file=sys.stderr)


def _is_scenario_file(name: str) -> bool:
    if name in stock_folders():
        return False
    # Not Path.is_file, which raises on a long name.
    return os.path.isfile(name) or (name.endswith(".toml") and not os.path.isdir(name))  # noqa: PTH112, PTH113


def _open(path: Path) -> tuple[Stock, ScenarioFile]:
    if path.name == MANIFEST:
        raise InputError(_("Name the stock's folder, not a file in it."))
    try:
        with path.open("rb") as opened:
            file = ScenarioFile.parse(opened.read(MOST_BYTES + 1))
    except OSError as error:
        raise InputError(f"{error.strerror}.") from None
    beside = path.parent / file.stock
    is_beside = file.stock not in stock_folders() and os.path.isdir(beside)  # noqa: PTH112
    return load_stock(beside if is_beside else file.stock), file

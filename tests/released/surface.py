"""The names that users' programs rely on, each as one line of text.

At a release, `python -m tests.released.surface` prints the `surface.json` to keep with it.
"""

import importlib
import inspect
import json
import os
import tempfile
from pathlib import Path
from unittest.mock import patch

import typer
from pydantic import BaseModel
from typer.testing import CliRunner

from mse_app import cli
from mse_app.config import PREFIX, Config
from mse_app.features.workshop.room.seats import COMMANDS
from mse_app.scenario import scenario
from mse_app.ui.page import pages
from mse_core.fitting.bayesian.fit import BayesianFit
from mse_core.fitting.bootstrap.fit import BootstrapFit
from mse_core.models.model import KINDS
from mse_core.stocks.manifest import Manifest

# By module, the names that the manual gives. None stands for the module's `__all__`.
PYTHON = {
    "mse_core": None,
    "mse_core.fitting": None,
    "mse_core.fitting.checks": "convergence priors_against_posteriors traces",
    "mse_core.fitting.defaults": "default_fit",
    "mse_core.fitting.diagnostics": (
        "compare_fits deviance index_fits predictive_check process_residuals"
    ),
    "mse_core.fitting.indicators": None,
    "mse_core.fitting.retrospective": "retrospective",
    "mse_core.fitting.store": "refit",
    "mse_core.i18n": "LANGUAGES N_ _ in_english ngettext retold speaking",
    "mse_core.numbers": "amount exact formatted percent",
    "mse_app.gunicorn": "wsgi_app",
    "mse_app.server": "create_server",
}
SMALL = "--replicates 20 --years 25"
JSON_COMMANDS = (
    "list stocks",
    "list stocks generic",
    "list rules",
    "list metrics",
    f"run plaice-3lno --om base --om base:implementation_sd=0.2 --mp AvgI {SMALL}",
    f"tune generic --mp constant_catch --until final_depletion.q10=0.2 {SMALL}",
    f"frontier generic --mp constant_catch --mp index_slope --points 5 {SMALL}",
    "advise plaice-3lno --mp AvgI --replicates 20 --data {folder}/new.csv",
    f"export generic --mp constant_catch --out {{folder}}/out.csv {SMALL}",
    "import {folder}/catch.csv --name Example --out {folder}/example",
    "fit {folder}/example",
)
_ROWS = [(2000 + t, 200 + 30 * min(t, 20 - t), 5 + abs(t - 13) / 2 + t % 3 / 4) for t in range(20)]
FILES = {
    "new.csv": "year,catch,eu\n2011,2,20\n",
    "catch.csv": "year,catch,cpue\n" + "".join(",".join(map(str, row)) + "\n" for row in _ROWS),
}


def answer(*arguments):
    """What `mse` prints as JSON."""
    arguments = [*map(str, arguments)]
    arguments += ["--json"] * ("--json" not in arguments)
    ended = CliRunner().invoke(cli.app, arguments, catch_exceptions=False)
    assert ended.exit_code == 0, ended.stderr
    return json.loads(ended.stdout)


def flags():
    for name, command in typer.main.get_command(cli.app).commands.items():
        yield f"mse {name} --help"
        yield from (f"mse {name} {o}" for p in command.params for o in p.opts if o[0] == "-")


def catalogue():
    for rule in answer("list", "rules")["rules"]:
        yield from (f"rule {rule['id']} {setting}" for setting in rule["settings"])
    yield from (f"metric {metric['id']}" for metric in answer("list", "metrics")["metrics"])
    for stock in answer("list", "stocks")["stocks"]:
        listed = answer("list", "stocks", stock["id"])
        for kind in ("oms", "presets"):
            yield from (f"stock {stock['id']} {kind} {item['id']}" for item in listed[kind])


def python_names():
    for path, names in PYTHON.items():
        with patch.dict(os.environ):  # Gunicorn's settings name a folder that later servers delete.
            module = importlib.import_module(path)
        for name in names.split() if names else module.__all__:
            value = getattr(module, name)
            yield f"{path}.{name}"
            if inspect.isfunction(value):
                yield from _parameters(f"{path}.{name}", value)
            elif inspect.isclass(value) and not issubclass(value, BaseModel | Exception):
                yield from (f"{path}.{name}.{part}" for part in vars(value) if part[0] != "_")


def _parameters(name, function):
    """A caller may also rely on a parameter's position."""
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        yield f"{name}({parameter.name})"
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            yield f"{name}({parameter.name} at {position})"


def settings():
    owners = {f"om {kind}": model for kind, model in KINDS.items()}
    owners |= {"fit bayesian": BayesianFit, "fit bootstrap": BootstrapFit, "stock.toml": Manifest}
    for owner, model in owners.items():
        yield from (f"{owner} {name}" for name in model.model_fields)
    yield from (f"variable {PREFIX}{name.upper()}" for name in Config.model_fields)


def addresses(server):
    for rule in server.url_map.iter_rules():
        if "_dash" not in rule.rule and not rule.rule.startswith("/_"):
            yield from (f"route {method} {rule.rule}" for method in rule.methods)
    yield from (f"route POST /api/room/{name}" for name in COMMANDS)
    yield from (f"link {key}" for key in scenario.KEYS)
    for path, page in pages().items():
        yield f"page {path}"
        yield from (f"link {key}" for key in page.options)


def json_keys(folder):
    for name, content in FILES.items():
        (folder / name).write_text(content)
    for command in JSON_COMMANDS:
        words = [word.format(folder=folder) for word in command.split()]
        yield from _keys(f"json {words[0]} ", answer(*words))


def _keys(prefix, value):
    if isinstance(value, list):
        for item in value:
            yield from _keys(prefix, item)
    elif isinstance(value, dict):
        for key, item in value.items():
            yield prefix + key
            if key in ("metrics", "settings") and isinstance(item, dict):  # All have the same keys.
                yield from _keys(f"{prefix}{key}.*.", list(item.values()))
            else:
                yield from _keys(f"{prefix}{key}.", item)


def offered(server, folder):
    parts = (flags(), catalogue(), python_names(), settings(), addresses(server), json_keys(folder))
    return {name for part in parts for name in part}


if __name__ == "__main__":
    from mse_app.server import create_server

    with tempfile.TemporaryDirectory() as scratch:
        os.environ["MSE_HOME"] = f"{scratch}/home"
        print(json.dumps(sorted(offered(create_server(), Path(scratch))), indent=0))

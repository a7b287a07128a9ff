"""Write docs/methods/reference.md from the declarations: `python -m scripts.reference`."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from mse_core import specs
from mse_core.decisions.scoring.metrics import METRICS
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings
from mse_core.models import Assessment, CatchAtAge
from mse_core.models.model import KINDS, OperatingModel
from mse_core.procedures.procedure import Procedure, Rule
from mse_core.procedures.registry import rule_summary, rules
from mse_core.settings import AMOUNTS, Setting

PATH = Path(__file__).parent.parent / "docs" / "methods" / "reference.md"


def reference() -> str:
    return "\n".join(_lines())


def _lines() -> Iterator[str]:
    yield "# Reference\n\nMade from the declarations by `python -m scripts.reference`.\n"
    yield "## Settings of every MP\n"
    yield from _settings(Procedure.settings(), {})
    yield "## Settings that several rules share\n"
    yield from _settings(Rule.settings(), Procedure.settings())
    yield "## Rules\n"
    for name, rule in rules().items():
        shared = [s for s in rule.settings() if s in Rule.settings().keys() - Procedure.settings()]
        takes = f" It takes {', '.join(f'`{s}`' for s in shared)}." if shared else ""
        yield f"### `{name}`\n\n{rule_summary(rule)}{takes}\n"
        yield from _settings(rule.settings(), Rule.settings())
    yield "## Settings of every operating model\n"
    yield from _settings(OperatingModel.settings(), {})
    for kind, model in sorted(KINDS.items()):
        yield f"### Kind `{kind}`\n"
        if model is CatchAtAge:
            yield "It has the settings of `assessment`, of which these differ:\n"
            same = {n: s for n, s in Assessment.settings().items() if s == model.settings()[n]}
            yield from _settings(model.settings(), same)
            yield "Its table `fit` takes:\n"
            yield from _settings(CatchAtAgeSettings.settings(), {})
        else:
            yield from _settings(model.settings(), OperatingModel.settings())
    yield "## Metrics\n"
    rows = ([f"`{m.id}`", _unit(m.unit), m.better, m.help] for m in METRICS.values())
    yield from table(["Metric", "Unit", "Better", "Definition"], rows)


def _settings(declared: Mapping[str, Setting], listed: Mapping[str, Setting]) -> Iterator[str]:
    rows = [
        [f"`{name}`", _default(setting), _unit(setting.unit), setting.help]
        for name, setting in declared.items()
        if name not in listed
    ]
    if rows:
        yield from table(["Setting", "Default", "Unit", "Meaning"], rows)


def _default(setting: Setting) -> str:
    value = setting.default
    return specs.write_value(round(value, 4) if isinstance(value, float) else value)


def _unit(unit: str) -> str:
    return "the stock's" if unit in AMOUNTS else unit


def table(header: list[str], rows: Iterable[list[str]]) -> Iterator[str]:
    for row in (header, ["---"] * len(header), *rows):
        yield f"| {' | '.join(row)} |"
    yield ""


if __name__ == "__main__":
    PATH.write_text(reference(), encoding="utf-8")

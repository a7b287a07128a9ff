"""Every English text that a user can be shown, with the file that it comes from."""

import ast
import inspect
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog
from babel.messages.extract import extract_from_file

from mse_app.ui.page import pages
from mse_core.decisions.scoring.metrics import METRICS
from mse_core.procedures.procedure import Procedure
from mse_core.procedures.registry import rule_label, rule_summary, rules
from mse_core.settings import AMOUNTS, Settings, name_in_words
from mse_core.stocks.stock import BUNDLED, MANIFEST, read_stock

ROOT = Path(__file__).parent.parent
FOLDERS = ("mse_core", "mse_app", "pages")
_TEMPLATES = (".html", ".jinja", ".j2")
_TEXTS_IN_A_CALL = {"_": 1, "N_": 1, "ngettext": 2}

Text = str | tuple[str, ...]  # One with a plural has two forms.
Found = Iterator[tuple[Path, Text]]


def template() -> Catalog:
    """In the order of the source, which keeps each text beside those that it is shown with."""
    catalogue = Catalog()
    found = [*_in_source(), *_in_declarations(), *_in_stocks()]
    for path, text in sorted(found, key=lambda pair: pair[0].parts):
        if text not in AMOUNTS and any(map(str.isalpha, "".join(text))):
            catalogue.add(text, locations=[(path.relative_to(ROOT).as_posix(), 0)])
    return catalogue


def _in_source() -> Found:
    for path in (path for folder in FOLDERS for path in (ROOT / folder).rglob("*")):
        if path.suffix == ".py":
            yield from ((path, text) for text in in_python(path.read_text("utf-8")))
        elif path.suffix in _TEMPLATES:
            yield from ((path, text) for text in in_template(path))


def in_python(source: str) -> Iterator[Text]:
    """Not Babel's own extractor, which before Python 3.12 misses calls inside f-strings."""
    calls = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda node: (node.lineno, node.col_offset)):
        count = _TEXTS_IN_A_CALL.get(ast.unparse(call.func).rpartition(".")[2], 0)
        texts = [str(part.value) for part in call.args[:count] if isinstance(part, ast.Constant)]
        if texts:
            yield texts[0] if count == 1 else tuple(texts)


def in_template(path: Path) -> Iterator[Text]:
    found = extract_from_file("jinja2.ext:babel_extract", path, options={"silent": "false"})
    return (text for _line, text, *_rest in found)


def _in_declarations() -> Found:
    pages()  # Importing them declares the settings of their forms.
    for path, owner in _own_subclasses(Settings):
        for name, declared in owner.settings().items():
            if name in inspect.get_annotations(owner):
                choices = [
                    declared.choice_labels.get(c) or name_in_words(c) for c in declared.choices
                ]
                for text in (declared.label, declared.help, declared.unit, *choices):
                    yield path, text
        if issubclass(owner, Procedure) and owner in rules().values():
            yield from ((path, describe(owner)) for describe in (rule_label, rule_summary))
    for metric in METRICS.values():
        if (path := Path(inspect.getfile(metric.values))).is_relative_to(ROOT / "mse_core"):
            yield from ((path, text) for text in (metric.label, metric.help, metric.unit))


def _own_subclasses(base: type[Settings]) -> Iterator[tuple[Path, type[Settings]]]:
    """Leaving out those of plug-ins and tests."""
    for heir in base.__subclasses__():
        if heir.__module__.partition(".")[0] in FOLDERS:
            yield Path(inspect.getfile(heir)), heir
        yield from _own_subclasses(heir)


def _in_stocks() -> Found:
    for path in BUNDLED.glob(f"*/{MANIFEST}"):
        stock = read_stock(path.parent).manifest
        texts = [stock.name, stock.area, stock.story, stock.source, stock.warning, *stock.caveats]
        texts += [index.label for index in stock.indices.values()]
        for model in stock.oms.values():
            texts += [model.label, model.description, *(model.grid or ())]
        for preset in stock.presets.values():
            texts += [preset.label, preset.description]
        texts += [objective.name for objective in stock.objectives]
        yield from ((path, text) for text in texts)

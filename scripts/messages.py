"""Every English text that a user can be shown, with the file that it comes from."""

import inspect
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog
from babel.messages.extract import extract_from_file

from mse_app.web.page import pages
from mse_core.decisions.metrics import METRICS
from mse_core.procedures.registry import rule_label, rule_summary, rules
from mse_core.settings import STOCK_UNIT, Settings, name_in_words
from mse_core.stocks.stock import BUNDLED, MANIFEST, read_stock

ROOT = Path(__file__).parent.parent
_FOLDERS = ("mse_core", "mse_app", "pages")
_JINJA = "jinja2.ext:babel_extract"
_EXTRACTORS = {".py": "python", ".html": _JINJA, ".jinja": _JINJA, ".j2": _JINJA}
_KEYWORDS = {"_": None, "N_": None, "gettext": None, "ngettext": (1, 2)}

Found = Iterator[tuple[Path, str | tuple[str, ...]]]


def template() -> Catalog:
    """In the order of the source, which keeps each text beside those that it is shown with."""
    catalogue = Catalog()
    found = [*_in_source(), *_in_declarations(), *_in_stocks()]
    for path, text in sorted(found, key=lambda pair: pair[0].parts):
        if text != STOCK_UNIT and any(map(str.isalpha, "".join(text))):
            catalogue.add(text, locations=[(path.relative_to(ROOT).as_posix(), 0)])
    return catalogue


def _in_source() -> Found:
    for path in (path for folder in _FOLDERS for path in (ROOT / folder).rglob("*")):
        if method := _EXTRACTORS.get(path.suffix):
            for _line, text, *_rest in extract_from_file(
                method, path, _KEYWORDS, options={"silent": "false"}
            ):
                yield path, text


def _in_declarations() -> Found:
    pages()  # Importing them declares the settings of their forms.
    for path, owner in _own_subclasses(Settings):
        for name, declared in owner.settings().items():
            if name in inspect.get_annotations(owner):
                choices = map(name_in_words, declared.choices)
                for text in (declared.label, declared.help, declared.unit, *choices):
                    yield path, text
        if owner in rules().values():
            yield from ((path, describe(owner)) for describe in (rule_label, rule_summary))
    for metric in METRICS.values():
        if (path := Path(inspect.getfile(metric.values))).is_relative_to(ROOT / "mse_core"):
            yield from ((path, text) for text in (metric.label, metric.help, metric.unit))


def _own_subclasses(base: type) -> Iterator[tuple[Path, type]]:
    """Leaving out those of plug-ins and tests."""
    for heir in base.__subclasses__():
        if heir.__module__.partition(".")[0] in _FOLDERS:
            yield Path(inspect.getfile(heir)), heir
        yield from _own_subclasses(heir)


def _in_stocks() -> Found:
    for path in BUNDLED.glob(f"*/{MANIFEST}"):
        stock = read_stock(path.parent).manifest
        texts = [stock.name, stock.area, stock.story, stock.warning, *stock.caveats]
        texts += [index.label for index in stock.indices.values()]
        for model in stock.oms.values():
            texts += [model.label, model.description, *(model.grid or ())]
        for preset in stock.presets.values():
            texts += [preset.label, preset.description]
        texts += [objective.name for objective in stock.objectives]
        yield from ((path, text) for text in texts)

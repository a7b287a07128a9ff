import ast

import pytest
from babel.messages import Catalog

from mse_core import load_stock
from mse_core.decisions.scoring.metrics import METRICS
from mse_core.models.ensemble import RunSize
from mse_core.procedures.registry import rule_summary, rules
from scripts import messages, translations


@pytest.fixture(scope="module")
def wanted():
    return messages.template()


@pytest.mark.slow
@pytest.mark.parametrize("code", translations.TRANSLATED)
def test_every_text_is_translated(wanted, code):
    found = list(translations.problems(translations.read(code), wanted))
    if found:
        advice = f"{len(found)} problems. Run python -m scripts.translations, and edit {code}.po."
        pytest.fail("\n".join([advice, *found[:20]]), pytrace=False)


def test_texts_that_are_translated_when_shown_are_found(wanted):

    stock, size = load_stock("plaice-3ps").manifest, RunSize.settings()["replicates"]
    texts = [
        size.label,
        size.help,
        size.unit,
        METRICS["aav"].help,
        rule_summary(rules()["index_slope"]),
    ]
    texts += [stock.name, stock.story, *stock.caveats, stock.indices["engel"].label]
    assert [text for text in texts if text not in wanted] == []


def test_calls_are_found_in_f_strings_and_templates(tmp_path):
    source = """f"{x} {_('One')}"; N_("Two " "parts"); _(name); ngettext("a", "{n} b", n)"""
    assert list(messages.in_python(source)) == ["One", "Two parts", ("a", "{n} b")]
    (page := tmp_path / "page.html").write_text('<p>{{ _("One") }}{{ ngettext("a", "b", n) }}</p>')
    assert list(messages.in_template(page)) == ["One", ("a", "b")]


@pytest.mark.slow
def test_no_text_is_translated_on_import_or_after_it_is_built():
    """The first would fix one language for everybody, and the second is in no catalogue."""

    def faults(node, is_deferred):
        translates = isinstance(node, ast.Call) and ast.unparse(node.func) in ("_", "ngettext")
        if translates and (not is_deferred or isinstance(node.args[0], ast.JoinedStr | ast.BinOp)):
            yield node.lineno
        for child in ast.iter_child_nodes(node):
            is_body = isinstance(node, ast.FunctionDef | ast.Lambda)
            yield from faults(child, is_deferred or (is_body and child is not node.args))

    bad = 'A = _("a")\ndef f(b=_("b")):\n  _(f"{b}")\n  _("fine")'
    assert list(faults(ast.parse(bad), False)) == [1, 2, 3]
    paths = [p for name in messages.FOLDERS for p in (messages.ROOT / name).rglob("*.py")]
    assert [f"{p}:{n}" for p in paths for n in faults(ast.parse(p.read_text("utf-8")), False)] == []


def test_each_kind_of_problem_is_reported_and_updating_keeps_the_work(tmp_path):
    wanted, french = Catalog(), translations.read("fr", tmp_path)
    for english, text, flags in [
        ("5% of {count:,}", "5 % de {count:,}", ()),
        (("a year", "{n} years"), ("{n} an", "{n} ans"), ()),
        ("Empty", "", ()),
        ("Unsure", "Incertain", ("fuzzy",)),
        ("{a} renamed", "{b} renommé", ()),
        ("{a:.2f} loose", "{a} libre", ()),
        ("{a} broken", "{a cassé", ()),
        (("a day", "{n} days"), ("un jour", "des jours"), ()),
    ]:
        wanted.add(english, locations=[("file.py", 12)])
        french.add(english, text, flags=flags)
    wanted.add("New")
    french.add("Gone", "Parti")
    expected = ["missing", "fuzzy", *["placeholders differ"] * 4, "missing", "obsolete"]
    assert [p.partition(":")[0] for p in translations.problems(french, wanted)] == expected

    written = []
    for _again in range(2):
        translations.update(french, wanted)
        translations.write(french, tmp_path)
        written.append((tmp_path / "fr.po").read_text("utf-8"))
        french = translations.read("fr", tmp_path)
    assert written[0] == written[1]
    assert [p.partition(":")[0] for p in translations.problems(french, wanted)] == expected
    assert "5 % de" in written[0] and "Parti" in written[0]
    assert ":12" not in written[0] and "Date" not in written[0]

"""Every case in the answer keys: published advice, and what the sources' own code gave."""

import json
import pkgutil
from importlib import import_module
from pathlib import Path

import pytest

from tests.conftest import EXTERNAL
from tests.core.procedures.keys.answering import ANSWERS, Case

KEYS = EXTERNAL / "rules" / "cases.json"
CASES = json.loads(KEYS.read_text("utf-8")) if KEYS.is_file() else []

for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
    if not module.name.startswith("test_"):
        import_module(f"tests.core.procedures.keys.{module.name}")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_a_case_is_met_within_its_tolerance(case, tmp_path):
    assert case["rule"] in ANSWERS, "No module of this folder answers for this rule."
    files = [KEYS.with_name(name) for name in case["input"]]
    found = ANSWERS[case["rule"]](Case(case["settings"], files, case["last_advice"], tmp_path))
    for name, expected in case["expected"].items():
        value = list(found[name]) if isinstance(expected, list) else found[name]
        near = case["relative_tolerance"]
        assert value == (pytest.approx(expected, rel=near, abs=1e-12) if near else expected), name
    for name, printed in case.get("published", {}).items():
        assert round(found[name]) == printed, name

"""Findings for a reader who is no modeller: short names, and no code."""

import re
from copy import copy
from dataclasses import replace

from mse_app.results.findings import Findings
from mse_app.results.parameter_words import in_plain_words
from mse_app.scenario.candidates import Candidate
from mse_core import specs
from mse_core.doubts import Doubt
from mse_core.i18n import _, in_a_list
from mse_core.procedures.registry import rule_label

_LONGEST_NAME = 40


class PlainFindings(Findings):
    @classmethod
    def of(cls, findings: Findings) -> "PlainFindings":
        scenario = copy(findings.scenario)
        scenario.candidates = [*map(_shortened, scenario.candidates)]
        return cls(scenario, findings.metrics, findings.progress)

    def model_label(self, om: str) -> str:
        """OMs that differ only in their changes are numbered, and the annex has the changes."""
        study = self.scenario.study
        alike = [each for each in study.ensembles if specs.split(each)[0] == specs.split(om)[0]]
        if len(alike) < 2 or om not in alike:
            return study.label(om)
        words = _("{model}, variant {number}")
        return words.format(model=study.label(om), number=alike.index(om) + 1)

    def told(self, doubt: Doubt) -> str:
        """Without its advice, which is for the analyst."""
        study = self.scenario.study
        labels = {study.distinct_label(om): self.model_label(om) for om in study.ensembles}
        said = in_plain_words(study.stock, doubt.sentence)
        whose = in_a_list([*doubt.mps, *(labels.get(om, om) for om in doubt.oms)])
        return f"{said.removesuffix('.')} ({whose})." if whose else said


def has_code(text: str) -> bool:
    """Whether it names a column, a setting or a command, as a stock's own caveats may."""
    return bool(re.search(r"\w[_=]\w|\bmse [a-z]|(?<!\w)--[a-z]", text))


def _shortened(rule: Candidate) -> Candidate:
    """A long list of changes gives way to the kind of rule. Its letter tells it from others."""
    changes = specs.split(rule.spec)[1]
    if len(rule.label) <= _LONGEST_NAME or not changes or "name" in changes:
        return rule
    return replace(rule, label=rule_label(type(rule.procedure)))

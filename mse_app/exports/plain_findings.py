"""Findings for a reader who is no modeller: short names, and no code."""

import re
from copy import copy
from dataclasses import replace

from mse_app.results.findings import Findings
from mse_app.results.parameter_words import in_plain_words
from mse_app.scenario.candidates import Candidate
from mse_core import specs
from mse_core.doubts import Doubt
from mse_core.i18n import N_, _, in_a_list
from mse_core.procedures.registry import rule_label

_LONGEST_NAME = 40
_UNSETTLED = N_("Fitting the model to the data gave no settled answer, so it may be wrong.")
_AT_A_BOUND = N_("An estimate rests on a limit that the analyst set, more than on the data.")
# By a warning's code: what it means, where its own sentence is for a modeller.
_GISTS = {
    "fit_not_converged": _UNSETTLED,
    "refits_unsettled": _UNSETTLED,
    "fit_set_by_bound": _AT_A_BOUND,
    "fit_at_bound": _AT_A_BOUND,
    "fit_imprecise": N_("The data say little about how large or how productive the stock is."),
    "rival_fit": N_("A quite different account of the stock fits the data nearly as well."),
    "growth_implausible": N_("The model has the stock growing faster than most fish can."),
    "above_capacity": N_(
        "The model has more fish than the sea could support for long, so the stock may be less "
        "healthy than it looks."
    ),
    "assessment_adjusted": N_("The model simplifies the stock's assessment, or fills gaps in it."),
}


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

    def gist(self, doubt: Doubt) -> Doubt:
        """For the first page. The evidence has the warning's own words and figures."""
        return doubt.changed(sentence=_(_GISTS[doubt.code])) if doubt.code in _GISTS else doubt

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

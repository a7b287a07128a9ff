"""The verdict on a catch-at-age fit and its history, with the evidence folded away."""

from collections.abc import Iterator

from dash import html
from dash.development.base_component import Component

from mse_app.features.stock.age_fit import evidence
from mse_app.features.stock.age_fit.assumed import assumed
from mse_app.features.stock.age_fit.evidence import Subject
from mse_app.features.stock.shown import Shown, part
from mse_app.results import stock_status, summaries
from mse_app.results.parameter_words import in_plain_words
from mse_app.ui import controls
from mse_app.ui.notices import notice, verdict
from mse_app.ui.page import Slots, View
from mse_app.ui.reading import read_choice
from mse_app.ui.warnings import TONES
from mse_core.doubts import Doubt
from mse_core.fitting.catch_at_age.check_report import is_passed, verdict_on
from mse_core.fitting.catch_at_age.doubts import CLAIMS, findings
from mse_core.i18n import N_, _
from mse_core.models.catch_at_age.model import CatchAtAge

KEY = "ages_in"
# By slot: the title, the claims that it bears on, and what draws it.
_FOLDS = {
    "age-fit-totals": (
        N_("How well it follows the surveys and catches"),
        ("surveys", "catches", "errors"),
        evidence.totals,
    ),
    "age-fit-ages": (N_("How well it follows the ages"), ("ages",), None),
    "age-fit-peels": (
        N_("Would it have said the same a few years ago?"),
        ("retrospective",),
        evidence.peels,
    ),
    "age-fit-profile": (N_("How firmly do the data fix its size?"), ("size",), evidence.profile),
    "age-fit-selectivity": (N_("Which ages are caught"), ("plausible",), evidence.selectivity),
    "age-fit-assumed": (N_("What was assumed, and what was estimated"), ("search",), assumed),
}


def applies(shown: Shown) -> bool:
    return isinstance(shown.model, CatchAtAge)


def layout(view: View, shown: Shown) -> list[Component | None]:
    subject, study = Subject.of(shown), stock_status.brief_study(shown.stock, shown.om)
    found = summaries.remembered(study, ["age fit findings"], lambda: findings(subject.checks))
    lead = _(
        "The model follows each year class through the catches and surveys. No check can show "
        "that natural deaths are right, or find catch that was always unreported."
    )
    chips = [_judged(_(CLAIMS[key][0]), doubts) for key, doubts in found.items()]
    said = html.P(verdict_on(found), className="headline", id="age-fit-verdict")
    folds = []
    for slot, (title, claims, drawn) in _FOLDS.items():
        doubts = [doubt for key in claims for doubt in found[key]]
        content = [
            *(notice(in_plain_words(shown.stock, d.sentence), TONES[d.gravity]) for d in doubts),
            None if drawn else _choice(view, subject),
            html.Div(id=slot, className="shown"),
        ]
        folds.append(controls.fold(_(title), content, is_open=not is_passed(doubts)))
    return [
        part(_("Can this fit be trusted?"), lead, said, html.Div(chips, className="verdicts")),
        part(
            _("The history that it estimates"),
            _("The line is the median, and the band the 90% interval."),
            html.Div(id="age-fit-history"),
        ),
        html.Div(folds, className="evidence"),
    ]


def draw(view: View, shown: Shown) -> Iterator[Slots]:
    subject, study = Subject.of(shown), stock_status.brief_study(shown.stock, shown.om)

    def slots() -> Slots:
        folded = {slot: drawn(subject) for slot, (*_words, drawn) in _FOLDS.items() if drawn}
        return {"age-fit-history": evidence.history(subject), **folded}

    chosen = {"age-fit-ages": evidence.ages(subject, _chosen(view, subject))}
    yield summaries.remembered(study, ["age fit checks"], slots) | chosen


def _judged(claim: str, doubts: list[Doubt]) -> Component:
    is_true = is_passed(doubts)
    return verdict(is_true, claim if is_true else _("Not true: “{claim}”").format(claim=claim))


def _choice(view: View, subject: Subject) -> Component | None:
    if len(subject.aged) < 2:
        return None
    return controls.choice(KEY, _("Fleet or survey"), subject.aged, _chosen(view, subject))


def _chosen(view: View, subject: Subject) -> str:
    return read_choice(view, KEY, subject.aged, next(iter(subject.aged), ""))

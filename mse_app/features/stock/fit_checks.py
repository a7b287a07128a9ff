"""The diagnostics of a fit, each with how to read it and a warning where it fails."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from mse_app.features.stock import fit_years
from mse_app.features.stock.figures import diagnostics as figures
from mse_app.features.stock.shown import Shown, grid, part, warnings, with_range
from mse_app.results import parameter_words
from mse_app.results.parameter_words import figure_of
from mse_app.ui.cards import card, chart, table
from mse_app.ui.notices import notice, verdict
from mse_app.ui.page import Slots
from mse_core import numbers
from mse_core.doubts import STATUS_UNKNOWN
from mse_core.fitting import checks, diagnostics
from mse_core.fitting.bayesian.fit import BayesianFit
from mse_core.fitting.checks import LEAST_ESS, MOST_RHAT, Check
from mse_core.fitting.doubts import fit_doubts
from mse_core.fitting.report import fit_summary
from mse_core.i18n import _, retold


@dataclass(frozen=True)
class _Finding:
    """What should be true of a fit, the checks that tell, and their picture."""

    claim: str
    checks: Sequence[Check]
    shown: Component | None = None


def slots(shown: Shown) -> Slots:
    draws = shown.fit.draws
    mixing, precision = checks.convergence(draws), checks.precision(draws)
    doubts = fit_doubts(draws, shown.fit.settings, shown.stock.series)
    unknown = " ".join(doubt.sentence for doubt in doubts if doubt.code == STATUS_UNKNOWN)
    findings = [
        _Finding(_("The data tell the stock's status"), [] if draws.withheld else [Check(unknown)]),
        _Finding(_("The sampler converged"), [mixing] if draws.chains else []),
        _Finding(_("MSY has a usable range"), [precision] * ("msy" in checks.traces(draws))),
        _distributions(shown),
        *(() if draws.withheld else (_indices(shown), _process(shown), _scatter(shown))),
    ]
    verdicts = [_judged(finding) for finding in findings if finding.checks]
    parts = fit_years.capacity(shown), *(each.shown for each in findings), fit_years.folded(shown)
    withheld = _(
        "The checks against the data (residuals, predictive checks, DIC and the retrospective) "
        "need the catches and surveys, which this stock comes without."
    )
    return {
        "fit-verdicts": [
            html.Div(verdicts, className="verdicts"),
            notice(withheld) if draws.withheld else None,
        ],
        "fit-parameters": _parameters(shown, [mixing, precision]),
        "fit-checks": [each for each in parts if each is not None],
    }


def _parameters(shown: Shown, found: Sequence[Check]) -> Component:
    draws, rows = shown.fit.draws, []
    for name, row in fit_summary(draws)["parameters"].items():
        if name == "process_sd" and draws.is_continuous:
            continue
        estimate = with_range(*(figure_of(row[key]) for key in ("estimate", "q025", "q975")))
        rows.append(
            [parameter_words.label(shown.stock, name), estimate, *_mixing(row, draws.chains)]
        )
    header = [_("Parameter"), _("Best fit (95% of refits)")]
    reading = _("A wide range means that the data say little of that parameter.")
    if draws.chains:
        header[1:] = [_("Median (95% interval)"), _("R-hat"), _("Effective draws (ESS)")]
        reading = _(
            "R-hat up to {rhat} means that the chains agree; {ess} effective draws or more means "
            "that there are enough."
        ).format(rhat=MOST_RHAT, ess=LEAST_ESS)
    title = _("Estimates")
    return card(title, reading, *_warnings(shown, found), table(header, rows, title))


def _mixing(row: dict[str, float], chains: int) -> list[Any]:
    if "rhat" not in row:
        return [numbers.NO_VALUE] * 2 if chains else []
    cells = {
        numbers.formatted(row["rhat"], ".3f"): row["rhat"] <= MOST_RHAT,
        numbers.formatted(row["ess"], ",.0f"): row["ess"] >= LEAST_ESS,
    }
    return [text if is_good else verdict(False, text) for text, is_good in cells.items()]


def _distributions(shown: Shown) -> _Finding:
    draws, fit = shown.fit.draws, shown.fit.settings
    values = draws.parameters()

    def small(name: str, reading: str, figure: dict[str, Any]) -> Component:
        label = parameter_words.label(shown.stock, name)
        return chart(f"draws-{list(values).index(name)}", label, reading, figure=figure)

    if not isinstance(fit, BayesianFit):
        charts = [
            small(name, "", figures.distribution(values[name], None, draws.estimate.get(name)))
            for name in checks.traces(draws)
        ]
        lead = _("Two humps mean rival explanations. A spike at one end means a bound is at work.")
        drawn = part(_("The spread of the refits"), lead, grid(charts, "multiples many"))
        return _Finding(
            _("The search raised no doubts"), [Check(" ".join(map(retold, draws.warnings)))], drawn
        )
    found = checks.priors_against_posteriors(draws, fit)
    priors = fit.priors(draws.index_names, draws.observed)
    charts = [
        small(
            name,
            parameter_words.prior_in_words(priors[name]),
            figures.distribution(values[name], priors[name]),
        )
        for name in (each.name for each in found)
    ]
    lead = _(
        "Orange is what was assumed beforehand (the prior), and blue what is believed after the "
        "data (the posterior). Where they match, the data added nothing."
    )
    title = _("What the data added")
    drawn = part(title, lead, *_warnings(shown, found), grid(charts, "multiples many"))
    return _Finding(_("No estimate piles up at a bound"), found, drawn)


def _judged(finding: _Finding) -> Component:
    is_true = all(check.passed for check in finding.checks)
    denial = _("Not true: “{claim}”").format(claim=finding.claim)
    return verdict(is_true, finding.claim if is_true else denial)


def _indices(shown: Shown) -> _Finding:
    found = diagnostics.index_fits(shown.fit.draws)

    def charts(position: int, fit: diagnostics.IndexResiduals) -> Iterator[Component]:
        label = _(shown.stock.index_label(fit.name))
        reading = _("Dots were observed. The line is the fit, with its 95% interval.")
        yield chart(f"index-fit-{position}", label, reading, figure=figures.index_fit(fit))
        runs = _("Runs test: p = {p}. Below 0.05, the runs are too long to be chance.")
        if fit.runs_p is None:
            runs = _("There are too few values for a runs test.")
        yield chart(
            f"residuals-{position}",
            _("Residuals: {index}").format(index=label),
            runs.format(p=numbers.amount(fit.runs_p, 2)).replace("= <", "< "),
            *_warnings(shown, [fit]),
            figure=figures.index_residuals(fit),
        )

    lead = _("Residuals, the gaps between data and fit, should switch sides at random.")
    pairs = grid((c for item in enumerate(found) for c in charts(*item)), "grid short")
    tested = [fit for fit in found if fit.runs_p is not None]
    drawn = part(_("How well it follows the indices"), lead, pairs)
    return _Finding(_("It follows the trend of each index"), tested, drawn)


def _process(shown: Shown) -> _Finding:
    claim = _("Natural variation has no drift")
    if (found := diagnostics.process_residuals(shown.fit.draws)) is None:
        return _Finding(claim, [])
    lead = _("How far each year's stock differed from what growth and catch alone would give.")
    reading = _(
        "The median and 95% interval should wander around zero. The drift test gives p = {p}; "
        "from 0.05 to 0.95 passes."
    ).format(p=numbers.amount(found.drift_p, 2))
    figure = figures.process_residuals(found)
    drawn = chart("process", _("Process residuals"), reading, figure=figure)
    return _Finding(
        claim, [found], part(_("Natural variation"), lead, *_warnings(shown, [found]), drawn)
    )


def _scatter(shown: Shown) -> _Finding:
    draws = shown.fit.draws
    found, deviance = diagnostics.predictive_check(draws), diagnostics.deviance(draws)
    rows = [
        [_(shown.stock.index_label(name)), numbers.formatted(p, ".2f")]
        for name, p in found.p_values.items()
    ]
    rows.append([_("All together"), numbers.formatted(found.overall, ".2f")])
    title = _("Posterior predictive p-values") if draws.chains else _("Predictive p-values")
    reading = _("Near 0.5 is good. Below 0.05 the data scatter too much; above 0.95, too little.")
    cards = [card(title, reading, table([_("Index"), _("p-value")], rows, title))]
    if deviance and draws.observed is not None:
        observations = np.isfinite(draws.observed).sum()
        title = _("Deviance information criterion (DIC)")
        reading = _(
            "It means nothing alone. Among fits to the same data, lower by 5 or more is better."
        )
        rows = [
            [_("DIC"), numbers.formatted(deviance.dic, ",.1f")],
            [
                _("Effective number of parameters"),
                numbers.formatted(deviance.effective_parameters, ",.1f"),
            ],
        ]
        doubt = _("There are more effective parameters than observations: do not rely on this DIC.")
        is_shaky = deviance.effective_parameters > observations
        measures = table([_("Measure"), _("Value")], rows, title)
        cards.append(card(title, reading, *warnings([doubt] * bool(is_shaky)), measures))
    lead = _("Data simulated from the fit should stray from it about as far as the real data do.")
    drawn = part(_("Could it have made these data?"), lead, *_warnings(shown, [found]), grid(cards))
    return _Finding(_("The scatter is as the model expects"), [found], drawn)


def _warnings(shown: Shown, found: Sequence[Check]) -> list[Component]:
    return warnings(parameter_words.in_plain_words(shown.stock, check.warning) for check in found)

"""The same data under other assumptions: the user's refit, and the stock's other fits."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.features.stock import age_refit, refit_form, refit_options
from mse_app.features.stock.overview import no_series
from mse_app.features.stock.shown import Shown, model_label, part, warnings, with_range
from mse_app.figures import history
from mse_app.results import parameter_words, stock_status
from mse_app.results.parameter_words import figure_of
from mse_app.ui.buttons import edit_button, icon, page_link
from mse_app.ui.cards import card, chart, table
from mse_app.ui.notices import notice
from mse_app.ui.page import Slots, View
from mse_core import numbers
from mse_core.errors import InputError
from mse_core.fitting.bayesian.fit import BayesianFit
from mse_core.fitting.diagnostics import compare_fits
from mse_core.fitting.store import StoredFit
from mse_core.i18n import N_, _
from mse_core.models.catch_at_age.model import CatchAtAge
from mse_core.models.choose import choose_model
from mse_core.models.fitted import Fitted

NAME = N_("Refit and compare")


def applies(shown: Shown) -> bool:
    return isinstance(shown.model, Fitted)


def layout(view: View, shown: Shown) -> list[Component | None]:
    lead = _(
        "Change what is assumed, or leave out an index, and fit the model again. The original is "
        "kept, and the refit has a link of its own."
    )
    series = shown.stock.series
    if isinstance(shown.model, CatchAtAge):
        form = age_refit.form(shown.model, shown)
        lead = _(
            "Change what is assumed, and fit the model again. The original is kept, and the refit "
            "has a link of its own."
        )
    else:
        form = no_series(shown) if series is None else refit_form.form(shown, series)
    compared = _(
        "If the answer moves when the assumptions do, it does not come from the data alone."
    )
    return [
        part(_("Try other assumptions"), lead, form),
        part(_("The fits side by side"), compared, html.Div(id="fits", className="part")),
    ]


def draw(view: View, shown: Shown) -> Iterator[Slots]:
    view.progress(0, _("Comparing the fits"))
    stock, is_by_age = shown.stock, isinstance(shown.model, CatchAtAge)
    fits: dict[str, Any] = age_refit.distinct_fits(shown) if is_by_age else _distinct_fits(shown)
    if len(fits) < 2:
        yield {"fits": notice(_("There is only one fit so far. Refit it to get a comparison."))}
        return
    pasts = {model_label(stock, om): stock_status.of(stock, om) for om in fits}
    figure = history.side_by_side(pasts, shown.label)
    reading = _("Medians. The thick blue line is the fit in use.")
    onward = [
        page_link([_("Explore under this refit"), icon("arrow")], "/explore", "button primary"),
        edit_button(_("Check its diagnostics"), {"topic": "fit"}),
    ]
    yield {
        "fits": [
            html.Div(onward, className="tools") if "refit" in view.scenario.om_changes else None,
            (age_refit.comparison if is_by_age else _comparison)(shown, fits),
            chart("fits-chart", _("Stock size under each fit"), reading, figure=figure),
        ]
    }


def _distinct_fits(shown: Shown) -> dict[str, StoredFit]:
    """By OM: the original of the one shown, any refit of it, and then the stock's others."""
    fits: dict[str, StoredFit] = {}
    for om in (shown.name, shown.om, *shown.stock.manifest.oms):
        with suppress(InputError):  # It has no fit, or has not been fitted yet.
            found = Shown(shown.stock, om, choose_model(shown.stock, om)).fit
            if all(found.fingerprint != other.fingerprint for other in fits.values()):
                fits[om] = found
    return fits


def _comparison(shown: Shown, fits: dict[str, StoredFit]) -> Component:
    stock, found = shown.stock, compare_fits({om: each.draws for om, each in fits.items()})
    names = list(next(iter(found.estimates.values())))
    rows = []
    for om, estimates in found.estimates.items():
        label = [model_label(stock, om), html.P(_differences(shown, fits, om), className="help")]
        cells = [with_range(*map(figure_of, estimates[name][[1, 0, 2]])) for name in names]
        dic = numbers.formatted(found.dic[om], ",.1f") if om in found.dic else numbers.NO_VALUE
        rows.append([label, *cells, *[dic] * bool(found.dic)])
    header = [_("Fit"), *(parameter_words.label(stock, name) for name in names)]
    reading = _("Medians, with 95% intervals.")
    if found.dic:
        header.append(_("DIC"))
        reading += " " + _(
            "A lower DIC is better; only fits to the same data as the first have one."
        )
    title, doubt = (
        _("Estimates under each fit"),
        parameter_words.in_plain_words(stock, found.warning),
    )
    return card(title, reading, *warnings([doubt]), table(header, rows, title))


def _differences(shown: Shown, fits: dict[str, StoredFit], om: str) -> str:
    """How a fit's priors and indices differ from those of the first."""
    stock, first, other = shown.stock, next(iter(fits.values())), fits[om]
    if stock.series is None or first.settings.method != other.settings.method:
        return ""
    before, after = (refit_form.priors(each.settings, stock.series) for each in (first, other))
    changes = [
        f"{parameter_words.label(stock, name)}. {parameter_words.prior_in_words(prior)}."
        for name, prior in after.items()
        if before.get(name, prior) != prior
    ]
    changes += [
        _("Without {index}.").format(index=_(stock.index_label(name)))
        for name in first.draws.index_names
        if name not in other.draws.index_names
    ]
    if isinstance(first.settings, BayesianFit) and isinstance(other.settings, BayesianFit):
        old, new = map(refit_options.k_in_words, (first.settings, other.settings))
        changes += [new] * (new != old)
    stated, usual = (getattr(each.settings, "depletion", {}) for each in (other, first))
    changes += [
        _("Stated to be at {low} to {high} of its unfished size in {year}.").format(
            year=year, low=numbers.percent(ends[0]), high=numbers.percent(ends[1])
        )
        for year, ends in stated.items()
        if usual.get(year) != ends
    ]
    return " ".join(changes)

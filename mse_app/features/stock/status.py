"""A stock's status in words, in zones and in tables."""

import re
from collections.abc import Mapping

import numpy as np
from dash import html
from dash.development.base_component import Component

from mse_app.features.stock.shown import Shown, model_label, with_range
from mse_app.results.glossary import MODELLING_TERMS, TERMS
from mse_app.results.replays import ABOUT_BTARGET
from mse_app.results.stock_status import StockStatus, Zone
from mse_app.results.summaries import MEDIAN
from mse_app.ui.buttons import edit_button
from mse_app.ui.cards import table
from mse_app.ui.controls import fold
from mse_app.ui.glossary import definitions
from mse_app.ui.notices import zone_chip
from mse_app.ui.verdicts import emphasised
from mse_core import numbers
from mse_core.arrays import Array
from mse_core.i18n import N_, _
from mse_core.models.choose import model_entry

_SENTENCE = N_("In {year} the stock was {zone}, at {size} of its most productive size (Bmsy).")
_ZONES = {
    Zone.CRITICAL: (N_("Critical zone"), N_("below {limit} × Bmsy")),
    Zone.CAUTIOUS: (N_("Cautious zone"), N_("{limit} to {upper} × Bmsy")),
    Zone.HEALTHY: (N_("Healthy zone"), N_("above {upper} × Bmsy")),
}
_HEADING_TERMS = (
    "Reference and robustness models",
    "Best lasting catch (MSY)",
    "Bmsy and Fmsy",
    "Limit (Blim)",
)
POINTS = {
    "msy": N_("Largest lasting catch (MSY), {unit} a year"),
    "fmsy": N_("Fishing rate that gives it (Fmsy), a year"),
    "k": N_("Size with no fishing (K), {unit}"),
    "bmsy": N_("Most productive size (Bmsy), {unit}"),
    "upper_stock_reference": N_("Upper stock reference, {unit}"),
    "btrigger": N_("Where rules ease off (Btrigger), {unit}"),
    "bpa": N_("Precautionary level (Bpa), {unit}"),
    "blim": N_("Limit (Blim), {unit}"),
    "btarget": N_("Target (Btarget), {unit}"),
}
_ROLES = {
    "reference": N_("Reference"),
    "alternative": N_("Alternative"),
    "robustness": N_("Robustness test"),
}


def in_words(now: StockStatus) -> list[Component]:
    if not now.is_known:
        said = _("The data cannot tell whether this stock is healthy.")
        rest = _("The figures on this page rest on the model's assumptions more than on the data.")
        return [html.P(said, className="headline qualifier"), html.P(rest)]
    headline = emphasised(
        _(_SENTENCE).replace("{year}", str(now.year)),
        zone=_(now.zone.label).lower(),
        size=numbers.percent(float(now.b_bmsy[-1])),
    )
    rate = numbers.amount(float(now.fans["f_fmsy"][MEDIAN, -1]), 2)
    words = _("Fishing in {year} was {rate} times the rate that gives the largest lasting catch.")
    fishing = [words.format(year=now.fishing_year, rate=rate)]
    # An assessment may give the error of its biomass, and none for its F.
    if now.overfishing_chance is not None and np.ptp(now.fans["f_fmsy"][:, -1]) > 1e-6:
        words = _("The chance that it was above that rate (overfishing) is {chance}.")
        fishing.append(words.format(chance=numbers.percent(now.overfishing_chance)))
    return [html.P(headline, className="headline"), html.P(" ".join(fishing)), *_zones(now)]


def reference_points(now: StockStatus, unit: str, biomass_unit: str) -> Component:
    rows = [
        [
            _(label).format(unit=unit if name == "msy" else biomass_unit),
            _spread(now.reference[name], 3),
        ]
        for name, label in POINTS.items()
        if name in now.reference
    ]
    points = table([_("Reference point"), _("Estimate")], rows, _("Reference points"))
    if "btarget" not in now.reference:
        return points
    return html.Div([points, html.P(_(ABOUT_BTARGET), className="help")])


def side_by_side(shown: Shown, statuses: Mapping[str, StockStatus | str]) -> Component:
    """A row for each OM: its status, or the reason why it has none."""
    stock, rows = shown.stock, []
    latest = max((now.year for now in statuses.values() if not isinstance(now, str)), default=0)
    for om, now in statuses.items():
        label, entry = model_label(stock, om), model_entry(stock, om)
        name = html.Strong(label) if om == shown.om else edit_button(label, {"om": om}, "link")
        about = now if isinstance(now, str) else _(entry.description)
        cells: list[Component | str]
        cells = [numbers.NO_VALUE] * 5 if isinstance(now, str) else _cells(now)
        if isinstance(now, StockStatus) and now.year != latest:  # As for a replay of the past.
            cells[0] = html.Div(
                [cells[0], html.P(_("in {year}").format(year=now.year), className="help")]
            )
        rows.append([[name, html.P(about, className="help")], _(_ROLES[entry.role]), *cells])
    header = [
        _("Model"),
        _("Role"),
        _("Status"),
        _("Stock size (B/Bmsy)"),
        _("Fishing rate (F/Fmsy)"),
        _("Chance below the limit"),
        _("MSY ({unit})").format(unit=stock.unit),
    ]
    models = table(header, rows, _("The models side by side"), stacks=True)
    return html.Div([models, fold(_("What the words mean"), [definitions(_terms(shown))])])


def _terms(shown: Shown) -> dict[str, str]:
    """Those of the table's headings, and any that its models' descriptions use."""
    entries = shown.stock.manifest.oms.values()
    said = " ".join(f"{entry.label} {entry.description}" for entry in entries).lower()
    used = [term for words, term in MODELLING_TERMS.items() if re.search(rf"\b({words})\b", said)]
    return {term: TERMS[term] for term in _HEADING_TERMS} | dict(used)


def _cells(now: StockStatus) -> list[Component | str]:
    chance = now.zone_chances[Zone.CRITICAL] if now.is_uncertain else None
    return [
        zone_chip(*now.zone_words),
        _spread(now.fans["b_bmsy"][:, -1], 2),
        _spread(now.fans["f_fmsy"][:, -1], 2),
        numbers.percent(chance),
        _spread(now.reference["msy"], 3),
    ]


def _zones(now: StockStatus) -> list[Component]:
    edges = {"limit": numbers.amount(now.limit, 2), "upper": numbers.amount(now.upper_reference, 2)}
    tiles = []
    for zone, (name, span) in _ZONES.items():
        is_here = zone is now.zone
        certain = _("Here") if is_here else numbers.NO_VALUE
        figure = numbers.percent(now.zone_chances[zone]) if now.is_uncertain else certain
        words = [html.Strong(figure), html.Span(_(name)), html.Small(_(span).format(**edges))]
        tiles.append(html.Li(words, className=f"zone {zone.name.lower()}" + " here" * is_here))
    reading = _("The chance that the stock was in each precautionary zone.")
    if not now.is_uncertain:
        reading = _("This model takes the past as known, so it gives no chances.")
    return [html.Ul(tiles, className="zones"), html.P(reading, className="help")]


def _spread(quantiles: Array, digits: int) -> Component:
    return with_range(*(numbers.amount(float(v), digits) for v in quantiles[[MEDIAN, 0, -1]]))

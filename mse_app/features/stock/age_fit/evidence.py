"""The charts of a catch-at-age fit, each with a line on how to read it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from dash import html
from dash.development.base_component import Component

from mse_app.features.stock.age_fit import figures
from mse_app.features.stock.figures import diagnostics
from mse_app.features.stock.shown import Shown, grid
from mse_app.ui.cards import chart
from mse_app.ui.notices import notice
from mse_core import numbers
from mse_core.fitting.catch_at_age.checks import Checks
from mse_core.fitting.catch_at_age.profile import WIDEST
from mse_core.fitting.catch_at_age.residuals import SourceResiduals
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings
from mse_core.fitting.retrospective import USUAL_RHO
from mse_core.i18n import N_, _
from mse_core.models.catch_at_age.checks import checks_of
from mse_core.models.catch_at_age.model import CatchAtAge
from mse_core.stocks.stock import Stock

# By the stock's unit, since a fish's weight is in kg.
_COUNTED = {"t": N_("Thousands at age {age}"), "kt": N_("Millions at age {age}")}


@dataclass(frozen=True)
class Subject:
    stock: Stock
    asked: CatchAtAgeSettings
    checks: Checks

    @classmethod
    def of(cls, shown: Shown) -> "Subject":
        assert isinstance(shown.model, CatchAtAge)
        fit = shown.model.stored_fit(shown.stock)
        return cls(shown.stock, fit.settings, checks_of(fit))

    def label(self, source: SourceResiduals) -> str:
        if not source.is_fleet:
            return _(self.stock.index_label(source.name))
        return source.name if len(self.checks.estimate.model.data.fleets) > 1 else _("Catch")

    @property
    def aged(self) -> dict[str, str]:
        """The labels of the fleets and surveys that have ages, by name."""
        return {s.name: self.label(s) for s in self.checks.residuals if s.is_aged}

    @property
    def series(self) -> dict[str, tuple[str, str]]:
        """The title and the axis of each quantity that the fit estimates by year."""
        first, last = self.checks.f_ages
        age = self.checks.estimate.model.data.ages[0]
        biomass = _("Spawning biomass ({unit})").format(unit=self.stock.unit)
        recruits = _(_COUNTED.get(self.stock.unit, N_("Recruits at age {age}")))
        return {
            "ssb": (_("Spawning biomass"), biomass),
            "f": (_("Fishing rate"), _("F at ages {first}–{last}").format(first=first, last=last)),
            "recruits": (_("Recruits"), recruits.format(age=age)),
        }


def history(subject: Subject) -> Component:
    checks, years = subject.checks, subject.checks.estimate.model.data.years
    draws = {"ssb": checks.course.ssb, "f": checks.f, "recruits": checks.course.numbers[:-1, 0]}
    charts = (
        chart(f"fitted-{name}", title, "", figure=figures.history(years, draws[name], axis))
        for name, (title, axis) in subject.series.items()
    )
    return grid(charts, "multiples")


def totals(subject: Subject) -> list[Component]:
    years = subject.checks.estimate.model.data.years

    def pair(at: int, source: SourceResiduals) -> Iterator[Component]:
        label, catch = subject.label(source), _("Catch ({unit})").format(unit=subject.stock.unit)
        axis = catch if source.is_fleet else _("Index")
        figure = figures.followed(years, source.total, axis, source.sd)
        yield chart(f"total-fit-{at}", label, "", figure=figure)
        title = _("Residuals: {index}").format(index=label)
        yield chart(f"total-misses-{at}", title, "", figure=figures.residuals(years, source.total))

    seen = [source for source in subject.checks.residuals if len(source.total.seen)]
    seen.sort(key=lambda source: source.is_fleet)
    reading = _(
        "Dots were observed, and 9 in 10 should lie in the band about the fit. A survey's "
        "residuals, the gaps between the two, should switch sides at random and seldom pass 2. "
        "Catches are followed closely by design."
    )
    return [
        _lead(reading),
        grid((c for each in enumerate(seen) for c in pair(*each)), "grid short"),
    ]


def ages(subject: Subject, name: str) -> list[Component]:
    data = subject.checks.estimate.model.data
    if (source := next((s for s in subject.checks.residuals if s.name == name), None)) is None:
        return [notice(_("These data have no ages."))]
    cells = chart(
        "age-residuals",
        _("Residuals by age and year"),
        _(
            "Orange is more fish than the fit expects and blue fewer, in standard errors. They "
            "should be speckled. A row or a patch of one colour is a selectivity that is wrong or "
            "has changed, and a rising diagonal is a year class that the data disagree on."
        ),
        figure=figures.residuals_by_age(data.years, data.ages, source.shares),
    )
    shares = chart(
        "age-shares",
        _("Shares by age, over all years"),
        _("The fitted line should run through the observed dots."),
        figure=figures.shares(data.ages, source),
    )
    means = chart(
        "mean-age",
        _("Mean age"),
        _("The observed dots should fall on either side of the fitted line at random."),
        figure=figures.followed(data.years, source.mean_age, _("Age (years)")),
    )
    return [cells, grid([shares, means], "grid short")]


def peels(subject: Subject) -> list[Component]:
    found = subject.checks.peels
    if not found.rho:
        return []
    lead = _(
        "Each line is a fit to the data up to its dot (a retrospective peel). The dots should not "
        "all lie on one side of the longest line. Mohn's rho is their average gap from it: from "
        "{low} to {high} is usual for spawning biomass."
    ).format(low=numbers.exact(USUAL_RHO[0]), high=numbers.exact(USUAL_RHO[1]))
    if found.usual:
        low, high = (numbers.formatted(end, ".2f") for end in found.usual)
        words = _("With these data, chance alone gives {low} to {high}, 9 times in 10.")
        lead += " " + words.format(low=low, high=high)
    charts = (
        chart(
            f"peels-{name}",
            title,
            _("Mohn's rho is {rho}.").format(rho=numbers.formatted(found.rho[name], ".2f")),
            figure=diagnostics.peels(found.fits, name, axis),
        )
        for name, (title, axis) in subject.series.items()
        if name in found.rho
    )
    return [_lead(lead), grid(charts, "multiples crowded")]


def profile(subject: Subject) -> Component:
    found = subject.checks.profile
    low, high = found.interval
    reading = _(
        "The model is refitted with the stock held larger or smaller. The thick line should rise "
        "steeply on both sides. Each thin line is lowest at the size that those data favour. Size "
        "is the average over all years, and rests on what is assumed of natural deaths."
    )
    allowed = _("The data allow {low} to {high} times the best fit's size.").format(
        low=numbers.amount(low) if low else f"<{numbers.exact(1 / WIDEST)}",
        high=numbers.amount(high) if high else f">{numbers.exact(WIDEST)}",
    )
    title = _("Likelihood profile of the stock's size")
    return chart(
        "scale-profile", title, f"{reading} {allowed}", figure=figures.profile(found), look="tall"
    )


def selectivity(subject: Subject) -> list[Component]:
    checks, model = subject.checks, subject.checks.estimate.model
    years, charts = model.data.years, []
    for at, (source, blocks) in enumerate(zip(checks.residuals, model.problem.block, strict=True)):
        counted = np.flatnonzero(model.problem.weight[at].any(axis=0))
        by_years = {
            "{}–{}".format(*years[blocks == row][[0, -1]]): checks.course.selectivity[row, counted]
            for row in np.unique(blocks)
        }
        if len(counted) > 1:
            figure = figures.selectivity(model.data.ages[counted], by_years)
            charts.append(chart(f"selectivity-{at}", subject.label(source), "", figure=figure))
    reading = _(
        "Selectivity is how readily each age is caught, with 1 for the most readily. Where every "
        "curve falls at old ages, the model counts old fish that nobody sees."
    )
    return [_lead(reading), grid(charts, "multiples")]


def _lead(words: str) -> Component:
    return html.P(words, className="lead")

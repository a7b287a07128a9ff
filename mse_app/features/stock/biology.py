"""Growth, maturity, selectivity, recruitment and the per-recruit curves."""

from collections.abc import Iterator

from dash import html
from dash.development.base_component import Component

from mse_app.features.stock.figures import biology
from mse_app.features.stock.shown import Shown, grid, part
from mse_app.figures.style import Figure
from mse_app.ui import controls
from mse_app.ui.attributes import attrs
from mse_app.ui.cards import chart
from mse_app.ui.page import Slots, View
from mse_app.ui.verdicts import emphasised
from mse_core import numbers
from mse_core.arrays import Array
from mse_core.decisions.checking import biomass_unit
from mse_core.errors import InputError
from mse_core.i18n import N_, _, in_a_list
from mse_core.models.age.model import AgeStructured
from mse_core.models.age.profile import Profile
from mse_core.models.assessment.model import Assessment
from mse_core.settings import Settings, setting

NAME = N_("Biology")


class Options(Settings):
    spawners_left: float = setting(
        35.0,
        range=(5, 80),
        limits=(0.1, 99.9),
        label=N_("Spawning kept per recruit"),
        unit=N_("% of unfished"),
        help=N_("The orange lines mark the rate that keeps this much"),
    )


def applies(shown: Shown) -> bool:
    return isinstance(shown.model, AgeStructured)


def layout(view: View, shown: Shown) -> list[Component | None]:
    assert isinstance(shown.model, AgeStructured)
    stock = shown.model.typical(shown.stock)
    weighed = _("Of one fish, in the sea and in the catch.")
    mature = _("The share of fish that spawn at each age.")
    if stock.groups:
        weighed = _("Of one fish in the sea, at the start of the year.")
        mature = _("The share of fish that count as spawners at each age.")
    life = [
        chart("weight", _("Growth in weight"), weighed),
        chart("maturity", _("Maturity"), mature),
        chart("selectivity", _("Selectivity"), _("How exposed each age is to the fishery.")),
        chart("mortality", _("Natural mortality"), _("Deaths from causes other than fishing.")),
        chart(
            "recruits",
            _("Spawners and recruits"),
            _("The young fish that spawners leave. The line is the model; dots are real years."),
        ),
    ]
    steady = [
        chart("yield", _("Yield per recruit"), _("What one young fish gives over its life.")),
        chart("spawning", _("Spawning per recruit"), _("What fishing leaves of its spawning.")),
    ]
    if stock.length is not None:
        life.insert(0, chart("length", _("Growth in length"), _("At the start of each age.")))
        steady += [
            chart("length-f", _("Mean length against fishing"), _("Of the fish in the catch.")),
            chart(
                "length-depletion",
                _("Mean length against depletion"),
                _("The flatter this line, the less lengths can tell a rule about the stock."),
            ),
        ]
    mass = _("Of the fish in the catch. Weighing and counting them can stand in for lengths.")
    steady.append(chart("mass-depletion", _("Mean mass against depletion"), mass))
    declared = Options.settings()["spawners_left"]
    slider = controls.setting_control(
        declared.name, declared, _options(view).spawners_left, declared.default, shown.stock
    )
    typical = _(
        "These curves are for the middle of each range, and for the usual selectivity. So Fmsy "
        "differs from the median over all futures, which the overview gives."
    )
    look = "multiples" + " crowded" * (len(stock.groups) > 4)  # Room for the legends.
    return [
        part(_("The life of a fish"), typical * stock.is_relative, grid(life, look)),
        part(
            _("Where steady fishing leads"),
            _("Each point is the long-run result of fishing at one rate, year after year."),
            html.Div(
                [html.P(id="rates", **attrs(aria_live="polite")), slider], className="card rates"
            ),
            grid(steady),
        ),
    ]


def draw(view: View, shown: Shown) -> Iterator[Slots]:
    assert isinstance(shown.model, AgeStructured)
    profile = shown.model.profile(shown.stock, _options(view).spawners_left / 100)
    fish, shares = profile.biology, {"tickformat": ".0%"}
    weights = {_("In the sea"): fish.stock_weight, _("In the catch"): fish.catch_weight}
    spawning = profile.spawners_per_recruit / profile.spawners_per_recruit[0]

    def one_line(values: Array, title: str, **axis: str) -> Figure:
        return biology.at_age(fish.ages, {title: values}, title, **axis)

    def by_group(name: str, title: str, **axis: str) -> Figure:
        """Groups that are alike in this share a line."""
        alike: dict[bytes, list[str]] = {}
        for group, own in fish.groups.items():
            alike.setdefault(getattr(own, name).round(6).tobytes(), []).append(group)
        if len(alike) < 2:
            return one_line(getattr(fish, name), title, **axis)
        lines = {_in_common(n): getattr(fish.groups[n[0]], name) for n in alike.values()}
        return biology.at_age(fish.ages, lines, title, **axis)

    stated = shown.model.stated_points(shown.stock) if isinstance(shown.model, Assessment) else {}
    slots = {
        "rates": _rates(profile, stated.get("fmsy")),
        "weight": by_group("stock_weight", _("Weight (kg)"))
        if fish.groups
        else biology.at_age(fish.ages, weights, _("Weight (kg)")),
        "maturity": by_group("maturity", _("Mature"), **shares),
        "selectivity": by_group("selectivity", _("Share of full F"), **shares),
        "mortality": by_group("mortality", _("M (a year)")),
        "recruits": biology.stock_and_recruits(profile, biomass_unit(shown.stock, shown.model)),
        "yield": biology.against_f(profile, profile.yield_per_recruit, _("Yield (kg)")),
        "spawning": biology.against_f(profile, spawning, _("Share of unfished"), **shares),
        "mass-depletion": biology.size_against_depletion(
            profile.depletion, profile.mean_mass, _("Mean mass (kg)")
        ),
    }
    if fish.length is not None and (lengths := profile.mean_length) is not None:
        slots |= {
            "length": one_line(fish.length, _("Length (cm)")),
            "length-f": biology.against_f(
                profile, lengths, _("Mean length (cm)"), rangemode="normal"
            ),
            "length-depletion": biology.size_against_depletion(
                profile.depletion, lengths, _("Mean length (cm)")
            ),
        }
    yield slots


def _in_common(groups: list[str]) -> str:
    """Of "males, area 1" and "males, area 2", it is "males". Failing that, they are listed."""
    parts = [group.split(", ") for group in groups]
    shared = [part for part in parts[0] if all(part in other for other in parts)]
    return in_a_list(", ".join(map(_translated, each)) for each in ([shared] if shared else parts))


def _translated(part: str) -> str:
    words, _space, number = part.rpartition(" ")
    if not number.isdigit():
        return _(part)
    declared = words + " {number}"  # As the readers name their groups, such as "area {number}".
    return _(declared).replace("{number}", number)


def _rates(profile: Profile, stated: float | None) -> list[Component | str]:
    words = _("The largest lasting catch comes at a fishing rate of {fmsy} a year (Fmsy).")
    if profile.is_proxy:
        words = _("The catch has no peak, so a rate of {fmsy} a year stands in for Fmsy.")
    if stated and abs(stated / profile.fmsy - 1) > 0.02:
        words += " " + _("Results use the stated Fmsy instead, which is {stated}.")
    share = _("A rate of {rate} ({name}) keeps {share} of each recruit's unfished spawning.")
    if profile.f_at_share is None:
        share = _("No rate of fishing takes each recruit's spawning down to {share} of unfished.")
    return emphasised(
        f"{words} {share}".replace("{name}", biology.share_name(profile)),
        fmsy=numbers.amount(profile.fmsy),
        stated=numbers.amount(stated),
        rate=numbers.amount(profile.f_at_share),
        share=numbers.exact_percent(round(profile.spawning_share, 4)),
    )


def _options(view: View) -> Options:
    try:
        return Options.build(
            {key: view.query.get(key) for key in Options.settings() if key in view.query}
        )
    except InputError as error:
        view.problems[error.setting or "spawners_left"] = str(error)
        return Options()

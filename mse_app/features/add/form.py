"""What the user says of a stock, when adding or editing it. The URL holds `PREFIX.NAME=TEXT`."""

from collections.abc import Collection
from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.ui import controls, depletion
from mse_app.ui.page import View
from mse_app.ui.reading import as_typed, typed_number
from mse_core.errors import InputError
from mse_core.i18n import N_, _, captioned
from mse_core.importing import DEPLETION, RESILIENCE, ROUTES, Choices
from mse_core.importing.choices import BY_AGE
from mse_core.importing.life_history import FACTS
from mse_core.importing.options import ROUTES_OF, told
from mse_core.settings import AMOUNTS
from mse_core.tables.cells import is_missing

_MENUS: dict[str, Any] = {
    "resilience": RESILIENCE,
    "first_depletion": DEPLETION,
    "depletion": DEPLETION,
}
_PRIORS = {route: [name for name in _MENUS if route in ROUTES_OF[name]] for route in ROUTES}
_EXPERT = {
    "production": ("shape",),
    "life_history": tuple(FACTS),
    "assessment": ("bpa", "btrigger", "fmsy", "bmsy", "steepness"),
    "catch_at_age": ("bpa", "btrigger", "fmsy", "bmsy"),
}
_OPTIONAL = {name for name, declared in Choices.settings().items() if declared.optional}
_ROUTE_HELP = {
    "production": N_("The data say how large and productive the stock is. Needs an index."),
    "life_history": N_("From what you say of the fish, narrowed by any indices and mean lengths."),
    "assessment": N_("Carries your assessment on, or replays its past. Needs its file, or tables."),
    "catch_at_age": N_("Makes an assessment here, year class by year class. Needs a survey."),
}


class Form:
    """An empty box means the usual value. A bad one keeps its text, and gets a message."""

    def __init__(
        self,
        view: View,
        prefix: str,
        usual: Choices,
        routes: Collection[str],
        lacking: Collection[str] = (),
    ) -> None:
        """`lacking` are the choices that a fit by age needs, for want of tables."""
        self.view, self.prefix, self.usual, self.routes = view, prefix, usual, routes
        self.typed = view.query.under(prefix)
        self.choices = usual
        self.problems: list[str] = []
        if self.typed.get("route") in routes:
            self.choices = usual.changed({"route": self.typed["route"]})
        route = self.choices.route
        is_biomass = route in BY_AGE or usual.breakpoint is not None
        limit = "breakpoint" if is_biomass and not usual.blim_over_breakpoint else "blim"
        self.points = (limit, "upper_stock_reference", "last_tac")
        self.needed = [*lacking] if route == "catch_at_age" else _PRIORS[route]
        for name in ("name", "unit", *self.points, *_EXPERT[route], *self.needed):
            try:
                self._read(name, self.typed.get(name, "").strip())
            except InputError as error:
                view.problems[f"{prefix}.{name}"] = str(error)
                self.problems.append(captioned(self._label(name), error))
        self.grid = [*(usual.weights or ())] if route == "assessment" else []
        self.grid *= len(self.grid) > 1
        self._read_weights()
        self.stated = self._read_stated() if route == "production" else []

    def checked(self) -> Choices:
        if self.problems:
            raise InputError("\n".join(self.problems))
        return self.choices

    def fields(self) -> list[Component | None]:
        route = self.choices.route
        options = [
            (name, _(label), _(_ROUTE_HELP[name]), name in self.routes)
            for name, label in ROUTES.items()
        ]
        expert = [self._group(_EXPERT[route])]
        expert += self._stated_fields() if self.stated else []
        is_open = any(name in self.typed for name in _EXPERT[route]) or any(map(any, self.stated))
        return [
            self._group(("name", "unit", "last_tac")),
            controls.radios(f"{self.prefix}.route", self._label("route"), options, route),
            self._group(self.needed) if self.needed else None,
            self._group(self.points[:2]),
            html.Div([*map(self._weight, self.grid)], className="fields") if self.grid else None,
            controls.fold(_("If you know more"), expert, is_open) if _EXPERT[route] else None,
        ]

    def _is_fact(self, name: str) -> bool:
        """Steepness is one of a life history, and a setting of an assessment's OMs."""
        return name in FACTS and self.choices.route == "life_history"

    def _read(self, name: str, text: str) -> None:
        if not text:
            return
        value: Any = text
        if name not in ("name", "unit", *_MENUS):
            value = None if name in _OPTIONAL and is_missing(text) else typed_number(text)
        if self._is_fact(name):
            name, value = "life_history", self.choices.life_history | {name: value}
        if value != getattr(self.usual, name):
            self.choices = told(self.choices, {name: value})

    def _read_weights(self) -> None:
        for name in self.grid:
            try:
                if text := self.typed.get(f"weight_{name}", "").strip():
                    self.choices = told(self.choices, {"weights": {name: typed_number(text)}})
            except InputError as error:
                self.view.problems[f"{self.prefix}.weight_{name}"] = str(error)
                self.problems.append(captioned(name, error))

    def _weight(self, name: str) -> Component:
        key, usual = f"weight_{name}", as_typed((self.usual.weights or {})[name])
        label = _("Weight of {name}").format(name=name)
        return controls.text(
            f"{self.prefix}.{key}", label, self.typed.get(key, usual), placeholder=usual
        )

    def _read_stated(self) -> list[list[str]]:
        """The rows of boxes on depletion in given years, as they stand."""
        usual = {int(year): ends for year, ends in (self.usual.depletion_in or {}).items()}
        rows = [
            [
                self.typed.get(f"left_{box}_{at}", text)
                for box, text in zip(depletion.BOXES, row, strict=True)
            ]
            for at, row in enumerate(depletion.rows(usual))
        ]
        try:
            stated = {str(year): ends for year, ends in depletion.read(rows).items()}
            self.choices = self.choices.changed({"depletion_in": stated or None})
        except InputError as error:
            self.view.problems[f"{self.prefix}.left_year_{len(rows) - 1}"] = str(error)
            self.problems.append(captioned(_(depletion.TITLE), error))
        return rows

    def _stated_fields(self) -> list[Component]:
        rows = [
            [
                controls.text(f"{self.prefix}.left_{box}_{at}", _(label), text)
                for (box, label), text in zip(depletion.BOXES.items(), row, strict=True)
            ]
            for at, row in enumerate(self.stated)
        ]
        about = html.P(
            [html.Strong(f"{_(depletion.TITLE)}. "), _(depletion.HELP)], className="help"
        )
        return [about, *(html.Div(row, className="fields") for row in rows)]

    def _group(self, names: Collection[str]) -> Component:
        return html.Div([self._field(name) for name in names], className="fields")

    def _field(self, name: str) -> Component:
        key, label = f"{self.prefix}.{name}", self._label(name)
        if self._is_fact(name):
            usual, help = self.usual.life_history.get(name), ""
        else:
            usual, help = getattr(self.usual, name), _(Choices.settings()[name].help)
        if name in _MENUS:
            options = {word: _(meaning) for word, meaning in _MENUS[name].items()}
            if {"resilience": "r"}.get(name, name) in self.usual.ranges:
                options["unknown"] = _("As the files say")
            return controls.choice(key, label, options, getattr(self.choices, name), help)
        if name in _OPTIONAL and usual is not None:
            help = _("To unset it, type a dash")
        text = as_typed(usual) if isinstance(usual, float) else usual or ""
        return controls.text(key, label, self.typed.get(name, text), help, placeholder=text)

    def _label(self, name: str) -> str:
        if self._is_fact(name):
            return _(FACTS[name].label)
        declared = Choices.settings()[name]
        unit = "" if declared.unit in AMOUNTS else _(declared.unit)
        return f"{_(declared.label)}, {unit}" if unit else _(declared.label)

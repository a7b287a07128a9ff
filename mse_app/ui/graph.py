"""A chart's place on a page. assets/common/charts.js draws it.

dcc.Graph would fetch 590 kB of scripts before the first chart, for events that no page uses.
"""

from dash.development.base_component import Component

from mse_app.figures.style import Figure


class Graph(Component):
    _namespace, _type = "mse_charts", "Graph"
    _children_props: list[str] = []  # noqa: RUF012 (Dash declares it so)
    _valid_wildcard_attributes: list[str] = []  # noqa: RUF012

    def __init__(self, slot: str, figure: Figure) -> None:
        self._prop_names = ["id", "figure"]
        super().__init__(id=slot, figure=figure)

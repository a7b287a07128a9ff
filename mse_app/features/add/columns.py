"""Each column's role, the reason for it and a small plot, with the doubtful ones first."""

from collections.abc import Sequence
from itertools import groupby
from urllib.parse import quote

import numpy as np
from dash import html
from dash.development.base_component import Component

from mse_app.features.add.request import ANSWER
from mse_app.figures import style
from mse_app.figures.marks import MAIN
from mse_app.ui import controls
from mse_core.i18n import _
from mse_core.importing import ROLES
from mse_core.importing.formats.contents import ColumnRole
from mse_core.tables.report import shown

_MOST_IN_VIEW = 12
_WIDTH, _HEIGHT, _EDGE = 120, 34, 3


def listed(columns: Sequence[ColumnRole], is_correcting: bool) -> list[Component]:
    """Of many columns, those that are plainly of no use fold away."""
    columns = list({column.key: column for column in columns}.values())
    is_long = len(columns) > _MOST_IN_VIEW
    spare = [c for c in columns if is_long and c.role == "ignore" and not c.is_doubtful]
    keys = {column.key for column in spare}
    rest = [column for column in columns if column.key not in keys]
    is_open = is_correcting or len(rest) <= _MOST_IN_VIEW or any(c.is_doubtful for c in rest)
    folds = [controls.fold(_("What each column holds"), _by_file(rest), is_open)] if rest else []
    if spare:
        title = _("Columns that are not used ({count})").format(count=len(spare))
        folds.append(controls.fold(title, _by_file(spare), is_open=not rest))
    return folds


def _by_file(columns: Sequence[ColumnRole]) -> list[Component]:
    parts: list[Component] = []
    for file, own in groupby(columns, lambda column: column.file):
        rows = map(_row, sorted(own, key=lambda column: not column.is_doubtful))
        parts += [html.H3(file), html.Div([*rows], className="roles")]
    return parts


def _row(column: ColumnRole) -> Component:
    roles = {role: _(label) for role, label in ROLES.items()}
    key, name = f"{ANSWER}.{column.key}", shown(column.name)
    flag = html.Strong(_("Check this.") + " ") if column.is_doubtful else None
    parts = [
        controls.choice(key, name, roles, column.role, rebuild=True),
        html.Div([_plot(column), html.Small(" · ".join(column.sample))], className="glimpse"),
        html.P([flag, column.why], className="why"),
    ]
    return html.Div(parts, className="role" + " doubtful" * column.is_doubtful)


def _plot(column: ColumnRole) -> Component | None:
    """From zero, so that a column that hardly varies looks flat."""
    if len(column.points) < 2:
        return None
    years, values = np.array(column.points).T
    low = min(values.min(), 0)
    across = _EDGE + (_WIDTH - 2 * _EDGE) * (years - years.min()) / (np.ptp(years) or 1)
    down = _HEIGHT - _EDGE - (_HEIGHT - 2 * _EDGE) * (values - low) / (values.max() - low or 1)
    steps = zip(np.diff(years, prepend=np.inf), across, down, strict=True)
    path = "".join(f"{'L' if 0 < step <= 1 else 'M'}{x:.0f} {y:.1f}h0" for step, x, y in steps)
    colour = style.GREY if column.role == "ignore" else MAIN
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}">'
        f'<path d="{path}" '
        f'fill="none" stroke="{colour}" stroke-width="2" stroke-linecap="round"/></svg>'
    )
    words = _("From {low:g} to {high:g}, in {first:.0f}–{last:.0f}").format(
        low=values.min(), high=values.max(), first=years.min(), last=years.max()
    )
    return html.Img(src=f"data:image/svg+xml,{quote(svg)}", alt=words, title=words)

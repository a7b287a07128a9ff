"""Signs that a column with an unknown header is no survey. None is proof, so each is a question."""

from collections.abc import Collection, Mapping

import numpy as np

from mse_core.arrays import Array
from mse_core.i18n import _
from mse_core.stocks.roles import part_words
from mse_core.tables import patterns
from mse_core.tables.patterns import known, middle
from mse_core.tables.report import quoted

_LIKE_CATCH = 0.5  # Its ratio to the catch varies half as much as it does itself, or less.
_FEW_ROWS = 8  # With fewer, noise can rise and fall with a survey by chance.


def suspicion(
    name: str,
    values: Array,
    role: str,
    peers: Mapping[str, Array],
    named: Collection[str],
    catch: Array,
    is_hinted: bool,
) -> str:
    """Why the column may not have `role`; empty if nothing speaks against it.

    `peers` are the table's other columns of that role, of which the headers of `named` say so.
    `catch` has values in the rows of the fishery. `is_hinted`: the file's name suggests the role.
    """
    found = known(values)
    if len(found) < patterns.FEWEST_ROWS or any(part_words(name)) or not found.any():
        return ""
    if role != "index":
        is_tiny = found.max() < 2 and middle(found) > 0 and (found % 1).any()
        is_odd = is_tiny and any(middle(peer) > 100 * middle(found) for peer in peers.values())
        return _("Its values are small, as those of an F or an error are.") * bool(is_odd)
    if patterns.is_counter(found) or patterns.is_stepped(found) or _is_flat(found):
        return _("It hardly varies, or only in even steps, as dates, codes and limits do.")
    alike = {other: v for other, v in peers.items() if patterns.has_same_rows(values, v)}
    for other, peer in alike.items():
        is_copy = patterns.scatter(values, peer) < 0.12
        is_end = any(patterns.stays_within(values, peer, x, 3 * x, 0.1) for x in (1 / 3, 1))
        if (is_copy or is_end) and (other in named or middle(values) < middle(peer)):
            return _("It follows {names} very closely.").format(names=quoted([other]))
    if patterns.has_same_rows(values, catch) and patterns.scatter(values, catch) < _LIKE_CATCH:
        return _("It follows the catch closely, as a quota or the catch's value does.")
    if _is_rate(found) and (alike or patterns.has_same_rows(values, catch) or found.max() < 1):
        is_usual = is_hinted and all(middle(p) < 2 * middle(found) for p in alike.values())
        if not is_usual or any(other in named for other in alike):
            return _("Its values are small, as those of an F or an error are.")
    for other, peer in alike.items():
        is_error = patterns.stays_within(values, peer, 0.02, 0.65, 0.9)
        is_error &= bool((np.isnan(values) == np.isnan(peer)).all())
        if is_error and (other in named or not is_hinted):
            return _("It may give the errors of {names}.").format(names=quoted([other]))
    # Percentages that are only noise can agree a little by chance.
    is_percent = 1 < found.min() < found.max() < min(100, 12 * found.min())
    is_noise = is_percent and not is_hinted and patterns.agreement(found[1:], found[:-1])[0] < 0.4
    if is_percent and len(found) < _FEW_ROWS and alike and not is_hinted:
        return _("It may give the errors of {names}.").format(names=quoted(alike, 150))
    if others := [other for other in alike if other in named or is_noise]:
        agreements = [patterns.agreement(values, alike[other]) for other in others]
        if all(r < 0.2 or (is_percent and t < 3) for r, t in agreements):
            return _("It does not rise and fall with {names}.").format(names=quoted(others, 150))
    return ""


def _is_flat(values: Array) -> bool:
    """No survey is measured to within a few percent. Days of the year vary a little more."""
    is_day = (values % 1 == 0).all() and 30 < values.min() < values.max() <= 366
    return bool(values.std() < (0.08 if is_day else 0.04) * values.mean())


def _is_rate(values: Array) -> bool:
    """An index that was divided by its mean or by its first value, is none."""
    is_smooth = patterns.agreement(values[1:], values[:-1])[0] > 0.3
    is_scaled = abs(values.mean() - 1) < 0.003 or (values[0] == 1 and is_smooth)
    return bool(np.quantile(values, 0.8) < 2.5 and np.median(values) < 1.1 and not is_scaled)

"""The tables of `mse check`, which the Stock page shows too. Each is a header and its rows."""

from mse_core import numbers
from mse_core.decisions.checking import Check
from mse_core.i18n import N_, _
from mse_core.models.assessment.proof import Proof

Table = tuple[list[str], list[list[str]]]
_DIGITS = 5
_POINTS = {
    "k": N_("Unfished biomass ({unit})"),
    "bmsy": N_("Bmsy ({unit})"),
    "msy": N_("MSY ({unit})"),
    "fmsy": N_("Fmsy"),
    "blim": N_("Blim ({unit})"),
}


def by_year(found: Check, proof: Proof, unit: str) -> Table:
    header, columns = [_("Year")], [[str(int(year)) for year in proof.years]]
    titles = (
        _("Biomass ({unit})").format(unit=found.ssb_unit),
        _("Catch ({unit})").format(unit=unit),
    )
    for title, pair in zip(titles, (proof.ssb, proof.catch), strict=True):
        if pair.source is not None:
            header.append(_("{quantity}, source").format(quantity=title))
            columns.append([numbers.amount(value, _DIGITS) for value in pair.source])
        header.append(_("{quantity}, ours").format(quantity=title))
        columns.append([numbers.amount(value, _DIGITS) for value in pair.model])
        if found.source:
            header.append(_("Difference"))
            columns.append([numbers.formatted(miss, ".2%") for miss in pair.misses])
    return header, [list(row) for row in zip(*columns, strict=True)]


def points(found: Check, unit: str) -> Table:
    columns = {_("In this model"): found.reference_points}
    if equilibria := found.proof.equilibria:
        columns = {_("Source"): equilibria.source, _("Our replay"): equilibria.model} | columns
    rows = [
        [
            _(label).format(unit=unit if name == "msy" else found.ssb_unit),
            *(numbers.amount(column.get(name), _DIGITS - 1) for column in columns.values()),
        ]
        for name, label in _POINTS.items()
    ]
    return [_("Reference point"), *columns], rows

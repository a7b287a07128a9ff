"""A stock that is made from the files that assessments wrote: their place in its folder."""

from collections.abc import Mapping
from dataclasses import replace

from mse_core import limits, numbers
from mse_core.i18n import _, captioned, in_a_list
from mse_core.importing.choices import Choices
from mse_core.importing.tables import column_ids
from mse_core.importing.uploads import Reading
from mse_core.models.assessment.accepted import Accepted
from mse_core.models.assessment.stored import accepted_file
from mse_core.tables.report import quoted, spans

POINT_LABELS = {"blim": "Blim", "bpa": "Bpa", "btrigger": "Btrigger", "fmsy": "Fmsy"}
POINT_LABELS |= {"flim": "Flim", "fpa": "Fpa", "bmsy": "Bmsy", "msy": "MSY", "k": "K"}


def accepted_files(reading: Reading, notes: list[str]) -> dict[str, bytes]:
    """Each survey takes the name of its column in the stock's series."""
    ids, files = column_ids(reading.checked().indices), dict[str, bytes]()
    for name, accepted in reading.accepted.items():
        surveys = {ids[key]: survey for key, survey in accepted.surveys.items() if key in ids}
        files |= accepted_file(name, replace(accepted, surveys=surveys))
    if sum(map(len, files.values())) > 0.9 * limits.UPLOAD_BYTES:
        notes.append(_("This stock is too large to import from an export. Pass on its folder."))
    return files


def described(accepted: Accepted) -> str:
    text = _("{source}, {years}, ages {ages}, with F as the mean over ages {fbar}.")
    return text.format(
        source=accepted.source,
        years=spans(accepted.years.tolist()),
        ages=spans(accepted.ages.tolist()) + "+" * accepted.has_plus_group,
        fbar=spans(range(accepted.fbar_ages[0], accepted.fbar_ages[1] + 1)),
    )


def stated_points(accepted: Accepted) -> str:
    return points_in_words(accepted.reference_points)


def points_in_words(points: Mapping[str, float]) -> str:
    return in_a_list(
        f"{label} {numbers.amount(points[name], 3) if label[0] == 'F' else _sized(points[name])}"
        for name, label in POINT_LABELS.items()
        if name in points
    )


def _sized(biomass: float) -> str:
    return numbers.exact(float(f"{biomass:.6g}"))


def lacking(grid: Mapping[str, Accepted], choices: Choices) -> list[str]:
    """What a model needs that neither the files nor the user gave, and what stands in for it."""
    gaps = {name: _gaps(accepted, choices) for name, accepted in grid.items()}
    notes = []
    for gap in dict.fromkeys(gap for own in gaps.values() for gap in own):
        names = [name for name in grid if gap in gaps[name]]
        notes.append(gap if len(names) == len(grid) else captioned(quoted(names), gap))
    return notes


def _gaps(accepted: Accepted, choices: Choices) -> list[str]:
    points, gaps = accepted.reference_points, []
    if not ("blim" in points or choices.breakpoint or choices.blim_over_breakpoint):
        text = _(
            "The files give no limit (Blim), so one is estimated. Give the one in force, or add "
            "the file of the reference points."
        )
        gaps.append(text)
    if not ({"fmsy", "spr_msy", "bmsy"} & points.keys() or choices.fmsy):
        gaps.append(_("The files give no Fmsy, so it is worked out from the model."))
    if not accepted.curve:
        gaps.append(_("The files give no stock-recruit curve, so one is fitted to the recruits."))
    if all(error is None for error in (*vars(accepted.last_year).values(), choices.numbers_cv)):
        gaps.append(_("The files give no error for the last year's numbers, so one is assumed."))
    if not accepted.surveys:
        gaps.append(_("The files give no surveys. Add the assessment's, to test rules on them."))
    return gaps

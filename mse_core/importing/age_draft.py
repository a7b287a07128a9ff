"""The data of a fit by age under the names of a stock folder, and the choices that go with them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mse_core.doubts import Doubt
from mse_core.errors import InputError
from mse_core.fitting.catch_at_age.data import AgeData
from mse_core.fitting.catch_at_age.folder import series_of
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings
from mse_core.fitting.catch_at_age.support import check_support
from mse_core.i18n import _
from mse_core.importing.choices import Choices
from mse_core.importing.formats.sampled import CATCH
from mse_core.importing.tables import column_ids, with_safe_names
from mse_core.importing.uploads import File, Reading, read_files
from mse_core.stocks.series import Series
from mse_core.tables.report import quoted, spans


@dataclass(frozen=True)
class AgeDraft:
    data: AgeData
    series: Series
    labels: dict[str, str]  # By index, its name in the files.
    choices: Choices  # With all that the files add.
    notes: list[str]
    doubts: list[Doubt]


def age_data_in(files: Iterable[File]) -> AgeData:
    """Under the names that a stock made from these files has. Raises InputError."""
    return age_draft(read_files(files), Choices(name="-", route="catch_at_age")).data


def age_draft(reading: Reading, choices: Choices) -> AgeDraft:
    read = reading.checked()
    given = {"m": choices.natural_mortality, "mature_at": choices.age_at_maturity}
    aged = reading.aged.told(choices.answers or {}, **given)
    if (data := aged.data) is None:
        raise InputError(aged.problem, "route")
    _check_biology(data)
    ids = _ids(data)
    data = replace(
        data,
        fleets=tuple(
            sorted((replace(x, name=ids[x.name]) for x in data.fleets), key=lambda x: x.name)
        ),
        surveys=tuple(replace(survey, name=ids[survey.name]) for survey in data.surveys),
    )
    notes = [_described(data), *aged.report.notes]
    said = choices.fit.model_dump(mode="json", exclude_defaults=True) if choices.fit else {}
    own = _users_own(said.pop("sources", {}), choices.fit_of_files or {})
    if gone := own.keys() - {*ids.values()}:
        text = _("These files lack {names}, whose settings of the fit were dropped.")
        notes.append(text.format(names=quoted(sorted(gone))))
    implied = {ids[name]: _yielding(fit, said) for name, fit in aged.fits.items() if fit}
    sources = {name: implied.get(name, {}) | own.get(name, {}) for name in ids.values()}
    fit = CatchAtAgeSettings.build(said | {"sources": {n: x for n, x in sources.items() if x}})
    check_support(data, fit)
    changes = {
        "fit": fit,
        "fit_of_files": implied or None,
        "answers": aged.answers or None,
        "fbar_ages": choices.fbar_ages or aged.fbar_ages,
    }
    labels = {ids[name]: name for name in ids}
    return AgeDraft(data, _series(data, read), labels, choices.changed(changes), notes, aged.doubts)


def _check_biology(data: AgeData) -> None:
    if np.isnan(data.mortality).any():
        message = _(
            "The files give no natural mortality. Add a table of it by age, or give one value."
        )
        raise InputError(message, "natural_mortality")
    if np.isnan(data.maturity).any():
        message = _(
            "The files give no maturity. Add a table of it by age, or give the age at maturity."
        )
        raise InputError(message, "age_at_maturity")


def _ids(data: AgeData) -> dict[str, str]:
    """Surveys come first, so that they have the names that they would on any other route."""
    names = [source.name for source in (*data.surveys, *data.fleets)]
    if twice := [name for name in names if names.count(name) > 1]:
        message = _('"{name}" is both a fleet and an index. Rename one of them.')
        raise InputError(message.format(name=twice[0]))
    return column_ids(names) | {x.name: CATCH for x in data.fleets if x.name == CATCH}


def _users_own(sources: dict[str, Any], implied: dict[str, Any]) -> dict[str, Any]:
    """Without what an earlier version's files implied, which is now for these files to say."""
    kept = {
        name: {
            key: x
            for key, x in fit.items()
            if not np.array_equal(x, implied.get(name, {}).get(key))
        }
        for name, fit in sources.items()
    }
    return {name: fit for name, fit in kept.items() if fit}


def _yielding(stated: dict[str, object], said: dict[str, object]) -> dict[str, object]:
    """The shapes and blocks that the files state give way to what the user says of all sources."""
    is_estimated = stated.get("selectivity") in ("logistic", "free")
    return {name: x for name, x in stated.items() if not (name in said and is_estimated)}


def _series(data: AgeData, read: Series) -> Series:
    """With the mean lengths and the areas that were read, if they are of the same years."""
    series = series_of(data)
    if not np.array_equal(series.years, read.years):
        return series
    areas = with_safe_names(read).area_catches
    return replace(series, mean_length=read.mean_length, area_catches=areas)


def _described(data: AgeData) -> str:
    text = _(
        "Ages {ages} are fitted over {years}. The ages in the catch are known for {count} years."
    )
    return text.format(
        ages=spans(data.ages.tolist()) + "+" * data.has_plus_group,
        years=spans(data.years.tolist()),
        count=int(np.any([fleet.is_aged for fleet in data.fleets], axis=0).sum()),
    )

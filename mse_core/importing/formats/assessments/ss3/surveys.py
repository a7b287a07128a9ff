"""The indices that the assessment was fitted to, and which fish each of them sees."""

import numpy as np
import scipy

from mse_core import limits
from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import _
from mse_core.importing.formats.assessments.parts import power_doubts, ratio
from mse_core.importing.formats.assessments.ss3.biology import blank_zeros
from mse_core.importing.formats.assessments.ss3.cohorts import Cohorts
from mse_core.importing.formats.assessments.ss3.layout import Layout
from mse_core.importing.formats.assessments.ss3.sections import Table
from mse_core.models.assessment.accepted import SurveyAtAge
from mse_core.tables.report import quoted

NUMBERS, BIOMASS, SPAWNERS, RECRUITS = "0", "1", "30", "33"
FEWEST_VALUES = 3


def read_surveys(
    layout: Layout, cohorts: Cohorts, weight: Array, fecundity: Array, doubts: list[Doubt]
) -> dict[str, SurveyAtAge]:
    """One for each fleet and season. Indices of effort or of deviations are left out."""
    table = layout.sections.table("INDEX_2", "fleet", "yr", "obs")
    if table is None:
        return {}
    if "use" in table:
        table = table.where("use", "1")
    names, units = layout.fleet_names(), layout.about_fleets("survey_units")
    fleets = np.intersect1d(table.numbers("fleet"), np.arange(10_000)).astype(int).tolist()
    limits.check(_("Indices"), len(fleets), limits.INDICES)
    surveys: dict[str, SurveyAtAge] = {}
    left_out, bent = [], []
    for fleet in fleets:
        rows, name = table.where("fleet", str(fleet)), names.get(fleet, str(fleet))
        seen = _seen(layout, fleet, units.get(fleet, BIOMASS), weight, fecundity)
        seasons = np.intersect1d(rows.numbers("seas") - 1, np.arange(layout.seasons.size))
        for season in seasons.astype(int):
            survey = _survey(layout, cohorts, rows.where("seas", str(season + 1)), season, seen)
            label = f"{name} S{season + 1}" if seasons.size > 1 else name
            if survey and len(surveys) < limits.INDICES:
                surveys[label] = survey
                # The exponent is 1 plus Q_power_NAME(3), which 3.24 calls Q_power_3_NAME.
                bent += [label] * (abs(layout.parameter(rf"q_power_(.*\({fleet}\)$|{fleet}_)")) > 0)
            else:
                left_out.append(label)
    doubts += power_doubts(bent)
    if left_out:
        sentence = _(
            "These indices were left out, as they are too short or do not follow the numbers of "
            "fish: {names}."
        )
        sentence = sentence.format(names=quoted(left_out))
        doubts.append(Doubt("indices_left_out", Gravity.SLIGHT, sentence))
    return surveys


def _survey(
    layout: Layout, cohorts: Cohorts, rows: Table, season: int, seen: Array
) -> SurveyAtAge | None:
    at, values = rows.numbers("yr") - layout.years[0], rows.numbers("obs")
    used = np.isin(at, np.arange(layout.assessed)) & (values > 0)
    if np.unique(at[used]).size < FEWEST_VALUES:
        return None
    at = at[used].astype(int)
    index = np.full(layout.assessed, np.nan)
    index[at] = values[used]
    start, length = layout.seasons[:season].sum(), layout.seasons[season]
    into = np.median(rows.numbers("time")[used] - layout.years[at]) if "time" in rows else np.nan
    into = np.clip(into - start, 0, 0.999 * length) if np.isfinite(into) else length / 2
    weight = np.maximum(np.nan_to_num(seen[:, season]), 0)
    if not (weight * cohorts.numbers[:, season])[at].any(axis=(1, 2)).all():
        return None
    return SurveyAtAge(index, weight, float((start + into) / layout.seasons.sum()))


def _seen(layout: Layout, fleet: int, unit: str, weight: Array, fecundity: Array) -> Array:
    """What a fish adds to the index, as (years, seasons, groups, ages)."""
    ages = fecundity.shape[-1]
    seen = np.zeros((*weight.shape[:3], ages))
    if unit == RECRUITS:
        seen[..., 0] = 1
        return seen
    if unit == SPAWNERS:
        seen += fecundity[:, None]
    elif unit in (NUMBERS, BIOMASS):
        selected = layout.carried(blank_zeros(layout.selex("Asel2", (fleet,))))[:, :, 0]
        if np.isnan(selected).all():
            by_age = layout.carried(layout.selex("Asel", (fleet,)))[:, :1, 0]
            selected = by_age * _by_length(layout, fleet)
        if unit == BIOMASS:
            caught = layout.carried(blank_zeros(layout.selex("bodywt", (fleet,))))[:, :, 0]
            last = layout.biology(f"selwt:_{fleet}")
            selected = selected * np.where(caught >= 0, caught, np.where(last >= 0, last, weight))
        seen += selected[..., -ages:]
    return seen * layout.reached_by(fleet)[:, None]


def _by_length(layout: Layout, fleet: int) -> Array:
    """Selectivity by length, averaged over each age's lengths: 3.24 does not do so for surveys."""
    table = layout.sections.table("LEN_SELEX", "factor", "fleet", "sex")
    mean, sd = layout.biology("len_mid"), layout.biology("sd_mid")
    if table is None or not 1 < table.bins.size <= 500 or np.isnan(mean).all():
        return np.ones((1, 1, 1, 1))
    rows = table.where("factor", "Lsel").where("fleet", str(fleet))
    selected = np.nan_to_num(layout.carried(layout.grid(rows, by=("sex",))), nan=1)
    edges = np.concatenate([[-np.inf], (table.bins[1:] + table.bins[:-1]) / 2, [np.inf]])
    limits.check(_("Cells"), mean.size * edges.size, limits.UNPACKED_BYTES // 8)
    below = scipy.special.ndtr(ratio(edges - mean[..., None], sd[..., None]))
    return np.einsum("ysgl,sgal->ysga", selected, np.diff(below))

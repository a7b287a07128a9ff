"""The results of ASAP 3, from its .rdat file. Its ages count from 1."""

import numpy as np

from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import _
from mse_core.importing.formats.asap import timing_of, unmatched
from mse_core.importing.formats.assessments import parts
from mse_core.importing.formats.assessments.parts import needed, ratio
from mse_core.models.assessment.accepted import (
    Accepted,
    Fishing,
    Spawning,
    StatedCurve,
    SurveyAtAge,
)
from mse_core.tables.r.objects import RObject

_FLAT = 0.99  # A steepness from here on only says that no curve was fitted.
_UNWEIGHTED, _BIOMASS = 1, 1  # Of `Freport.wtopt`, and of `index.units.aggregate`.


def is_asap(found: RObject) -> bool:
    return bool(found["N.age"] and found["WAA.mats"])


def read_asap(run: RObject) -> Accepted:
    numbers = needed(run, "N.age")
    (count, size), fleets = numbers.shape, int(needed(run, "parms$nfleets")[0])
    parts.check_size(count, size, fleets)
    years, ages = int(needed(run, "parms$styr")[0]) + np.arange(count), 1 + np.arange(size)

    def by_fleet(name: str, first: int) -> Array:
        """Landings and discards alternate. Past nine fleets, all have the same name."""
        tables = [table.array() for table in run[name].value[first : 2 * fleets : 2]]
        return np.stack(tables, axis=1)[:, None, :, None]

    kept, thrown = by_fleet("fleet.FAA", 0), by_fleet("fleet.FAA", 1)
    # ASAP weighs a fleet's catch over its own range of ages alone.
    counted = _within(ages, run["fleet.sel.start.age"], run["fleet.sel.end.age"])[:, None]
    released = run["initial.guesses"]["release.mort"].array()
    discarding = thrown.sum(axis=(0, 1, 3, 4))
    survival = 1 - ratio(released @ discarding, discarding.sum(), 1.0) if released.size else 0
    timing = needed(run, "options$frac.yr.spawn").reshape(1, 1, 1)
    youngest, oldest = (int(needed(run, f"options$Freport.age{end}")[0]) for end in ("min", "max"))
    curve, points, doubts = _productivity(run)
    if run["control.parms"]["phases"]["phase.q.devs"].number(0) > 0:
        doubts.append(Doubt("catchability_drifts", Gravity.MODERATE, *unmatched(False, True)))
    return Accepted(
        source=run["info"]["program"].text[:20] or "ASAP",
        years=years,
        ages=ages,
        groups=("all",),
        steps=np.ones(1),
        entry_step=np.zeros(1, int),
        numbers=numbers[:, None],
        mortality=needed(run, "M.age")[:, None, None],
        stock_weight=needed(run, "WAA.mats$WAA.jan1")[:, None],
        maturity=needed(run, "maturity")[:, None],
        spawning=Spawning(
            needed(run, "fecundity")[:, None],
            timing,
            timing,
            unit="eggs" if run["options"]["isfecund"].number() == 1 else "t",
        ),
        fishing=Fishing(
            tuple(f"fleet {at + 1}" for at in range(fleets)),
            kept + thrown,
            ratio(kept, kept + thrown, 1.0),
            by_fleet("WAA.mats", 0) * counted,
            by_fleet("WAA.mats", 1) * counted,
            float(survival),
        ),
        fbar_ages=(youngest, oldest),
        ssb=needed(run, "SSB"),
        dead_catch=_total(run, "pred", count),
        reported_catch=_total(run, "obs", count),
        surveys=_surveys(run, years, ages),
        curve=curve,
        reference_points=points,
        doubts=tuple(doubts),
    )


def _within(ages: Array, first: RObject, last: RObject) -> Array:
    return (first.array()[:, None] <= ages) & (ages <= last.array()[:, None])


def _total(run: RObject, which: str, years: int) -> Array:
    both = needed(run, f"catch.{which}") + np.maximum(needed(run, f"discard.{which}"), 0)
    return both.reshape(-1, years).sum(axis=0)


def _surveys(run: RObject, years: Array, ages: Array) -> dict[str, SurveyAtAge]:
    about, found = run["control.parms"], {}
    if not run["index.obs"].is_list:
        return {}
    counted = _within(ages, about["index.sel.start.age"], about["index.sel.end.age"])
    selectivity = needed(run, "index.sel").reshape(-1, 1, len(ages))
    links = about["index.sel.choice"].array().astype(int)
    for at, (name, values) in enumerate(run["index.obs"].elements()):
        index = np.full(len(years), np.nan)
        index[run["index.year"].value[at].array().astype(int) - years[0]] = values.array()
        selected = selectivity[at]
        if links.size and links[at] > 0:  # `index.sel` then has the fleet's first year alone.
            selected = run["fleet.sel.mats"].value[links[at] - 1].array()
        weight = (selected * counted[at])[:, None]
        if needed(about, "index.units.aggregate")[at] == _BIOMASS:
            weight = weight * needed(run, f"WAA.mats$index.WAA.{name}")[:, None]
        timing = timing_of(needed(about, "index.month")[at])
        found[f"index {at + 1}"] = SurveyAtAge(index, weight, timing)
    return found


def _productivity(run: RObject) -> tuple[StatedCurve | None, dict[str, float], list[Doubt]]:
    """Its curve, alpha S / (beta + S). Or, where that is flat, F40% in place of Fmsy."""
    alpha, beta, steepness = (
        run["SR.parms"][f"SR.{n}"].number() for n in ("alpha", "beta", "steepness")
    )
    if steepness < _FLAT and beta > 0:
        return StatedCurve("beverton_holt", alpha / beta, beta), {}, []
    sentence = _(
        "The assessment fixed steepness at {steepness:g}, so it has no stock-recruit curve. One "
        "is fitted here, and F40% stands in for Fmsy."
    )
    doubts = [Doubt("flat_curve", Gravity.SLIGHT, sentence.format(steepness=steepness))]
    if run["options"]["Freport.wtopt"].number(_UNWEIGHTED) == _UNWEIGHTED:
        return None, {"spr_msy": 0.4, "fmsy": run["Fref"]["F40"].number()}, doubts
    sentence = _("The assessment weights its mean F by numbers or biomass. Here it is unweighted.")
    return None, {"spr_msy": 0.4}, [*doubts, Doubt("weighted_f", Gravity.MODERATE, sentence)]

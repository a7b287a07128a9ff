"""The data inside an FLStock, or inside a run of SAM or ASAP, to be fitted here."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pandas as pd

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.importing.formats import asap
from mse_core.importing.formats.assessments import sam
from mse_core.importing.formats.assessments.flr import beside, quants
from mse_core.importing.formats.assessments.flr.stock import reported_catch
from mse_core.importing.formats.assessments.parts import in_years, known_layout, needed
from mse_core.importing.formats.contents import Contents
from mse_core.importing.formats.sampled import BIOLOGY, CATCH, AgeInputs, Sampled
from mse_core.tables.r.objects import RObject
from mse_core.tables.report import quoted, spans

_DISCARDING = ("landed_fraction", "landings_weight", "discards_weight")
_ASAP_LAMBDAS = {"catch": "lambda.catch.tot", "discard": "lambda.Discard.tot"}


@contextmanager
def excused(contents: Contents) -> Iterator[None]:
    """Data that cannot be read stop no other route."""
    try:
        with known_layout():
            yield
    except InputError as error:
        contents.age_problem = str(error)


def of_stock(stock: RObject, indices: dict[str, RObject]) -> AgeInputs:
    ages, years = quants.ages_of(stock["m"]), quants.counted(stock["m"], quants.YEAR)

    def table(slot: str) -> pd.DataFrame:
        values = quants.middle(quants.in_these(stock[slot], years))
        if values.shape[1:3] != (1, 1):
            message = _("A fit by age needs one season, area and sex. Simplify the stock first.")
            raise InputError(message)
        is_weight = slot.endswith(".wt")
        scale = (quants.in_kilograms(stock[slot]) or 1) if is_weight else 1
        return pd.DataFrame(values[:, 0, 0] * scale, years, ages)

    kept, thrown, both = (table(f"{x}.n") for x in ("landings", "discards", "catch"))
    # `catch.n` may be fitted where the other two are observed.
    numbers = (kept + thrown).where(lambda x: x.sum(axis="columns") > 0, axis="index")
    numbers = numbers.fillna(both).fillna(kept)
    total = pd.Series(reported_catch(stock, years), years)
    total = total.loc[: total.index[total > 0].max()]
    slot = "catch" if (stock["catch"].array() > 0).any() else ""
    total *= (quants.in_kilograms(stock[slot]) or 1e3) / 1e3
    weight = table("catch.wt").fillna(table("landings.wt"))
    fleet = Sampled(numbers.loc[total.index], total, weight)
    if ((landed := kept / numbers.where(numbers > 0)) < 0.999).any(axis=None) and kept.any(
        axis=None
    ):
        tables = landed.clip(0, 1), table("landings.wt"), table("discards.wt")
        fleet.discarding = dict(zip(_DISCARDING, tables, strict=True))
    slots = "m", "mat", "stock.wt", "harvest.spwn", "m.spwn"
    ends = _ends(stock)
    fbar = ends.get("minfbar", np.nan), ends.get("maxfbar", np.nan)
    return AgeInputs(
        dict(zip(BIOLOGY, map(table, slots), strict=True)),
        {CATCH: fleet},
        {name: _of_index(index) for name, index in indices.items()},
        fbar_ages=(int(fbar[0]), int(fbar[1])) if np.isfinite(fbar).all() else None,
    )


def _ends(found: RObject) -> dict[str, float]:
    return dict(zip(found["range"].names, found["range"].array().tolist(), strict=False))


def _of_index(index: RObject) -> Sampled:
    years, ages = (quants.counted(index["index"], axis) for axis in (quants.YEAR, quants.AGE))
    table, ends = pd.DataFrame(beside.counts_of(index, years), years, ages), _ends(index)
    middle = (ends.get("startf", np.nan) + ends.get("endf", np.nan)) / 2
    timing = middle if 0 <= middle <= 1 else None
    if not beside.is_biomass(index):
        # FLR makes the last age the plus group unless it is told otherwise, so the user is asked.
        return Sampled(table, timing=timing, follows="numbers")
    survey = Sampled(total=table.iloc[:, 0], timing=timing)
    if 0 <= ends.get("min", -1) <= ends.get("max", -1):
        survey.follows, survey.counted = "biomass", range(int(ends["min"]), int(ends["max"]) + 1)
    return survey


def of_sam(fit: RObject) -> AgeInputs:
    years, types = needed(fit, "data$years").astype(int), needed(fit, "data$fleetTypes")
    ages = np.arange(int(needed(fit, "conf$minAge")[0]), int(needed(fit, "conf$maxAge")[0]) + 1)

    def table(name: str, fleet: int = 0) -> pd.DataFrame:
        values = np.atleast_3d(sam.biology(fit, name))
        own = in_years(values[..., min(fleet, values.shape[2] - 1)], len(years))
        return pd.DataFrame(own, years, ages)

    def observed(at: int) -> pd.DataFrame:
        counts, first = sam.observed(fit, at, years)
        return pd.DataFrame(counts, years, first + np.arange(counts.shape[1]))

    names = "natMor", "propMat", "stockMeanWeight", "propF", "propM"
    inputs = AgeInputs(dict(zip(BIOLOGY, map(table, names), strict=True)), {}, {})
    flags, treatments = (fit["conf"][x].array() for x in ("maxAgePlusGroup", "keyBiomassTreat"))
    inputs.has_plus_group = bool(flags[0] == 1) if flags.size else True
    youngest, oldest = map(int, needed(fit, "conf$fbarRange"))
    inputs.fbar_ages, unread = (youngest, oldest), []
    kinds = {sam.SPAWNERS: "spawners", sam.FISHABLE: "fishable", sam.BIOMASS: "biomass"}
    kinds |= {sam.NUMBERS: "numbers"}
    for at, name in enumerate(sam.fleet_names(fit)):
        timing = float(np.clip(np.nan_to_num(needed(fit, "data$sampleTimes")[at]), 0, 1))
        follows = kinds.get(treatments[at] if treatments.size else sam.SPAWNERS)
        if types[at] == sam.CATCH:
            place = len(inputs.fleets)
            # SAM fits logs, so it keeps a catch of 0 as missing.
            fleet = Sampled(
                observed(at).dropna(how="all").fillna(0), weight=table("catchMeanWeight", place)
            )
            if (table("landFrac", place) < 1).any(axis=None):
                parts = (table(x, place) for x in ("landFrac", "landMeanWeight", "disMeanWeight"))
                fleet.discarding = dict(zip(_DISCARDING, parts, strict=True))
            inputs.fleets[name if (types == sam.CATCH).sum() > 1 else CATCH] = fleet
        elif types[at] == sam.AT_AGE:
            is_plus = bool(at < len(flags) and flags[at] == 1)
            survey = Sampled(observed(at), has_plus_group=is_plus, timing=timing, follows="numbers")
            inputs.surveys[name] = survey
        elif types[at] == sam.AGGREGATED and follows:
            spawning = float(inputs.biology["m_before_spawning"].mean(axis=None))
            # SAM takes these two at times of its own, whatever the survey's.
            timing = {"spawners": spawning, "fishable": 0.5}.get(follows, timing)
            total = observed(at).iloc[:, 0]
            inputs.surveys[name] = Sampled(total=total, timing=timing, follows=follows)
        else:
            unread.append(name)
    if unread:
        inputs.notes.append(_("Not used: {names}.").format(names=quoted(unread)))
    inputs.notes += [doubt.sentence for doubt in sam.power_doubts(fit)]
    if len(scaled := fit["conf"]["keyScaledYears"].array().astype(int)):
        text = _("The assessment scaled the catches of {years}. Here they are taken as reported.")
        inputs.notes.append(text.format(years=spans(scaled.tolist())))
    return inputs


def of_asap(run: RObject) -> AgeInputs:
    (count, size), about = (m := needed(run, "M.age")).shape, run["control.parms"]
    frame = asap.Frame(int(needed(run, "parms$styr")[0]) + np.arange(count), 1 + np.arange(size))
    timing, is_fecundity = (run["options"][x].number(0) for x in ("frac.yr.spawn", "isfecund"))
    weight = needed(run, "WAA.mats$WAA.ssb")
    inputs = frame.inputs(m, needed(run, "maturity"), weight, timing, is_fecundity == 1)
    youngest, oldest = (int(needed(run, f"options$Freport.age{end}")[0]) for end in ("min", "max"))
    inputs.fbar_ages = youngest, oldest

    def row(name: str, at: int) -> Array:
        return np.asarray(needed(run, name).reshape(-1, count)[at])

    for at, name in enumerate(asap.fleet_names(int(needed(run, "parms$nfleets")[0]))):
        kept, thrown = (
            asap.Removed(
                run["catch.comp.mats"].value[4 * at + 2 * k].array(),
                row(f"{kind}.obs", at),
                run["WAA.mats"].value[2 * at + k].array(),
                asap.weighted(
                    needed(about, f"{kind}.tot.cv").reshape(count, -1)[:, at],
                    needed(about, emphasis)[at],
                ),
                row(f"fleet.{kind}.Neff.init", at),
            )
            for k, (kind, emphasis) in enumerate(_ASAP_LAMBDAS.items())
        )
        are_killed = bool((row("discard.pred", at) > 0).any())
        thrown = asap.dead_discards(name, thrown, are_killed, inputs.notes)
        blocks, options = row("fleet.sel.blocks", at), needed(run, "fleet.sel.option")
        inputs.fleets[name] = frame.fleet(kept, thrown, blocks, options)
    for at, (name, _values) in enumerate(run["index.obs"].elements()):
        seen, yearly = run["index.year"].value[at].array().astype(int), np.zeros((2, count))
        yearly[:, seen - frame.years[0]] = [
            run[x].value[at].array() for x in ("index.obs", "index.cv")
        ]
        own = {
            x: float(values.array()[at]) for x, values in about.elements() if x.startswith("index.")
        }
        weights = run["WAA.mats"][f"index.WAA.{name}"]
        index = asap.Index(
            yearly[0],
            yearly[1] / np.sqrt(needed(about, "lambda.ind")[at]),
            run["index.comp.mats"].value[2 * at].array(),
            row("index.Neff.init", at) * own.get("index.age.comp.flag", 1),
            weights.array() if weights else weight,
            (own["index.units.aggregate"], own["index.units.proportions"]),
            own["index.month"],
            (own["index.sel.start.age"], own["index.sel.end.age"]),
            own["index.sel.choice"] > 0,
            needed(run, "index.sel").reshape(-1, size)[at],
        )
        if np.isfinite(index.cv).all():  # Otherwise it was given no weight.
            inputs.surveys[f"index {at + 1}"] = frame.survey(index)
    is_linked = len(inputs.fleets) > 1 and bool((about["index.sel.choice"].array() > 0).any())
    inputs.notes += asap.unmatched(is_linked, about["phases"]["phase.q.devs"].number(0) > 0)
    return inputs

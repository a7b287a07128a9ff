"""From a stock and an OM to its simulated reference points."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mse_core import specs
from mse_core.arrays import Array
from mse_core.decisions.checking import biomass_unit
from mse_core.decisions.reference.futures import Past, resampled
from mse_core.decisions.reference.long_run import YEARS, Futures, OwnFutures
from mse_core.decisions.reference.method import RESAMPLING, Method
from mse_core.decisions.reference.points import simulated_points
from mse_core.decisions.reference.report import ReferenceReport, point_doubts
from mse_core.decisions.study import Study
from mse_core.doubts import Doubt, Gravity, gravest_first
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.models.age.equilibrium import f_at_share, f_at_spawning
from mse_core.models.age.kernels import MAX_F
from mse_core.models.age.model import AgeStructured
from mse_core.models.age.recruitment import CURVES
from mse_core.models.age.resampling import Fits
from mse_core.models.assessment.basis import basis_of
from mse_core.models.assessment.lives import lives_of
from mse_core.models.assessment.model import Assessment
from mse_core.models.block import Block
from mse_core.models.ensemble import Ensemble, RunSize
from mse_core.models.noise import Noise
from mse_core.progress import Progress, silent
from mse_core.stocks.stock import Stock

REPLICATES = 1000
MOST_REPLICATES = 10_000
_USUAL_YEARS = 5
_FEWEST_PAIRS, _FEW_PAIRS = 5, 15
_PAST_THE_LIMIT = 2.5  # A trigger lets a stock bear rates well above Flim.
# Of an OM: those that act only between a rule and the stock, and those that resampling replaces.
_OF_MANAGEMENT = (
    "implementation_",
    "bycatch",
    "observation_",
    "catchability_",
    "survey_",
    "length_creep",
)
_OF_LUCK = (
    "process_",
    "recruitment_sd",
    "plateau",
    "survival_sd",
    "curve_varies",
    "biology_varies",
    "mortality_sd",
    "weight_sd",
)


def reference(
    stock: Stock,
    om: str | None = None,
    *,
    replicates: int = REPLICATES,
    seed: int = 1,
    progress: Progress = silent,
    **method: Any,
) -> ReferenceReport:
    """Reference points from long simulations at many fishing rates, in the manner of EqSim.

    Parameters
    ----------
    om
        By default, the reference OM with most weight.
    replicates
        How many futures. Under an assessment, each has its own resample of the recruitments.
    method
        Settings of `Method`, such as `blim=130_000`, `fcv=0.25` or `curves=["ricker"]`.

    Returns
    -------
    ReferenceReport
        Its `points` are fmsy, fmsy_lower, fmsy_upper, fp05, flim, blim, bpa, btrigger and others.
    """
    study = Study.of(
        stock, [om] if om else None, RunSize.of(stock, replicates=replicates, seed=seed)
    )
    return estimate(study, Method.build(method), progress)


def can_resample(ensemble: Ensemble) -> bool:
    model = ensemble.model
    points = model.typical(ensemble.stock).points if isinstance(model, Assessment) else None
    return points is not None and len(points.years) >= _FEWEST_PAIRS


def estimate(study: Study, method: Method, progress: Progress = silent) -> ReferenceReport:
    """For the study's lead OM, with its number of replicates and its seed."""
    om = next(name for name, each in study.ensembles.items() if each is study.lead)
    ensemble, stock, model, size = study.lead, study.stock, study.lead.model, study.size
    method = _checked(method, ensemble, om)
    noise = Noise(size.seed, 0, size.replicates, size.replicates)
    futures: Futures
    curves: dict[str, float] = {}
    # A Blim that is given puts an end to doubts about the OM's.
    doubts = [
        d for d in study.alone(om).warnings if not (method.blim and d.code.startswith("blim"))
    ]
    own = study.resized(years=1).lead.futures(0).block
    if method.resample:
        assert isinstance(model, Assessment)
        past = past_of(model, stock, method)
        futures, fits = resampled(past, method, noise, model.mean_productivity)
        blim = np.array([method.blim or np.median(own.reference.blim)])
        highest = _past_the_limit(past, fits, model.mean_productivity, blim)
        curves = {name: float(np.mean(fits.curve == CURVES[name])) for name in method.curves}
        doubts += _pair_doubts(past)
    else:
        block = model.build_block(stock, noise, YEARS)
        futures = OwnFutures(block, size.replicates)
        blim = np.array([method.blim]) if method.blim else block.reference.blim
        highest = min(2 * _PAST_THE_LIMIT * float(np.median(block.reference.fmsy)), MAX_F)
    is_assessed = isinstance(model, Assessment)
    points, scans = simulated_points(
        futures,
        method,
        noise,
        method.highest_f or highest,
        blim,
        _ssb_sd(own),
        np.median(own.history.f, axis=1) if is_assessed else None,
        progress,
    )
    if isinstance(model, AgeStructured):
        life = past.usual if method.resample else model.typical(stock).life
        found = f_at_share(life, method.spawning_share).item()
        points["f_spr"] = found if found < MAX_F else np.inf
    in_model = {
        name: float(np.median(values))
        for name, values in vars(own.reference).items()
        if name in points and values is not None
    }
    if isinstance(model, Assessment):
        stated = model.stated_points(stock)
        in_model |= {
            "fp05" if n == "fpa" else n: v for n, v in stated.items() if n in ("flim", "fpa")
        }
    warnings = tuple(gravest_first([*point_doubts(points, scans, in_model["fmsy"]), *doubts]))
    return ReferenceReport(
        om,
        stock.unit,
        biomass_unit(stock, model),
        points,
        in_model,
        scans,
        method,
        size.replicates,
        size.seed,
        curves,
        warnings,
    )


def inapplicable(ensemble: Ensemble) -> dict[str, str]:
    """The settings of Method that nothing could make matter under this OM, each with the reason."""
    idle = {}
    if not can_resample(ensemble):
        reason = _("This model has no assessed recruitments to resample")
        idle = dict.fromkeys(("resample", *RESAMPLING), reason)
    if not isinstance(ensemble.model, AgeStructured):
        idle["spawning_share"] = _("This model has no ages")
    return idle


def _checked(method: Method, ensemble: Ensemble, om: str) -> Method:
    model, idle = ensemble.model, {n: _(why) for n, why in method.unused().items()}
    for name, reason in (idle | inapplicable(ensemble)).items():
        if name in method.given() and name != "resample":
            message = _("{name} has no effect here. {reason}.")
            raise InputError(message.format(name=Method.called(name), reason=reason), name)
    if ensemble.size.replicates > MOST_REPLICATES:
        message = _("Reference points take at most {most:,} futures.")
        raise InputError(message.format(most=MOST_REPLICATES), "replicates")
    resamples = method.resample and can_resample(ensemble)
    for name in specs.split(om)[1]:
        if name.startswith(_OF_MANAGEMENT + _OF_LUCK * resamples):
            message = _("The model's {name} has no bearing on these reference points: remove it.")
            raise InputError(message.format(name=model.called(name)), name)
    if isinstance(model, AgeStructured) and (model.mortality_trend or model.weight_trend):
        raise InputError(
            _("A stock whose biology drifts never settles. Choose another model."), "om"
        )
    if not (resamples or ensemble.outline.is_random):
        raise InputError(_("A replay of the past has no long run. Choose another model."), "om")
    return method.model_copy(update={"resample": resamples})


def past_of(model: Assessment, stock: Stock, method: Method) -> Past:
    basis = basis_of(stock, model)
    years = {
        name: getattr(method, name) or getattr(model, name) or _USUAL_YEARS
        for name in ("biology_years", "selectivity_years")
    }
    end = basis.past.fished if model.is_hindsight else min(basis.start, basis.past.fished)
    first = basis.past.first_year
    if method.years_until is not None:
        if not first <= method.years_until < first + end:
            message = _("{name} must be a year from {first} to {last}, not {year}.")
            facts = {"first": first, "last": first + end - 1, "year": method.years_until}
            raise InputError(
                message.format(name=Method.called("years_until"), **facts), "years_until"
            )
        end = method.years_until - first + 1
    lives = lives_of(basis.past.accepted, model.model_copy(update=years), end, is_latest=False)
    return Past(lives.recent, lives.mean, basis.recruits.points, basis.past.lag)


def _ssb_sd(block: Block) -> float:
    """How uncertain the OM is of the spawning biomass that it starts from, in logs."""
    biomass = block.start().biomass
    return float(np.log(np.maximum(biomass, 1e-100)).std())


def _past_the_limit(past: Past, fits: Fits, productivity: float, blim: Array) -> float:
    """A multiple of the F at which the median fit would hold the stock at Blim, or at the lowest
    biomass that was seen if that is less."""
    level = np.minimum(blim, past.points.spawners.min())
    recruits = productivity * np.median(fits.recruitment.recruits(level))
    limit = f_at_spawning(past.usual, level / recruits).item()
    return float(min(_PAST_THE_LIMIT * max(limit, f_at_share(past.usual, 0.4).item()), MAX_F))


def _pair_doubts(past: Past) -> Iterator[Doubt]:
    if (count := len(past.points.years)) < _FEW_PAIRS:
        words = _("Recruitment rests on only {count} years, which say little about its curve.")
        advice = _("Compare Fmsy with the rate that keeps a share of spawning per recruit.")
        yield Doubt("few_recruitments", Gravity.MODERATE, words.format(count=count), advice)

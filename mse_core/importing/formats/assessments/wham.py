"""A fit of WHAM. From 1.0.7.9000 on, its arrays also have axes for stocks and regions."""

from dataclasses import replace

import numpy as np

from mse_core.arrays import Array
from mse_core.importing.formats.assessments import parts
from mse_core.importing.formats.assessments.parts import named, needed
from mse_core.models.assessment.accepted import (
    Accepted,
    Fishing,
    LastYear,
    Spawning,
    StatedCurve,
    SurveyAtAge,
)
from mse_core.models.assessment.mapping import fbar
from mse_core.models.assessment.soundness import check_accepted
from mse_core.tables.r.objects import RObject

_CURVES = {3: "beverton_holt", 4: "ricker"}
_BIOMASS, _ALL_AGES = 1, 2  # Of `units_indices`, and of `NAA_re_model`.


def is_wham(found: RObject) -> bool:
    return bool(found["rep"]["NAA"] and found["rep"]["FAA"])


class _Fit:
    """Its arrays in the later layout, without any years that it projected."""

    def __init__(self, fit: RObject) -> None:
        self.fit, self.rep, self.data = fit, fit["rep"], fit["input"]["data"]
        self.count = int(needed(fit, "input$data$n_years_model")[0])
        self.is_simple = len(self.rep["NAA"].shape) == 2
        numbers = self._by_place("NAA")
        self.stock, self.region = np.nonzero(numbers.sum(axis=(2, 3)) > 0)
        self.size = numbers.shape[-1]
        self.seasons = self.given("fracyr_seasons", 1.0)
        fleets = needed(fit, "rep$FAA")
        self.f = (fleets if self.is_simple else fleets.transpose(1, 0, 2))[: self.count]
        parts.check_size(
            self.count, self.size, len(self.stock) * len(self.seasons) * self.f.shape[1]
        )

    def given(self, name: str, otherwise: float) -> Array:
        return self.data[name].array() if self.data[name].is_numeric else np.array([otherwise])

    def places(self, name: str) -> Array:
        """From a datum that counts from 1, and that the earlier layout may lack."""
        return self.given(name, 1).astype(int) - 1

    def _by_place(self, name: str) -> Array:
        values = needed(self.fit, f"rep${name}")
        return (values[None, None] if self.is_simple else values)[:, :, : self.count]

    def by_group(self, name: str) -> Array:
        """(years, groups, ages)"""
        return self._by_place(name)[self.stock, self.region].transpose(1, 0, 2)

    def weights(self, use: str) -> Array:
        """(years, stocks or fleets or indices, ages)"""
        tables = needed(self.fit, "input$data$waa")[self.places(f"waa_pointer_{use}")]
        return tables.transpose(1, 0, 2)[: self.count]

    def yearly(self, path: str) -> Array:
        """(years, stocks or fleets or indices)"""
        values = needed(self.fit, path)
        return values.reshape(len(values), -1)[: self.count]

    def season_starts(self, name: str) -> Array:
        return (np.cumsum(self.seasons) - self.seasons)[self.places(name)]


def read_wham(found: RObject) -> Accepted:
    fit = _Fit(found)
    data, stock, region = fit.data, fit.stock, fit.region
    maturity = needed(found, "input$data$mature").reshape(-1, *data["mature"].shape[-2:])
    maturity = maturity.transpose(1, 0, 2)[: fit.count, stock]
    weight = fit.weights("ssb")[:, stock]
    spawning = fit.season_starts("spawn_seasons") + fit.yearly("input$data$fracyr_SSB")
    is_fishing = np.atleast_2d(fit.given("fleet_seasons", 1)).T[:, :, None, None]
    steps = np.ones(1) if is_fishing.all() else fit.seasons
    step = int(np.searchsorted(np.cumsum(steps)[:-1], spawning.min() + 1e-9))
    before = np.clip((spawning - steps[:step].sum()) / steps[step], 0, 1)[:, stock, None]
    is_there = (fit.places("fleet_regions")[:, None] == region)[..., None]
    f = fit.f[:, None, :, None] * is_there * is_fishing[: len(steps)]
    lost = fit.yearly("rep$L")[:, region, None] if fit.rep["L"].is_numeric else 0
    catch_weight = fit.weights("fleets")[:, None, :, None]
    listed = data["Fbar_ages"]  # From 2.1 on, by fleet, by region and then for all.
    ages = (listed.value[-1] if listed.is_list else listed).array().astype(int)
    is_reported = fit.yearly("input$data$use_agg_catch").all(axis=1)
    reported = fit.yearly("input$data$agg_catch").sum(axis=1)
    accepted = Accepted(
        source=f"WHAM {found['wham_version'].text.partition(' ')[0][:20]}".strip(),
        years=needed(found, "years")[: fit.count].astype(int),
        ages=1 + np.arange(fit.size),
        groups=tuple(f"stock {s + 1}, region {r + 1}" for s, r in zip(stock, region, strict=True)),
        steps=steps,
        entry_step=np.zeros(len(stock), int),
        numbers=fit.by_group("NAA"),
        mortality=(fit.by_group("MAA") + lost)[:, None],
        stock_weight=weight,
        maturity=maturity,
        spawning=Spawning(maturity * weight, before, before, step),
        fishing=Fishing(
            _names(found, "fleet", fit.f.shape[1]), f, np.ones((1,) * 5), catch_weight, catch_weight
        ),
        fbar_ages=(int(ages.min()), int(ages.max())),
        ssb=fit.yearly("rep$SSB").sum(axis=1),
        dead_catch=fit.yearly("rep$pred_catch").sum(axis=1),
        reported_catch=np.where(is_reported, reported, np.nan),
        has_survival_deviations=bool(_survival_sd(fit) or fit.given("can_move", 0).any()),
        survival_sd=_survival_sd(fit),
        surveys=_surveys(fit),
        curve=_curve(fit),
        last_year=_last_year(fit),
    )
    check_accepted(accepted)
    doubts = parts.convergence_doubts(found)
    doubts += [parts.movement_doubt()] * bool(fit.given("can_move", 0).any())
    is_lost = not accepted.curve and any(code in _CURVES for code in fit.given("recruit_model", 2))
    doubts += [parts.unknown_curve()] * is_lost
    return replace(accepted, reference_points=_points(fit, accepted), doubts=tuple(doubts))


def _names(found: RObject, kind: str, count: int) -> tuple[str, ...]:
    given = found["input"][f"{kind}_names"].strings
    return tuple(given if len({*given}) == count else (f"{kind} {n + 1}" for n in range(count)))


def _surveys(fit: _Fit) -> dict[str, SurveyAtAge]:
    is_used = fit.yearly("input$data$use_indices") == 1
    indices = np.where(is_used, fit.yearly("input$data$agg_indices"), np.nan)
    timing = fit.season_starts("index_seasons") + fit.yearly("input$data$fracyr_indices")[-1]
    catchability = needed(fit.fit, "rep$QAA")
    weight = (catchability if fit.is_simple else catchability.transpose(1, 0, 2))[: fit.count]
    is_biomass = fit.given("units_indices", _BIOMASS)[:, None] == _BIOMASS
    weight = weight * np.where(is_biomass, fit.weights("indices"), 1)
    regions = np.broadcast_to(fit.places("index_regions"), len(timing))
    return {
        name: SurveyAtAge(
            indices[:, at],
            weight[:, at, None] * (fit.region == regions[at])[:, None],
            float(timing[at]),
        )
        for at, name in enumerate(_names(fit.fit, "index", len(timing)))
    }


def _survival_sd(fit: _Fit) -> float:
    log_sds = fit.fit["parList"]["log_NAA_sigma"].array()
    if fit.is_simple:
        return parts.root_mean_square(log_sds[1:]) if fit.given("n_NAA_sigma", 1)[0] > 1 else 0.0
    is_random = fit.given("NAA_re_model", 0).max() == _ALL_AGES and log_sds.ndim == 3
    return parts.root_mean_square(log_sds[fit.stock, fit.region, 1:]) if is_random else 0.0


def _curve(fit: _Fit) -> StatedCurve | None:
    """a S / (1 + b S), or a S exp(-b S), as they stand in the last year."""
    name = _CURVES.get(int(fit.given("recruit_model", 2)[0]))
    if not name or fit.stock.max() > 0 or not fit.rep["log_SR_a"]:
        return None
    a, b = (float(np.exp(fit.yearly(f"rep$log_SR_{n}")[-1, 0])) for n in "ab")
    return StatedCurve(name, a, 1 / b, is_mean=bool(fit.given("bias_correct_pe", 0)[0]))


def _last_year(fit: _Fit) -> LastYear:
    report, covariance = fit.fit["sdrep"], None
    where = np.flatnonzero(np.array(report["value"].names) == "log_NAA_rep")
    if where.size == len(fit.rep["NAA"].value) and len(report["cov"].shape) == 2:
        where = where.reshape(fit.rep["NAA"].shape, order="F")
        where = where[None, None] if fit.is_simple else where
        last = where[fit.stock, fit.region, fit.count - 1].ravel()
        covariance = parts.usable(report["cov"].array()[np.ix_(last, last)], len(last))
    log_sds = max((named(report, name, "sd") for name in ("log_SSB_all", "log_SSB")), key=np.any)
    return LastYear(covariance, ssb_cv=parts.cv_of(log_sds[: fit.count]))


def _points(fit: _Fit, accepted: Accepted) -> dict[str, float]:
    """MSY where it has a curve, or else its proxy. WHAM's F is that of one age, and ours a mean."""
    rep = fit.rep
    names = ("log_FAA_XSPR_static", "log_SSB_FXSPR_static", "log_Y_FXSPR_static")
    points = {"spr_msy": float(fit.given("percentSPR", 40)[0]) / 100}
    if accepted.curve:
        names, points = ("log_FAA_MSY_static", "log_SSB_MSY_static", "log_MSY_static"), {}
    f, spawners, catch = (np.exp(rep[name].array()) for name in names)
    averaged = fit.given("avg_years_ind", -1).astype(int)
    recent = fit.f[averaged].sum(axis=1).mean(axis=0)
    if f.size == 0 and not accepted.curve and rep["log_FXSPR_static"]:
        f = np.exp(rep["log_FXSPR_static"].number()) * recent / recent.max()
    if not (f.size and spawners.size and catch.size):
        return points
    # Totals come last. WHAM's F is a sum over regions, so only its ratio to recent F is used.
    fmsy = f.reshape(-1, fit.size)[-1].sum() / recent.sum() * fbar(accepted)[averaged].mean()
    return points | {"fmsy": float(fmsy), "bmsy": spawners.flat[-1], "msy": catch.flat[-1]}

"""Does an OM reproduce what it was made from?"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mse_core.arrays import Array
from mse_core.decisions.study import Study
from mse_core.doubts import Doubt, doubts_json
from mse_core.fitting.catch_at_age.check_report import checks_summary
from mse_core.i18n import _
from mse_core.models.assessment.model import Assessment
from mse_core.models.assessment.proof import TOLERANCE, Beside, Proof, proof_behind
from mse_core.models.catch_at_age.checks import checks_of
from mse_core.models.catch_at_age.model import CatchAtAge
from mse_core.models.ensemble import Ensemble, RunSize
from mse_core.models.model import OperatingModel
from mse_core.numbers import percent
from mse_core.stocks.stock import Stock

_REPLICATES = 2000


@dataclass(frozen=True)
class Check:
    om: str
    source: str  # The program behind the assessment. Empty for a model that was fitted here.
    proof: Proof
    reference_points: dict[str, float]  # The OM's, as medians over its replicates.
    warnings: list[Doubt]
    ssb_unit: str
    has_survival_deviations: bool = False
    states_ssb: bool = True
    fit_checks: dict[str, Any] | None = None  # The `checks_summary` of a catch-at-age fit.

    @property
    def is_reproduced(self) -> bool | None:
        """None where there is no source to compare with."""
        return self.proof.miss <= TOLERANCE if self.source else None

    @property
    def verdict(self) -> str:
        proof = self.proof
        if not self.source:
            return _(
                "This model was made here, from the data, so there is no outside assessment to "
                "reproduce."
            )
        if self.is_reproduced:
            words = _(
                "We reproduce the assessment. In every year from {first} to {last}, our spawning "
                "biomass and catch are within {share} of its own."
            )
            if self.fit_checks is not None:
                words = _(
                    "The future runs on the fit's own equations: from {first} to {last} they "
                    "replay its spawning biomass and catch within {share}. The model was fitted "
                    "here, so that does not compare it with any outside assessment."
                )
            share = percent(max(np.ceil(proof.miss * 1e4), 1) / 1e4, 2)
        else:
            words = _(
                "We do not reproduce the assessment. Between {first} and {last}, our spawning "
                "biomass or catch strays from its own by up to {share}."
            )
            share = percent(proof.miss, 1)
        first, last = (str(int(year)) for year in proof.years[[0, -1]])
        if not self.states_ssb:
            words += " " + _(
                "The source states no spawning biomass, so its figures were worked out from its "
                "numbers, F and weights. Compare them with the assessment's report."
            )
        return words.format(first=first, last=last, share=share)

    def to_dict(self) -> dict[str, Any]:
        """What `mse check --json` prints."""
        forecast, equilibria = self.proof.forecast, self.proof.equilibria
        return {
            "om": self.om,
            "source": self.source or None,
            "reproduced": self.is_reproduced,
            "verdict": self.verdict,
            "ssb_unit": self.ssb_unit,
            **_series(self.proof),
            "reference_points": self.reference_points,
            "benchmark": equilibria and vars(equilibria),
            "forecast": forecast and _series(forecast),
            "fit_checks": self.fit_checks,
        } | doubts_json(self.warnings)


def check(stock: Stock, om: str | None = None) -> Check:
    """The source's spawning biomass and dead catch beside the OM's, by year, with a verdict.

    An assessment is replayed by the projection's kernel from its first year, under its catches,
    recruits and any survival deviations. For a model fitted here, the figures are its medians.
    `om` is by default the stock's leading one.
    """
    size = RunSize(replicates=_REPLICATES, years=1)
    if om is None:
        weights = Study.of(stock, None, size).weights
        om = max(weights, key=weights.__getitem__)
    study = Study.of(stock, [om], size)
    ensemble, model = study.lead, study.lead.model
    points = vars(ensemble.futures(0).block.past_reference)
    medians = {name: float(np.median(v)) for name, v in points.items() if v is not None}
    if not isinstance(model, Assessment):
        return Check(om, "", _estimates(ensemble), medians, study.warnings, stock.unit)
    accepted = model.accepted(stock)
    return Check(
        om,
        _(accepted.source),
        proof_behind(stock, model),
        medians,
        study.warnings,
        biomass_unit(stock, model),
        accepted.has_survival_deviations,
        accepted.states_ssb and not np.isnan(accepted.ssb).all(),
        fit_checks(stock, model),
    )


def fit_checks(stock: Stock, model: OperatingModel) -> dict[str, Any] | None:
    """None unless it is a catch-at-age fit."""
    return (
        checks_summary(checks_of(model.stored_fit(stock)))
        if isinstance(model, CatchAtAge)
        else None
    )


def biomass_unit(stock: Stock, model: OperatingModel) -> str:
    """The stock's unit, unless its assessment counts eggs or the like."""
    return _("spawning output") if model.counts_eggs(stock) else str(stock.unit)


def _estimates(ensemble: Ensemble) -> Proof:
    past = ensemble.futures(0).block.past_quantiles(np.array([0.5]))
    ssb, catch, f = (past[name][0].astype(float) for name in ("biomass", "catch", "f"))
    years, stock = np.arange(-len(ssb), 0) + ensemble.years[0], ensemble.stock
    given = dict(zip(stock.series.years, stock.series.catch, strict=True)) if stock.series else {}
    reported = pd.Series(stock.manifest.projection.known_catches | given, dtype=float)
    source = reported.reindex(years).to_numpy()
    return Proof(years, Beside(None, ssb), Beside(source, catch), Beside(None, f), source)


def _series(proof: Proof) -> dict[str, Any]:
    def listed(values: Array | None) -> list[float | None] | None:
        if values is None:
            return None
        return [value if np.isfinite(value) else None for value in values.tolist()]

    pairs = {"ssb": proof.ssb, "catch": proof.catch, "f": proof.f}
    return {
        "years": proof.years.astype(int).tolist(),
        **{n: {"source": listed(p.source), "model": listed(p.model)} for n, p in pairs.items()},
        "replayed_under": "numbers" if proof.is_year_by_year else "f" if proof.is_by_f else "catch",
        "reported_catch": listed(proof.reported_catch),
        "landings": listed(proof.landings),
        "fleets": {name: listed(catch) for name, catch in proof.fleets.items()},
    }

"""Error in the numbers from which an assessment's future starts."""

from dataclasses import dataclass

import numpy as np
import scipy

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.i18n import _
from mse_core.models.assessment.past import Past
from mse_core.models.assessment.residuals import variance_of_sum
from mse_core.models.assessment.settings import AssessmentSettings
from mse_core.models.assessment.surveys import Survey
from mse_core.models.noise import Noise, autocorrelate, mean_one_lognormal

_NEIGHBOURS = 0.8  # The correlation of errors at successive ages, where the source gives none.
_COPIES = 1e-6  # Iterations that differ by less are all one.


@dataclass(frozen=True)
class Starting:
    """One of the three is used: the first that is not None."""

    root: Array | None  # (cells, cells): times standard normal deviates, errors in log numbers.
    multiples: Array | None  # (cells, iterations): of the assessment's numbers.
    cv: float
    note: str

    def numbers(self, past: Past, row: int, noise: Noise) -> Array:
        """Those of `row`, (cells, replicates), or (cells, 1) with no error.

        With a CV, N[a] exp(s e[a] - s^2/2), where e is standard normal, AR(1) over ages and shared
        by the groups, and s gives spawning biomass that CV.
        """
        given = past.numbers_at(row)
        if self.root is not None:
            errors = self.root @ noise.whole.normal("starting numbers", len(self.root))
            return given * np.exp(noise.cut(errors))
        if self.multiples is not None:
            drawn = noise.uniform("starting numbers") * self.multiples.shape[1]
            return given * self.multiples[:, drawn.astype(int)]
        if not self.cv:
            return given
        parts = past.spawning_at(row)
        deviates = autocorrelate(noise.normal("starting numbers", parts.shape[1]), _NEIGHBOURS)
        errors = mean_one_lognormal(deviates, _sd_at_age(parts.sum(axis=0), self.cv))
        return given * np.tile(errors, (len(parts), 1))


def starting_of(
    past: Past, om: AssessmentSettings, recruitment_sd: float | None, surveys: tuple[Survey, ...]
) -> Starting:
    """The CV that is set; else the source's covariance, iterations or CV; else an estimate.

    The estimate is what one year's surveys add to knowing how year classes vary: 1 / CV^2 is the
    sum of 1 / sd^2 over recruitment and the surveys.
    """
    stated = past.accepted.last_year
    if om.numbers_cv is not None:
        return _with_cv(om.numbers_cv, _("Starting spawning biomass has a CV of {cv}, as was set."))
    if stated.covariance is not None:
        values, vectors = np.linalg.eigh(stated.covariance)
        root = (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T
        return Starting(root, None, 0, _("Starting numbers follow the assessment's covariance."))
    if stated.iterations is not None:
        last = past.numbers_at(-1)
        multiples = stated.iterations.reshape(len(last), -1) / np.where(last > 0, last, np.inf)
        if np.ptp(multiples, axis=1).max() > _COPIES:
            note = _("Starting numbers are drawn from the assessment's iterations.")
            return Starting(None, multiples, 0, note)
    if stated.ssb_cv:
        return _with_cv(
            stated.ssb_cv, _("Starting spawning biomass has the assessment's CV of {cv}.")
        )
    sds = [survey.past_sd for survey in surveys] + [recruitment_sd] * (recruitment_sd is not None)
    cv = np.sum(np.maximum(np.array(sds, float), 1e-9) ** -2) ** -0.5
    words = _(
        "The assessment states no error, so starting spawning biomass is given a CV of {cv}, "
        "from the noise in recruitment and surveys."
    )
    return _with_cv(round(float(cv), 2), words)


def _with_cv(cv: float, words: str) -> Starting:
    return Starting(None, None, cv, words.format(cv=numbers.percent(cv)))


def _sd_at_age(parts: Array, cv: float) -> float:
    """The log sd of each of the `parts` that gives their sum this CV."""
    return float(
        scipy.optimize.brentq(lambda s: variance_of_sum(parts, s, _NEIGHBOURS) - cv**2, 0, 6)
    )

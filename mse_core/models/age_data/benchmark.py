"""What is agreed once, before any refit: the fit's shapes and weights, and the reference points."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.memory import KEPT
from mse_core.errors import located
from mse_core.fitting.catch_at_age.choosing import most_flexible
from mse_core.fitting.catch_at_age.data import AgeData
from mse_core.fitting.catch_at_age.fit import find_modes
from mse_core.fitting.catch_at_age.model import Estimate, Model
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings
from mse_core.i18n import _
from mse_core.models.age_data.past import past_data, real_data
from mse_core.models.assessment.model import Assessment
from mse_core.models.block import Reference
from mse_core.models.catch_at_age.model import CatchAtAge
from mse_core.models.choose import choose_model, default_models
from mse_core.models.ensemble import Ensemble, RunSize
from mse_core.models.model import OperatingModel
from mse_core.stocks.series import CATCH
from mse_core.stocks.stock import Stock

USUAL_FISH_AGED = 100.0
# These are the same whatever the run's size and seed. The medians of 200 futures can be 4% out.
AGREED_SAMPLE = RunSize(replicates=1000, years=1, seed=1)
_ONE_PAST = RunSize(replicates=1, years=1, seed=0)


@dataclass(frozen=True)
class Conventions:
    """How a fit's answer is expressed, so that it agrees with the reference points and the TAC."""

    f_ages: tuple[int, int] | None = None  # F is the mean over these ages, or else the highest.
    counts_landings: bool = False

    @classmethod
    def of(cls, stock: Stock, model: OperatingModel) -> "Conventions":
        if not isinstance(model, Assessment):
            return cls()
        ages = None if model.apical_f else model.accepted(stock).fbar_ages
        return cls(ages, model.tac_on == "landings")


def as_agreed(stock: Stock, model: OperatingModel) -> OperatingModel:
    """The OM as assessors believe it to be: on the fit of the stock's first OM, or on a refit.

    They do not know which rival is true. Given its own M, a rival would never test a wrong one.
    """
    if not isinstance(model, CatchAtAge) or model.refit:
        return model
    first = choose_model(stock, default_models(stock)[0])
    if not isinstance(first, CatchAtAge):
        return model
    return model.model_copy(update={"fit": first.fit, "refit": first.refit})


def only_surveys(
    data: AgeData, asked: CatchAtAgeSettings, unread: set[str]
) -> tuple[AgeData, CatchAtAgeSettings]:
    """Without the `unread` ones, nor any that has yet to find a fish."""
    unread = unread | {survey.name for survey in data.surveys if not (survey.total > 0).any()}
    sources = {name: fit for name, fit in asked.sources.items() if name not in unread}
    surveys = tuple(survey for survey in data.surveys if survey.name not in unread)
    return replace(data, surveys=surveys), asked.model_copy(update={"sources": sources})


def settled(data: AgeData, asked: CatchAtAgeSettings) -> Estimate:
    """The best fit, with all that `asked` leaves open chosen. Cached by the data's content."""

    def find() -> tuple[str, Array, float]:
        with located(_("the rule's assessment")):
            best = find_modes(data, asked)[0]
        return best.model.settings.model_dump_json(), best.point, best.cost

    parts = [*vars(data).values(), *(v for source in data.sources for v in vars(source).values())]
    content = (
        v.tobytes() if isinstance(v, np.ndarray) else v for v in parts if type(v) is not tuple
    )
    settings, point, cost = KEPT.get(("settled", asked.model_dump_json(), *content), find)
    model = Model(data, CatchAtAgeSettings.model_validate_json(settings))
    return Estimate(model, point.copy(), cost, True)


class Benchmark:
    """Of the real data; or else of one simulated past, which stands for them all."""

    def __init__(self, ensemble: Ensemble, unread: set[str], fish_aged: float | None) -> None:
        model = as_agreed(ensemble.stock, ensemble.model)
        self.is_real = real_data(ensemble) is not None
        self._ensemble = Ensemble(ensemble.stock, model, AGREED_SAMPLE)
        self._unread, self._fish_aged = unread, fish_aged or USUAL_FISH_AGED
        self.conventions = Conventions.of(ensemble.stock, model)

    @property
    def _asked(self) -> CatchAtAgeSettings:
        stock, model = self._ensemble.stock, self._ensemble.model
        if isinstance(model, CatchAtAge):
            return model.stored_fit(stock).settings
        return CatchAtAgeSettings()

    @cached_property
    def estimate(self) -> Estimate:
        one = replace(self._ensemble, size=_ONE_PAST)
        past = past_data(one, one.futures(0).block, self._fish_aged)[0]
        asked = self._asked if self.is_real else CatchAtAgeSettings()
        if isinstance(one.model, Assessment) and not self.is_real:
            # Its selectivity varies by age and year, which 100 fish a year can seldom prove.
            blocks = most_flexible(past, asked).source(CATCH).blocks
            asked = CatchAtAgeSettings(selectivity="free", blocks=blocks)
        return settled(*only_surveys(past, asked, self._unread))

    def settings_for(self, data: AgeData) -> CatchAtAgeSettings:
        """For later real data. The shapes and weights that every future kept are kept for these."""
        model = self.estimate.model if self.is_real else None
        if model is None or not np.array_equal(model.data.ages, data.ages):
            return only_surveys(data, self._asked, self._unread)[1]
        gone = model.settings.sources.keys() - {source.name for source in data.sources}
        return only_surveys(data, model.settings, gone)[1]

    @cached_property
    def reference(self) -> Reference | None:
        """An assessment's points: medians where its futures differ, as in real advice.

        None where each future has its own past, and so would have agreed its own.
        """
        model = self._ensemble.model
        if not isinstance(model, Assessment):
            return None
        block = self._ensemble.futures(0).block
        is_unnoticed = model.reference_points == "changed_unnoticed"
        points = block.past_reference if is_unnoticed else block.reference
        medians = {n: np.median(v, keepdims=True) for n, v in vars(points).items() if v is not None}
        return replace(points, **medians)

"""The true numbers at age of the last few years, from which an assessment is emulated."""

from collections import deque

from mse_core.arrays import Array
from mse_core.compute.memory import KEPT
from mse_core.models.age.forecast import Forecast, mean_life
from mse_core.models.age.known import Known, RecruitHistory
from mse_core.models.age.life import detail_of
from mse_core.models.age.stepping import Aged
from mse_core.models.assessment.known import known_at_start
from mse_core.models.block import Block, Population
from mse_core.models.ensemble import Ensemble


class TrueAges:
    def __init__(self, ensemble: Ensemble, block: Block, population: Population, kept: int) -> None:
        """The numbers of the last `kept` years are remembered."""
        assert isinstance(population, Aged)
        self._ensemble, self._block, self._population = ensemble, block, population
        self._kept: deque[tuple[Array, Array]] = deque(maxlen=kept)
        self._ages = len(population.numbers) // len(detail_of(population.life).entry_step)
        self._recruits = RecruitHistory(self._at_start(1).past_recruits)
        self._t = -1

    def begin_year(self, last_f: Array) -> None:
        self._t += 1
        self._kept.append((numbers := self._population.numbers.copy(), last_f))
        self._recruits.add(numbers[:: self._ages].sum(axis=0))

    def seen(
        self, years_ago: int, error: Array, biology_years: int, recruits: tuple[int | None, bool]
    ) -> Forecast:
        """The stock as it was `years_ago`, or at the start of the run, with its numbers x `error`.

        Its biology and `recruits`, (years, is_geometric), are means of the years before then. An
        assessment that sees too many fish sees too low an F, for the catch is what it was.
        """
        years_ago = min(years_ago, self._t)
        t, known = self._t - years_ago, self._at_start(biology_years)
        numbers, last_f = self._kept[-1 - years_ago]
        rows = range(max(t - biology_years, 0), t)
        life = mean_life(known.life, self._population.life, rows, biology_years)
        expected = self._recruits.mean(*recruits, years_ago + 1)
        return Forecast(known.year + t, life, numbers * error, expected, last_f / error)

    def _at_start(self, biology_years: int) -> Known:
        ensemble, block = self._ensemble, self._block
        key = "known", ensemble.key, block.noise, biology_years
        return KEPT.get(
            key, lambda: known_at_start(ensemble.model, ensemble.stock, block, biology_years)
        )

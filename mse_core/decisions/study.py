"""The OMs on which MPs are tried, with their weights."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from mse_core import specs
from mse_core.compute.workers import Workers
from mse_core.decisions.scoring.pool import Pool
from mse_core.doubts import Doubt, Gravity, gravest_first
from mse_core.errors import InputError, located, look_up
from mse_core.i18n import _, language
from mse_core.models.choose import choose_model, default_models, model_entry, share_a_fit
from mse_core.models.ensemble import Ensemble, RunSize
from mse_core.procedures.manager import check_procedure
from mse_core.procedures.procedure import Procedure
from mse_core.procedures.registry import choose_procedure, spec_of
from mse_core.progress import Progress, silent
from mse_core.simulation.execution import project_each
from mse_core.stocks.stock import Stock

MP = str | Procedure


@dataclass(frozen=True, eq=False)
class Study:
    stock: Stock
    size: RunSize
    ensembles: dict[str, Ensemble]  # By OM, as typed.
    weights: dict[str, float]  # Of the OMs that are pooled: the reference ones, or else the first.
    unpoolable: tuple[str, ...] = ()  # Reference OMs with weight, but other years than the lead's.

    @classmethod
    def of(
        cls,
        stock: Stock,
        oms: Sequence[str] | None = None,
        size: RunSize | None = None,
        weights: Mapping[str, float] | None = None,
    ) -> "Study":
        """A study of `oms`: by default the reference ones, at the stock's own size and weights.

        Only reference OMs with the years and replicates of the heaviest are pooled with it.
        """
        size = size or RunSize.of(stock)
        ensembles = {}
        for om in [oms] if isinstance(oms, str) else oms or default_models(stock):
            model = choose_model(stock, om)
            with located(_('OM "{name}"').format(name=om)):
                ensembles[om] = Ensemble(stock, model, size)
        _refuse_inapplicable(ensembles)
        asked = _reference_weights(stock, ensembles, weights or {})
        lead = ensembles[max(asked, key=asked.__getitem__)]
        pooled = {om: weight for om, weight in asked.items() if _can_pool(ensembles[om], lead)}
        unpoolable = tuple(om for om in asked if om not in pooled and asked[om] > 0)
        return cls(stock, size, ensembles, pooled, unpoolable)

    @property
    def pooled(self) -> dict[str, Ensemble]:
        return {om: self.ensembles[om] for om, weight in self.weights.items() if weight > 0}

    @property
    def lead(self) -> Ensemble:
        """The OM that stands for the pool where only one can, as for the years or the past."""
        return self.ensembles[max(self.weights, key=self.weights.__getitem__)]

    @property
    def fleets(self) -> tuple[str, ...]:
        """Those that the pooled OMs all have, if several."""
        found = {ensemble.model.fleets(self.stock) for ensemble in self.pooled.values()}
        return found.pop() if len(found) == 1 else ()

    @property
    def warnings(self) -> list[Doubt]:
        """Of the stock and its OMs. One that does not concern every OM names those that it does."""
        if (code := language.get()) not in self._warnings:
            self._warnings[code] = self._find_warnings()
        return list(self._warnings[code])

    @cached_property
    def _warnings(self) -> dict[str, list[Doubt]]:
        return {}

    def _find_warnings(self) -> list[Doubt]:
        concerned: dict[Doubt, list[str]] = {}
        for om, ensemble in self.ensembles.items():
            for doubt in dict.fromkeys(ensemble.outline.warnings):
                concerned.setdefault(doubt.retold(), []).append(self.distinct_label(om))
        found = [
            doubt if len(oms) == len(self.ensembles) else doubt.changed(oms=oms)
            for doubt, oms in concerned.items()
        ]
        # A model that raises the same doubt as the data knows better what it means for results.
        codes = {doubt.code for doubt in found}
        of_stock = [doubt for doubt in self.stock.warnings if doubt.code not in codes]
        return gravest_first([*of_stock, *found, *self.pooling_doubts, *self._left_behind()])

    def _left_behind(self) -> Iterator[Doubt]:
        """Of OMs that were named as they are declared, when the one they are like was refitted."""
        typed = [specs.split(om) for om in self.ensembles]
        for name, changes in typed:
            if "refit" not in changes or any(n == name and "refit" not in c for n, c in typed):
                continue
            original = choose_model(self.stock, name)
            for om, ensemble in self.ensembles.items():
                if share_a_fit(ensemble.model, original):
                    words = _('The model "{om}" uses the original fit, and "{other}" a refit.')
                    advice = _("To compare like with like, give it refit={key} too.")
                    yield Doubt(
                        "refit_not_shared",
                        Gravity.MODERATE,
                        words.format(om=self.label(om), other=self.label(name)),
                        advice.format(key=changes["refit"]),
                    )

    @property
    def pooling_doubts(self) -> list[Doubt]:
        """Of the reference OMs that pooled figures must do without."""
        words = _(
            'The model "{om}" cannot be pooled with the others, because it does not have their '
            "years ({first}–{last}) and number of futures."
        )
        years = {"first": str(self.lead.years[0]), "last": str(self.lead.years[-1])}
        advice = _("Give it a weight of 0, or use it alone.")
        return [
            Doubt("cannot_pool", Gravity.GRAVE, words.format(om=self.label(om), **years), advice)
            for om in self.unpoolable
        ]

    def label(self, om: str) -> str:
        return _(model_entry(self.stock, om).label) or specs.split(om)[0]

    def distinct_label(self, om: str) -> str:
        """With its changes, where they are what tells it from another."""
        names = [specs.split(other)[0] for other in self.ensembles]
        return f"{self.label(om)} ({om})" if names.count(specs.split(om)[0]) > 1 else self.label(om)

    def alone(self, om: str) -> "Study":
        return Study(self.stock, self.size, {om: self.ensembles[om]}, {om: 1.0})

    def resized(self, **changes: int) -> "Study":
        """The same OMs with another seed, or number of years or replicates."""
        size = self.size.changed(changes)
        ensembles = {om: replace(ensemble, size=size) for om, ensemble in self.ensembles.items()}
        return replace(self, size=size, ensembles=ensembles)

    def procedure(self, mp: MP) -> Procedure:
        """The MP, once it is known to run under every OM."""
        if not isinstance(mp, MP):
            raise InputError(_("An MP is a text or a rule object, not {mp!r}.").format(mp=mp))
        procedure = choose_procedure(self.stock, mp) if isinstance(mp, str) else mp
        with located(_('MP "{name}"').format(name=name_of(mp))):
            for ensemble in self.ensembles.values():
                check_procedure(procedure, ensemble.outline, self.size.years)
        return procedure

    def can_run(self, mp: MP) -> bool:
        try:
            self.procedure(mp)
        except InputError:
            return False
        return True

    def pool(
        self, procedure: Procedure, workers: Workers = None, progress: Progress = silent
    ) -> Pool:
        """Project the MP under the pooled OMs."""
        runs = project_each([*self.pooled.values()], [procedure], workers, progress)
        return Pool.of([run for (run,) in runs], [self.weights[om] for om in self.pooled])


def name_of(mp: MP) -> str:
    return mp if isinstance(mp, str) else spec_of(mp)


def _refuse_inapplicable(ensembles: dict[str, Ensemble]) -> None:
    """A change that is made to several OMs need only matter to one of them."""
    changes = {om: specs.split(om)[1] for om in ensembles}
    for om, ensemble in ensembles.items():
        for name in filter(ensemble.inapplicable.__contains__, changes[om]):
            if all(name in e.inapplicable for o, e in ensembles.items() if name in changes[o]):
                message = _('{name} does not apply to OM "{om}". {reason}.')
                reason = _(ensemble.inapplicable[name])
                raise InputError(message.format(name=name, om=om, reason=reason), name)


def _reference_weights(
    stock: Stock, ensembles: dict[str, Ensemble], chosen: Mapping[str, float]
) -> dict[str, float]:
    entries = {om: model_entry(stock, om) for om in ensembles}
    weights = {om: entry.weight for om, entry in entries.items() if entry.role == "reference"}
    for om, weight in chosen.items():
        look_up(_("reference OM"), om, weights)
        if not 0 <= weight <= 1e9:
            message = _('The weight of "{om}" must be a number from 0 up, not {weight:g}.')
            raise InputError(message.format(om=om, weight=weight), "weights")
    weights |= chosen
    if len(weights) < 2:
        return {next(iter(weights or ensembles)): 1.0}
    if not any(weights.values()):
        raise InputError(_("At least one model needs a weight above 0."), "weights")
    return weights


def _can_pool(one: Ensemble, other: Ensemble) -> bool:
    return (one.years, one.replicates) == (other.years, other.replicates)

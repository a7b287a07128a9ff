"""A scenario as a TOML file, with every default spelt out so that it can be run again exactly."""

from importlib import metadata
from typing import Literal, Self

import tomli_w
from pydantic import Field, StrictInt

from mse_app.scenario.query import Query
from mse_app.scenario.scenario import Scenario
from mse_core import limits, specs
from mse_core.arrays import arrays_in
from mse_core.decisions.scoring.objectives import Objective, parse_objective, stock_objectives
from mse_core.errors import InputError
from mse_core.files import APP_NAME, digest
from mse_core.fitting.bayesian.fit import BayesianFit
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings
from mse_core.fitting.methods import FitSettings
from mse_core.i18n import _
from mse_core.models.catch_at_age.model import CatchAtAge
from mse_core.models.choose import choose_model, default_models
from mse_core.models.fitted import Fitted
from mse_core.models.production.model import Production
from mse_core.progress import Progress, silent
from mse_core.settings import Settings
from mse_core.stocks.stock import Stock, parse_toml
from mse_core.tables.report import Report
from mse_core.tables.text import decode

FORMAT: Literal[1] = 1
MOST_BYTES = 200_000


class Model(Settings):
    om: str
    weight: float | None = None


class Origin(Settings):
    """What the results depend on, beyond the settings."""

    version: str = ""
    stock_content: str = ""
    draws: str = ""


class ScenarioFile(Settings):
    """What is left out is the stock's own choice."""

    format: Literal[1]
    stock: str
    years: StrictInt | None = None  # Strict, since TOML reads "5.000" as five.
    replicates: StrictInt | None = None
    seed: StrictInt = 1
    oms: list[Model] = Field(default_factory=list)
    mps: list[str] | None = None  # Pinned. An empty text keeps the letters of those after it.
    current: str | None = None  # The MP on the sliders.
    objectives: list[str] | None = None
    refits: dict[str, FitSettings] = Field(default_factory=dict)  # By the name that an OM uses.
    refits_by_age: dict[str, CatchAtAgeSettings] = Field(default_factory=dict)
    report: dict[Literal["rule", "title", "words", "charts"], str] = Field(default_factory=dict)
    made_with: Origin = Origin()

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        stock, study = scenario.stock, scenario.study
        weights = study.weights if len(study.weights) > 1 else {}
        by_slot = {pinned.slot or 0: pinned.spec for pinned in scenario.pinned}
        fitted = _fitted(stock, list(study.ensembles))
        refits = {m.refit: m.stored_fit(stock).settings for m in fitted if m.refit}
        return cls(
            format=FORMAT,
            stock=scenario.query.get("stock", stock.id),
            **study.size.model_dump(),
            oms=[Model(om=om, weight=weights.get(om)) for om in study.ensembles],
            mps=[by_slot.get(slot, "") for slot in range(max(by_slot, default=-1) + 1)],
            current=scenario.current.spec,
            objectives=[*map(str, scenario.objectives)],
            refits={key: fit for key, fit in refits.items() if not _is_by_age(fit)},
            refits_by_age={key: fit for key, fit in refits.items() if _is_by_age(fit)},
            made_with=_origin(stock, list(study.ensembles)),
        )

    @classmethod
    def parse(cls, content: bytes) -> Self:
        limits.check(_("Bytes"), len(content), MOST_BYTES)
        try:
            text = decode("", content, Report())
        except InputError:
            text = ""
        values = parse_toml(text.encode())
        if isinstance(found := values.get("format"), int) and found > FORMAT:
            message = _("format {version} comes from a later MSE Explorer. Upgrade to open it.")
            raise InputError(message.format(version=found))
        if "stock" not in values:
            raise InputError(_("This is not a scenario file: it names no stock."))
        return cls.build(values)

    def text(self) -> str:
        values = self.model_dump(mode="json", exclude_none=True)
        remark = _('An MSE Explorer scenario. "mse run" with the name of this file repeats it.')
        return f"# {remark}\n" + tomli_w.dumps({k: v for k, v in values.items() if v != {}})

    @property
    def om_specs(self) -> list[str]:
        return [model.om for model in self.oms]

    @property
    def weights(self) -> dict[str, float]:
        return {model.om: model.weight for model in self.oms if model.weight is not None}

    @property
    def all_refits(self) -> dict[str, FitSettings | CatchAtAgeSettings]:
        return {**self.refits, **self.refits_by_age}

    def goals(self, stock: Stock) -> list[Objective]:
        """Those that are the stock's own keep their names."""
        own = stock_objectives(stock)
        if self.objectives is None:
            return own
        named = {str(objective): objective for objective in own}
        return [named.get(str(goal), goal) for goal in map(parse_objective, self.objectives)]

    def within_usual_time(self) -> Self:
        """For a shared server, on which a file may not ask for a longer fit than a page can."""
        usual = BayesianFit.model_fields["time_limit"].default
        capped = {
            key: fit.model_copy(update={"time_limit": usual})
            for key, fit in self.refits.items()
            if isinstance(fit, BayesianFit) and fit.time_limit > usual
        }
        return self.model_copy(update={"refits": self.refits | capped})

    def refitted(self, stock: Stock, progress: Progress = silent) -> Self:
        """The same, once any refit that this machine lacks has been made and stored."""
        models = []
        for model in self.oms:
            name, changes = specs.split(model.om)
            if settings := self.all_refits.get(changes.get("refit", "")):
                changes["refit"] = _refit(stock, name, settings, progress)
                model = Model(om=specs.join(name, changes), weight=model.weight)
            models.append(model)
        return self.model_copy(update={"oms": models})

    def differences(self, stock: Stock) -> list[str]:
        """Why the results may not be those that were seen when the file was saved."""
        then, now, said = self.made_with, _origin(stock, self.om_specs), []
        if then.version not in ("", now.version):
            words = _("This scenario was saved by version {then}, and this is {now}.")
            said.append(words.format(then=then.version[:40], now=now.version))
        if then.stock_content not in ("", now.stock_content):
            said.append(_("The stock's data or settings have changed since it was saved."))
        elif then.draws not in ("", now.draws):
            said.append(_("The fit is not the same as when this scenario was saved."))
        return [f"{words} {_('The results may differ.')}" for words in said]

    def query(self, stock: Stock) -> Query:
        """For the dashboard, which takes one OM, or the reference ones with the same changes."""
        models = [specs.split(om) for om in self.om_specs]
        names, changes = [name for name, _changes in models], models[0][1] if models else {}
        is_pooled = names == default_models(stock) and all(c == changes for _n, c in models)
        if len(models) > 1 and not is_pooled:
            raise InputError(_('The dashboard cannot show this set of models. Use "mse run".'))
        values: dict[str, object] = {"stock": stock.id}
        values["om"] = names[0] if len(names) == 1 else None
        values |= {f"om.{name}": text for name, text in changes.items()}
        values |= {f"weight.{specs.split(om)[0]}": weight for om, weight in self.weights.items()}
        if self.current:
            values["mp"], settings = specs.split(self.current)
            values |= {f"mp.{name}": text for name, text in settings.items()}
        values |= self.model_dump(include={"years", "replicates", "seed"})
        single = {key: [specs.write_value(v)] for key, v in values.items() if v is not None}
        lists = {"pin": self.mps, "goal": self.objectives}
        return Query(single | {key: v or [""] for key, v in lists.items() if v is not None})


def version() -> str:
    return metadata.version(APP_NAME)


def _refit(stock: Stock, om: str, fit: FitSettings | CatchAtAgeSettings, progress: Progress) -> str:
    """Its key, which follows the data."""
    model, kind = choose_model(stock, om), CatchAtAge if _is_by_age(fit) else Production
    if not isinstance(model, kind):
        raise InputError(
            _('The refit of OM "{name}" is for another kind of model.').format(name=om)
        )
    key = model.with_fit(fit).fit_key(stock)
    try:
        model.model_copy(update={"refit": key}).stored_fit(stock)
    except InputError:
        model.run_refit(stock, fit, progress)
    return key


def _is_by_age(fit: object) -> bool:
    return isinstance(fit, CatchAtAgeSettings)


def _fitted(stock: Stock, oms: list[str]) -> list[Fitted]:
    models = (choose_model(stock, om) for om in oms or default_models(stock))
    return [model for model in models if isinstance(model, Fitted)]


def _origin(stock: Stock, oms: list[str]) -> Origin:
    # Of the draws themselves, since their file also holds how long the fit took.
    draws = [model.stored_fit(stock).draws for model in _fitted(stock, oms)]
    content = digest(*(array.tobytes() for array in arrays_in(draws))) if draws else ""
    return Origin(version=version(), stock_content=stock.fingerprint, draws=content)

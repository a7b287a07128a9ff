"""Keeping, weighting and removing models of one's own, and the trials that follow them."""

from dataclasses import replace

import numpy as np
import pytest

import mse_core as mse
from mse_app.access import own_stocks, versions
from mse_app.features.models import keeping, uses
from mse_app.results.comparisons import under_model
from mse_app.scenario.query import Query
from mse_app.scenario.scenario import Scenario
from mse_app.ui.page import View
from mse_core import importing
from mse_core.catalogue import bundled_stocks
from mse_core.decisions.study import Study
from mse_core.errors import InputError
from mse_core.files import home
from mse_core.fitting import store
from mse_core.models.choose import choose_model
from mse_core.models.ensemble import RunSize
from mse_core.stocks.usual_trials import USUAL_TRIALS
from tests.app.belongings import exported

SIZE = "replicates=40&years=8"
pytestmark = pytest.mark.usefixtures("configure")


def scenario(search):
    made = Scenario(Query.parse(f"{search}&{SIZE}"))
    assert not made.problems
    return made


def biomass(study, mp="constant_catch"):
    return np.hstack([run.b_bmsy for run in study.pool(study.procedure(mp), workers=1).runs])


def keep(search, label, use):
    outcome = keeping.keep_model(View(Query.parse(search), form={"label": label, "use": use}))
    return mse.load_stock(outcome.changes["stock"])


def save(stock, **form):
    form = {key.replace("_", ".", 1): text for key, text in form.items()}
    outcome = uses.save_uses(View(Query.parse(f"stock={stock.id}"), form=form))
    return mse.load_stock(outcome.changes["stock"]) if outcome.changes else stock


@pytest.fixture
def refitted(configure):
    """Grand Bank plaice under a refit in which the stock grows twice as fast."""
    stock = mse.load_stock("plaice-3lno")
    original = choose_model(stock, "base").stored_fit(stock)
    settings = original.settings.changed({"max_r": 2.5})
    draws = replace(original.draws, r=2 * original.draws.r)
    store.save_draws(draws, settings, stock.series, home())
    return f"stock={stock.id}&om.refit={store.fit_key(stock.series, settings)}"


def test_trials_follow_a_refit(refitted):
    asked = scenario(refitted)
    trial = under_model(asked, "low-productivity")
    spec = f"base:productivity=0.5,refit={asked.om_changes['refit']}"
    assert np.array_equal(biomass(trial), biomass(Study.of(asked.stock, [spec], trial.size)))
    original = under_model(scenario("stock=plaice-3lno"), "low-productivity")
    assert not np.array_equal(biomass(trial), biomass(original))


def test_trials_follow_the_chosen_model_and_the_weights_of_a_pool():
    alone = scenario("stock=redfish-3ln&om=bayes-full&om.capacity=0.9")
    expected = Study.of(alone.stock, ["bayes-full:capacity=0.9,productivity=0.7"], alone.study.size)
    assert np.array_equal(biomass(under_model(alone, "low-productivity")), biomass(expected))
    pooled = scenario("stock=redfish-3ln&weight.aspic-2012=0&weight.bayes-full=3")
    changed = scenario(f"{pooled.query}&om.productivity=0.7").study
    trial = under_model(pooled, "low-productivity")
    assert [*trial.weights.values()] == [changed.weights[om] for om in changed.pooled]
    assert np.array_equal(biomass(trial), biomass(changed))


def test_a_trial_with_a_fit_of_its_own_keeps_it():
    asked = scenario("stock=plaice-2j3k&om=high-r")
    assert [*under_model(asked, "low-r").ensembles] == ["low-r"]


def test_every_stock_has_the_usual_trials():
    for stock in bundled_stocks():
        for name in USUAL_TRIALS.keys() - {"creep"}:
            assert stock.manifest.oms[name].role == "robustness", stock.id
            assert Study.of(stock, [name], RunSize(replicates=2, years=2)).lead.outline


def test_a_kept_refit_gives_the_same_futures_and_is_pooled_by_its_weight(refitted):
    stock = keep(f"{refitted}&om.bycatch=1", "Fast growth", "reference")
    assert stock.name.endswith("(my copy)")
    before = biomass(scenario(f"{refitted}&om.bycatch=1").study)
    for path in home().glob("draws/*"):
        path.unlink()
    assert np.array_equal(biomass(scenario(f"stock={stock.id}&om=fast-growth").study), before)
    weighted = save(stock, **{"weight_fast-growth": "3", "label_base": "Slow growth"})
    pooled = scenario(f"stock={weighted.id}")
    assert pooled.study.weights == {"base": 1, "fast-growth": 3}
    assert pooled.study.label("base") == "Slow growth"
    assert [*under_model(pooled, "bycatch").weights.values()] == [1, 3]
    assert [v.id for v in versions.history(stock.id)] == [weighted.id, stock.id]
    assert save(weighted).id == weighted.id


def test_a_model_that_replaces_the_original_takes_its_trials():
    stock = keep("stock=plaice-3lno&om.capacity=0.8", "Smaller sea", "replacing")
    assert [*scenario(f"stock={stock.id}").study.weights] == ["smaller-sea"]
    assert {choose_model(stock, om).capacity for om in ("bycatch", "bad-years")} == {0.8}


def test_changed_ranges_are_kept_as_a_trial_and_can_be_removed():
    first = own_stocks.store(importing.exported_files(exported("Cusk")))
    changes = "om.natural_mortality=0.3..0.4&om.implementation_hidden=true&om.implementation_sd=0.2"
    stock = keep(f"stock={first.id}&{changes}", "Mortalité élevée", "robustness")
    model = choose_model(stock, "mortalite-elevee")
    assert model == scenario(f"stock={first.id}&{changes}").study.lead.model
    assert versions.newest(first.id) == stock.id
    for form, said in (
        ({"role_base": "removed"}, "must stay"),
        ({"weight_base": "0"}, "weight above 0"),
        ({"weight_base": "-1"}, "from 0 up"),
        ({"label_base": "mortalité élevée"}, "Two models"),
    ):
        with pytest.raises(InputError, match=said):
            save(stock, **form)
    with pytest.raises(InputError, match="kept already"):
        keep(f"stock={stock.id}", "The same", "reference")
    assert save(stock, **{"role_mortalite-elevee": "removed"}).manifest == first.manifest

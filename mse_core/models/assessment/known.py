"""An assessment's last years, as a forecast takes them."""

from dataclasses import replace

import numpy as np

from mse_core.models.age.equilibrium import f_at_share
from mse_core.models.age.known import Known
from mse_core.models.age.life import life_of, with_detail
from mse_core.models.age.model import AgeStructured
from mse_core.models.age.population import AgeBlock
from mse_core.models.assessment.accepted import Accepted
from mse_core.models.assessment.lives import lives_of
from mse_core.models.assessment.mapping import fbar, numbers_of, recruits_of
from mse_core.models.assessment.model import Assessment
from mse_core.models.assessment.past import as_set
from mse_core.models.assessment.replay import survivors_of
from mse_core.models.block import Block
from mse_core.models.model import OperatingModel
from mse_core.stocks.stock import Stock

_RATES = ("fmsy", "fpa", "flim")


def known_in(accepted: Accepted, om: Assessment | None, year: int, biology_years: int) -> Known:
    """The stock at the start of `year`, or of the nearest year that the assessment can give.

    It has the `om`'s fleets, kind of TAC, scale of F and period of recruitment.
    """
    years = dict.fromkeys(("biology_years", "selectivity_years"), biology_years)
    om = (om or Assessment()).model_copy(update=years)
    accepted, is_reported = as_set(accepted, om), np.isfinite(accepted.reported_catch)
    first, count = int(accepted.years[0]), len(accepted.years)
    row = int(np.clip(year - first, 1, count - (is_reported.any() and not is_reported[-1])))
    life = with_detail(lives_of(accepted, om, row, is_latest=False).mean)
    recruits = recruits_of(accepted)[:row]
    is_used = (recruits > 0) & (
        accepted.years[:row] >= min(om.recruitment_from or 0, first + row - 1)
    )
    points = {"unfished" if n == "k" else n: v for n, v in accepted.reference_points.items()}
    if om.fbar_ages or om.apical_f:  # The source's rates are on another scale.
        points = {name: value for name, value in points.items() if name not in _RATES}
    if "spr_msy" in points and "fmsy" not in points:
        points["fmsy"] = f_at_share(life, points["spr_msy"]).item()
    return Known(
        first + row,
        life,
        numbers_of(accepted)[row] if row < count else survivors_of(accepted)[-1],
        row < count,
        recruits[is_used, None] if is_used.any() else recruits[:, None],
        fbar(accepted, om.apical_f)[row - 1 : row],
        points,
    )


def known_at_start(model: OperatingModel, stock: Stock, block: Block, years: int) -> Known:
    """What an assessor knows as a run begins, with the biology of so many `years` before.

    An OM with no assessment behind it gives its first year's biology, its usual selectivity, and
    the recruits that its curve expects from its past biomass.
    """
    assert isinstance(model, AgeStructured) and isinstance(block, AgeBlock)
    first, dynamics = block.record.first_year, block.dynamics
    if isinstance(model, Assessment):
        known = known_in(model.accepted(stock), model, first, years)
        known = replace(known, year=first, numbers=dynamics.numbers, has_recruits=True)
        return model.as_drawn(known, stock, block.noise, years)
    mortality, _selectivity, caught, spawning = (values[:1] for values in dynamics.life[:4])
    life = life_of(mortality, model.typical(stock).life.selectivity, caught, spawning)
    recruits = dynamics.recruitment.recruits(block.history.biomass)
    return Known(first, with_detail(life), dynamics.numbers, True, recruits, block.history.f[-1])

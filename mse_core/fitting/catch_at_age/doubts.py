"""Every reason to doubt a fit of the catch-at-age model."""

from collections.abc import Sequence

from mse_core.doubts import Doubt, Gravity, gravest_first
from mse_core.fitting.catch_at_age.checks import Checks
from mse_core.fitting.catch_at_age.fit import Posterior
from mse_core.fitting.catch_at_age.model import Estimate
from mse_core.fitting.retrospective import USUAL_RHO
from mse_core.i18n import _


def fit_doubts(modes: Sequence[Estimate], posterior: Posterior) -> list[Doubt]:
    """`modes` are those of `find_modes`, and `posterior` is about the first."""
    peels, found = Checks(modes[0], posterior).peels, []
    rho = peels.rho.get("ssb", 0)
    if not USUAL_RHO[0] <= rho <= USUAL_RHO[1] and abs(peels.drift) > 2 * peels.chance:
        sentence = _(
            "Earlier fits put the stock's status {rho:+.0%} from where this one puts it in the "
            "same years. The latest estimate may be revised in the same way."
        )
        found.append(Doubt("retrospective_pattern", Gravity.MODERATE, sentence.format(rho=rho)))
    return gravest_first(found)

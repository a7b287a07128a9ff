"""An assessment OM's usual biology, by age, for drawing and for its equilibria."""

from dataclasses import replace

import numpy as np

from mse_core.models.age.profile import Typical
from mse_core.models.assessment.basis import Basis


def typical_of(basis: Basis) -> Typical:
    """Its values by age are means over any groups, but for maturity, which is their highest."""
    lives, source = basis.lives, basis.lives.source
    life, shape = lives.mean, (len(source.steps), len(source.groups), len(source.ages))
    natural, selected, caught = (values.reshape(shape).astype(float) for values in life[:3])
    selectivity = selected.sum(axis=0)
    catch_weight = np.average(caught, axis=0, weights=selected + 1e-30)
    maturity, stock_weight = (
        values[lives.biology % len(values)].mean(axis=0) * np.ones(shape[1:])
        for values in (source.maturity, source.stock_weight)
    )

    def mean_of(groups: slice, full_f: float) -> Typical:
        return Typical(
            source.ages,
            natural.sum(axis=0)[groups].mean(axis=0),
            maturity[groups].max(axis=0),
            selectivity[groups].mean(axis=0) / full_f,
            stock_weight[groups].mean(axis=0),
            catch_weight[groups].mean(axis=0),
            basis.recruits.curve,
        )

    names = source.groups if len(source.groups) > 1 else ()
    return replace(
        mean_of(slice(None), selectivity.mean(axis=0).max()),
        points=basis.recruits.points,
        detailed=life,
        groups={name: mean_of(slice(g, g + 1), selectivity.max()) for g, name in enumerate(names)},
    )

"""Curves that manage real stocks. Each is `curve` with other defaults."""

from collections.abc import Mapping
from typing import Any, ClassVar

from mse_core.i18n import N_
from mse_core.procedures.registry import register
from mse_core.procedures.rules.curve import Curve

Defaults = Mapping[str, Any]
_UPPER_STEPS = (1.15, 1.25, 1.35, 1.45, 1.55, 1.65, 1.75, 1.85)
_ON_BMSY = {"indicator": "b_bmsy", "sets": "f"}


@register
class Swordfish(Curve):
    """Keep the TAC while the survey stays within a wide band, and move it in steps outside."""

    label = N_("Swordfish steps (ICCAT)")
    used_in = N_(
        "North Atlantic swordfish, as MCC11. There the starting TAC is 12,600 t, the height is "
        "0.756, the base years are 2017–2019 and the newest data are 3 years old."
    )
    is_template = True
    defaults: ClassVar[Defaults] = {
        "sets": "start",
        "at": (0.0, 0.5, 0.75, *_UPPER_STEPS),
        "gives": (0.5, 0.75, 1.0, *_UPPER_STEPS),
        "steps": True,
        "window": 3,
        "base_years": 3,
        "interval": 3,
        "from_last_tac": False,
    }


@register
class Albacore(Curve):
    """Fish at 80% of Fmsy with limited changes above Bmsy, and ease off freely below it."""

    label = N_("Albacore ramp (ICCAT)")
    used_in = N_(
        "North Atlantic albacore, with a fitted production model and a highest TAC of 50,000 t. "
        "That its TAC is the fishing rate times the biomass has not been checked."
    )
    is_template = True
    defaults: ClassVar[Defaults] = _ON_BMSY | {
        "at": (0.4, 1.0),
        "gives": (0.1, 0.8),
        "interval": 3,
        "max_increase": 0.25,
        "max_decrease": 0.2,
        "limits_above": 1.0,
    }


@register
class Skipjack(Curve):
    """Hold effort steady over a range of stock sizes, and move it slowly outside that range."""

    label = N_("Skipjack effort (WCPFC)")
    used_in = N_(
        "Western Pacific skipjack. There it scales some fleets' effort and others' catch from "
        "named years, and the stock is compared with what it would be today if never fished."
    )
    is_template = True
    defaults: ClassVar[Defaults] = {
        "indicator": "depletion",
        "sets": "effort",
        "at": (0.2, 0.4, 0.57, 0.8),
        "gives": (0.2, 1.0, 1.0, 1.2),
        "interval": 3,
        "max_change": 0.1,
    }


@register
class NafoLeaf(Curve):
    """Raise the fishing rate from nothing at the limit to its target at the trigger."""

    label = N_("Precautionary leaf (NAFO)")
    used_in = N_(
        "NAFO's precautionary approach, with the points of its worked example. A bend of 1 is the "
        "leaf's midline, 1/3 its lower edge and 3 its upper edge."
    )
    is_template = True
    defaults: ClassVar[Defaults] = _ON_BMSY | {"at": (0.3, 0.75), "gives": (0.0, 0.85)}


@register
class Canada(Curve):
    """Close in the critical zone, ease off in the cautious zone, and fish at Fmsy when healthy."""

    label = N_("Provisional rule (Canada)")
    used_in = N_(
        "Canada's provisional rule, as the SAMtool software gives it. It has not been checked "
        "against the government's own text."
    )
    is_template = True
    defaults: ClassVar[Defaults] = _ON_BMSY | {"at": (0.4, 0.8), "gives": (0.0, 1.0)}

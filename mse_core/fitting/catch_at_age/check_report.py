"""The checks of a catch-at-age fit, in words and numbers."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from mse_core.doubts import Doubt, Gravity
from mse_core.fitting.catch_at_age.checks import Checks
from mse_core.fitting.catch_at_age.doubts import CLAIMS, findings
from mse_core.fitting.catch_at_age.residuals import SourceResiduals
from mse_core.i18n import _, ngettext


def is_passed(doubts: Iterable[Doubt]) -> bool:
    return all(doubt.gravity is Gravity.SLIGHT for doubt in doubts)


def verdict_on(found: Mapping[str, Sequence[Doubt]]) -> str:
    """One sentence, from the `findings`."""
    if any(doubt.is_grave for doubts in found.values() for doubt in doubts):
        return _("Do not rely on this fit: it fails a check badly.")
    if failed := sum(not is_passed(doubts) for doubts in found.values()):
        return ngettext(
            "Use this fit with care: it fails {count} check of {total}.",
            "Use this fit with care: it fails {count} checks of {total}.",
            failed,
        ).format(count=failed, total=len(found))
    return _("This fit passes all {total} checks.").format(total=len(found))


def checks_summary(checks: Checks) -> dict[str, Any]:
    """The verdict, each claim with the codes of its doubts, and the figures behind them."""
    found, peels, profile = findings(checks), checks.peels, checks.profile
    return {
        "verdict": verdict_on(found),
        "claims": {
            key: {
                "claim": _(CLAIMS[key][0]),
                "passed": is_passed(doubts),
                "doubts": [doubt.code for doubt in doubts],
            }
            for key, doubts in found.items()
        },
        "retrospective": {
            "last_years": [int(fit.years[-1]) for fit in peels.fits[1:]],
            "unsettled": peels.unsettled,
            "rho": peels.rho,
            "rho_by_chance": peels.usual,
        },
        "profile": {
            "factors": profile.factors.tolist(),
            "total": profile.total.tolist(),
            "parts": {kind: rise.tolist() for kind, rise in profile.parts.items()},
            "interval": profile.interval,
        },
        "residuals": {source.name: _of_source(source) for source in checks.residuals},
    }


def _of_source(source: SourceResiduals) -> dict[str, Any]:
    found = {"log_rmse": source.scatter, "total_rms": source.total.size}
    if not source.is_fleet:
        found["total_pattern_p"] = source.total.pattern_p
    if source.is_aged:
        found["ages_rms"], found["ages_explained"] = source.shares.size, source.ages_explained
        found["mean_age_rms"] = source.mean_age.size
        found["mean_age_pattern_p"] = source.mean_age.pattern_p
    return found

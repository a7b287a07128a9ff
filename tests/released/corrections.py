"""Stored results that a later release corrected. Any other must stay as it was."""

from fnmatch import fnmatchcase

# By release, then by the correction's words in CHANGELOG.md: patterns for "RUN/OM/MP/KEY/...".
CORRECTIONS = {
    "0.1.0": {
        "`p_collapse` is now the chance that biomass": ["life_history/*/metrics/p_collapse/*"],
        # This stock has real mean lengths, which now narrow every one of its draws.
        "A life-history model ignored": ["life_history/*"],
        # Its curve was fitted, and it left its uncertainty to the defaults.
        "An assessment's future recruitment was too low": ["assessment/forecast/*"],
    }
}


def is_corrected(release, run, place):
    patterns = [pattern for each in CORRECTIONS[release].values() for pattern in each]
    return any(fnmatchcase(f"{run}/{place}", pattern) for pattern in patterns)

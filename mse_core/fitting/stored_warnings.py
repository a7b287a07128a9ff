"""What each warning of a fit means. Draws store only its English sentence, in every release."""

import re

from mse_core.doubts import STATUS_UNKNOWN, Doubt, Gravity
from mse_core.i18n import N_, _, in_english, retold

GRAVE, MODERATE, SLIGHT = Gravity
_BOUND = N_("Widen the bound and refit, unless there is evidence for it.")
_KNOW_MORE = N_("Add what else is known, such as the depletion in some year, and refit.")
_OTHER_FIT = N_("Compare it with a fit under other assumptions.")
_CHECK_INDEX = N_("Check those values, and refit.")

# Words that only this warning has, its code, its gravity and what to do. The first match counts.
# Where the sentence itself says what to do, there is no more advice.
_KINDS = (
    ("did not converge", "fit_not_converged", GRAVE, ""),
    ("best fit did not settle", "fit_not_converged", GRAVE, ""),
    ("refits did not settle", "refits_unsettled", MODERATE, _OTHER_FIT),
    ("flat line", STATUS_UNKNOWN, GRAVE, _KNOW_MORE),
    ("times its carrying capacity", "above_capacity", GRAVE, _OTHER_FIT),
    ("too high for most fish", "growth_implausible", GRAVE, ""),
    ("Another fit is nearly as good", "rival_fit", MODERATE, _OTHER_FIT),
    ("the bound sets it", "fit_set_by_bound", GRAVE, _BOUND),
    (r"estimate of (sd\.|process_sd).* piles up", "noise_at_bound", SLIGHT, _BOUND),
    ("piles up at its bound|is at a bound in", "fit_at_bound", MODERATE, _BOUND),
    ("say little (about|of) ", "fit_imprecise", MODERATE, _KNOW_MORE),
    ("indices barely change", "little_contrast", MODERATE, _KNOW_MORE),
    ("indices cover only", "few_index_years", MODERATE, _KNOW_MORE),
    ("values of 0 or less", "zeros_left_out", MODERATE, N_("Refit, and zeros will count.")),
    ("negative values", "index_values_left_out", MODERATE, _CHECK_INDEX),
)


def as_doubt(sentence: str) -> Doubt:
    """A sentence that this release does not know is taken to be grave."""
    for words, code, gravity, advice in _KINDS:
        if re.search(words, in_english(sentence)):
            return Doubt(code, gravity, retold(sentence), _(advice))
    return Doubt("fit", GRAVE, retold(sentence))

"""Results in Geromont (2014), chapters 3 and 4, with the tolerances to which we hold them."""

GENERIC_MEASURES = {
    "final_depletion.median": {"abs": 0.035},
    "final_depletion.q10": {"abs": 0.035},
    "final_b_bmsy.median": {"abs": 0.1},
    "mean_tac.median": {"rel": 0.05},
    "aav.median": {"abs": 0.025},
}
GENERIC = {
    ("CC1", "depleted-medium"): (0.36, 0.09, 1.13, 500, 0.00),
    ("CC4", "depleted-medium"): (0.48, 0.25, 1.48, 350, 0.03),
    ("LstepCC4", "depleted-medium"): (0.46, 0.24, 1.44, 388, 0.07),
    ("Ltarget4", "depleted-medium"): (0.48, 0.26, 1.50, 342, 0.08),
    ("Islope1", "depleted-medium"): (0.39, 0.18, 1.21, 467, 0.06),
    ("Itarget4", "depleted-medium"): (0.49, 0.29, 1.51, 327, 0.10),
    ("Ltarget4", "undetected-error"): (0.49, 0.26, 1.51, 342, 0.08),
    ("Ltarget4", "over-reported"): (0.47, 0.24, 1.44, 354, 0.08),
}
GENERIC_START = {"start_b_bmsy.q05": 0.33, "start_b_bmsy.median": 0.61, "start_b_bmsy.q95": 0.95}
# Median TAC where the lowest tenth of final depletion is 0.2, read from a figure.
GENERIC_FRONTIER = {"CC1": 400, "Ltarget4": 425, "Itarget4": 475}

FLATFISH = ("sole-north-sea", "plaice-north-sea", "witch-new-england", "plaice-new-england")
FORECAST_MEASURES = {"mean_tac.median": {"rel": 0.06}, "final_b_btarget.median": {"rel": 0.2}}
FORECAST = {
    ("sole-north-sea", "constant-forecast"): (16_265, 3.97),
    ("sole-north-sea", "slope-forecast"): (18_840, 2.67),
    ("sole-north-sea", "target-forecast"): (18_126, 3.08),
    ("witch-new-england", "constant-forecast"): (1_884, 3.19),
    ("witch-new-england", "slope-forecast"): (2_087, 2.40),
    ("witch-new-england", "target-forecast"): (2_083, 2.40),
}
ACTUAL_MEAN_F = {"sole-north-sea": 0.908, "witch-new-england": 0.801}
SOLE_SLOPE_IN_HINDSIGHT = {"mean_tac": 20_722, "final_b_btarget": 1.96}
HOCKEY_STICKS = {"sole-north-sea": (91_226, 22_280), "plaice-north-sea": (939_593, 250_267)}

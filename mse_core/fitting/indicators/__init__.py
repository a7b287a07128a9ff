"""What surveys say of a stock without a population model."""

from mse_core.fitting.indicators.cohorts import (
    cohort_mortality,
    cohort_strength,
)
from mse_core.fitting.indicators.curve import Curve
from mse_core.fitting.indicators.folder import SurveyIndicators, survey_indicators
from mse_core.fitting.indicators.maturity import half_mature
from mse_core.fitting.indicators.ratios import catch_over_index, spawning_index
from mse_core.fitting.indicators.segmented import Segmented, segmented_regression

__all__ = [
    "Curve",
    "Segmented",
    "SurveyIndicators",
    "catch_over_index",
    "cohort_mortality",
    "cohort_strength",
    "half_mature",
    "segmented_regression",
    "spawning_index",
    "survey_indicators",
]

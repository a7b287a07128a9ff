"""What surveys say of a stock without a population model."""

from mse_core.fitting.indicators.cohorts import (
    cohort_mortality,
    cohort_strength,
)
from mse_core.fitting.indicators.curve import Curve
from mse_core.fitting.indicators.effects import (
    CohortTest,
    maturity_test,
    mortality_test,
    shared_start_mortality,
    strength_test,
)
from mse_core.fitting.indicators.folder import SurveyIndicators, survey_indicators
from mse_core.fitting.indicators.limit import SurveyStatus, survey_status
from mse_core.fitting.indicators.maturity import half_mature
from mse_core.fitting.indicators.ratios import catch_over_index, spawning_index
from mse_core.fitting.indicators.segmented import Segmented, segmented_regression

__all__ = [
    "CohortTest",
    "Curve",
    "Segmented",
    "SurveyIndicators",
    "SurveyStatus",
    "catch_over_index",
    "cohort_mortality",
    "cohort_strength",
    "half_mature",
    "maturity_test",
    "mortality_test",
    "segmented_regression",
    "shared_start_mortality",
    "spawning_index",
    "strength_test",
    "survey_indicators",
    "survey_status",
]

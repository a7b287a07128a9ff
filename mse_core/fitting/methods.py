"""The ways of fitting a production model."""

from typing import Annotated

from pydantic import Field

from mse_core.fitting.bayesian import BayesianFit
from mse_core.fitting.bootstrap import BootstrapFit

FitSettings = Annotated[BayesianFit | BootstrapFit, Field(discriminator="method")]

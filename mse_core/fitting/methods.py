"""The ways of fitting a production model."""

from mse_core.fitting.bayesian import BayesianFit

FitSettings = BayesianFit

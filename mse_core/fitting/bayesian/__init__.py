"""The state-space production model, fitted by Markov chain Monte Carlo."""

from mse_core.fitting.bayesian.fit import BayesianFit

__all__ = ["BayesianFit"]

"""The state-space production model, fitted by Markov chain Monte Carlo."""

"""The teaching game. Each turn is worked out afresh from a scenario, a seed and the TACs so far."""

"""Reference points from long simulations, in the manner of ICES's EqSim."""

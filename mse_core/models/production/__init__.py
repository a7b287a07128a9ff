"""Operating models of surplus production, from a fit to catches and indices."""

"""Operating models for a data-poor stock, from its life history."""

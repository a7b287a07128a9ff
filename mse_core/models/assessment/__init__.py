"""Operating models from an assessment by age."""

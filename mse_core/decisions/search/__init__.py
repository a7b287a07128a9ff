"""Trying a rule at many settings: tuning, frontiers and the best of a rule."""

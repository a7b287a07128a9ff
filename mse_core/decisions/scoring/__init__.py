"""From trajectories to figures: metrics, their errors, objectives and comparisons."""

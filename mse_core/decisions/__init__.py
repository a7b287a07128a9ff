"""From trajectories to decisions: metrics, objectives, tuning, frontiers and advice."""

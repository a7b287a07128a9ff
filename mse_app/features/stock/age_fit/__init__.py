"""The Fit topic for a catch-at-age model."""

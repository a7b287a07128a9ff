"""Named scenarios, and their short links."""

"""The Compare page, and its slides for a projector."""

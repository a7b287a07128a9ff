"""The topics of the Stock page. Each has `applies`, `layout` and `draw`."""

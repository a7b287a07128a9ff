"""The topics of the Stock page. Each module has `applies`, `layout` and `draw`."""

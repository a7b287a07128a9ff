"""The figures that pages and reports share. They are dicts: validated objects cost too much."""

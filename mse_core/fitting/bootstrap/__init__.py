"""The production model fitted by least squares, with a bootstrap."""

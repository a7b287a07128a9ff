"""A reader for each format of fisheries data. Each adds to the upload's `Contents`."""

"""The stock folder, and readers for other programs' files."""

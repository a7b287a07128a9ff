"""The stock folder: its manifest, its yearly series and its tables."""

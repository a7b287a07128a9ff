"""Adding a stock from the user's files, and changing it later."""

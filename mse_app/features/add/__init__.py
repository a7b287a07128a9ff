"""Adding a stock from the user's files, and managing it later."""

"""The home page's list of stocks."""

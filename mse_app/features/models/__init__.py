"""Keeping a changed model under a name, and the part that each of a stock's models plays."""

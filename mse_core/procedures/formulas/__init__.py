"""The arithmetic of published rules, as functions of arrays."""

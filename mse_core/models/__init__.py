"""Operating models. Importing a kind's module registers it."""

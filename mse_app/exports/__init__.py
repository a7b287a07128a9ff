"""Files made from a scenario. Nothing here imports Dash, since the command line makes them too."""

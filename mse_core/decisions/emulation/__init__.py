"""From a run that refits its assessment to the emulator that could stand in for it."""

"""Next year's TAC from real data, with its working and its checks."""

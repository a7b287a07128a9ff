"""What is being tried: the URL, the scenario file, and the candidate rules."""

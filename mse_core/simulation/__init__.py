"""The yearly loop, what it leaves, and spreading it over workers."""

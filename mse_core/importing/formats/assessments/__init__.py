"""The files that stock assessments write."""

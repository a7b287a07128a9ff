"""The route `catch_at_age`: from what the readers found to the data of a fit by age."""

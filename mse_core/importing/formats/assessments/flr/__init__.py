"""The objects of FLR, the Fisheries Library in R."""

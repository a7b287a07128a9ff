"""The rules, in families by the data that they follow."""

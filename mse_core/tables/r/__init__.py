"""R's files, as data. Nothing in them is ever evaluated."""

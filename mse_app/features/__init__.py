"""A folder for each page: its panels, its actions and its own figures. None imports another."""

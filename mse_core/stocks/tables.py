"""Reading a table of numbers."""

from pathlib import Path

import pandas as pd


def read_table(path: Path) -> pd.DataFrame:
    """Floats under their headers, NaN where missing, indexed by row number in the file."""
    table = pd.read_csv(path, dtype=float)
    table.index += 2
    return table

"""A file of new data for advice: a plain table, or the stock's own spreadsheet with more years."""

from pathlib import Path

from mse_core.decisions.advice.data import Table, given_values
from mse_core.decisions.study import Study
from mse_core.errors import InputError


def table_in(path: Path, study: Study) -> Table:
    """What is no plain table is read as on import, if it holds the stock's catches from the start.

    Anything less keeps the plain table's error, so that a misspelt header is never guessed at.
    """
    try:
        given_values(study, path)
    except InputError:
        from mse_core.importing.paths import read_paths  # The readers are slow to load.
        from mse_core.importing.uploads import read_files

        if not ((own := study.stock.series) and path.is_file()):
            raise
        reading = read_files(read_paths([path]))
        if reading.series is None or reading.series.years[0] != own.years[0]:
            raise
        return reading.checked()
    return path

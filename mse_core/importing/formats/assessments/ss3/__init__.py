"""Stock Synthesis: the Report.sso of version 3.24, or of any 3.30."""

from mse_core.importing.formats.assessments.ss3.reading import read_report
from mse_core.importing.formats.assessments.ss3.sections import is_report

__all__ = ["is_report", "read_report"]

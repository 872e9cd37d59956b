"""An analysis with its figures. The reader is in analysis_file, below the plotting code that uses it."""
from typing import Any

from .analysis_file import AnalysisCell, AnalysisFile

__all__ = ["Analysis", "AnalysisCell"]


class Analysis(AnalysisFile):
    def figure(self, name: str) -> Any:
        """One of mg_plot's figures, as a matplotlib Figure to restyle and save. Its `caption` says what it shows."""
        from .plot.output import draw_one  # matplotlib takes long to import
        return draw_one(self._read_cells(), name)

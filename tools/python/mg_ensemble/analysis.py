"""An analysis with its figures. The reader is in analysis_file, below the plotting code that uses it."""
from typing import Any

from .analysis_file import AnalysisCell, AnalysisFile

__all__ = ["Analysis", "AnalysisCell"]


class Analysis(AnalysisFile):
    """The output of mg_analyze, as a read-only dictionary from names to :class:`AnalysisCell` objects.

    :param path: The analysis file. A leading ``~`` stands for the home folder.
    :raises InputError: If the file is missing, damaged, or not an analysis.
    """

    def figure(self, name: str, *, x: str | None = None, ax: Any = None, **filters: Any) -> Any:
        """Draw one of the figures of mg_plot, as in ``figure("volatility", s=2, x="m")``.

        :param name: The name of the figure. ``mg_plot --help`` lists them.
        :param x: The swept parameter for the horizontal axis, or ``"alpha"``. In a figure with a panel for each of a
            few cells, it is the parameter in which those cells differ.
        :param ax: The matplotlib axes to draw into, for a figure that has one panel.
        :param filters: The cells to draw, as for :meth:`where`.
        :returns: A matplotlib figure to restyle and save. Its attribute ``caption`` says what it shows, and which
            cells were left out or have not settled.
        :raises InputError: If no cell meets the filters, or the cells do not allow the figure.
        """
        from .plot.output import draw_one  # matplotlib is slow to import
        self._source.require_readable()
        return draw_one(self._read_cells(), name, x=x, ax=ax, filters=filters)

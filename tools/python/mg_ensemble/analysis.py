"""Reads analysis.h5."""
import math
import os
from typing import Any

import numpy as np

from .files import Cell, CellFile


class AnalysisCell(Cell):
    """`cell.value("sigma1")` is from its row of the volatility table, and `cell["ranks/n_q"]` is a dataset."""

    def __init__(self, name: str, group: Any, row: dict[str, float]) -> None:
        super().__init__(name, group)
        self.row = row
        self.rules = str(group.attrs["rules"])

    def value(self, column: str) -> float:
        """NaN where the column does not apply."""
        return self.row[column]

    def error(self, column: str) -> float:
        """NaN for a single run, and for a column that is exact."""
        return self.row.get(column + "_err", math.nan)

    def has(self, column: str) -> bool:
        return not math.isnan(self.row[column])


class Analysis(CellFile[AnalysisCell]):
    def __init__(self, path: str | os.PathLike[str]) -> None:
        super().__init__(path, "analysis")

    def _read_cells(self) -> list[AnalysisCell]:
        table = self.file["volatility"]
        columns = {name: np.asarray(data) for name, data in table.items() if data.dtype.kind in "if"}
        return [AnalysisCell(name, self.file["cells"][name], {key: float(columns[key][row]) for key in columns})
                for row, name in enumerate(table["cell"].asstr())]

    @property
    def jobs(self) -> list[tuple[str, str]]:
        """The name of each results file that was analysed, and its job as a job file."""
        sources = self.file["sources"]
        return list(zip(sources["file"].asstr(errors="replace"), sources["job"].asstr(errors="replace")))

    @property
    def warnings(self) -> list[str]:
        return str(self.attributes["warnings"]).splitlines()

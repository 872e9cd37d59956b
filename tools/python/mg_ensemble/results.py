"""Reads results.h5."""
import os

import numpy as np

from .files import Array, Cell, CellFile, InputError, natural_order


class ResultsCell(Cell):
    """`cell["sigma1"]` has a value for each run, and `cell["recorded/attendance"]` a row for each recorded run."""

    def occupancy(self, run: int | None = None, steps: slice = slice(None)) -> Array:
        """n_K(t) as [step, K - 1] with all 2P ranks, for the run with this number or else the first recorded one."""
        if "recorded/occupancy" not in self:
            raise KeyError(f"{self.name} has no n_K: that needs a recorded run, the reduced space and one memory")
        recorded = self["recorded/run"]
        if run is not None and run not in recorded:
            raise KeyError(f"run {run} of {self.name} is not recorded; runs {recorded[0]} to {recorded[-1]} are")
        row = 0 if run is None else run - recorded[0]
        stored = np.asarray(self.group["recorded/occupancy"][row, steps])
        if "recorded/occupancy_rank" not in self:
            return stored
        by_rank = np.zeros((len(stored), 1 + 2 ** (self.m + 1)), stored.dtype)  # column 0 takes the padding
        np.put_along_axis(by_rank, self.group["recorded/occupancy_rank"][row, steps], stored, axis=1)
        return by_rank[:, 1:]


class Results(CellFile[ResultsCell]):
    def __init__(self, path: str | os.PathLike[str]) -> None:
        super().__init__(path, "results")

    def _read_cells(self) -> list[ResultsCell]:
        if not self.attributes["complete"]:
            raise InputError(f"{self.path} is partial: its job is running or stopped, and mg_analyze reads its runs")
        return [ResultsCell(name, self.file["cells"][name]) for name in sorted(self.file["cells"], key=natural_order)]

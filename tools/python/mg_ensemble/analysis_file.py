"""Reads analysis.h5."""
import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from . import frames
from .files import Array, Cell, CellFile, PathName, Value

_FIRST_COLUMNS = ("alpha", "runs", "sigma1", "sigma2_over_n")


class AnalysisCell(Cell):
    """`cell.value("sigma1")` is from its row of the volatility table, and `cell["ranks/n_q"]` is a dataset."""

    observables: Mapping[str, str] = {}  # the columns that are means of further observables, with their descriptions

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
        """False too if the file is older than the column."""
        try:
            return not math.isnan(self.value(column))
        except KeyError:
            return False

    def settings(self) -> dict[str, Value]:
        """With the digest of an Ω table or a graph, since pooled cells can differ in that alone."""
        rules = dict(rule.split("=", 1) for rule in self.rules.split())
        return super().settings() | {key: rules.get(key) for key in ("omega", "network")}

    def __repr__(self) -> str:
        value, error = self.value("sigma1"), self.error("sigma1")
        decimals = max(0, 1 - math.floor(math.log10(error))) if error > 1e-12 else None
        sigma1 = f"{value:.4g}" if decimals is None else f"{value:.{decimals}f} ± {error:.{decimals}f}"
        return f"<AnalysisCell {self.name}: sigma1 = {sigma1} from {self.value('runs'):.0f} runs>"


class _LazyCell(AnalysisCell):
    """Takes all that it can from columns that the cells share, and opens its group only for a dataset."""

    def __init__(self, name: str, groups: Any, columns: dict[str, Array], index: int,
                 parameters: dict[str, Any]) -> None:
        self._groups, self._columns, self._index = groups, columns, index
        self.name, self.rules, self.parameters = name, parameters.pop("rules"), parameters
        self.N, self.m, self.s = parameters["N"], parameters["m"], parameters["s"]

    @cached_property
    def group(self) -> Any:
        return self._groups[self.name]

    @cached_property
    def row(self) -> dict[str, float]:  # type: ignore[override]
        return {column: self.value(column) for column in self._columns}

    def value(self, column: str) -> float:
        return float(self._columns[column][self._index])

    def error(self, column: str) -> float:
        return self.value(column + "_err") if column + "_err" in self._columns else math.nan


def _columns_of(table: Any) -> list[tuple[str, Any]]:
    """Without what the user has added to the group."""
    members = ((name, table.get(name)) for name in sorted(name for name in table if isinstance(name, str)))
    return [(name, data) for name, data in members
            if getattr(data, "shape", None) == table["N"].shape and "description" in data.attrs]


def _parameter_values(dataset: Any) -> list[Value]:
    """As the cells' attributes have them. Equal values are one object, which saves most of the memory."""
    if dataset.dtype.kind not in "if":
        distinct, places = np.unique(dataset.asstr()[()], return_inverse=True)
        values = distinct.tolist()
    else:
        distinct, places = np.unique(dataset[()], return_inverse=True)
        whole = "whole" in dataset.attrs
        values = [None if math.isnan(value) else int(value) if whole else value for value in distinct.tolist()]
    return [values[place] for place in places.tolist()]


class AnalysisFile(CellFile[AnalysisCell]):
    def __init__(self, path: PathName) -> None:
        super().__init__(path, "analysis")

    def _read_cells(self) -> list[AnalysisCell]:
        observables = {name: str(data.attrs["description"]).partition(": ")[2]
                       for name, data in _columns_of(self.file["volatility"]) if "observable" in data.attrs}
        cells = self._read_rows()
        for cell in cells:
            cell.observables = observables
        return cells

    def _read_rows(self) -> list[AnalysisCell]:
        table = self.file["volatility"]
        columns = {name: np.asarray(data) for name, data in _columns_of(table) if data.dtype.kind in "if"}
        names, groups = table["cell"].asstr()[()], self.file["cells"]
        if "parameters" not in self.file:  # an older file has them only as attributes
            return [AnalysisCell(name, groups[name], {key: float(columns[key][row]) for key in columns})
                    for row, name in enumerate(names)]
        parameters = {key: _parameter_values(data) for key, data in _columns_of(self.file["parameters"])
                      if key != "row"}  # which is their axis
        return [_LazyCell(name, groups, columns, row, dict(zip(parameters, values)))
                for row, (name, *values) in enumerate(zip(names, *parameters.values()))]

    @property
    def jobs(self) -> list[tuple[str, str]]:
        """The name of each results file that was analysed, and its job as a job file."""
        sources = self.file["sources"]
        return list(zip(sources["file"].asstr(errors="replace"), sources["job"].asstr(errors="replace")))

    @property
    def warnings(self) -> list[str]:
        return str(self.attributes["warnings"]).splitlines()

    def _columns(self) -> dict[str, Any]:
        """The datasets of the volatility table that are no parameters, each before its error."""
        table, parameters = dict(_columns_of(self.file["volatility"])), next(iter(self.values())).parameters
        names = sorted(table, key=lambda name: (name.removesuffix("_err") not in _FIRST_COLUMNS, name))
        return {name: table[name] for name in names if table[name].dtype.kind in "if" and name not in parameters}

    def to_dataframe(self) -> Any:
        """A pandas table with a row for each cell: the swept parameters, and the columns of volatility.csv."""
        columns = {name: np.asarray(data) for name, data in self._columns().items()}
        return frames.dataframe(list(self.values()), [{name: values[row:row + 1] for name, values in columns.items()}
                                                      for row in range(len(self))])

    def to_xarray(self) -> Any:
        """An xarray Dataset of the same columns, over the swept parameters. A point without a cell is NaN."""
        grid = frames.Grid(list(self.values()))
        return grid.dataset({name: ((), grid.spread(data[()]), str(data.attrs.get("description", "")))
                             for name, data in self._columns().items()})

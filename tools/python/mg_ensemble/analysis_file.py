"""Reads the analysis files that mg_analyze writes."""
import math
import re
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from . import frames
from .files import Array, Cell, CellFile, PathName, Value

_FIRST_COLUMNS = ("alpha", "runs", "sigma1", "sigma2_over_n")


class AnalysisCell(Cell):
    """The statistics of one cell.

    ``cell.value("sigma1")`` reads its row of the volatility table, and ``cell["ranks/n_q"]`` reads a dataset.

    :param name: The name of the cell.
    :param group: Its h5py group.
    :param row: Its row of the volatility table, by column.
    """

    rules: str  #: The parameters that affect the game, as ``name=value`` pairs.
    observables: Mapping[str, str] = {}  #: The description of each column that is the mean of a further observable.
    sweeps_alpha = False  #: Whether its job listed several values of α, from which N follows.
    unused_parameters: frozenset[str] = frozenset()  #: Those in `rules` that a game with its own step does not read.

    def __init__(self, name: str, group: Any, row: dict[str, float]) -> None:
        super().__init__(name, group)
        self.row = row
        self.rules = str(group.attrs["rules"])

    def value(self, column: str) -> float:
        """Return the cell's value in a column of the volatility table, or NaN if the column does not apply.

        :param column: The name of the column, such as ``"sigma1"``.
        :raises KeyError: If the file has no such column.
        """
        return self.row[column]

    def error(self, column: str) -> float:
        """Return the standard error of a value, or NaN for a single run and for a column that is exact.

        :param column: The name of the column, without ``_err``.
        """
        return self.row.get(column + "_err", math.nan)

    def has(self, column: str) -> bool:
        """Return whether the file has a column and the cell has a value in it.

        :param column: The name of the column.
        """
        try:
            return not math.isnan(self.value(column))
        except KeyError:
            return False

    def settings(self) -> dict[str, Value]:
        """Return the parameters, and the digests of any Ω table or graph, since pooled cells may differ in those."""
        rules = dict(rule.split("=", 1) for rule in self.rules.split() if "=" in rule)
        return super().settings() | {key: rules.get(key) for key in ("omega", "network")}

    def __repr__(self) -> str:
        runs = f"{self.value('runs'):.0f} runs"
        column = next(filter(self.has, ("sigma1", *self.observables)), None)
        if column is None:
            return f"<AnalysisCell {self.name}: {runs}>"
        value, error = self.value(column), self.error(column)
        decimals = max(0, 1 - math.floor(math.log10(error))) if 1e-12 < error < math.inf else None
        text = f"{value:.4g}" if decimals is None else f"{value:.{decimals}f} ± {error:.{decimals}f}"
        return f"<AnalysisCell {self.name}: {column} = {text} from {runs}>"


class _LazyCell(AnalysisCell):
    """Takes its values and parameters from columns that all cells share, and opens its group only for a dataset."""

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
    """The datasets of a table, without those that the user has added to its group."""
    members = ((name, table.get(name)) for name in sorted(name for name in table if isinstance(name, str)))
    return [(name, data) for name, data in members
            if getattr(data, "shape", None) == table["N"].shape and "description" in data.attrs]


def _parameter_values(dataset: Any) -> list[Value]:
    """The values, typed as in the cells' attributes. Equal values share one object, which saves most of the memory."""
    if dataset.dtype.kind not in "if":
        distinct, places = np.unique(dataset.asstr()[()], return_inverse=True)
        values = distinct.tolist()
    else:
        distinct, places = np.unique(dataset[()], return_inverse=True)
        whole = "whole" in dataset.attrs
        values = [None if math.isnan(value) else int(value) if whole else value for value in distinct.tolist()]
    return [values[place] for place in places.tolist()]


class AnalysisFile(CellFile[AnalysisCell]):
    """The reading part of :class:`~mg_ensemble.Analysis`.

    :param path: The analysis file.
    """

    def __init__(self, path: PathName) -> None:
        super().__init__(path, "analysis")

    def _read_cells(self) -> list[AnalysisCell]:
        observables = {name: str(data.attrs["description"]).partition(": ")[2]
                       for name, data in _columns_of(self.file["volatility"]) if "observable" in data.attrs}
        cells = self._read_rows()
        sweeps_alpha = all(re.search(r"^alpha = .*,", job, re.MULTILINE) for _, job in self.jobs)
        used = re.search(r"^simulation\b(.*)", str(self.attributes.get("declaration")), re.MULTILINE)
        unused = frozenset({"N", "m", "s", "space", "history"} - set(used[1].split()) if used else ())
        for cell in cells:
            cell.observables, cell.sweeps_alpha, cell.unused_parameters = observables, sweeps_alpha, unused
        return cells

    def _identifying_datasets(self) -> list[str]:
        return [data.name for name, data in _columns_of(self.file["volatility"])
                if name in ("N", "m", "s", "runs", "sigma1") or "observable" in data.attrs]

    def _read_rows(self) -> list[AnalysisCell]:
        table = self.file["volatility"]
        columns = {name: np.asarray(data) for name, data in _columns_of(table) if data.dtype.kind in "if"}
        names, groups = table["cell"].asstr()[()], self.file["cells"]
        if "parameters" not in self.file:  # an older file has them only as attributes
            return [AnalysisCell(name, groups[name], {key: float(columns[key][row]) for key in columns})
                    for row, name in enumerate(names)]
        parameters = {key: _parameter_values(data) for key, data in _columns_of(self.file["parameters"])
                      if key != "row"}  # the dimension scale of the table
        return [_LazyCell(name, groups, columns, row, dict(zip(parameters, values)))
                for row, (name, *values) in enumerate(zip(names, *parameters.values()))]

    @property
    def jobs(self) -> list[tuple[str, str]]:
        """The name of each results file that was analysed, and its job as a job file."""
        sources = self.file["sources"]
        return list(zip(sources["file"].asstr(errors="replace"), sources["job"].asstr(errors="replace")))

    @property
    def warnings(self) -> list[str]:
        """The warnings that mg_analyze gave."""
        return str(self.attributes["warnings"]).splitlines()

    def _columns(self) -> dict[str, Any]:
        """The datasets of the volatility table that are not parameters, each before its error."""
        self._source.require_readable()
        table, parameters = dict(_columns_of(self.file["volatility"])), next(iter(self.values())).parameters
        names = sorted(table, key=lambda name: (name.removesuffix("_err") not in _FIRST_COLUMNS, name))
        return {name: table[name] for name in names if table[name].dtype.kind in "if" and name not in parameters}

    def to_dataframe(self) -> Any:
        """Return a pandas DataFrame with a row for each cell: its swept parameters and its row of volatility.csv."""
        columns = {name: np.asarray(data) for name, data in self._columns().items()}
        return frames.dataframe(list(self.values()), [{name: values[row:row + 1] for name, values in columns.items()}
                                                      for row in range(len(self))])

    def to_xarray(self) -> Any:
        """Return an xarray Dataset of the same columns, over the swept parameters. A point without a cell is NaN."""
        grid = frames.Grid(list(self.values()))
        return grid.dataset({name: ((), grid.arrange(data[()]), str(data.attrs.get("description", "")))
                             for name, data in self._columns().items()})

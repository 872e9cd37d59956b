"""Cells as pandas and xarray objects. Both libraries are imported only when they are asked for."""
import importlib
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .files import Array, Cell, Value

_CORE = ("N", "m", "s")
_SCHEDULE = ("transient", "steps")


def _library(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError as error:
        raise ImportError(f"this needs {name}, which is optional: pip install {name} "
                          f"(Debian: python3-{name})", name=name) from error


def varying(cells: Sequence[Cell]) -> dict[str, list[Value]]:
    """Return the parameters in which the cells differ, N, m and s first, each with its value in every cell.

    :param cells: The cells of a file.
    """
    settings = [cell.settings() for cell in cells]
    names = dict.fromkeys([*_CORE, *(name for each in settings[:1] + settings[-1:] for name in each)])
    columns = {name: [each.get(name) for each in settings] for name in names}
    return {name: values for name, values in columns.items() if len(set(values)) > 1}


def _fixed(cells: Sequence[Cell], swept: Mapping[str, object]) -> dict[str, Value]:
    return {name: value for name, value in cells[0].settings().items() if name not in swept and value is not None}


def _as_array(values: Sequence[Value]) -> Array:
    """A number that is not set becomes NaN, and a word that is not set becomes the empty string."""
    blank = "" if any(isinstance(value, str) for value in values) else math.nan
    return np.array([blank if value is None else value for value in values])


def dataframe(cells: Sequence[Cell], rows: Sequence[Mapping[str, Array]]) -> Any:
    """Return a pandas DataFrame whose first columns name the cell and its swept parameters.

    :param cells: The cells of a file.
    :param rows: For each cell, its columns, all of one length. A cell that lacks a column gets NaN.
    """
    pandas, swept = _library("pandas"), varying(cells)
    lengths = [len(next(iter(columns.values()))) for columns in rows]
    leading = {name: [getattr(cell, key) for cell in cells] for name, key in zip(("cell", *_CORE), ("name", *_CORE))}
    table = {name: np.repeat(_as_array(values), lengths) for name, values in (leading | swept).items()}
    for name in dict.fromkeys(name for columns in rows for name in columns):
        table[name] = np.concatenate([columns.get(name, np.full(length, math.nan))
                                      for columns, length in zip(rows, lengths)])
    frame = pandas.DataFrame(table)
    frame.attrs.update(_fixed(cells, swept))
    return frame


class Grid:
    """The swept parameters as axes, and the index of each cell along them.

    :param cells: The cells of a file.
    """

    def __init__(self, cells: Sequence[Cell]) -> None:
        self.cells, self.varying = cells, varying(cells)
        axes = {name: np.unique(_as_array(values), return_inverse=True)
                for name, values in self.varying.items() if name not in _SCHEDULE}
        self.axes = {name: values for name, (values, _) in axes.items()}
        self.places = [tuple(int(places[index]) for _, places in axes.values()) for index in range(len(cells))]

    def arrange(self, values: Sequence[Any], inner: tuple[int, ...] = (), fill: Any = math.nan) -> Array:
        """Return an array over the axes that holds each cell's value at its index.

        :param values: A number or an array for each cell, or None if it has none.
        :param inner: The shape of the largest value.
        :param fill: What stands where a value is missing or shorter.
        """
        array = np.full((*map(len, self.axes.values()), *inner), fill)
        for place, value in zip(self.places, values):
            if value is not None:
                array[(*place, *map(slice, np.shape(value)))] = value
        return array

    spread = arrange  # its name in release 1.0

    def dataset(self, variables: Mapping[str, tuple[tuple[str, ...], Array, str]], **inner_axes: Array) -> Any:
        """Return an xarray Dataset over the axes.

        :param variables: For each name, the axes that it has beyond the parameters, its values and its description.
        :param inner_axes: The coordinates of those further axes.
        """
        fixed, dims = _fixed(self.cells, self.varying), tuple(self.axes)
        coordinates: dict[str, Any] = {name: fixed[name] for name in _CORE if name in fixed} | self.axes | inner_axes
        coordinates["cell"] = dims, self.arrange([cell.name for cell in self.cells], fill=np.array("", object))
        for name in self.varying.keys() & set(_SCHEDULE):
            coordinates[name] = dims, self.arrange(self.varying[name])
        data = {name: (dims + inner, values, {"description": text})
                for name, (inner, values, text) in variables.items() if name not in coordinates}
        return _library("xarray").Dataset(data, coordinates, fixed)

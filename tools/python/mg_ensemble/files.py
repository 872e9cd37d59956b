"""What the readers of results.h5 and analysis.h5 have in common."""
import contextlib
import difflib
import functools
import math
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar

import h5py
import numpy as np
from numpy.typing import NDArray

FORMAT_VERSION = 2
Array = NDArray[Any]
Value = int | float | str | None
PathName = str | os.PathLike[str]

_CONTENTS = {"results": "the results of mg_ensemble, which are the input of mg_analyze",
             "analysis": "an analysis by mg_analyze, which is the input of mg_plot"}
_NOT_PARAMETERS = ("rules", "settled", "on_target", "attendance_bin_width")


class InputError(Exception):
    """A file is not what it should be. The message names the cause."""


def _open(path: Path) -> Any:
    if not path.is_file():
        raise InputError(f"{path} is not a file" if path.exists() else f"there is no file {path}")
    if not os.access(path, os.R_OK):
        raise InputError(f"cannot read {path}: permission denied")
    if not h5py.is_hdf5(path):
        raise InputError(f"{path} is not an HDF5 file")
    # As h5py does by default, since HDF5 refuses to have one file open in two ways.
    try:
        return h5py.File(path, "r")
    except OSError:  # some cluster file systems have no locks, and no file is changed once it has its name
        with contextlib.suppress(TypeError, ValueError):  # an older library, which cannot do without
            return h5py.File(path, "r", locking=False)
        raise


def _require_content(path: Path, file: Any, content: str) -> None:
    found = str(file.attrs.get("content"))
    if found not in _CONTENTS:
        raise InputError(f"{path} is an HDF5 file, but neither mg_ensemble nor mg_analyze wrote it")
    if found != content:
        raise InputError(f"{path} holds {_CONTENTS[found]}")
    if file.attrs["format_version"] > FORMAT_VERSION:
        raise InputError(f"{path} has format_version {file.attrs['format_version']}, and this release reads up to "
                         f"{FORMAT_VERSION}; use a newer mg_ensemble")


def plain_attributes(node: Any) -> dict[str, Value]:
    """As Python's own types, with None for a parameter that is not set."""
    values = {}
    for name in node.attrs:
        with contextlib.suppress(OSError, TypeError):  # one of the user's, of a type that h5py cannot read
            value = node.attrs[name]
            values[name] = value.item() if isinstance(value, np.generic) else value
    return {name: None if isinstance(value, float) and math.isnan(value) else value for name, value in values.items()}


def parameters_of(group: Any) -> dict[str, Value]:
    return {key: value for key, value in plain_attributes(group).items() if key not in _NOT_PARAMETERS}


def is_same(stored: Any, wanted: Any) -> bool:
    """Rounding aside: the 0.15000000000000002 of an np.linspace finds the cell at 0.15."""
    if isinstance(stored, float) and isinstance(wanted, float):
        return math.isclose(stored, wanted, rel_tol=1e-14)
    return bool(np.all(stored == wanted))


def _values_text(values: list[Value]) -> str:
    texts = [f"{value:.10g}" if isinstance(value, float) else str(value) for value in dict.fromkeys(values)]
    return ", ".join(texts if len(texts) <= 5 else [*texts[:2], "…", texts[-1]])


@functools.lru_cache(maxsize=4)
def _shared_file(kind: "type[CellFile[Any]]", path: Path, version: tuple[int, int]) -> "CellFile[Any]":
    """The cells that a worker of a process pool unpickles share one open file, while it stays the same."""
    return kind(path)  # type: ignore[call-arg]


def _unpickle_cell(kind: "type[CellFile[Any]]", path: Path, name: str) -> Any:
    status = path.stat()
    return _shared_file(kind, path, (status.st_ino, status.st_mtime_ns))[name]


class Cell:
    """One point of the grid. `cell["name"]` reads a dataset."""

    _origin: "tuple[type[CellFile[Any]], Path]"  # and not the file itself, which closes when nothing refers to it

    def __init__(self, name: str, group: Any) -> None:
        self.name, self.group = name, group
        self.parameters = parameters_of(group)
        self.N, self.m, self.s = (int(group.attrs[key]) for key in ("N", "m", "s"))

    def settings(self) -> dict[str, Value]:
        """The parameters, less the user's own attributes that are not single values."""
        return {key: value for key, value in self.parameters.items() if not isinstance(value, np.ndarray)}

    def _matches(self, key: str, value: Value) -> bool:
        return key in self.parameters and is_same(self.parameters[key], value)

    def __contains__(self, dataset: str) -> bool:
        return dataset in self.group

    def __getitem__(self, dataset: str) -> Array:
        if dataset not in self:
            raise KeyError(f"{self.name} has no dataset {dataset!r}; it has {', '.join(map(str, self.group))}")
        return np.asarray(self.group[dataset])

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name}>"

    def __reduce__(self) -> tuple[Any, ...]:
        """By the names of its file and itself."""
        return _unpickle_cell, (*self._origin, self.name)


CellType = TypeVar("CellType", bound=Cell)
FileType = TypeVar("FileType", bound="CellFile[Any]")


class CellFile(Mapping[str, CellType]):
    """A file as a dictionary of its cells, ordered by N, m and s."""

    def __init__(self, path: PathName, content: str) -> None:
        self.path = Path(os.path.expanduser(path))
        try:
            self.file = _open(self.path)
            _require_content(self.path, self.file, content)
            self.attributes = plain_attributes(self.file)
            self._cells = {cell.name: cell for cell in self._read_cells()}
        except (OSError, KeyError, RuntimeError) as error:
            raise InputError(f"{path} is truncated or damaged ({error})") from error
        self._absolute = self.path.absolute()
        for cell in self._cells.values():
            cell._origin = type(self), self._absolute

    def _read_cells(self) -> list[CellType]:
        raise NotImplementedError

    def __getitem__(self, name: str) -> CellType:
        if name not in self._cells:
            nearest = difflib.get_close_matches(str(name), self._cells, n=1, cutoff=0)
            raise KeyError(f"{self.path} has no cell {name!r}; the nearest is {nearest[0]!r}")
        return self._cells[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._cells)

    def __len__(self) -> int:
        return len(self._cells)

    def __repr__(self) -> str:
        named = [cell.name for cell in self.values()]
        axes = {key: [getattr(cell, key) for cell in self.values()] for key in ("N", "m", "s")}
        summary = "; ".join(f"{key} = {_values_text(values)}" for key, values in axes.items())
        sweeps_more = len(named) > math.prod(len(set(axis)) for axis in axes.values())
        more = f", {named[0]} to {named[-1]}" if sweeps_more else ""
        return f"<{type(self).__name__} {str(self.path)!r}: {len(self)} cell{'s' * (len(self) != 1)}{more}; {summary}>"

    def __reduce__(self) -> tuple[Any, ...]:
        """By the name of its file."""
        return type(self), (self._absolute,)

    def where(self, **parameters: Value) -> list[CellType]:
        """The cells with these parameters, as in `where(s=2, space="rss")`."""
        for key in parameters:
            if not any(key in cell.parameters for cell in self.values()):
                raise KeyError(key)
        return [cell for cell in self.values() if all(cell._matches(*setting) for setting in parameters.items())]

    def close(self) -> None:
        self.file.close()

    def __enter__(self: FileType) -> FileType:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()


def natural_order(name: str) -> list[str | float]:
    """Sorts m2 before m10."""
    return [float(part) if odd % 2 else part for odd, part in enumerate(re.split(r"(-?\d+\.?\d*(?:e[-+]\d+)?)", name))]

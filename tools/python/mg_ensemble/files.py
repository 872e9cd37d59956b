"""What the readers of results files and analysis files have in common."""
import contextlib
import difflib
import functools
import hashlib
import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar

import h5py
import numpy as np
from numpy.typing import NDArray

from .filters import condition, parameter_name
from .filters import is_same as is_same  # noqa: F401 (release 1.0 had it here)

FORMAT_VERSION = 3
Array = NDArray[Any]
Value = int | float | str | None
PathName = str | os.PathLike[str]

_CONTENTS = {"results": "the results of mg_ensemble, which are the input of mg_analyze",
             "analysis": "an analysis by mg_analyze, which is the input of mg_plot"}
_NOT_PARAMETERS = ("rules", "settled", "on_target", "attendance_bin_width", "own_series")
_FINGERPRINT_ROWS = 256  # of each dataset


class InputError(Exception):
    """A file or an argument is not valid. The message names the cause."""


def _open(path: Path) -> Any:
    if not path.is_file():
        raise InputError(f"{path} is not a file" if path.exists() else f"there is no file {path}")
    if not os.access(path, os.R_OK):
        raise InputError(f"cannot read {path}: permission denied")
    if not h5py.is_hdf5(path):
        raise InputError(f"{path} is not an HDF5 file")
    # Try h5py's default first, since HDF5 refuses to have one file open both with and without locking.
    try:
        return h5py.File(path, "r")
    except OSError:  # some cluster file systems have no locks, and the programs never change a file in place
        with contextlib.suppress(TypeError, ValueError):  # an older h5py or HDF5 cannot turn locking off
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
    """Return the attributes of an HDF5 object as Python's own types, with None for NaN.

    :param node: An h5py file, group or dataset.
    """
    values = {}
    for name in node.attrs:
        with contextlib.suppress(OSError, TypeError):  # the user may have added one that h5py cannot read
            value = node.attrs[name]
            values[name] = value.item() if isinstance(value, np.generic) else value
    return {name: None if isinstance(value, float) and math.isnan(value) else value for name, value in values.items()}


def parameters_of(group: Any) -> dict[str, Value]:
    """Return a cell's parameters and schedule, with None for a parameter that is not set.

    :param group: The cell's h5py group.
    """
    return {key: value for key, value in plain_attributes(group).items() if key not in _NOT_PARAMETERS}


def values_text(values: Iterable[Value]) -> str:
    """Return the distinct values as a short list for a message.

    :param values: The values of one parameter.
    """
    texts = [f"{value:.10g}" if isinstance(value, float) else str(value) for value in dict.fromkeys(values)]
    return ", ".join(texts if len(texts) <= 5 else [*texts[:2], "…", texts[-1]])


def natural_order(name: str) -> list[str | float]:
    """Return a sort key that puts m2 before m10.

    :param name: The name of a cell.
    """
    return [float(part) if odd % 2 else part for odd, part in enumerate(re.split(r"(-?\d+\.?\d*(?:e[-+]\d+)?)", name))]


def _file_status(path: Path) -> tuple[int, int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns


def _fingerprint(file: Any, datasets: Iterable[str]) -> bytes:
    digest = hashlib.sha256(ascii(file.attrs.get("job")).encode())
    for name in datasets:
        digest.update(file[name][:_FINGERPRINT_ROWS].tobytes())
    return digest.digest()


class Source:
    """The path from which a file was opened, with enough of its content to notice that it has been overwritten.

    :param path: The path.
    :param file: The open h5py file.
    :param datasets: The names of some datasets that differ between any two jobs.
    """

    def __init__(self, path: Path, file: Any, datasets: Iterable[str]) -> None:
        self.path = path.absolute()
        self._datasets = tuple(datasets)
        self._fingerprint = _fingerprint(file, self._datasets)
        self._status = _file_status(self.path)

    def is_overwritten(self) -> bool:
        """Return whether the path now leads to other content. A copy or an added attribute is no change."""
        status = _file_status(self.path)
        if status in (None, self._status):  # whoever needs a missing file reports that
            return False
        try:
            # Given the path, HDF5 would answer from its cache of the file that is already open.
            with open(self.path, "rb") as stream, h5py.File(stream, "r") as file:
                is_unchanged = _fingerprint(file, self._datasets) == self._fingerprint
        except (OSError, KeyError, TypeError, ValueError):
            return True
        if is_unchanged and self._is_open_file(status):
            self._status = status
        return not is_unchanged

    def require_unchanged(self) -> None:
        """Raise InputError if the path now leads to other content."""
        if self.is_overwritten():
            raise InputError(f"{self.path} has been overwritten or extended since it was opened. Open it again to "
                             "work with what it holds now.")

    def require_readable(self) -> None:
        """Raise InputError if the open file was overwritten in place, as by cp.

        The programs replace a file by renaming, which leaves the open one as it was.
        """
        status = _file_status(self.path)
        if status != self._status and self._is_open_file(status):
            self.require_unchanged()

    def _is_open_file(self, status: tuple[int, int, int] | None) -> bool:
        return status is not None and self._status is not None and status[0] == self._status[0]


@functools.lru_cache(maxsize=4)
def _shared_file(kind: "type[CellFile[Any]]", path: Path, status: object) -> "CellFile[Any]":
    """The cells that a worker of a process pool unpickles share one open file, as long as its status is the same."""
    return kind(path)  # type: ignore[call-arg]


def _unpickle_file(kind: "type[CellFile[Any]]", source: Source) -> Any:
    source.require_unchanged()
    return kind(source.path)  # type: ignore[call-arg]


def _unpickle_cell(kind: "type[CellFile[Any]]", path: Path, name: str, source: Source | None = None) -> Any:
    if source:  # the pickles of release 1.0 have none
        source.require_unchanged()
    return _shared_file(kind, path, _file_status(path))[name]


class Cell:
    """One point of a job's grid of parameters. ``cell["name"]`` reads one of its datasets.

    :param name: The name of the cell, such as ``N101_m5_s2``.
    :param group: Its h5py group.
    """

    name: str  #: The name of the cell.
    N: int  #: The number of agents.
    m: int  #: The memory.
    s: int  #: The number of strategies of each agent.
    parameters: dict[str, Value]  #: All its parameters, with ``transient`` and ``steps``. None means "not set".

    # A cell does not refer to its CellFile, so that the file closes as soon as nothing uses it.
    _file_type: "type[CellFile[Any]]"
    _source: Source | None = None

    def __init__(self, name: str, group: Any) -> None:
        self.name, self.group = name, group
        self.parameters = parameters_of(group)
        self.N, self.m, self.s = (int(group.attrs[key]) for key in ("N", "m", "s"))

    def settings(self) -> dict[str, Value]:
        """Return the parameters, without any arrays that the user has added as attributes."""
        return {key: value for key, value in self.parameters.items() if not isinstance(value, np.ndarray)}

    def _parameter(self, key: str) -> Value:
        """Raises KeyError if the cell has no such parameter."""
        return self.parameters[key]

    def _require_readable(self) -> None:
        if self._source:
            self._source.require_readable()

    def __contains__(self, dataset: str) -> bool:
        return dataset in self.group

    def __getitem__(self, dataset: str) -> Array:
        self._require_readable()
        if dataset not in self:
            raise KeyError(f"{self.name} has no dataset {dataset!r}; it has {', '.join(map(str, self.group))}")
        return np.asarray(self.group[dataset])

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name}>"

    def __reduce__(self) -> tuple[Any, ...]:
        """A cell is pickled as its name and the path of its file."""
        if not self._source:
            raise TypeError(f"cannot pickle {self.name}, which does not come from a Results or an Analysis")
        return _unpickle_cell, (self._file_type, self._source.path, self.name, self._source)


CellType = TypeVar("CellType", bound=Cell)
FileType = TypeVar("FileType", bound="CellFile[Any]")


def select(cells: Iterable[CellType], filters: Mapping[str, Any]) -> list[CellType]:
    """Return the cells that meet all the filters.

    :param cells: The cells to choose from.
    :param filters: The values that each parameter may have, as for :meth:`CellFile.where`.
    :raises KeyError: If no cell has one of the parameters.
    """
    cells = chosen = list(cells)

    def has(cell: Cell, key: str, matches: Any = lambda value: True) -> bool:
        try:
            return bool(matches(cell._parameter(key)))
        except KeyError:
            return False

    for name, wanted in filters.items():
        key = next((key for key in (parameter_name(name), name) if any(has(cell, key) for cell in cells)), None)
        if key is None:
            raise KeyError(name)
        matches = condition(wanted)
        chosen = [cell for cell in chosen if has(cell, key, matches)]
    return chosen


class CellFile(Mapping[str, CellType]):
    """A file as a read-only dictionary of its cells, ordered by N, m and s. It is also a context manager.

    :param path: The file to open. A leading ``~`` stands for the home folder.
    :param content: What it must hold: ``"results"`` or ``"analysis"``.
    :raises InputError: If the file is missing, damaged, or of another kind.
    """

    path: Path  #: The path of the file.
    file: Any  #: The open h5py file.
    attributes: dict[str, Value]  #: The attributes of its root group.

    def __init__(self, path: PathName, content: str) -> None:
        self.path = Path(os.path.expanduser(path))
        try:
            self.file = _open(self.path)
            _require_content(self.path, self.file, content)
            self.attributes = plain_attributes(self.file)
            self._cells = {cell.name: cell for cell in self._read_cells()}
            self._source = Source(self.path, self.file, self._identifying_datasets())
        except (OSError, KeyError, RuntimeError) as error:
            raise InputError(f"{path} is truncated or damaged ({error})") from error
        for cell in self._cells.values():
            cell._file_type, cell._source = type(self), self._source

    def _read_cells(self) -> list[CellType]:
        raise NotImplementedError

    def _identifying_datasets(self) -> list[str]:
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
        names = list(self)
        axes = {key: [getattr(cell, key) for cell in self.values()] for key in ("N", "m", "s")}
        summary = "; ".join(f"{key} = {values_text(values)}" for key, values in axes.items())
        sweeps_more = len(names) > math.prod(len(set(axis)) for axis in axes.values())
        more = f", {names[0]} to {names[-1]}" if sweeps_more else ""
        return f"<{type(self).__name__} {str(self.path)!r}: {len(self)} cell{'s' * (len(self) != 1)}{more}; {summary}>"

    def __reduce__(self) -> tuple[Any, ...]:
        """A file is pickled as its path."""
        return _unpickle_file, (type(self), self._source)

    def where(self, **parameters: Any) -> list[CellType]:
        """Return the cells that have these parameters, as in ``where(s=2, m=range(3, 7), space=["rss", "fss"])``.

        :param parameters: For each parameter, a value, or a list, set, range or array of values. Text such as
            ``"0:0.2"`` is read as by ``mg_plot --where``. ``None`` matches a parameter that is not set. Numbers match
            apart from rounding error.
        :raises KeyError: If there is no such parameter.
        """
        return select(self.values(), parameters)

    def close(self) -> None:
        """Close the file. Its datasets can no longer be read."""
        self.file.close()

    def __enter__(self: FileType) -> FileType:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

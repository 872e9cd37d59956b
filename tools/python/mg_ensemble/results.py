"""Reads the results files that mg_ensemble writes."""
import io
import os
import re
from functools import cached_property
from typing import Any

import h5py
import numpy as np

from . import frames
from .analysis import Analysis
from .analyzing import analyze
from .files import Array, Cell, CellFile, InputError, PathName, Value, natural_order, parameters_of
from .filters import condition, parameter_name
from .replay import replayed_file

_CORE = ("N", "m", "s")
_CORE_NAME = re.compile(r"N(\d+)_m(\d+)_s(\d+)(?=_|$)")
_NUMBER = r"-?\d+\.?\d*(?:e[-+]?\d+)?"
_MOST_CELLS_READ_AT_ONCE = 2000
_IN_EVERY_GAME = ("mean_attendance", "variance", "sigma1", "predictability", "frozen", "success_rate",
                  "active_fraction", "variance_first_half", "variance_second_half", "predictability_unbiased")


class ResultsCell(Cell):
    """The runs of one cell.

    ``cell["sigma1"]`` has a value for each run, and ``cell["recorded/attendance"]`` a row for each recorded run.

    :param name: The name of the cell.
    :param group: Its h5py group.
    """

    @property
    def columns(self) -> dict[str, str]:
        """The description of each quantity that was measured in every run, by its name."""
        self._require_readable()
        runs = self.group["run"].shape
        return {name: str(data.attrs["description"]) for name in self.group
                if isinstance(data := self.group.get(name), h5py.Dataset) and "description" in data.attrs
                and data.shape[:1] == runs and data.dtype.kind == "f"}

    def column(self, name: str) -> Array:
        """Return a column's value in each run, or NaN for each run if the file does not have the column.

        :param name: The name of the column, such as ``"sigma1"``.
        """
        self._require_readable()
        return super().__getitem__(name) if name in self else np.full(self.group["run"].shape, np.nan)

    def __getitem__(self, dataset: str) -> Array:
        return self.column(dataset) if dataset in _IN_EVERY_GAME else super().__getitem__(dataset)

    def occupancy(self, run: int | None = None, steps: slice = slice(None)) -> Array:
        """Return n_K(t) of a recorded run, as an array [step, K - 1] with all 2P ranks.

        :param run: The number of the run. The default is the first recorded run.
        :param steps: The recorded steps to read.
        :raises KeyError: If the run is not recorded, or the game has no K-ranks.
        """
        return self._all_ranks("recorded", run, steps)

    def sampled_occupancy(self, run: int | None = None, samples: slice = slice(None)) -> Array:
        """Return the samples of n_K in one run, as an array [sample, K - 1] with all 2P ranks.

        ``cell["sampled/step"]`` has the step at which each sample was taken.

        :param run: The number of the run. The default is the first.
        :param samples: The samples to read.
        :raises KeyError: If the run has no samples, or the game has no K-ranks.
        """
        return self._all_ranks("sampled", run, samples)

    def _all_ranks(self, kind: str, run: int | None, rows: slice) -> Array:
        self._require_readable()
        if f"{kind}/occupancy" not in self:
            raise KeyError(f"{self.name} has no n_K: that needs a {kind} run, the reduced space and one memory")
        group = self.group[kind]
        first, last = group["run"][0], group["run"][-1]
        if run is not None and not first <= run <= last:
            raise KeyError(f"run {run} of {self.name} is not {kind}; runs {first} to {last} are")
        row = 0 if run is None else run - first
        stored = np.asarray(group["occupancy"][row, rows])
        if "occupancy_rank" not in group:
            return stored
        by_rank = np.zeros((len(stored), 1 + 2 ** (self.m + 1)), stored.dtype)  # column 0 takes the padding
        np.put_along_axis(by_rank, group["occupancy_rank"][row, rows], stored, axis=1)
        return by_rank[:, 1:]

    def replay(self, run: int, steps: slice | range | tuple[int, int] | None = None, *,
               program: PathName = "mg_ensemble") -> "ResultsCell":
        """Play a run again with its steps recorded, and check it against the stored values.

        :param run: The number of the run.
        :param steps: The measured steps to record, such as ``slice(5000, 6000)``. The default is all of them.
        :param program: The program that played the job. It is needed for a game of your own.
        :returns: A cell with that one run.
        :raises InputError: If there is no such run, or the file has been overwritten by another job.
        """
        assert self._source
        if self._source.is_overwritten() and not self._is_still_stored(run):
            self._source.require_unchanged()
        image = replayed_file(self._source.path, self.name, run, steps, int(self.group.attrs["steps"]), program)
        return _ReplayedCell(self.name, image, self._source)

    def _is_still_stored(self, run: int) -> bool:
        """Whether the file that has replaced ours holds the same run, as it does when the job was extended."""
        assert self._source
        (rows,) = np.nonzero(self["run"] == run)
        try:
            with Results(self._source.path) as results:
                other = results[self.name]
                return len(rows) > 0 and all(np.array_equal(self[name][rows], other[name][rows], equal_nan=True)
                                             for name in ("run", "seed", *self.columns))
        except (InputError, KeyError, IndexError):
            return False

    def __repr__(self) -> str:
        if not self.group:  # its file is closed
            return f"<ResultsCell {self.name}>"
        runs, recorded = self.group["run"], self.group.get("recorded", {})
        which = f"run {runs[0]}" if len(runs) == 1 else f"{len(runs)} runs"
        return (f"<ResultsCell {self.name}: {which} of {self.parameters['steps']} steps"
                + (f", {len(recorded['run'])} recorded for {len(recorded['step'])}>" if "step" in recorded else ">"))


class _ReplayedCell(ResultsCell):
    """A cell whose file is in memory. Its source is the file that it was replayed from."""

    def __init__(self, name: str, image: bytes, source: Any) -> None:
        (group,) = h5py.File(io.BytesIO(image), "r")["cells"].values()
        super().__init__(name, group)
        self._image, self._source = image, source

    def _require_readable(self) -> None:
        """Nothing can overwrite it."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _ReplayedCell, (self.name, self._image, self._source)


class _NameReader:
    """Finds the parameters of a large job's cells without opening each cell's group."""

    def __init__(self, grid: Any) -> None:
        self._parameters = set(grid.attrs)
        swept = sorted((key for key in self._parameters & set(grid) if not isinstance(grid.attrs[key], str)), key=len)
        self._number = re.compile(rf"(?:^|_)({'|'.join(map(re.escape, swept[::-1]))})({_NUMBER})(?=_|$)")
        self._others: dict[tuple[str, str], Value] = {}

    def parameter(self, cell: Cell, key: str) -> Value:
        if key not in self._parameters:
            return cell.parameters[key]
        if text := dict(self._number.findall(cell.name)).get(key):
            return float(text)
        # Cells whose names differ only in their numbers agree in all other parameters.
        words = self._number.sub("", cell.name)
        if (words, key) not in self._others:
            self._others[words, key] = cell.parameters[key]
        return self._others[words, key]


class _LazyCell(ResultsCell):
    """A cell of a large job. It opens its group only when it is asked for more than its name tells."""

    def __init__(self, name: str, groups: Any, names: _NameReader) -> None:
        self.name, self._groups, self._names = name, groups, names
        self.N, self.m, self.s = map(int, _CORE_NAME.findall(name)[0])

    @property
    def group(self) -> Any:
        return self._groups[self.name]

    @cached_property
    def parameters(self) -> dict[str, Value]:  # type: ignore[override]
        return parameters_of(self.group)

    def _parameter(self, key: str) -> Value:
        return int(getattr(self, key)) if key in _CORE else self._names.parameter(self, key)


def _is_cell_group(groups: Any, name: str) -> bool:
    """Links, datasets and other groups that the user has added are not."""
    if not isinstance(groups.get(name, getlink=True), h5py.HardLink):
        return False
    group = groups[name]
    return (isinstance(group, h5py.Group) and all(isinstance(group.attrs.get(key), np.integer) for key in _CORE)
            and ("run" in group or "seed" in group))


def _job_settings(job: str) -> dict[str, str]:
    """The text of each setting of a stored job, by the name of its parameter."""
    lines = (line.partition(" = ") for line in job.split("\n"))
    return {parameter_name(option): text for option, _, text in lines if text}


def _has_standard_name(cell: Cell) -> bool:
    """Whether the name is N, m and s, followed by nothing but parameters of the cell."""
    core = f"N{cell.N}_m{cell.m}_s{cell.s}"
    rest = cell.name.removeprefix(core)
    parts = []
    for key, value in cell.settings().items():
        if isinstance(value, str):  # a built-in word, or a word or file of an own game
            parts += [f"_{value}", f"_{key}-{re.sub(rb'[^A-Za-z0-9.+@-]', b'_', os.fsencode(value)).decode()}"]
        else:
            parts.append(f"_{key}{value}".removesuffix(".0"))
    for part in sorted(parts, key=len, reverse=True):  # a shorter part may lie within a longer one
        rest = rest.replace(part, "", 1)
    return cell.name.startswith(core) and not rest


def _is_in_job(cell: Cell, settings: dict[str, str]) -> bool:
    """Whether the job lists each of the cell's numbers and words. A job may lengthen its schedule by itself."""
    return all(condition(settings[key])(value) for key, value in cell.settings().items()
               if key in settings and key not in ("transient", "steps")
               and (not isinstance(value, str) or value.isalpha()))


def _without_copies(cells: list[ResultsCell], job: str) -> list[ResultsCell]:
    """Of the groups that look like cells, drop the user's copies and those that were brought in from another job."""
    settings = _job_settings(job)
    keys = [*_CORE, *settings.keys() - {"transient", "steps"}]
    found: dict[tuple[Value, ...], ResultsCell] = {}
    standard = [cell for cell in cells if _has_standard_name(cell)]
    names = {cell.name for cell in standard}
    others = [cell for cell in cells if cell.name not in names and _is_in_job(cell, settings)]
    for cell in standard + sorted(others, key=lambda cell: (not _CORE_NAME.match(cell.name), len(cell.name))):
        point = tuple(map(cell.settings().get, keys))
        if point not in found:
            found[point] = cell
    return list(found.values())


class Results(CellFile[ResultsCell]):
    """The output of mg_ensemble, as a read-only dictionary from names to :class:`ResultsCell` objects.

    It stands for the job that the file held when it was opened. If another job overwrites the file, whatever would
    have to read the new file raises :class:`InputError`.

    :param path: The results file. A leading ``~`` stands for the home folder.
    :raises InputError: If the file is missing, damaged, or not the results of a complete job.
    """

    def __init__(self, path: PathName) -> None:
        super().__init__(path, "results")

    def _read_cells(self) -> list[ResultsCell]:
        if not self.attributes["complete"]:
            raise InputError(f"{self.path} is partial: its job is running or stopped, and mg_analyze reads its runs")
        groups = self.file["cells"]
        names = [name for name in groups if isinstance(name, str)]  # h5py gives bytes for a name that is not UTF-8
        standard = {name for name in names if _CORE_NAME.match(name)}
        cells: list[ResultsCell]
        # Opening 100,000 groups takes a minute. It is needed only if the user has added or renamed a cell.
        if (len(standard) > _MOST_CELLS_READ_AT_ONCE and len(standard) == self.attributes.get("grid_cells")
                and not any(_is_cell_group(groups, name) for name in names if name not in standard)):
            reader = _NameReader(self.file["grid"])
            cells = [_LazyCell(name, groups, reader) for name in standard]
        else:
            cells = _without_copies([ResultsCell(name, groups[name]) for name in names if _is_cell_group(groups, name)],
                                    str(self.attributes["job"]))
        return sorted(cells, key=lambda cell: natural_order(cell.name))

    def _identifying_datasets(self) -> list[str]:
        cells = list(self.values())
        return [cell.group[name].name for cell in cells[:1] + cells[-1:] for name in ("seed", *cell.columns)]

    def analyze(self, output: PathName | None = None, **options: Any) -> Analysis:
        """Run mg_analyze on this file, and return the analysis.

        :param output: The analysis file to write. By default that of ``savit.h5`` is ``savit.analysis.h5``.
        :param options: ``ranks``, ``launcher``, and the options of ``mg_analyze --help`` with underscores for hyphens.
        :raises InputError: If an option is not valid, or the file has been overwritten since it was opened.
        """
        self._source.require_unchanged()
        return analyze(self._source.path, output=output, **options)

    def to_dataframe(self) -> Any:
        """Return a pandas DataFrame with a row for each run: its cell, the swept parameters, and each scalar column."""
        rows = [{name: cell[name] for name in ("run", "seed", *cell.columns) if cell.group[name].ndim == 1}
                for cell in self.values()]
        return frames.dataframe(list(self.values()), rows)

    def to_xarray(self) -> Any:
        """Return an xarray Dataset over the swept parameters and ``run``. A missing value is NaN, a missing seed 0."""
        cells, grid = list(self.values()), frames.Grid(list(self.values()))
        runs = max((cell["run"] for cell in cells), key=len)
        seeds = grid.arrange([cell["seed"] for cell in cells], runs.shape, np.uint64(0))
        variables: dict[str, tuple[tuple[str, ...], Array, str]] = {"seed": (("run",), seeds, "seed of the run")}
        for name, description in {name: text for cell in cells for name, text in cell.columns.items()}.items():
            values = [cell[name] if name in cell else None for cell in cells]
            shape = (len(runs), *max(each.shape[1:] for each in values if each is not None))
            variables[name] = ("run", f"{name}_bin")[:len(shape)], grid.arrange(values, shape), description
        return grid.dataset(variables, run=runs)

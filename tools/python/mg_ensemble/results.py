"""Reads results.h5."""
import io
import itertools
import math
from functools import cached_property
from typing import Any

import h5py
import numpy as np

from . import frames
from .analysis import Analysis
from .analyzing import analyze
from .files import Array, Cell, CellFile, InputError, PathName, Value, is_same, natural_order, parameters_of
from .replay import replayed_file

_CORE = {"agents": "N", "memory": "m", "strategies": "s"}
_MOST_CELLS_READ_AT_ONCE = 2000
_IN_EVERY_GAME = ("mean_attendance", "variance", "sigma1", "predictability", "frozen", "success_rate",
                  "active_fraction", "variance_first_half", "variance_second_half", "predictability_unbiased")


class ResultsCell(Cell):
    """`cell["sigma1"]` has a value for each run, and `cell["recorded/attendance"]` a row for each recorded run."""

    @property
    def columns(self) -> dict[str, str]:
        """The name and the description of all that was measured in each run."""
        runs = self.group["run"].shape
        return {name: str(data.attrs["description"]) for name in self.group
                if isinstance(data := self.group.get(name), h5py.Dataset) and "description" in data.attrs
                and data.shape[:1] == runs and data.dtype.kind == "f"}

    def column(self, name: str) -> Array:
        """As `cell[name]`, but NaN for each run if the file is older than the column, or the game lacks it."""
        return super().__getitem__(name) if name in self else np.full(self.group["run"].shape, np.nan)

    def __getitem__(self, dataset: str) -> Array:
        return self.column(dataset) if dataset in _IN_EVERY_GAME else super().__getitem__(dataset)

    def occupancy(self, run: int | None = None, steps: slice = slice(None)) -> Array:
        """n_K(t) as [step, K - 1] with all 2P ranks, for the run with this number or else the first recorded one."""
        return self._all_ranks("recorded", run, steps)

    def sampled_occupancy(self, run: int | None = None, samples: slice = slice(None)) -> Array:
        """n_K as [sample, K - 1] with all 2P ranks, for the run with this number or else the first.
        `cell["sampled/step"]` says when each was taken."""
        return self._all_ranks("sampled", run, samples)

    def _all_ranks(self, kind: str, run: int | None, rows: slice) -> Array:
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
        """Plays the run with this number again, and returns it as a cell of one recorded run.

        All its measured steps are recorded, or those of `steps`, such as slice(5000, 6000). The result is checked
        against the stored values. A game of one's own needs its `program`.
        """
        image = replayed_file(self._origin[1], self.name, run, steps, int(self.group.attrs["steps"]), program)
        return _ReplayedCell(self.name, image, self._origin)

    def __repr__(self) -> str:
        if not self.group:  # its file is closed
            return f"<ResultsCell {self.name}>"
        runs, recorded = self.group["run"], self.group.get("recorded/attendance")
        which = f"run {runs[0]}" if len(runs) == 1 else f"{len(runs)} runs"
        return (f"<ResultsCell {self.name}: {which} of {self.parameters['steps']} steps"
                + (f", {recorded.shape[0]} recorded for {recorded.shape[1]}>" if recorded else ">"))


class _ReplayedCell(ResultsCell):
    """Its file is in memory."""

    def __init__(self, name: str, image: bytes, origin: Any) -> None:
        (group,) = h5py.File(io.BytesIO(image), "r")["cells"].values()
        super().__init__(name, group)
        self._image, self._origin = image, origin

    def __reduce__(self) -> tuple[Any, ...]:
        return _ReplayedCell, (self.name, self._image, self._origin)


class _UnreadCell(ResultsCell):
    """Of a large job: it opens its group only when it is asked for more than its name tells."""

    def __init__(self, name: str, groups: Any, named: dict[str, Any]) -> None:
        self.name, self._groups, self._named = name, groups, named
        self.N, self.m, self.s = named["N"], named["m"], named["s"]

    @property
    def group(self) -> Any:
        return self._groups[self.name]

    @cached_property
    def parameters(self) -> dict[str, Value]:  # type: ignore[override]
        return parameters_of(self.group)

    def _matches(self, key: str, value: Value) -> bool:
        return is_same(self._named[key], value) if key in self._named else super()._matches(key, value)


def _value_of(text: str) -> Value:
    return text if text.isalpha() else int(text) if text.lstrip("-").isdigit() else float(text)


def _with_n_and_m(point: dict[str, str]) -> dict[str, str]:
    """Where --histories and --alpha stand in for them, by the rules of src/job/grid.cpp."""
    histories = int(point["histories"]) if "histories" in point else 2 ** int(point["m"])
    point["m"] = str(max(1, (histories - 1).bit_length()))
    if "alpha" in point:
        half = histories / float(point["alpha"]) / 2
        point["N"] = str(2 * (round(half) if math.isclose(half, round(half), rel_tol=1e-15) else int(half)) + 1)
    return point


def _planned_cells(job: str) -> dict[str, dict[str, Value]]:
    """The name of each cell of a job, with the parameters that are in that name."""
    axes = {"s": ["0"]}  # no s in the evolutionary game
    for option, _, texts in (line.partition(" = ") for line in job.split("\n")):
        if option in (*_CORE, "alpha", "histories") or (", " in texts and option not in ("omega", "network")):
            axes[_CORE.get(option, option.replace("-", "_"))] = texts.split(", ")
    named = [*"Nms", *(key for key, texts in axes.items() if len(texts) > 1 and key not in (*"Nms", "alpha"))]
    points = (_with_n_and_m(dict(zip(axes, texts))) for texts in itertools.product(*axes.values()))
    return {"_".join(point[key] if point[key].isalpha() else key + point[key] for key in named):
            {key: _value_of(point[key]) for key in named} for point in points}


def _is_cell(groups: Any, name: str) -> bool:
    """The user's links, datasets and groups are not."""
    if not isinstance(groups.get(name, getlink=True), h5py.HardLink):
        return False
    group = groups[name]
    return isinstance(group, h5py.Group) and all(isinstance(group.attrs.get(key), np.integer) for key in "Nms")


class Results(CellFile[ResultsCell]):
    def __init__(self, path: PathName) -> None:
        super().__init__(path, "results")

    def _read_cells(self) -> list[ResultsCell]:
        if not self.attributes["complete"]:
            raise InputError(f"{self.path} is partial: its job is running or stopped, and mg_analyze reads its runs")
        groups, planned = self.file["cells"], _planned_cells(str(self.attributes["job"]))
        names = {name for name in groups if isinstance(name, str)}  # h5py gives bytes if it is not UTF-8
        if len(planned) > _MOST_CELLS_READ_AT_ONCE:
            cells: list[ResultsCell] = [_UnreadCell(name, groups, planned[name]) for name in names & planned.keys()]
        else:
            cells = [ResultsCell(name, groups[name]) for name in names & planned.keys()]

        # Any other name is the user's, unless it is a cell that has been renamed or brought in from another file.
        missing = [planned[name] for name in planned.keys() - names]
        for name in sorted(names - planned.keys()):
            if _is_cell(groups, name):
                cell = ResultsCell(name, groups[name])
                renamed = [point for point in missing if all(cell._matches(*setting) for setting in point.items())]
                if renamed or name == f"N{cell.N}_m{cell.m}_s{cell.s}":
                    missing = [point for point in missing if point not in renamed]
                    cells.append(cell)
        return sorted(cells, key=lambda cell: natural_order(cell.name))

    def analyze(self, output: PathName | None = None, **options: Any) -> Analysis:
        """Runs mg_analyze, with its options as keywords. The analysis of "savit.h5" is kept as "savit.analysis.h5"."""
        return analyze(self._absolute, output=output, **options)

    def to_dataframe(self) -> Any:
        """A pandas table with a row for each run: its cell, the swept parameters, and each single number measured."""
        rows = [{name: cell[name] for name in ("run", "seed", *cell.columns) if cell.group[name].ndim == 1}
                for cell in self.values()]
        return frames.dataframe(list(self.values()), rows)

    def to_xarray(self) -> Any:
        """An xarray Dataset over the swept parameters and `run`. What a cell lacks is NaN, and a seed 0."""
        cells, grid = list(self.values()), frames.Grid(list(self.values()))
        runs = max((cell["run"] for cell in cells), key=len)
        seeds = grid.spread([cell["seed"] for cell in cells], runs.shape, np.uint64(0))
        variables: dict[str, tuple[tuple[str, ...], Array, str]] = {"seed": (("run",), seeds, "seed of the run")}
        for name, description in {name: text for cell in cells for name, text in cell.columns.items()}.items():
            values = [cell[name] if name in cell else None for cell in cells]
            shape = (len(runs), *max(each.shape[1:] for each in values if each is not None))
            variables[name] = ("run", f"{name}_bin")[:len(shape)], grid.spread(values, shape), description
        return grid.dataset(variables, run=runs)

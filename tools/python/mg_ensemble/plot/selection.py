"""Sorts the cells of any grid into curves, chooses some of them, and labels them."""
import math
import re
from collections.abc import Callable, Collection, Sequence
from operator import itemgetter
from typing import TypeVar

import numpy as np

from ..analysis_file import AnalysisCell
from ..files import Array, Value, natural_order

Cell = AnalysisCell
Cells = Sequence[Cell]
Item = TypeVar("Item")

THERMAL = ("theta", "temperature", "thermal_fraction")
SCHEDULE = ("transient", "steps")
#: The symbol and the meaning of a parameter on an axis. Any other parameter goes by its name.
AXES = {"m": ("m", "memory"), "N": ("N", "agents"), "s": ("s", "strategies per agent"),
        "theta": ("θ", "chance of the worst strategy"), "temperature": ("T", "temperature"),
        "thermal_fraction": ("q", "thermal fraction"), "alloy_memory": ("m₂", "second memory"),
        "alloy_agents": ("N₂", "agents with the second memory"), "horizon": ("τ", "time horizon"),
        "threshold": ("r", "threshold"), "initial_bias": ("b", "initial bias"),
        "disorder_seed": ("D", "disorder seed"), "ruin": ("d", "ruin score"), "mutation": ("R", "mutation width"),
        "resource": ("L", "resource level"), "link_probability": ("p", "link probability"),
        "producers": ("Nₚ", "producers"), "cost": ("ε", "cost"), "impact": ("η", "impact"),
        "majority_fraction": ("f", "majority fraction"), "histories": ("P", "histories")}
TABLES = {"omega": "Ω table", "network": "graph"}  #: These are not attributes; a cell's rules have their digests.
WORDS = {"rss": "RSS", "fss": "FSS", "real": "real history", "random": "random history", "sign": "sign payoff",
         "linear": "linear payoff", "minority": "Minority Game", "dollar": r"\$-game",
         "strategies": "shared strategies", "advice": "advice", "evolutionary": "evolutionary game"}
_BUILT_IN_WORDS = ("space", "history", "payoff", "game", "sharing")
_FILE_WITH_DIGEST = re.compile(r"(.+)@[0-9a-f]{6,}")  # the name of one of several files that were called the same


class Skip(Exception):
    """The cells do not allow a figure. The message says what it needs."""


def require(cells: Cells, test: Callable[[Cell], object], need: str) -> list[Cell]:
    """Return the cells that pass a test.

    :param cells: The cells to choose from.
    :param test: The test.
    :param need: What the test asks for, as it would follow "the figure needs".
    :raises Skip: If none passes.
    """
    found = [cell for cell in cells if test(cell)]
    if not found:
        raise Skip(need)
    return found


def setting(cell: Cell, key: str) -> Value:
    """Return a parameter, α, or the digest of a table; or None if it is not set.

    :param cell: The cell.
    :param key: The name of a parameter, ``"alpha"``, or a key of :data:`TABLES`.
    """
    if key in cell.parameters:
        return cell.parameters[key]
    if key in TABLES:
        return cell.rules.partition(f" {key}=")[2][:16] or None
    return cell.value(key) if key == "alpha" and cell.has(key) else None


def number(cell: Cell, parameter: str) -> float:
    """Return a numeric parameter, or NaN if it is not set or the file is older than the parameter.

    :param cell: The cell.
    :param parameter: The name of the parameter.
    """
    value = setting(cell, parameter)
    return math.nan if value is None else float(value)


def numbers(cells: Cells, parameter: str) -> Array:
    """Return :func:`number` for each cell.

    :param cells: The cells.
    :param parameter: The name of the parameter.
    """
    return np.array([number(cell, parameter) for cell in cells])


def is_text(cells: Cells, parameter: str) -> bool:
    """Return whether a parameter's values are words or files, which have no order on an axis.

    :param cells: The cells.
    :param parameter: The name of the parameter.
    """
    return any(isinstance(setting(cell, parameter), str) for cell in cells)


def coordinates(cells: Cells, along: str) -> Array:
    """Return each cell's place on the axis of a parameter: a number, or a text that matplotlib takes as a category.

    :param cells: The cells of one curve.
    :param along: The name of the parameter.
    """
    if not is_text(cells, along):
        return numbers(cells, along)
    return np.array([_value_text(along, setting(cell, along), cells) for cell in cells])


def values(cells: Cells, column: str) -> Array:
    """Return each cell's value in a column, or NaN where it has none.

    :param cells: The cells.
    :param column: The name of a column of the volatility table.
    """
    return np.array([cell.value(column) if cell.has(column) else math.nan for cell in cells])


def errors(cells: Cells, column: str) -> Array:
    """Return the standard errors of :func:`values`.

    :param cells: The cells.
    :param column: The name of a column of the volatility table.
    """
    return np.array([cell.error(column) for cell in cells])


def settings(cell: Cell, apart_from: Collection[str] = ()) -> dict[str, Value]:
    """Return everything that can tell one cell from another, starting with an own game's name, N, m and s.

    :param cell: The cell.
    :param apart_from: The parameters to leave out.
    """
    keys = [*sorted(cell.parameters, key=lambda key: (key != "own_game", key not in ("N", "m", "s"))), *TABLES]
    if "m" in apart_from or "histories" in apart_from:  # each follows from the other
        apart_from = (*apart_from, "m", "histories")
    return {key: setting(cell, key) for key in keys if key not in apart_from}


def swept(cells: Cells) -> dict[str, int]:
    """Return the parameters that have several values, each with the number of its values.

    :param cells: The cells.
    """
    present = settings(cells[0], SCHEDULE)
    counts = {key: len({setting(cell, key) for cell in cells} - {None})
              for key in dict.fromkeys([*AXES, *present]) if key in present}
    return {key: count for key, count in counts.items() if count > 1}


def groups(cells: Cells, *apart_from: str) -> list[list[Cell]]:
    """Return the groups of cells that differ only in some parameters and in their schedules.

    :param cells: The cells.
    :param apart_from: The parameters that may differ within a group.
    """
    if not cells:
        return []
    key_of = itemgetter(*settings(cells[0], (*apart_from, *SCHEDULE, *TABLES)))
    tables = [table for table in TABLES if table not in apart_from]
    found: dict[tuple[object, ...], list[Cell]] = {}
    for cell in cells:
        found.setdefault((key_of(cell.parameters), *(setting(cell, table) for table in tables)), []).append(cell)
    return list(found.values())


def varied_parameter(cells: Cells, along: str) -> str:
    """Return the parameter that varies along an axis. For α it is m or N, whichever gives the longer curves.

    :param cells: The cells.
    :param along: The name of a parameter, or ``"alpha"``.
    """
    if along != "alpha" or not cells or along in cells[0].parameters:
        return along
    return max(("m", "N"), key=lambda key: max(map(len, groups(cells, key))))


def curves(cells: Cells, along: str) -> list[list[Cell]]:
    """Return the groups of cells that differ only in one parameter, each sorted by it.

    :param cells: The cells. Those in which the parameter is not set are left out.
    :param along: The name of the parameter, or ``"alpha"``.
    :raises Skip: If there are cells, but the parameter is set in none.
    """
    present = cells and require(cells, lambda cell: setting(cell, along) is not None, f"cells with a value of {along}")
    found = groups(present, varied_parameter(present, along))
    if is_text(present, along):
        return [sorted(group, key=lambda cell: natural_order(str(setting(cell, along)))) for group in found]
    return [sorted(group, key=lambda cell: number(cell, along)) for group in found]


def sweeps(cells: Cells, along: str) -> list[list[Cell]]:
    """Return the :func:`curves` that have more than one point, or all of them if none has.

    :param cells: The cells.
    :param along: The name of the parameter.
    """
    every = curves(cells, along)
    return [curve for curve in every if len(curve) > 1] or every


def main_axis(cells: Cells, *preferred: str) -> str:
    """Return the parameter to plot against, if the user has not named one.

    It is the first preferred parameter that is swept. Otherwise it is m, as in the paper, unless m has fewer than four
    values and another number has more. A word or a file is chosen only if no number is swept.

    :param cells: The cells.
    :param preferred: The parameters that the figure is about. The first also serves if nothing is swept.
    """
    counts = {key: count for key, count in swept(cells).items() if key != "disorder_seed"}
    if found := [key for key in preferred if key in counts] or ["m"] * (counts.get("m", 0) >= 4):
        return found[0]
    counts = {key: count for key, count in counts.items() if not is_text(cells, key)} or counts
    return max(counts, key=lambda key: counts[key], default=(*preferred, "m")[0])


def subsample(items: Sequence[Item], most: int) -> list[Item]:
    """Return some items, evenly spaced from the first to the last.

    :param items: The items.
    :param most: The largest number to return.
    """
    return [items[round(at)] for at in np.linspace(0, len(items) - 1, min(most, len(items)))]


def typical_curve(cells: Cells, along: str = "m") -> list[Cell]:
    """Return the curve with the most distinct games, and among equals the nearest to the paper's N = 101 and s = 2.

    :param cells: The cells.
    :param along: The parameter that varies along the curve.
    """
    def distance(curve: Cells) -> tuple[int, int, int, int]:
        games = {cell.rules for cell in curve}  # θ changes nothing while q = 0
        return -len(games), len(curve[-1].rules.split()), abs(curve[0].s - 2), abs(curve[0].N - 101)
    return min(curves(cells, along), key=distance)


def panel_axis(cells: Cells) -> str:
    """Return the parameter that varies from panel to panel, if the user has not named one.

    It is :func:`main_axis`, but never s: such figures are the paper's, which are for s = 2.

    :param cells: The cells.
    """
    along = main_axis(cells)
    return "m" if along == "s" else along


def nearest(cells: Cells, *memories: int, along: str | None = None) -> list[Cell]:
    """Return a few cells of the typical curve, for a figure that gives each a panel.

    :param cells: The cells.
    :param memories: The memories that the figure would like. Each gets the nearest cell that is still free.
    :param along: The parameter of the curve; the default is :func:`panel_axis`. Along any other than m, as many cells
        are evenly spaced, and a single one is from the middle.
    """
    along = along or panel_axis(cells)
    if along != "m":
        curve = typical_curve(cells, along)
        return subsample(curve, len(memories)) if len(memories) > 1 else [curve[len(curve) // 2]]
    free, chosen = typical_curve(cells), []
    for memory in memories[:len(free)]:
        chosen.append(free.pop(int(np.argmin([abs(cell.m - memory) for cell in free]))))
    return sorted(chosen, key=lambda cell: cell.m)


def has_attendance(cell: Cell) -> bool:
    """Return whether a cell has the built-in columns, which a game that owns its whole step lacks.

    :param cell: The cell.
    """
    return cell.has("sigma1") and "sigma1" not in cell.observables


def is_recorded(cell: Cell) -> bool:
    """Return whether some run of a cell has its steps recorded.

    :param cell: The cell.
    """
    return cell.has("recorded_runs") and cell.value("recorded_runs") > 0


def is_ranked(cell: Cell) -> bool:
    """Return whether a cell has the datasets ``ranks`` and ``f``. A column tells that much faster than its group.

    :param cell: The cell.
    """
    return cell.has("crowd_variance")


def is_sampled(cell: Cell) -> bool:
    """Return whether the runs of a cell have samples.

    :param cell: The cell.
    """
    return cell.has("sampled_runs") and cell.value("sampled_runs") > 0


def is_thermal(cell: Cell) -> bool:
    """Return whether a cell has thermal agents.

    :param cell: The cell.
    """
    return number(cell, "thermal_fraction") > 0 and number(cell, "theta") + number(cell, "temperature") > 0


def is_unsettled(cell: Cell) -> bool:
    """Return whether a cell reached the cap of --settle, or drifts under a fixed schedule.

    :param cell: The cell.
    """
    return cell.has("settled") and cell.value("settled") == 0


def has_fixed_omega(cell: Cell) -> bool:
    """Return whether all runs of a cell share one Ω.

    :param cell: The cell.
    """
    return setting(cell, "disorder_seed") is not None or setting(cell, "omega") is not None


def literal(text: str) -> str:
    """Return the user's text with its dollar signs escaped, so that matplotlib does not read it as a formula.

    :param text: A word or the name of a file.
    """
    return text.replace("$", r"\$")


def _value_text(key: str, value: Value, among: Cells) -> str:
    if key in TABLES and key not in among[0].parameters:  # a digest would mean nothing to a reader
        digests = sorted({str(digest) for cell in among if (digest := setting(cell, key))} | {str(value)})
        return f"{TABLES[key]} {digests.index(str(value)) + 1}" if len(digests) > 1 else f"given {TABLES[key]}"
    if key in _BUILT_IN_WORDS:
        return WORDS.get(str(value), str(value))
    if key == "own_game":
        name, _, version = str(value).partition("/")
        return literal(name if version in ("", "1") else f"{name} (version {version})")
    if not isinstance(value, str):
        return f"{value:.10g}".replace("-", "−")
    if file := _FILE_WITH_DIGEST.fullmatch(value):
        namesakes = sorted({text for cell in among if (text := str(setting(cell, key))).startswith(file[1])} | {value})
        return literal(file[1] + f" ({namesakes.index(value) + 1})" * (len(namesakes) > 1))
    return literal(value)


def _setting_text(key: str, value: Value, among: Cells) -> str:
    if value is None:
        return ""
    text = _value_text(key, value, among)
    if isinstance(value, str) and (key in (*_BUILT_IN_WORDS, "own_game") or key not in among[0].parameters):
        return text
    return f"{AXES.get(key, (key,))[0]} = {text}"


def parameter_label(cell: Cell, parameter: str, among: Cells) -> str:
    """Return one setting of a cell, such as "m = 5".

    :param cell: The cell.
    :param parameter: The name of the parameter.
    :param among: The cells that it is shown with. Their Ω tables and graphs are numbered.
    """
    return _setting_text(parameter, setting(cell, parameter), among)


def label(cell: Cell, among: Cells, *apart_from: str) -> str:
    """Return the settings in which a cell differs from others, such as "s = 2, FSS".

    :param cell: The cell.
    :param among: The others, which may include it.
    :param apart_from: The parameters to leave out.
    """
    texts = [_setting_text(key, value, among) for key, value in settings(cell, (*apart_from, *SCHEDULE)).items()
             if any(setting(other, key) != value for other in among)]
    return ", ".join(filter(None, texts))


def panel_title(cell: Cell, among: Cells) -> str:
    """Return the :func:`label` of a cell that has a panel to itself, or its memory if it is the only one.

    :param cell: The cell.
    :param among: The cells of all the panels.
    """
    return label(cell, among) or f"m = {cell.m}"


def shared_label(cells: Cells, always: Collection[str] = ()) -> str:
    """Return the settings that all cells share, without the variants that are off.

    :param cells: The cells.
    :param always: Parameters to give even at their default values, because other cells have other values.
    """
    stated = {rule.partition("=")[0] for rule in cells[0].rules.split()} | set(always)
    stated |= {"space"} if cells[0].s > 0 else set()
    stated -= cells[0].unused_parameters
    stated -= {"m"} if "histories=" in cells[0].rules else {"histories"}
    return ", ".join(_setting_text(key, value, cells[:1]) for key, value in settings(cells[0]).items()
                     if key in stated and value is not None and (key, value) != ("s", 0)
                     and all(setting(cell, key) == value for cell in cells))


# The names of release 1.0.
spread, common = subsample, shared_label

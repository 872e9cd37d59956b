"""Sorts the cells of any grid into curves, picks some of them, and names them."""
import math
from collections.abc import Callable, Collection, Sequence
from operator import itemgetter
from typing import TypeVar

import numpy as np

from ..analysis_file import AnalysisCell
from ..files import Array, Value

Cell = AnalysisCell
Cells = Sequence[Cell]
Item = TypeVar("Item")

THERMAL = ("theta", "temperature", "thermal_fraction")
# The symbol and the meaning of a parameter on an axis. Any other goes by its name.
AXES = {"m": ("m", "memory"), "N": ("N", "agents"), "s": ("s", "strategies per agent"),
        "theta": ("θ", "chance of the worst strategy"), "temperature": ("T", "temperature"),
        "thermal_fraction": ("q", "thermal fraction"), "alloy_memory": ("m₂", "second memory"),
        "alloy_agents": ("N₂", "agents with the second memory"), "horizon": ("τ", "time horizon"),
        "threshold": ("r", "threshold"), "initial_bias": ("b", "initial bias"),
        "disorder_seed": ("D", "disorder seed"), "ruin": ("d", "ruin score"), "mutation": ("R", "mutation width"),
        "resource": ("L", "resource level"), "link_probability": ("p", "link probability"),
        "producers": ("Nₚ", "producers"), "cost": ("ε", "cost"), "impact": ("η", "impact"),
        "majority_fraction": ("f", "majority fraction"), "histories": ("P", "histories")}
TABLES = {"omega": "Ω table", "network": "graph"}  # which only a cell's rules name
WORDS = {"rss": "RSS", "fss": "FSS", "real": "real history", "random": "random history", "sign": "sign payoff",
         "linear": "linear payoff", "minority": "Minority Game", "dollar": r"\$-game",
         "strategies": "shared strategies", "advice": "advice"}


class Skip(Exception):
    """The data do not allow a figure. The message says what it needs."""


def require(cells: Cells, test: Callable[[Cell], object], need: str) -> list[Cell]:
    found = [cell for cell in cells if test(cell)]
    if not found:
        raise Skip(need)
    return found


def number(cell: Cell, parameter: str) -> float:
    """NaN if it is not set, or if the file is older than the parameter."""
    value = cell.parameters.get(parameter)
    return math.nan if value is None else float(value)


def numbers(cells: Cells, parameter: str) -> Array:
    return np.array([number(cell, parameter) for cell in cells])


def values(cells: Cells, column: str) -> Array:
    return np.array([cell.value(column) for cell in cells])


def errors(cells: Cells, column: str) -> Array:
    return np.array([cell.error(column) for cell in cells])


def setting(cell: Cell, key: str) -> Value:
    """A parameter, or the digest of a table: pooled cells can differ in that alone."""
    return (cell.rules.partition(f" {key}=")[2][:16] or None) if key in TABLES else cell.parameters[key]


def settings(cell: Cell, apart_from: Collection[str] = ()) -> dict[str, Value]:
    """All that tells one cell from another."""
    keys = [*sorted(cell.parameters, key=lambda key: key not in ("N", "m", "s")), *TABLES]
    if "m" in apart_from or "histories" in apart_from:  # the one follows from the other
        apart_from = (*apart_from, "m", "histories")
    return {key: setting(cell, key) for key in keys if key not in apart_from}


def groups(cells: Cells, *apart_from: str) -> list[list[Cell]]:
    """The cells that differ only in these parameters. How long they were played does not part them."""
    if not cells:
        return []
    parting = itemgetter(*settings(cells[0], (*apart_from, "transient", "steps", *TABLES)))
    tables = [table for table in TABLES if table not in apart_from]
    found: dict[tuple[object, ...], list[Cell]] = {}
    for cell in cells:
        found.setdefault((parting(cell.parameters), *(setting(cell, table) for table in tables)), []).append(cell)
    return list(found.values())


def curves(cells: Cells, along: str) -> list[list[Cell]]:
    present = [cell for cell in cells if cell.parameters.get(along) is not None]
    return [sorted(group, key=lambda cell: number(cell, along)) for group in groups(present, along)]


def sweeps(cells: Cells, along: str) -> list[list[Cell]]:
    """The curves with more than one point, or else all."""
    every = curves(cells, along)
    return [curve for curve in every if len(curve) > 1] or every


def main_axis(cells: Cells) -> str:
    """m, as in the paper, unless it has few values and another parameter has more."""
    names = [name for name in (*AXES, *cells[0].parameters) if name not in ("disorder_seed", "transient", "steps")
             and name in cells[0].parameters and not isinstance(cells[0].parameters[name], str)]
    counts = {name: len({cell.parameters[name] for cell in cells} - {None}) for name in dict.fromkeys(names)}
    return "m" if counts["m"] >= 4 else max(counts, key=lambda name: counts[name])


def spread(items: Sequence[Item], most: int) -> list[Item]:
    """At most so many, evenly spaced from the first to the last."""
    return [items[round(at)] for at in np.linspace(0, len(items) - 1, min(most, len(items)))]


def typical_curve(cells: Cells, along: str = "m") -> list[Cell]:
    """The longest curve, and among those the one nearest to the paper's game at N = 101 and s = 2."""
    def distance(curve: Cells) -> tuple[int, int, int, int]:
        return -len(curve), len(curve[0].rules.split()), abs(curve[0].s - 2), abs(curve[0].N - 101)
    return min(curves(cells, along), key=distance)


def nearest(cells: Cells, *memories: int) -> list[Cell]:
    """For each memory the nearest cell of the typical curve, none twice."""
    left, chosen = typical_curve(cells), []
    for memory in memories[:len(left)]:
        chosen.append(left.pop(int(np.argmin([abs(cell.m - memory) for cell in left]))))
    return sorted(chosen, key=lambda cell: cell.m)


def is_ranked(cell: Cell) -> bool:
    """Whether it has `ranks` and `f`. A column tells that far quicker than a look into the file."""
    return cell.has("crowd_variance")


def is_sampled(cell: Cell) -> bool:
    return cell.has("sampled_runs") and cell.value("sampled_runs") > 0


def is_thermal(cell: Cell) -> bool:
    return number(cell, "thermal_fraction") > 0 and number(cell, "theta") + number(cell, "temperature") > 0


def is_unsettled(cell: Cell) -> bool:
    """Whether it reached the cap of --settle, or drifts under a fixed schedule."""
    return cell.has("settled") and cell.value("settled") == 0


def has_fixed_omega(cell: Cell) -> bool:
    return cell.parameters["disorder_seed"] is not None or setting(cell, "omega") is not None


def _setting_text(key: str, value: Value) -> str:
    if isinstance(value, str):
        return f"{TABLES[key]} {value[:6]}" if key in TABLES else WORDS.get(value, value)
    return "" if value is None else f"{AXES.get(key, (key,))[0]} = {value:.10g}"


def label(cell: Cell, among: Cells, *apart_from: str) -> str:
    """What sets a cell apart from the others."""
    own = settings(cell, (*apart_from, "transient", "steps"))
    texts = [_setting_text(key, value) for key, value in own.items()
             if any(setting(other, key) != value for other in among)]
    return ", ".join(filter(None, texts))


def common(cells: Cells) -> str:
    """What all the cells share, less the variants that are off."""
    stated = {rule.partition("=")[0] for rule in cells[0].rules.split()}
    stated |= {"space"} if cells[0].s > 0 else set()
    stated -= {"m"} if "histories" in stated else set()
    return ", ".join(_setting_text(key, value) for key, value in settings(cells[0]).items()
                     if key in stated and (key, value) != ("s", 0)
                     and all(setting(cell, key) == value for cell in cells))

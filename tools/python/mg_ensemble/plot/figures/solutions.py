"""The games that have a solution for large N, compared with that solution."""
from collections.abc import Callable

import numpy as np

from ...files import Array
from ..selection import Cell, Cells, coordinates, curves, errors, number, numbers, require, values
from ..style import GREY, Axes, CurveSet, Drawing, finish, panels, parameter_axis, plot_errors, plot_theory

APPLIES = (" The solution is for large N, the full space, linear payoff and random history, above its transition. "
           "H is the unbiased estimate, if the results have it.")


def _in_full_space_if_any(cells: Cells, test: Callable[[Cell], object], need: str) -> list[Cell]:
    found = require(cells, test, need)
    return [cell for cell in found if cell.parameters["space"] == "fss"] or found


def _plot_beside_solution(axes: Axes, x: Array, curve: Cells, column: str, look: dict[str, str],
                          scale: Array | float = 1, less: Array | float = 0) -> None:
    shown = column + "_unbiased" if all(cell.has(column + "_unbiased") for cell in curve) else column
    plot_errors(axes, x, values(curve, shown) * scale - less, errors(curve, shown) * scale, linestyle="none", **look)
    solved = np.array([cell.value(column + "_replica") if cell.has(column + "_replica") else np.nan for cell in curve])
    plot_theory(axes, x, solved * scale - less, color=look["color"])


def _add_solution_entry(axes: Axes, shown: CurveSet) -> None:
    if any(cell.has("h_over_n_replica") for cell in shown.cells):
        axes.plot([], [], color=GREY, label="solution for large N")


def _against_alpha(cells: Cells, along: str, caption: str) -> Drawing:
    shown = CurveSet(curves(cells, along), along)
    figure, all_axes = panels(2)
    for axes, column, title in zip(all_axes, ("sigma2_over_n", "h_over_n"), (r"$\sigma^2/N$", "$H/N$")):
        for curve, look in shown:
            _plot_beside_solution(axes, coordinates(curve, along), curve, column, look)
        parameter_axis(axes, shown.cells, along)
        axes.set_ylabel(title)
    if values(shown.cells, "sigma2_over_n").max() > 1.5:  # crowded cells would dwarf those that are solved
        all_axes[0].set_yscale("log")
    _add_solution_entry(all_axes[0], shown)
    return finish(figure, shown.cells, caption + APPLIES, left_out=shown.note)


def impact(cells: Cells, x: str | None = None) -> Drawing:
    """Draw σ²/N and H/N for agents who allow for their own impact.

    :param cells: The cells to choose from.
    :param x: The parameter to plot against, or None for the figure's own choice.
    """
    require(cells, lambda cell: number(cell, "impact") > 0, "cells with --impact")
    sizes = {cell.s for cell in cells if number(cell, "impact") > 0}
    linear = _in_full_space_if_any(cells, lambda cell: cell.parameters["payoff"] == "linear" and cell.s in sizes, "")
    return _against_alpha(linear, x or "alpha", "Agents allow for a share η of their own weight in A.")


def any_strategies(cells: Cells, x: str | None = None) -> Drawing:
    """Draw σ²/N and H/N for more than two strategies.

    :param cells: The cells to choose from.
    :param x: The parameter to plot against, or None for the figure's own choice.
    """
    require(cells, lambda cell: cell.s > 2 and cell.parameters["payoff"] == "linear",
            "cells with --payoff linear and s > 2")
    linear = _in_full_space_if_any(cells, lambda cell: cell.parameters["payoff"] == "linear", "")
    unvaried = [cell for cell in linear if not number(cell, "impact") > 0 and cell.parameters["threshold"] is None]
    return _against_alpha(unvaried or linear, x or "alpha", "More strategies move the transition to a larger α.")


def producers(cells: Cells, x: str | None = None) -> Drawing:
    """Draw the game of producers and speculators.

    :param cells: The cells to choose from.
    :param x: The parameter to plot against, or None for the figure's own choice.
    """
    cells = _in_full_space_if_any(cells, lambda cell: number(cell, "producers") > 0, "cells with --producers")
    along = x or max(("N", "producers"), key=lambda along: max(map(len, curves(cells, along))))
    shown = CurveSet(curves(cells, along), along)
    figure, all_axes = panels(3)
    titles = {"sigma2_over_n": r"$\sigma^2/P$", "h_over_n": "$H/P$", "active_fraction": "active speculators / P"}
    for axes, (column, title) in zip(all_axes, titles.items()):
        for curve, look in shown:
            agents = 1 / values(curve, "alpha")  # over P
            steady = agents * numbers(curve, "producers") / numbers(curve, "N")
            _plot_beside_solution(axes, coordinates(curve, x) if x else agents - steady, curve, column, look, agents,
                                  steady * (column == "active_fraction"))
        axes.set(xlabel="speculators / P", ylabel=title)
        if x:
            parameter_axis(axes, shown.cells, x)
        elif all(cell.N > number(cell, "producers") for cell in shown.cells):
            axes.set_xscale("log")
    _add_solution_entry(all_axes[0], shown)
    return finish(figure, shown.cells, "Producers always play one strategy. The others, the speculators, may have a "
                  "threshold that rises by the cost ε at each step." + APPLIES, left_out=shown.note)

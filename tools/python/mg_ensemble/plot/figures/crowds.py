"""Crowds, anticrowds and how they pair up: the paper's Figures 6, 12 and 13, and the whole of f."""
from typing import Any

import numpy as np
from matplotlib.colors import PowerNorm

from ..evidence import calmest
from ..profiles import is_binned, profile
from ..selection import Cell, Cells, coordinates, is_ranked, nearest, panel_axis, panel_title, require, typical_curve
from ..style import (BLUE, GREEN, GREY, VERMILION, WIDTH, Axes, CurveSet, Drawing, finish, from_zero, new_figure,
                     panels, plot_band, plot_column)
from ..ticks import integer_ticks
from .volatility import RECORDED

BINNED = " Where there are more than 4,096 ranks, neighbours are averaged."


def _ranked(cells: Cells) -> list[Cell]:
    return require(cells, is_ranked, RECORDED)


def _by_rank(axes: Axes, cell: Cell, dataset: str, first: int = 1, last: int | None = None, **look: str) -> None:
    ranks, means = profile(cell, dataset, first, last)
    plot_band(axes, ranks, means, profile(cell, dataset + "_err", first, last)[1], **look)
    if is_binned(last or 2 << cell.m):
        axes.set_xscale("log")
    else:
        integer_ticks(axes.xaxis)


def _binned_note(ranks: list[int]) -> str:
    return BINNED if is_binned(max(ranks)) else ""


def _played_ranks(cell: Cell) -> int:
    return max(1, int(np.count_nonzero(cell.group["ranks/n_q"][:cell.N])))


def _volatility_above(curve: Cells, chosen: Cells, along: str) -> tuple[Any, list[Axes]]:
    """Draws the curve with a letter at each chosen cell, and returns the figure and an empty panel for each."""
    figure = new_figure(5.0)
    grid = figure.add_gridspec(2, len(chosen))
    top = figure.add_subplot(grid[0, :])
    plot_column(top, CurveSet([curve], along), along)
    top.set_ylim(0, 1.2 * top.get_ylim()[1])
    for cell, letter in zip(chosen, "abc"):
        top.annotate(f"({letter})", (coordinates(curve, along)[curve.index(cell)], cell.value("sigma1")),
                     xytext=(0, 15), textcoords="offset points", ha="center",
                     arrowprops={"arrowstyle": "-", "linewidth": 0.5, "shrinkA": 0, "shrinkB": 3})
    return figure, [figure.add_subplot(grid[1, column]) for column in range(len(chosen))]


def crowds(cells: Cells, x: str | None = None) -> Drawing:
    """Draw the volatility, and beneath it the crowds and anticrowds of three cells.

    :param cells: The cells to choose from.
    :param x: The parameter to plot against, or None for the figure's own choice.
    """
    along = x or panel_axis(_ranked(cells))
    curve = typical_curve(_ranked(cells), along)
    lowest = calmest(curve) if along == "m" else []
    chosen = nearest(curve, min(lowest, key=lambda cell: cell.value("sigma1")).m if lowest else 6, 2, 10, along=along)
    figure, all_axes = _volatility_above(curve, chosen, along) if len(curve) > 1 else panels(1)
    for axes, cell, letter in zip(all_axes, chosen, "abc"):
        _by_rank(axes, cell, "ranks/n_q", last=_played_ranks(cell), color=VERMILION, label="crowd")
        _by_rank(axes, cell, "ranks/n_partner", last=_played_ranks(cell), color=GREEN, linestyle="--",
                 label="its anticrowd")
        axes.set(title=f"({letter}) " * (len(curve) > 1) + panel_title(cell, chosen), xlabel="popularity rank Q",
                 ylabel="agents")
        from_zero(axes)
    return finish(figure, curve, ("Above: the mean volatility. Beneath: the" if len(curve) > 1 else "The")
                  + " agents who play the Q-th most popular strategy, and those who play its anticorrelated partner. "
                  "The two cancel in the attendance.",
                  left_out=_binned_note([_played_ranks(cell) for cell in chosen]))


def popularity(cells: Cells, x: str | None = None) -> Drawing:
    """Draw the mean number of agents by rank, beside Eq. 23.

    :param cells: The cells to choose from.
    :param x: The parameter that varies from panel to panel, or None for the figure's own choice.
    """
    chosen = nearest(_ranked(cells), 2, 5, 8, along=x)
    figure, all_axes = panels(len(chosen))
    for axes, cell in zip(all_axes, chosen):
        _by_rank(axes, cell, "ranks/n_q", color=VERMILION, label="$n_Q$, by popularity")
        _by_rank(axes, cell, "ranks/n_k", color=BLUE, label="$n_K$, by score")
        if cell.has("sigma1_analytic"):
            axes.plot(*profile(cell, "ranks/n_flat"), "k--", label="Eq. 23")
            axes.step(*profile(cell, "ranks/n_granular"), where="mid", color=GREY, linewidth=0.7,
                      label="Eq. 23 in whole agents")
        if is_binned(2 << cell.m):  # n_K is then near N/2P, far beneath n_Q
            axes.set_yscale("symlog", linthresh=10 ** np.floor(np.log10(cell.N / (2 << cell.m))))
        axes.set_ylim(bottom=0)
        axes.set(title=panel_title(cell, chosen), xlabel="rank Q or K", ylabel="agents")
    return finish(figure, chosen, "The mean number of agents on the strategy of each rank, by popularity Q and by "
                  "score K. Eq. 23 is drawn only for the basic game.",
                  left_out=_binned_note([2 << cell.m for cell in chosen]))


def partners(cells: Cells, x: str | None = None) -> Drawing:
    """Draw the distribution of the rank of the most popular strategy's partner.

    :param cells: The cells to choose from.
    :param x: The parameter that varies from panel to panel, or None for the figure's own choice.
    """
    chosen = nearest(_ranked(cells), 2, 5, 10, along=x)
    figure, all_axes = panels(len(chosen))
    for axes, cell in zip(all_axes, chosen):
        others = (2 << cell.m) - 1
        _by_rank(axes, cell, "f", first=2, color=BLUE, label="measured")
        axes.axhline(1 / others, color=GREY, linestyle=":", label="flat, 1 / (2P − 1)")
        axes.set(title=panel_title(cell, chosen), xlabel="rank Q′ of the partner", ylabel="f(Q′ | 1)")
        from_zero(axes)
        if others > 256:
            axes.set_xscale("log")
    return finish(figure, chosen, "The chance that the partner of the most popular strategy is the Q′-th most popular, "
                  "averaged exactly over the orders of equally popular strategies.",
                  left_out=_binned_note([2 << cell.m for cell in chosen]))


def f_matrix(cells: Cells, x: str | None = None) -> Drawing:
    """Draw the whole of f(Q′ | Q).

    :param cells: The cells to choose from.
    :param x: The parameter that varies from panel to panel, or None for the figure's own choice.
    """
    small = require(_ranked(cells), lambda cell: cell.m <= 7, "a recorded or sampled cell with m ≤ 7")
    chosen = nearest(small, 2, 4, 6, along=x)
    figure, all_axes = panels(len(chosen), size=(WIDTH, 3.3) if len(chosen) > 1 else (4.0, 4.4))
    for axes, cell in zip(all_axes, chosen):
        edge = len(cell["f"]) + 0.5
        image = axes.imshow(cell["f"], extent=(0.5, edge, 0.5, edge), norm=PowerNorm(0.5), aspect="auto")
        figure.colorbar(image, ax=axes, location="bottom", label="f(Q′ | Q)").ax.locator_params(nbins=3)
        axes.set(title=panel_title(cell, chosen), xlabel="rank Q′ of the partner", ylabel="popularity rank Q")
        integer_ticks(axes.xaxis)
        integer_ticks(axes.yaxis)
    return finish(figure, chosen, "The whole of f(Q′ | Q), on a square-root colour scale. The paper's delta f is the "
                  "diagonal Q′ = 2P + 1 − Q.")

"""The steps of the paper's argument: from Eq. 13 to Eq. 19, and from the reduced strategy space to the full one."""
import numpy as np

from ..selection import (Cell, Cells, coordinates, errors, groups, main_axis, nearest, numbers, panel_title, require,
                         sweeps, values)
from ..style import (BLUE, GREEN, GREY, ORANGE, VERMILION, Axes, CurveSet, Drawing, drawn_note, finish, from_zero,
                     panels, parameter_axis, plot_band, plot_errors, plot_mean, plot_theory)
from ..ticks import integer_ticks

LADDER = {"crowd_variance": {"color": BLUE, "marker": "s", "label": "Eq. 13"},
          "steady_crowd_variance": {"color": GREEN, "marker": "^", "label": r"Eq. 17: $n_K$ averaged over time"},
          "mean_crowd_variance": {"color": ORANGE, "marker": "v",
                                  "label": r"Eq. 19: $n_K$ averaged over time and $\Omega$"}}
SPACES = {"rss": {"color": BLUE, "label": "reduced space"},
          "fss": {"color": VERMILION, "linestyle": "--", "label": "full space"}}
MEMORIES = (2, 3, 4, 5, 6, 8)  # the spaces part near the transition, which is at m = 5 for the paper's N = 101


def ladder(cells: Cells, x: str | None = None) -> Drawing:
    """Draw σ₁² beside each of the approximations that lead from Eq. 13 to Eq. 19.

    :param cells: The cells to choose from.
    :param x: The parameter to plot against, or None for the figure's own choice.
    """
    cells = require(cells, lambda cell: cell.has("steady_crowd_variance"),
                    "n_K at two or more sampled or recorded steps, in an analysis by this release")
    along = x or main_axis(cells)
    shown = CurveSet(sweeps(cells, along), along)
    figure, all_axes = panels(len(shown))
    for axes, curve, name in zip(all_axes, shown.curves, shown.names):
        at, scale = coordinates(curve, along), numbers(curve, "N") / 4
        plot_errors(axes, at, scale * values(curve, "sigma2_over_n"), scale * errors(curve, "sigma2_over_n"),
                    color="black", marker="o", label=r"measured $\sigma_1^2$")
        for column, look in LADDER.items():
            plot_mean(axes, at, curve, column, linewidth=0.7, **look)
        plot_theory(axes, at, values(curve, "sigma1_delta_f") ** 2, color=GREY, linestyle="--",
                    label=r"Eq. 19 with a flat $\Omega$")
        if any((values(curve, column) > 0).any() for column in LADDER):
            axes.set_yscale("log", nonpositive="mask")
        parameter_axis(axes, curve, along)
        axes.set(title=name, ylabel=r"$\sigma_1^2$")
    return finish(figure, shown.cells, "Each curve makes one more of the paper's approximations. Eq. 13 leaves out "
                  "correlations with the history, Eq. 17 the noise of n_K in time, and Eq. 19 the spread between Ωs. "
                  "The dashed line takes n_K from Eq. 23. Eq. 17 and 19 are estimated without bias, so a small value "
                  "can come out negative; it is then not drawn.", left_out=shown.note)


def _draw_profile(axes: Axes, cell: Cell) -> None:
    profile = cell["net_crowd_profile"]
    plot_band(axes, np.arange(1, len(profile) + 1), profile, cell["net_crowd_profile_err"],
              **SPACES[str(cell.parameters["space"])])


def net_crowds(cells: Cells, x: str | None = None) -> Drawing:
    """Draw the sorted net crowds of the two strategy spaces over each other, with a panel for each cell.

    :param cells: The cells to choose from.
    :param x: The parameter that varies from panel to panel, or None for the figure's own choice.
    """
    cells = [cell for cell in cells if cell.has("largest_net_crowd")]
    full = require(cells, lambda cell: cell.parameters["space"] == "fss", "--samples in the full space, up to m = 12")
    spaces_of = {cell.name: group for group in groups(cells, "space") for cell in group}
    full = [cell for cell in full if len(spaces_of[cell.name]) > 1] or full
    chosen = nearest(full, *MEMORIES, along=x or main_axis(full))
    figure, all_axes = panels(len(chosen))
    for axes, cell in zip(all_axes, chosen):
        for each in spaces_of[cell.name]:
            _draw_profile(axes, each)
        if cell.m > 5:
            axes.set_xscale("log")
        else:
            integer_ticks(axes.xaxis)
        axes.set(title=panel_title(cell, chosen), xlabel="pair, by size", ylabel=r"net crowd $|d_R|$")
        from_zero(axes)
    return finish(figure, [each for cell in chosen for each in spaces_of[cell.name]],
                  "The net crowds of the P pairs of strategies, sorted by size at each step and then averaged. In the "
                  "reduced space a net crowd is a crowd less its anticrowd. In the full space it is the projection of "
                  "the strategies in play onto that pair. The profiles agree where the full space acts as 2P clusters.",
                  left_out=drawn_note(len(chosen), len(full), "cells of the full space"))

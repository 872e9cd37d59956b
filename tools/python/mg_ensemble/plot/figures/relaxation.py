"""How the volatility nears its limit."""
import numpy as np

from ..selection import (Cell, Cells, is_recorded, label, main_axis, parameter_label, require, subsample, sweeps,
                         varied_parameter)
from ..style import COLOURS, GREY, MARKERS, SIGMA, Axes, Drawing, coin_toss, finish, panels, plot_errors

MOST_PANELS, MOST_CURVES = 3, 4
NEED = "a recorded run that has the dataset relaxation, which older results lack"


def _measured_window(cell: Cell) -> tuple[int, int]:
    transient, steps = (int(cell.group.attrs[name]) for name in ("transient", "steps"))
    return max(transient, 1), transient + steps  # the axis is logarithmic


def _slowest(curve: Cells) -> list[Cell]:
    """The upper half of a long curve, since low memories settle at once, and their volatility would dwarf the rest."""
    return subsample(curve[max(0, min((len(curve) - 1) // 2, len(curve) - MOST_CURVES)):], MOST_CURVES)


def _draw(axes: Axes, cell: Cell, colour: str, marker: str, name: str) -> None:
    middles = (cell["relaxation/window_start"] + cell["relaxation/window_end"]) / 2
    plot_errors(axes, middles, cell["relaxation/sigma1"], cell["relaxation/sigma1_err"], color=colour, marker=marker,
                label=name)
    axes.plot(_measured_window(cell), np.full(2, cell.value("sigma1")), color=colour, linewidth=5, alpha=0.4,
              solid_capstyle="butt")


def relaxation(cells: Cells, x: str | None = None) -> Drawing:
    """Draw the volatility in windows of doubling length.

    :param cells: The cells to choose from.
    :param x: The parameter that varies from line to line, or None for the figure's own choice.
    """
    recorded = require(cells, is_recorded, NEED)
    along = x or main_axis(recorded)
    picked = [_slowest(curve) if along == "m" else subsample(curve, MOST_CURVES)
              for curve in subsample(sweeps(recorded, along), MOST_PANELS)]
    varied = varied_parameter(recorded, along)
    drawn = require([cell for curve in picked for cell in curve], lambda cell: "relaxation" in cell, NEED)
    panes = [pane for curve in picked if (pane := [cell for cell in curve if cell in drawn])]
    names = {cell.name: parameter_label(cell, varied, drawn) for cell in drawn}
    order = list(dict.fromkeys(names.values()))
    figure, all_axes = panels(len(panes))
    for axes, pane in zip(all_axes, panes):
        for cell in pane:
            look = order.index(names[cell.name]) % len(COLOURS)
            _draw(axes, cell, COLOURS[look], MARKERS[look], names[cell.name])
        if len(set(map(_measured_window, pane))) == 1:
            axes.axvspan(*_measured_window(pane[0]), color=GREY, alpha=0.15, linewidth=0, label="measured steps")
        axes.plot([], [], color=GREY, linewidth=5, alpha=0.6, label=r"$\sigma_1$ of all runs there")
        for cell in {cell.N: cell for cell in pane}.values():
            coin_toss(axes, [cell], "m")
        axes.set(title=label(pane[0], [each[0] for each in panes], varied), xscale="log",
                 xlabel="steps since the start", ylabel=SIGMA)
    return finish(figure, drawn, "The mean volatility of the recorded runs in windows of doubling length. A thick bar "
                  "spans the measured steps, at the volatility of all runs. A curve that still falls there has not "
                  "settled.")

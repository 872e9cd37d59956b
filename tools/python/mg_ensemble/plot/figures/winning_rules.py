"""Games with other winning rules, and crowds that change in time."""
import itertools
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from ..selection import (Cells, coordinates, errors, is_ranked, is_recorded, label, main_axis, number, numbers,
                         parameter_label, require, subsample, sweeps, typical_curve, values)
from ..style import (BLUE, COLOURS, GREY, VERMILION, WIDTH, CurveSet, Drawing, finish, from_zero, is_drawing_into_axes,
                     new_figure, panels, parameter_axis, plot_band, plot_column, plot_errors, plot_mean)
from .variants import variant_curves

LEVEL_WITHIN = 0.002  # of a fraction, for a point of a plateau
DRAWN_STEPS = 150


def _plateaux(curve: Cells) -> Iterator[tuple[Fraction, float, float]]:
    """Each run of cells in which the best agent has one simple success rate: that rate, and the first and last L."""
    def fraction(best: float) -> Fraction | None:
        closest = Fraction(best).limit_denominator(min(2 << curve[0].m, 16))
        return closest if abs(best - float(closest)) < LEVEL_WITHIN else None

    known = [cell for cell in curve if cell.has("best_success_rate")]
    for level, group in itertools.groupby(known, lambda cell: fraction(cell.value("best_success_rate"))):
        if level is not None and len(levels := numbers(list(group), "resource")) > 1:
            yield level, levels[0], levels[-1]


def resource(cells: Cells, x: str | None = None) -> Drawing:
    """Draw the mean and the best success rate against the resource level.

    :param cells: The cells to choose from.
    :param x: The parameter to plot against, or None for the figure's own choice.
    """
    cells = require(cells, lambda cell: number(cell, "resource") >= 0, "cells with --resource")
    along = x or main_axis(cells, "resource")
    shown = CurveSet(sweeps(cells, along), along)
    detailed = subsample([cell for cell in shown.curves[0] if cell.has("best_success_rate")], 5)
    detailed = [] if is_drawing_into_axes() else detailed[1:-1] if len(detailed) == 5 else detailed[:3]
    if detailed:
        figure = new_figure(5.0)
        rows = figure.add_gridspec(2, len(detailed), height_ratios=[2, 1])
        axes = figure.add_subplot(rows[0, :])
    else:
        figure, (axes,) = panels(1, size=(WIDTH, 3.2))
    for curve, look in shown:
        places, name = coordinates(curve, along), f", {look['label']}" if len(shown) > 1 else ""
        plot_mean(axes, places, curve, "success_rate", **look | {"label": "mean" + name})
        plot_mean(axes, places, curve, "best_success_rate", markerfacecolor="white", linestyle="--",
                  **look | {"label": "best agent" + name})
    for level, first, last in _plateaux(shown.curves[0]) if along == "resource" else ():
        axes.plot([first, last], [float(level)] * 2, color=VERMILION, linewidth=5, alpha=0.4, zorder=0, label="plateau")
        axes.annotate(str(level), ((first + last) / 2, float(level)), xytext=(0, 5), textcoords="offset points",
                      ha="center", color=VERMILION)
    parameter_axis(axes, shown.cells, along)
    axes.set_ylabel("success rate")
    axes.margins(y=0.1)
    for column, cell in enumerate(detailed):
        shares, small = cell["success_histogram"], figure.add_subplot(rows[1, column])
        small.stairs(shares, np.linspace(0, 1, len(shares) + 1), fill=True, color=BLUE)
        small.set(title=parameter_label(cell, along, detailed), xlabel="success rate", ylabel="share of agents")
    return finish(figure, shown.cells, "Option 1 wins if at most L agents take it. The best agent is that of each "
                  "recorded run, and a plateau is where neighbouring cells give it the same simple fraction."
                  + " Beneath: how the rates of single agents are spread." * bool(detailed), left_out=shown.note)


def majority(cells: Cells, x: str | None = None) -> Drawing:
    """Draw the volatility and the mean size of A against the fraction of majority players.

    :param cells: The cells to choose from.
    :param x: The parameter to plot against, or None for the figure's own choice.
    """
    shown, along = variant_curves(cells, "majority_fraction", x)
    figure, (left, right) = panels(2)
    plot_column(left, shown, along)
    for curve, look in shown:
        # Where the minority wins, those who play outnumber twice the winners by |A|.
        known = [cell for cell in curve if "resource=" not in cell.rules and "own_game" not in cell.parameters]
        plot_errors(right, coordinates(known, along),
                    values(known, "active_fraction") - 2 * values(known, "success_rate"),
                    errors(known, "active_fraction") + 2 * errors(known, "success_rate"), **look)
    parameter_axis(right, shown.cells, along)
    right.set_ylabel(r"$\langle |A| \rangle / N$")
    from_zero(left)
    from_zero(right)
    return finish(figure, shown.cells, "A fraction f of the agents score their strategies as if the majority won.",
                  left_out=shown.note)


def dollar(cells: Cells, x: str | None = None) -> Drawing:
    """Draw the start of a run of the $-game.

    :param cells: The cells to choose from.
    :param x: The parameter that varies from line to line, or None for the figure's own choice.
    """
    cells = require(cells, lambda cell: cell.parameters["payoff"] == "dollar" and is_recorded(cell),
                    "a recorded run with --payoff dollar")
    chosen = subsample(typical_curve(cells, x) if x else cells, len(COLOURS))
    figure, (axes,) = panels(1, size=(WIDTH, 3.0))
    for cell, colour in zip(chosen, COLOURS):
        series = cell["example/attendance"][:DRAWN_STEPS] / cell.N
        axes.plot(series, color=colour, label=label(cell, chosen) or "one run")
        axes.axhline(np.copysign(1 - 2.0 ** (1 - cell.s), series[-1]), color=colour, linestyle=":", linewidth=0.8)
    axes.plot([], [], color=GREY, linestyle=":", label=r"$\pm(1 - 2^{1-s})$")
    axes.set(xlabel="steps since the transient", ylabel="A / N", ylim=(-1.05, 1.05))
    return finish(figure, chosen, "The first recorded run of the $-game. It locks into one sign, which all agents take "
                  "who have a strategy that says so.")


def crowds_in_time(cells: Cells, x: str | None = None) -> Drawing:
    """Draw both sides of Eq. 13 at each step from the start.

    :param cells: The cells to choose from.
    :param x: The parameter that varies from panel to panel, or None for the figure's own choice.
    """
    cells = require(cells, lambda cell: is_ranked(cell) and cell.parameters["transient"] == 0,
                    "recorded runs in the reduced space, with --transient 0")
    chosen = require(subsample(typical_curve(cells, x) if x else cells, 3),
                     lambda cell: "crowd_variance_by_step" in cell, "a newer analysis")
    figure, all_axes = panels(len(chosen), per_row=1, size=(WIDTH, 0.6 + 1.8 * len(chosen)))
    for axes, cell in zip(all_axes, chosen):
        for dataset, colour, name in (("a2_over_4_by_step", BLUE, r"$\langle A^2 \rangle / 4$"),
                                      ("crowd_variance_by_step", VERMILION, "Eq. 13")):
            mean, error = cell[dataset][:DRAWN_STEPS], cell[dataset + "_err"][:DRAWN_STEPS]
            plot_band(axes, np.arange(len(mean)), mean, error, color=colour, label=name, linewidth=0.8)
        axes.set(title=label(cell, chosen), ylabel="mean over runs")
        from_zero(axes)
    all_axes[-1].set_xlabel("step")
    return finish(figure, chosen, "Both sides of Eq. 13 at each step from the start, averaged over the recorded runs "
                  "and not over time. The bands are one standard error.")

"""The volatility beside each level of the theory: the paper's Figures 2, 7, 11, 14 and 15."""
import numpy as np

from ..selection import (Cells, coordinates, curves, errors, groups, is_sampled, main_axis, require, sweeps, values,
                         varied_parameter)
from ..style import (BLUE, GREEN, GREY, SIGMA, VERMILION, Axes, CurveSet, Drawing, coin_toss, drawn_note, finish,
                     from_zero, new_figure, panels, parameter_axis, plot_column, plot_errors, plot_mean, plot_theory)

RECORDED = "a recorded run in the reduced space, with one memory, or --samples there"
BASIC = "the basic game, with Ω drawn at random"
DRAWN_RUNS = 32


def _runs_beside_theory(cells: Cells, along: str, forms: dict[str, dict[str, str]], caption: str) -> Drawing:
    shown = CurveSet(sweeps(cells, along), along)
    figure, all_axes = panels(len(shown))
    for axes, curve, name in zip(all_axes, shown.curves, shown.names):
        x = coordinates(curve, along)
        runs = [cell["run_sigma1"][:DRAWN_RUNS] for cell in curve]
        axes.plot(np.repeat(x, [len(each) for each in runs]), np.concatenate(runs), ".", markersize=3.5,
                  color="#999999", markeredgewidth=0, label="single runs")
        plot_mean(axes, x, curve, "sigma1", color="black", marker="o", markersize=2.5, linestyle="none", zorder=4,
                  label="mean")
        for column, look in forms.items():
            if column + "_err" in curve[0].row:
                plot_errors(axes, x, values(curve, column), errors(curve, column), **look)
            else:
                plot_theory(axes, x, values(curve, column), **look)
        coin_toss(axes, curve, along)
        parameter_axis(axes, curve, along)
        axes.set(title=name, ylabel=SIGMA)
        from_zero(axes)
    return finish(figure, shown.cells, "Black: the mean over all runs, with its standard error. Grey: the first runs "
                  f"of each cell, at most {DRAWN_RUNS}. {caption}", left_out=shown.note)


def volatility(cells: Cells, x: str | None = None) -> Drawing:
    """Draw single runs and their mean beside the closed forms.

    :param cells: The cells to choose from.
    :param x: The parameter to plot against, or None for the figure's own choice.
    """
    forms = {"sigma1_delta_f": {"color": VERMILION, "label": "delta f, Eq. 19"},
             "sigma1_flat_f": {"color": BLUE, "linestyle": "--", "label": "flat f, Eq. 30"},
             "sigma1_high_m": {"color": GREEN, "linestyle": "-.", "label": "high m, Eq. 34"}}
    return _runs_beside_theory(cells, x or main_axis(cells), forms, "The closed forms are drawn only for the basic "
                               "game: delta f and flat f are meant for low m, and Eq. 34 for 2P > Ns.")


def partner_theory(cells: Cells, x: str | None = None) -> Drawing:
    """Draw single runs and their mean beside Eq. 30 with the measured f.

    :param cells: The cells to choose from.
    :param x: The parameter to plot against, or None for the figure's own choice.
    """
    cells = require(cells, lambda cell: cell.has("sigma1_partner"), f"{RECORDED}, of {BASIC}")
    look = {"color": VERMILION, "marker": "s", "label": "Eq. 30 with the measured f"}
    return _runs_beside_theory(cells, x or main_axis(cells), {"sigma1_partner": look},
                               "Eq. 30 takes the granular n_Q and the measured f.")


def _add_dashed_entry(axes: Axes, name: str) -> None:
    axes.plot([], [], color="black", linestyle="--", label=name)


def crowd_theory(cells: Cells, x: str | None = None) -> Drawing:
    """Draw the volatility beside Eq. 13, and their ratio.

    :param cells: The cells to choose from.
    :param x: The parameter to plot against, or None for the figure's own choice.
    """
    cells = require(cells, lambda cell: cell.has("sigma1_crowd"), RECORDED)
    along = x or main_axis(cells)
    shown = CurveSet(sweeps(cells, along), along)
    figure = new_figure(5.0, 5.6)
    top, bottom = figure.subplots(2, sharex=True, height_ratios=[2.2, 1])
    for curve, look in shown:
        same_runs = [(cell, "sigma1_sampled" if is_sampled(cell) else "sigma1_recorded") for cell in curve]
        plot_errors(top, coordinates(curve, along), np.array([cell.value(column) for cell, column in same_runs]),
                    np.array([cell.error(column) for cell, column in same_runs]), **look)
        plot_errors(top, coordinates(curve, along), values(curve, "sigma1_crowd"), errors(curve, "sigma1_crowd"),
                    color=look["color"], linestyle="--", marker="x")
        coin_toss(top, curve, along)
    _add_dashed_entry(top, "Eq. 13")
    top.set(ylabel=SIGMA)
    from_zero(top)
    plot_column(bottom, shown, along, "crowd_ratio", r"Eq. 13 / $\sigma_1^2$")
    bottom.axhline(1, color=GREY, linewidth=0.6)
    return finish(figure, shown.cells, "Solid: the root mean square σ₁ of the sampled runs, or else the recorded. "
                  "Dashed: Eq. 13 from the stored n_K of the same runs. Beneath: the ratio of the two variances. "
                  "Eq. 13 includes ⟨A⟩²/4 and σ₁² does not, so they part where the mean attendance is far from 0.",
                  left_out=shown.note)


def analytic(cells: Cells, x: str | None = None) -> Drawing:
    """Draw the volatility beside Eq. 40.

    :param cells: The cells to choose from.
    :param x: The parameter to plot against, or None for the figure's own choice.
    """
    cells = require(cells, lambda cell: cell.has("sigma1_analytic"), BASIC)
    along = x or main_axis(cells)
    shown = CurveSet(sweeps(cells, along), along)
    figure, (axes,) = panels(1)
    plot_column(axes, shown, along)
    for curve, look in shown:
        plot_theory(axes, coordinates(curve, along), values(curve, "sigma1_analytic"),
                    color=look["color"], linestyle="--")
    _add_dashed_entry(axes, "Eq. 40")
    from_zero(axes)
    return finish(figure, shown.cells, "Solid: the mean over runs. Dashed: Eq. 40, which takes nothing from the "
                  "simulation.", left_out=shown.note)


def spaces(cells: Cells, x: str | None = None) -> Drawing:
    """Draw the volatility for each strategy space and kind of history.

    :param cells: The cells to choose from.
    :param x: The parameter to plot against, or None for the figure's own choice.
    """
    cells = [cell for group in groups(cells, "space", "history") if len(group) > 1 for cell in group]
    require(cells, bool, "cells that differ in --space or --history")
    along = x or main_axis(cells)
    varied = varied_parameter(cells, along), "space", "history"
    families = CurveSet(groups(cells, *varied), *varied, most_points=None)
    figure, all_axes = panels(len(families))
    panes = [CurveSet(curves(family, along), along) for family in families.curves]
    for axes, shown, name in zip(all_axes, panes, families.names):
        plot_column(axes, shown, along)
        axes.set(title=name)
        from_zero(axes)
    drawn = [cell for shown in panes for cell in shown.cells]
    return finish(figure, drawn, "The mean volatility for each strategy space and kind of history.",
                  left_out=drawn_note(len(drawn), len(cells), "cells"))

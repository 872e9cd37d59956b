"""The order parameters against α = P/N."""
from ..selection import Cells, coordinates, curves, groups, require, values
from ..style import GREY, CurveSet, Drawing, finish, panels, parameter_axis, plot_mean, plot_theory

COLUMNS = {"sigma2_over_n": r"$\sigma^2/N$", "h_over_n": "$H/N$", "frozen": "frozen fraction",
           "sign_predictability": r"sign predictability $\theta^2$"}


def _order_parameters(cells: Cells, along: str, caption: str) -> Drawing:
    shown = CurveSet(curves(cells, along), along)
    # The solution depends on N and m only through α, so against α the curves of one game share a line.
    solutions = shown.curves if along != "alpha" else [sorted(game, key=lambda cell: cell.value("alpha"))
                                                       for game in groups(shown.cells, "N", "m")]
    # Older results lack the unbiased H.
    unbiased = all(cell.has("h_over_n_unbiased") for cell in shown.cells)
    has_signs = any(cell.has("sign_predictability") for cell in shown.cells)
    columns = {column: title for column, title in COLUMNS.items() if any(cell.has(column) for cell in shown.cells)}
    figure, all_axes = panels(len(columns))
    for axes, (column, title) in zip(all_axes, columns.items()):
        estimate = "h_over_n_unbiased" if column == "h_over_n" and unbiased else column
        for curve, look in shown:
            plot_mean(axes, coordinates(curve, along), curve, estimate, linewidth=0.5, **look)
        for curve in solutions:
            if solved := [cell for cell in curve if cell.has(column + "_replica")]:
                plot_theory(axes, coordinates(solved, along), values(solved, column + "_replica"), color="black",
                            zorder=5, label="replica solution")
        parameter_axis(axes, shown.cells, along)
        axes.set_ylabel(title)
    all_axes[0].axhline(1, color=GREY, linestyle=":", label="coin toss")
    all_axes[0].set_yscale("log")
    caption += (" H is the unbiased estimate, from the two halves of the measured steps." if unbiased
                else " H is too high by about σ² × histories visited / steps.")
    if any(cell.parameters["payoff"] == "sign" for cell in shown.cells):
        caption += (" The sign payoff evens out how often each option wins after a history, but not by how much. So "
                    "below the transition it is the predictability θ² of the sign of A that vanishes, and H does not.")
        caption += "" if has_signs else " θ² needs recorded runs, and an analysis by this release."
    return finish(figure, shown.cells, caption + " The replica solution is drawn only where it applies: the full "
                  "space, linear payoff, random history, and α above the transition, which is 0.3374 at s = 2.",
                  left_out=shown.note)


def scaling(cells: Cells, x: str | None = None) -> Drawing:
    """Draw the order parameters of one game for several N and m.

    :param cells: The cells to choose from.
    :param x: The parameter to plot against, or None for the figure's own choice.
    """
    cells = require(cells, lambda cell: cell.s > 0, "agents with strategies")
    if x not in (None, "alpha", "N", "m"):
        return _order_parameters(cells, str(x), "The order parameters of the game.")
    families = groups(cells, "N", "m")
    family = max(families, key=lambda cells: (len({cell.N for cell in cells}), len(cells)))
    require(family, lambda cell: (cell.N, cell.m) != (family[0].N, family[0].m), "several values of m or of N")
    return _order_parameters(family, x or "alpha",
                             "Against α, curves for different N fall together where the game depends on α alone.")


def linear_payoff(cells: Cells, x: str | None = None) -> Drawing:
    """Draw the order parameters under the linear payoff, beside the replica solution.

    :param cells: The cells to choose from.
    :param x: The parameter to plot against, or None for the figure's own choice.
    """
    linear = require(cells, lambda cell: cell.parameters["payoff"] == "linear", "cells with --payoff linear")
    return _order_parameters(linear, x or "alpha", "The game in which a score changes by −aA.")

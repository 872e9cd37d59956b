"""The paper's claim that a run self-averages for a given Ω."""
import math

import numpy as np

from ..selection import (Cells, Skip, coordinates, errors, groups, has_fixed_omega, main_axis, panel_title, require,
                         setting, typical_curve, values)
from ..style import (BLUE, GREY, SIGMA, VERMILION, Drawing, drawn_note, finish, from_zero, panels, parameter_axis,
                     plot_errors)
from ..ticks import integer_ticks

OMEGA = ("disorder_seed", "omega")
DRAWN_OMEGAS, DRAWN_RUNS = 24, 32


def spread_within(omegas: Cells) -> tuple[float, float]:
    """Return the mean over the Ωs of the standard deviation of σ₁ between their runs, and its error.

    :param omegas: A cell for each Ω.
    """
    spreads = values(omegas, "sigma1_spread")
    error = spreads.std(ddof=1) / math.sqrt(len(omegas)) if len(omegas) > 1 else errors(omegas, "sigma1_spread")[0]
    return float(spreads.mean()), float(error)


def spread_between(family: Cells) -> tuple[float, float]:
    """Return the standard deviation of the Ωs' means, and its jackknife error.

    :param family: The cells that differ only in Ω. With fewer than three Ωs, one whose runs each draw their own serves.
    """
    means = values([cell for cell in family if has_fixed_omega(cell)], "sigma1")
    if len(means) < 3:
        fresh = [cell for cell in family if not has_fixed_omega(cell)]
        return spread_within(fresh) if fresh else (math.nan, math.nan)
    count, squares = len(means), (means - means.mean()) ** 2
    # Leaving one Ω out takes away its own square, and moves the mean.
    replicas = np.sqrt(np.maximum(squares.sum() - squares * count / (count - 1), 0) / (count - 2))
    return float(means.std(ddof=1)), float(replicas.std() * math.sqrt(len(means) - 1))


def fixed_omega(cells: Cells, x: str | None = None) -> Drawing:
    """Draw the spread of the volatility within one Ω and between Ωs.

    :param cells: The cells to choose from.
    :param x: The parameter to plot against, or None for the figure's own choice.
    """
    fixed = require(cells, lambda cell: has_fixed_omega(cell) and cell.has("sigma1_spread"),
                    "two or more runs with --disorder-seed or --omega")
    if x in OMEGA:
        raise Skip(f"another x than {x}, since it compares the Ωs at each x")
    along = x or main_axis([cell for cell in fixed if setting(cell, "omega") == setting(fixed[0], "omega")])
    curve = typical_curve(fixed, along)
    family_of = {cell: family for family in groups(cells, *OMEGA) for cell in family}
    families, usable = [family_of[cell] for cell in curve], set(fixed)
    omegas = [[cell for cell in family if cell in usable] for family in families]
    figure, (left, right) = panels(2)
    for place, cell in enumerate(omegas[0][:DRAWN_OMEGAS], 1):
        runs = cell["run_sigma1"][:DRAWN_RUNS]
        left.plot(np.full(len(runs), place), runs, "_", color=GREY, label="single runs")
    left.set(title=panel_title(curve[0], curve), xlabel="realization of Ω", ylabel=SIGMA)
    integer_ticks(left.xaxis)
    for spreads, look in (([spread_between(family) for family in families],
                           {"color": VERMILION, "marker": "s", "label": "between Ωs"}),
                          ([spread_within(cells) for cells in omegas],
                           {"color": BLUE, "marker": "o", "label": "between runs of one Ω"})):
        size, error = np.transpose(spreads)
        plot_errors(right, coordinates(curve, along), size, error, **look)
    parameter_axis(right, curve, along)
    right.set(ylabel=r"standard deviation of $\sigma_1$")
    from_zero(right)
    return finish(figure, [cell for family in families for cell in family], "Runs that share one Ω differ only in "
                  "their first history and their coins. The spread between Ωs needs three of them, or a cell in which "
                  "each run draws its own.",
                  left_out=drawn_note(DRAWN_OMEGAS, len(omegas[0]), "Ωs of the left panel"))

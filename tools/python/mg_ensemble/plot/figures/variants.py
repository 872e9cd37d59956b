"""The known effect of each variant."""
import numpy as np

from ..laws import ThermalLaw
from ..selection import (AXES, THERMAL, Cell, Cells, coordinates, curves, groups, is_thermal, label, main_axis, number,
                         numbers, require, subsample, sweeps, typical_curve)
from ..style import (COLOURS, GREY, MARKERS, WIDTH, CurveSet, Drawing, finish, from_zero, panels, parameter_axis,
                     plot_column, plot_errors, plot_mean, plot_theory)
from .series import attendance_distribution

SERIES_STEPS = 400


def variant_curves(cells: Cells, parameter: str, x: str | None) -> tuple[CurveSet, str]:
    """Return the curves of a variant that is off at 0, and the parameter to plot them against.

    :param cells: The cells of an analysis. Those that differ from the variant's only in its parameter are included.
    :param parameter: The variant's parameter.
    :param x: The user's choice of an axis, or None.
    :raises Skip: If the variant is off in all cells.
    """
    require(cells, lambda cell: number(cell, parameter) > 0, f"cells with --{parameter.replace('_', '-')}")
    related = [cell for curve in curves(cells, parameter) if number(curve[-1], parameter) > 0 for cell in curve]
    along = x or main_axis(related, parameter)
    return CurveSet(sweeps(related, along), along), along


def _thermal_curves(cells: Cells, along: str) -> list[list[Cell]]:
    found = [curve for curve in curves(cells, along) if along not in THERMAL or any(map(is_thermal, curve))]
    longest = max(map(len, found), default=0)
    return [curve for curve in found if len(curve) == longest]


def thermal(cells: Cells, x: str | None = None) -> Drawing:
    """Draw the volatility of thermal agents against each thermal parameter that is swept.

    :param cells: The cells to choose from.
    :param x: The parameter to plot against, or None for the figure's own choice.
    """
    require(cells, is_thermal, "cells with --theta or --temperature")
    cells = [cell for family in groups(cells, *THERMAL) if any(map(is_thermal, family)) for cell in family]
    # Pooled jobs can meet in stray pairs of cells, so only the longest curves count as sweeps.
    axis_names = [along for along in THERMAL if max(map(len, _thermal_curves(cells, along)), default=0) > 1]
    if x or not axis_names:
        axis_names = [x or main_axis(cells, *(along for along in THERMAL[:2] if numbers(cells, along).max() > 0))]
    figure, all_axes = panels(len(axis_names))
    notes, law, drawn = "", ThermalLaw(cells), []
    for axes, along in zip(all_axes, axis_names):
        shown = CurveSet(_thermal_curves(cells, along), along)
        plot_column(axes, shown, along)
        for curve, look in shown:
            plot_theory(axes, coordinates(curve, along), np.array([law(cell)[0] for cell in curve]),
                        color=look["color"], linestyle="--", linewidth=0.8)
        from_zero(axes)
        notes += shown.note and f" Against {AXES.get(along, (along,))[0]},{shown.note}"
        drawn += shown.cells
    if any(np.isfinite(law(cell)[0]) for cell in drawn):
        all_axes[0].plot([], [], "k--", linewidth=0.8, label=r"$(1 - 2q\theta)\,\sigma_1(0)$")
    return finish(figure, list(dict.fromkeys(drawn)), "Thermal agents break up crowds. The law (1 − 2qθ) σ₁(0) is "
                  "meant for s = 2, low m and qθ ≲ 0.3, and needs a cell without thermal agents.",
                  legend_per_panel=True, left_out=notes)


def alloy(cells: Cells, x: str | None = None) -> Drawing:
    """Draw the volatility of an alloy, and the success rates of its two groups.

    :param cells: The cells to choose from.
    :param x: The parameter to plot against, or None for the figure's own choice.
    """
    cells = require(cells, lambda cell: cell.parameters["alloy_memory"] is not None, "cells with --alloy-memory")
    along = x or main_axis(cells, "alloy_agents", "alloy_memory")
    shown = CurveSet(sweeps(cells, along), along)
    figure, (left, right) = panels(2)
    plot_column(left, shown, along)
    for curve, look in shown:
        places = coordinates(curve, along)
        plot_mean(right, places, curve, "success_rate_host", color=look["color"], marker=look["marker"])
        plot_mean(right, places, curve, "success_rate_alloy", color=look["color"], marker=look["marker"],
                  linestyle="--", markerfacecolor="white")
    right.plot([], [], "ko-", label="agents with memory m")
    right.plot([], [], "ko--", markerfacecolor="white", label="agents with memory m₂")
    parameter_axis(right, shown.cells, along)
    right.set_ylabel("success rate")
    return finish(figure, shown.cells, "Two groups with different memories share one history.", left_out=shown.note)


def horizon(cells: Cells, x: str | None = None) -> Drawing:
    """Draw the volatility against the time horizon.

    :param cells: The cells to choose from.
    :param x: The parameter to plot against, or None for the figure's own choice.
    """
    cells = require(cells, lambda cell: cell.parameters["horizon"] is not None, "cells with --horizon")
    along = x or main_axis(cells, "horizon")
    shown = CurveSet(sweeps(cells, along), along)
    figure, (axes,) = panels(1, size=(WIDTH, 3.2))
    plot_column(axes, shown, along)
    period, taus = 2 * round(shown.cells[0].value("alpha") * shown.cells[0].N), numbers(shown.cells, "horizon")
    if along == "horizon" and all(cell.m == shown.cells[0].m for cell in shown.cells) and np.ptp(taus) < 40 * period:
        for multiple in range(-int(-taus.min() // period), int(taus.max() // period) + 1):
            axes.axvline(multiple * period, color=GREY, linewidth=0.4, label="multiples of 2P")
    return finish(figure, shown.cells, "Scores count only the last τ steps. At low m the volatility has a period of 2P "
                  "in τ, the length of a walk over every edge of the de Bruijn graph.", left_out=shown.note)


def grand_canonical(cells: Cells, x: str | None = None) -> Drawing:
    """Draw the activity and the volatility of agents who may sit out, and one series of A.

    :param cells: The cells to choose from.
    :param x: The parameter to plot against, or None for the figure's own choice.
    """
    cells = require(cells, lambda cell: cell.parameters["threshold"] is not None, "cells with --threshold")
    along = x or main_axis(cells, "threshold")
    shown = CurveSet(sweeps(cells, along), along)
    recorded = [cell for cell in shown.cells if cell.has("excess_kurtosis")]
    figure, all_axes = panels(4 if recorded else 2)
    plot_column(all_axes[0], shown, along, "active_fraction", "active fraction")
    plot_column(all_axes[1], shown, along)
    caption = "Agents sit out unless their best score is above r."
    if recorded:
        # Where almost nobody plays the kurtosis is huge, but there is no series to see.
        active = [cell for cell in recorded if cell.value("active_fraction") > 0.05] or recorded
        cell = max(active, key=lambda cell: cell.value("excess_kurtosis"))
        series, tails = all_axes[2:]
        series.plot(cell["example/attendance"][:SERIES_STEPS], color="black", linewidth=0.5)
        series.set(title=label(cell, shown.cells), xlabel="steps since the transient", ylabel="attendance A")
        attendance_distribution(tails, cell)
        tails.set_title(series.get_title())
        error = cell.error("excess_kurtosis")
        caption += (" Beneath: the attendance of the cell with the largest measured excess kurtosis, "
                    f"{cell.value('excess_kurtosis'):.2g}" + (f" ± {error:.2g}." if np.isfinite(error) else "."))
    return finish(figure, shown.cells, caption, left_out=shown.note)


def initial_bias(cells: Cells, x: str | None = None) -> Drawing:
    """Draw the volatility against the initial bias of the scores.

    :param cells: The cells to choose from.
    :param x: The parameter to plot against, or None for the figure's own choice.
    """
    shown, along = variant_curves(cells, "initial_bias", x)
    figure, (axes,) = panels(1)
    plot_column(axes, shown, along)
    from_zero(axes)
    return finish(figure, shown.cells, "Strategies start at +b or −b. In the full space the game remembers that start. "
                  "In the reduced space, payoffs can cancel any bias.", left_out=shown.note)


def evolutionary(cells: Cells, x: str | None = None) -> Drawing:
    """Draw the distribution of p in the evolutionary game.

    :param cells: The cells to choose from.
    :param x: The parameter that varies from line to line, or None for the figure's own choice.
    """
    cells = require(cells, lambda cell: cell.parameters["game"] == "evolutionary", "cells with --game evolutionary")
    chosen = subsample(typical_curve(cells, x or main_axis(cells)), len(COLOURS))
    figure, (axes,) = panels(1)
    for cell, colour, marker in zip(chosen, COLOURS, MARKERS):
        bins = len(cell["p_histogram"])
        plot_errors(axes, (np.arange(bins) + 0.5) / bins, bins * cell["p_histogram"], bins * cell["p_histogram_err"],
                    color=colour, marker=marker, label=label(cell, chosen) or "simulation")
    axes.axhline(1, color=GREY, linestyle=":", label="uniform, as at the start")
    axes.set(xlabel="probability p of following the trend", ylabel="density of agents", xlim=(0, 1))
    from_zero(axes)
    return finish(figure, chosen, "The distribution of p over agents and measured steps.")

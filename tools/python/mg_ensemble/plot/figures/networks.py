"""Agents who share strategies or advice."""
import numpy as np

from ..graph_layout import graph_layout
from ..selection import (Cell, Cells, coordinates, errors, groups, is_recorded, label, main_axis, number, require,
                         subsample, sweeps, values, varied_parameter)
from ..style import (BLUE, GREY, VERMILION, WIDTH, Axes, CurveSet, Drawing, drawn_note, finish, from_zero, panels,
                     plot_column, plot_errors, plot_theory)

MOST_DRAWN_AGENTS = 500  # as in src/analysis/reduce/example_run.cpp
CLEAREST_DEGREE = 3
LINKS = "link_probability"
CLOSED_FORMS = (("sigma1_delta_f", "--", "delta f, Eq. 19"), ("sigma1_flat_f", "-.", "flat f, Eq. 30"))


def network(cells: Cells, x: str | None = None) -> Drawing:
    """Draw the volatility against the link probability, beside Eq. 13 and the closed forms.

    :param cells: The cells to choose from.
    :param x: The parameter to plot against, or None for the figure's own choice.
    """
    require(cells, lambda cell: number(cell, LINKS) > 0, "cells with --link-probability")
    linked = [cell for curve in sweeps(cells, LINKS) if number(curve[-1], LINKS) > 0 for cell in curve]
    along = x or main_axis(linked, LINKS)
    varied = varied_parameter(linked, along), "sharing"
    families = groups(linked, *varied)
    chosen = subsample(families, 3)
    figure, all_axes = panels(len(chosen))
    notes = drawn_note(len(chosen), len(families), "panels")
    for axes, family in zip(all_axes, chosen):
        shown = CurveSet(sweeps(family, along), along)
        plot_column(axes, shown, along)
        for curve, look in shown:
            places = coordinates(curve, along)
            plot_errors(axes, places, values(curve, "sigma1_crowd"), errors(curve, "sigma1_crowd"), color="black",
                        marker="x", markersize=5, markeredgewidth=0.6, elinewidth=0.6, linestyle="none", zorder=4,
                        label="Eq. 13")
            for column, line, name in CLOSED_FORMS if curve[0].parameters["sharing"] == "strategies" else ():
                plot_theory(axes, places, values(curve, column), color=look["color"], linestyle=line, linewidth=0.8,
                            label=name)
        axes.set_title(label(family[0], [each[0] for each in chosen], *varied))
        from_zero(axes)
        notes += shown.note
    return finish(figure, [cell for family in chosen for cell in family], "Each pair of agents is linked with "
                  "probability p. The closed forms are those for shared strategies, and are meant for low m.",
                  left_out=notes)


def _draw_followers(axes: Axes, cell: Cell) -> None:
    links, followed = cell["example/links"], cell["example/followed"]
    places, agents = graph_layout(cell.N, links), np.arange(cell.N)
    ends = np.column_stack([places[links], np.full(len(links), np.nan)]).ravel()
    axes.plot(ends.real, ends.imag, color="#999999", linewidth=0.5, label="link", zorder=0)
    follows = (followed >= 0) & (followed != agents)
    start, arrow = places[follows], places[followed[follows]] - places[follows]
    arrow -= 0.15 * np.exp(1j * np.angle(arrow))  # it ends at the edge of the dot
    axes.quiver(start.real, start.imag, arrow.real, arrow.imag, angles="xy", scale_units="xy", scale=1, width=0.005,
                color=BLUE)
    size = 5 + 6 * np.bincount(followed[follows], minlength=cell.N)
    for group, colour, name in ((follows, BLUE, "follows a neighbour"),
                                (followed == agents, VERMILION, "follows itself"), (followed < 0, GREY, "sits out")):
        if group.any():
            axes.scatter(places[group].real, places[group].imag, size[group], colour, linewidths=0, label=name)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()


def followers(cells: Cells) -> Drawing:
    """Draw the graph of one run, with an arrow from each agent to the one that it follows.

    :param cells: The cells to choose from.
    """
    need = f"a recorded run on a sparse network of up to {MOST_DRAWN_AGENTS} agents"
    cells = require(cells, lambda cell: ("link_probability=" in cell.rules or "network=" in cell.rules)
                    and is_recorded(cell) and cell.N <= MOST_DRAWN_AGENTS, need)
    clearest = min(groups(cells, "sharing"), key=lambda family: (
        abs(family[0].N * number(family[0], LINKS) - CLEAREST_DEGREE), family[0].m))
    chosen = require(clearest[:2], lambda cell: "example/links" in cell, need)
    figure, all_axes = panels(len(chosen), size=(WIDTH if len(chosen) > 1 else 4.6, 3.8))
    for axes, cell in zip(all_axes, chosen):
        _draw_followers(axes, cell)
        axes.set_title(label(cell, chosen))
    return finish(figure, chosen, "Who follows whom at the first measured step of the first recorded run. An arrow "
                  "leads to the agent whose strategy is played, and a dot grows with its followers.")

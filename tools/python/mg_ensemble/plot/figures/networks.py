"""Agents who share strategies or advice."""
import numpy as np

from ...files import Array
from ..selection import Cell, Cells, groups, label, number, numbers, require, spread, sweeps, values
from ..style import (BLUE, GREY, VERMILION, Axes, Drawing, Shown, against, drawn_note, finish, from_zero, measured,
                     panels, predicted)

MOST_DRAWN_AGENTS = 500  # as in src/analysis/reduce/example_run.cpp
CLEAREST_DEGREE = 3
CLOSED_FORMS = (("sigma1_delta_f", "--", "delta f, Eq. 19"), ("sigma1_flat_f", "-.", "flat f, Eq. 30"))


def network(cells: Cells) -> Drawing:
    along = "link_probability"
    require(cells, lambda cell: number(cell, along) > 0, "cells with --link-probability")
    linked = [cell for curve in sweeps(cells, along) if number(curve[-1], along) > 0 for cell in curve]
    families = groups(linked, along, "sharing")
    chosen = spread(families, 3)
    figure, all_axes = panels(len(chosen))
    notes = drawn_note(len(chosen), len(families), "panels")
    for axes, family in zip(all_axes, chosen):
        shown = Shown(sweeps(family, along), along)
        against(axes, shown, along)
        for curve, look in shown:
            x = numbers(curve, along)
            measured(axes, x, curve, "sigma1_crowd", color="black", marker=look["marker"], markerfacecolor="none",
                     markersize=6, markeredgewidth=0.5, linestyle="none", label="Eq. 13")
            for column, line, name in CLOSED_FORMS if curve[0].parameters["sharing"] == "strategies" else ():
                predicted(axes, x, values(curve, column), color=look["color"], linestyle=line, linewidth=0.8,
                          label=name)
        axes.set_title(label(family[0], [each[0] for each in chosen], along, "sharing"))
        from_zero(axes)
        notes += shown.note
    return finish(figure, [cell for family in chosen for cell in family], "Each pair of agents is linked with "
                  "probability p. The closed forms are those for shared strategies, and are meant for low m.",
                  left_out=notes)


def _spring_layout(agents: int, links: Array) -> Array:
    """Places as complex numbers. All agents repel each other, links pull, and so does the centre."""
    turn = np.arange(agents)
    places = np.sqrt(turn + 1) * np.exp(2.4j * turn)
    for reach in np.linspace(np.sqrt(agents) / 4, 0.01, 150):
        apart = places[:, None] - places
        force = (apart / np.maximum(np.abs(apart) ** 2, 1e-6)).sum(axis=1) - 0.7 * places
        pull = places[links[:, 1]] - places[links[:, 0]]
        np.add.at(force, links[:, 0], pull * np.abs(pull) / 2)
        np.add.at(force, links[:, 1], -pull * np.abs(pull) / 2)
        places += force * np.minimum(1, reach / np.maximum(np.abs(force), 1e-9))
    return np.asarray(places)


def _draw_followers(axes: Axes, cell: Cell) -> None:
    links, followed = cell["example/links"], cell["example/followed"]
    places, agents = _spring_layout(cell.N, links), np.arange(cell.N)
    ends = np.column_stack([places[links], np.full(len(links), np.nan)]).ravel()
    axes.plot(ends.real, ends.imag, color="#BBBBBB", linewidth=0.5, label="link", zorder=0)
    follows = (followed >= 0) & (followed != agents)
    start, arrow = places[follows], 0.85 * (places[followed[follows]] - places[follows])
    axes.quiver(start.real, start.imag, arrow.real, arrow.imag, angles="xy", scale_units="xy", scale=1, width=0.004,
                color=BLUE)
    size = 5 + 6 * np.bincount(followed[follows], minlength=cell.N)
    for group, colour, name in ((follows, BLUE, "follows a neighbour"),
                                (followed == agents, VERMILION, "follows itself"), (followed < 0, GREY, "sits out")):
        if group.any():
            axes.scatter(places[group].real, places[group].imag, size[group], colour, linewidths=0, label=name)
    axes.set_aspect("equal")
    axes.set_axis_off()


def followers(cells: Cells) -> Drawing:
    need = f"a recorded run on a sparse network of up to {MOST_DRAWN_AGENTS} agents"
    cells = require(cells, lambda cell: ("link_probability=" in cell.rules or "network=" in cell.rules)
                    and cell.value("recorded_runs") > 0 and cell.N <= MOST_DRAWN_AGENTS, need)
    clearest = min(groups(cells, "sharing"), key=lambda family: (
        abs(family[0].N * number(family[0], "link_probability") - CLEAREST_DEGREE), family[0].m))
    chosen = require(clearest[:2], lambda cell: "example/links" in cell, need)
    figure, all_axes = panels(len(chosen))
    figure.set_figheight(3.8)
    for axes, cell in zip(all_axes, chosen):
        _draw_followers(axes, cell)
        axes.set_title(label(cell, chosen))
    return finish(figure, chosen, "Who follows whom at the first measured step of the first recorded run. An arrow "
                  "leads to the agent whose strategy is played, and a dot grows with its followers.")

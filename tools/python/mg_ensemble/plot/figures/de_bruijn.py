"""The graph of histories with its measured frequencies: the paper's Figure 4."""
import math

import numpy as np
from matplotlib.patches import Arc, FancyArrowPatch

from ..selection import Cell, Cells, is_recorded, nearest, panel_title, require
from ..style import BLUE, VERMILION, WIDTH, Axes, Drawing, finish, new_figure, panels

MOST_BITS, MOST_LABELLED_BITS = 6, 3
ROOM = 6.0  # the largest sum of half widths at which the labels of the largest labelled graph do not collide
NODE_POINTS = {True: 24, False: 6}  # by whether it has a label
EDGE_COLOURS = (BLUE, VERMILION)  # by winning option


def _bits(cell: Cell) -> int:
    return max(cell.m, int(cell.parameters["alloy_memory"] or 0))


def _column_gap(bits: int) -> float:
    return 1.35 if bits == MOST_LABELLED_BITS else 1.1


def _position(history: int, bits: int) -> complex:
    """A small graph is laid out by the number of ones and their age, which keeps edges apart; others on a circle."""
    if bits > MOST_LABELLED_BITS:
        return complex(1.6 * np.exp(2j * math.pi * history / 2 ** bits))
    ones = [bit for bit in range(bits) if history >> bit & 1]
    recency = sum((bits - 1) / 2 - bit for bit in ones)
    return complex(_column_gap(bits) * (len(ones) - bits / 2), recency * (2 if bits == 2 else 1.3))


def _draw_edge(axes: Axes, start: complex, end: complex, labelled: bool, **look: object) -> complex:
    """Returns the place for its label."""
    if start == end:
        outward = start / abs(start)
        centre = start + 0.27 * outward
        axes.add_patch(Arc((centre.real, centre.imag), 0.36, 0.36, zorder=0, **look))
        return centre + 0.32j
    bend = 0.45 if abs(end - start) > 2.5 and start.real == end.real else 0.25  # around the node between them
    bend, gap = bend if labelled else 0, NODE_POINTS[labelled] / 2 + 1
    axes.add_patch(FancyArrowPatch((start.real, start.imag), (end.real, end.imag), arrowstyle="-|>", mutation_scale=7,
                                   connectionstyle=f"arc3,rad={-bend}", shrinkA=gap, shrinkB=gap, **look))
    return (start + end) / 2 + 0.5j * bend * (end - start)


def _draw_graph(axes: Axes, cell: Cell) -> None:
    bits, visits, transitions = _bits(cell), cell["visits"], cell["transitions"]
    labelled = bits <= MOST_LABELLED_BITS
    size = NODE_POINTS[labelled]
    for history, frequency in enumerate(visits):
        here = _position(history, bits)
        axes.plot(here.real, here.imag, "o", color="black", markerfacecolor="white", markeredgewidth=0.7,
                  markersize=size if labelled else size * math.sqrt(frequency * len(visits)))
        if labelled:
            axes.text(here.real, here.imag, f"{history:0{bits}b}\n{frequency:.3f}", ha="center", va="center", size=6)
        for option, share in enumerate(transitions[history]):
            there = _position((2 * history + option) % len(visits), bits)
            width = (1.2 if labelled else 0.5) * share / transitions.max()
            spot = _draw_edge(axes, here, there, labelled, linewidth=max(width, 0.15), color=EDGE_COLOURS[option])
            if labelled:
                axes.text(spot.real, spot.imag, f"{share:.3f}", ha="center", va="center", size=6,
                          bbox={"facecolor": "white", "linewidth": 0, "pad": 0.6})
    axes.set(aspect="equal", xlim=(-_half_width(cell), _half_width(cell)),
             ylim=(-1.7, 1.7) if labelled else (-2.1, 2.1), anchor="N")
    axes.set_axis_off()


def _half_width(cell: Cell) -> float:
    return min(_column_gap(_bits(cell)) * _bits(cell) / 2, 2.0) + 0.55


def de_bruijn(cells: Cells, x: str | None = None) -> Drawing:
    """Draw the graph of histories, with the frequency of each node and edge.

    :param cells: The cells to choose from.
    :param x: The parameter that varies from panel to panel, or None for the figure's own choice.
    """
    small = require(cells, lambda cell: is_recorded(cell) and _bits(cell) <= MOST_BITS
                    and cell.parameters["history"] == "real", f"a recorded run with real history and m ≤ {MOST_BITS}")
    chosen = nearest(small, 1, 2, 3, along=x)
    if any(_bits(cell) == MOST_LABELLED_BITS for cell in chosen) and sum(map(_half_width, chosen)) > ROOM:
        chosen = chosen[:2] if chosen[0].m != chosen[1].m else chosen[::2]
    if len(chosen) == 1:
        figure, all_axes = panels(1, size=(4.2, 2.8))
    else:
        figure = new_figure(2.8, min(WIDTH, 2 + 2.2 * len(chosen)))
        all_axes = figure.subplots(1, len(chosen), width_ratios=[_half_width(cell) for cell in chosen])
    for axes, cell in zip(all_axes, chosen):
        _draw_graph(axes, cell)
        axes.set_title(panel_title(cell, chosen))
    for option, colour in enumerate(EDGE_COLOURS):
        all_axes[0].plot([], [], label=f"option {option} wins", color=colour)
    largest = max(np.max(cell[name]) for cell in chosen for name in ("visits_err", "transitions_err"))
    circle = (" On a circle, histories count anticlockwise from the right, and a node's area and an edge's width show "
              "its share." if _bits(chosen[-1]) > MOST_LABELLED_BITS else "")
    return finish(figure, chosen, "The fraction of the recorded steps spent at each history and on each transition, "
                  "averaged over runs." + circle
                  + ("" if math.isnan(largest) else f" No error exceeds {largest:.2g}."))

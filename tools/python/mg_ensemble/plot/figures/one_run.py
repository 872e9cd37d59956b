"""What one recorded run looks like: the paper's Figures 5, 8 and 9, and n_K(t)."""
import numpy as np

from ..selection import Cell, Cells, is_ranked, is_recorded, nearest, panel_title, require
from ..style import COLOURS, WIDTH, Drawing, finish, new_figure, panels
from ..ticks import integer_ticks

TRACED_STEPS, TRACED_PAIRS, MAPPED_STEPS = 40, 3, 300
TIME = "steps since the transient"


def _run(cell: Cell) -> int:
    return int(cell.group["example"].attrs["run"])


def _has_ranked_run(cell: Cell) -> bool:
    return is_ranked(cell) and is_recorded(cell)


def omega(cells: Cells) -> Drawing:
    """Draw how many agents hold each pair of strategies in one run.

    :param cells: The cells to choose from.
    """
    (cell,) = nearest(require(cells, lambda cell: _has_ranked_run(cell) and cell.m <= 7 and cell.s > 1
                              and cell.N * cell.s <= 1 << 20,
                              "a recorded run in the reduced space, with s ≥ 2, m ≤ 7 and Ns ≤ 2²⁰"), 2)
    held, size = cell["example/strategies"], 2 ** (cell.m + 1)
    agents = np.zeros((size, size), int)
    np.add.at(agents, (held[:, 1], held[:, 0]), 1)
    figure, (axes,) = panels(1, size=(4.4, 3.6))
    image = axes.imshow(agents, vmin=0)
    integer_ticks(figure.colorbar(image, ax=axes, label="agents").ax.yaxis)
    for (second, first), count in np.ndenumerate(agents if size <= 8 else []):
        axes.text(first, second, count, ha="center", va="center", color="w" if count < 0.6 * agents.max() else "k")
    axes.set(xlabel="first strategy $R_1$", ylabel="second strategy $R_2$")
    integer_ticks(axes.xaxis)
    integer_ticks(axes.yaxis)
    summed = ", summed over their other strategies" if cell.s > 2 else ""
    return finish(figure, [cell], f"The disorder Ω of run {_run(cell)}: the agents who hold each pair{summed}.")


def scores(cells: Cells) -> Drawing:
    """Draw the scores of one run, by strategy and by rank.

    :param cells: The cells to choose from.
    """
    (cell,) = nearest(require(cells, lambda cell: _has_ranked_run(cell) and cell.m <= 5
                              and "own_game" not in cell.parameters,
                              "a recorded run of a built-in game in the reduced space, with m ≤ 5"), 2)
    pairs = 2 ** cell.m
    figure = new_figure(4.4)
    by_strategy, by_rank = figure.subplots(2, sharex=True, sharey=True)
    traced = min(pairs, TRACED_PAIRS)
    # Scores that have drifted far apart would look constant.
    best = cell["example/scores_by_rank"][:TRACED_STEPS, 0]
    is_relative = best[0] > 20 * max(np.ptp(best), 1)
    for index in range(traced):
        width = 2.8 - index  # so that equal scores do not hide each other
        for axes, dataset, partner, colour, name in (
                (by_strategy, "scores", index + pairs, COLOURS[index], f"R = {index}"),
                (by_rank, "scores_by_rank", 2 * pairs - 1 - index, COLOURS[TRACED_PAIRS + index], f"K = {index + 1}")):
            trace = cell[f"example/{dataset}"][:TRACED_STEPS]
            trace = trace - trace[0] if is_relative else trace
            axes.plot(trace[:, index], color=colour, label=name, linewidth=width)
            axes.plot(trace[:, partner], color=colour, linestyle="--", linewidth=width / 2)
    by_rank.plot([], [], "k--", linewidth=0.7, label="its partner")
    quantity = "gain" if is_relative else "score"
    by_strategy.set(ylabel=f"{quantity} of strategy R")
    by_rank.set(xlabel=TIME, ylabel=f"{quantity} of rank K")
    return finish(figure, [cell], f"Scores in run {_run(cell)}. Above: {traced} strategies and their anticorrelated "
                  f"partners. Beneath: the {traced} best scores at each step, and their mirror images."
                  + " Each is drawn as its gain since the first of these steps." * bool(is_relative))


def occupancy(cells: Cells, x: str | None = None) -> Drawing:
    """Draw n_K(t) of one run for each of three cells.

    :param cells: The cells to choose from.
    :param x: The parameter that varies from panel to panel, or None for the figure's own choice.
    """
    chosen = nearest(require(cells, lambda cell: _has_ranked_run(cell) and cell.m <= 7,
                             "a recorded run in the reduced space, with m ≤ 7"), 2, 4, 6, along=x)
    figure, all_axes = panels(len(chosen), per_row=1, size=(WIDTH, 0.5 + 1.8 * len(chosen)))
    for axes, cell in zip(all_axes, chosen):
        n_k = cell["example/occupancy"][:MAPPED_STEPS].T
        ranks, steps = n_k.shape
        image = axes.imshow(n_k, origin="upper", aspect="auto", vmin=0, extent=(-0.5, steps - 0.5, ranks + 0.5, 0.5))
        integer_ticks(figure.colorbar(image, ax=axes, label="agents $n_K$", pad=0.02).ax.yaxis)
        axes.set(title=panel_title(cell, chosen), ylabel="score rank K")
        integer_ticks(axes.yaxis)
    all_axes[-1].set_xlabel(TIME)
    return finish(figure, chosen, "The agents who play the strategy with the K-th best score, at each step of run "
                  f"{_run(chosen[0])}.")

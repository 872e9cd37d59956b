"""Figures from the time series of the recorded runs: autocorrelations, P(1 | μ) and the price."""
import numpy as np

from ..selection import Cell, Cells, is_recorded, nearest, panel_axis, panel_title, require, subsample, typical_curve
from ..style import (COLOURS, GREY, MOST_POINTS, VERMILION, Axes, Drawing, finish, is_drawing_into_axes, new_figure,
                     panels, plot_band, plot_errors)
from ..ticks import integer_ticks

LEAST_VISITS = 10  # to a history, on average, for P(1 | μ) to stand out from its noise


def _cells_with(cells: Cells, dataset: str, x: str | None, need: str = "") -> tuple[list[Cell], str]:
    """The cells of the typical curve that have a dataset of the group `series`, and the parameter of that curve."""
    need = f"a recorded run{need}, and an analysis by this release"
    recorded = require(cells, is_recorded, need)
    along = x or panel_axis(recorded)
    curve = subsample(typical_curve(recorded, along), MOST_POINTS)
    return require(curve, lambda cell: f"series/{dataset}" in cell, need), along


def _plot_autocorrelation_of_size(axes: Axes, cell: Cell, colour: str) -> None:
    """An older analysis has only the short lags."""
    if "series/abs_autocorrelation_long" in cell:
        lags, name = cell["series/long_lag"], "series/abs_autocorrelation_long"
        plot_band(axes, lags, cell[name], cell[name + "_err"], color=colour)
    elif (name := "series/abs_autocorrelation") in cell:
        plot_band(axes, np.arange(1, len(cell[name])), cell[name][1:], cell[name + "_err"][1:], color=colour)
    else:
        axes.text(0.5, 0.7, "|A| is constant", transform=axes.transAxes, ha="center")
    axes.set_xscale("log")


def autocorrelation(cells: Cells, x: str | None = None) -> Drawing:
    """Draw the autocorrelation of A at short lags, and that of its size out to long lags.

    :param cells: The cells to choose from.
    :param x: The parameter that varies from panel to panel, or None for the figure's own choice.
    """
    usable, along = _cells_with(cells, "autocorrelation", x, " in which A varies")
    chosen = nearest(usable, 2, 4, 8, along=along)
    figure = new_figure(0.6 + 1.6 * len(chosen))
    rows = figure.subplots(len(chosen), 2, squeeze=False)
    for (signed, size), cell, colour in zip(rows, chosen, COLOURS):
        values, errors = cell["series/autocorrelation"], cell["series/autocorrelation_err"]
        plot_band(signed, np.arange(1, len(values)), values[1:], errors[1:], color=colour)
        for lag in range(2 << cell.m, len(values), 2 << cell.m):
            signed.axvline(lag, color=GREY, linestyle=":", linewidth=0.7, label="multiples of 2P")
        _plot_autocorrelation_of_size(size, cell, colour)
        for axes, symbol in ((signed, "A"), (size, "|A|")):
            axes.set(title=panel_title(cell, chosen), ylabel=f"autocorrelation of {symbol}")
            axes.axhline(0, color=GREY, linewidth=0.4)
    for axes in rows[-1]:
        axes.set_xlabel("lag in steps")
    return finish(figure, chosen, "Left: the autocorrelation of the attendance, with its error over runs. At low m the "
                  "basic game repeats itself after 2P steps, one walk round the de Bruijn graph. Right: that of |A|, "
                  "on a logarithmic axis. Volatility clustering shows as a slow decay that stays above 0. Longer lags "
                  "need more --record-steps.")


def conditional(cells: Cells, x: str | None = None) -> Drawing:
    """Draw how often option 1 won after each history, in a cell of low memory and in one of high memory.

    :param cells: The cells to choose from.
    :param x: The parameter that varies from panel to panel, or None for the figure's own choice.
    """
    need = f" with {LEAST_VISITS} recorded steps for each history (raise --record-steps)"
    usable, along = _cells_with(cells, "first_wins", x, need)
    often = require(usable, lambda cell: cell["series/first_wins"].mean() >= LEAST_VISITS / 2, f"a recorded run{need}")
    chosen = list(dict.fromkeys([often[min(2, len(often) // 3)], often[-1]]))
    if is_drawing_into_axes() and len(chosen) == 1:
        figure, (single,) = panels(1)
        rows = [(single, None)]
    else:
        figure = new_figure(0.6 + 2 * len(chosen))
        rows = figure.subplots(len(chosen), 2, squeeze=False, width_ratios=(3, 1))
    for (by_history, histogram), cell, colour in zip(rows, chosen, COLOURS):
        wins = cell["series/first_wins"]
        (seen,) = np.nonzero(visits := wins.sum(axis=1))
        by_history.bar(seen, wins[seen, 1] / visits[seen], color=colour, width=0.8 if len(wins) <= 64 else 1,
                       edgecolor=colour, linewidth=0.8 if len(wins) <= 16 else 0)
        if len(seen) < len(wins):  # a missing bar would otherwise read as P = 0
            unseen = np.flatnonzero(visits == 0)
            by_history.plot(unseen, np.full(len(unseen), 0.5), "kx", markeredgewidth=0.6, label="never occurred")
        by_history.set_xlim(-0.7, len(wins) - 0.3)
        noise = 0.5 / np.sqrt(visits[seen].mean())
        by_history.axhspan(0.5 - noise, 0.5 + noise, color=GREY, alpha=0.3, linewidth=0, zorder=2,
                           label="a fair coin, ± 1 standard error")
        alpha = f", α = {cell.value('alpha'):.3g}" if along in ("m", "N", "histories", "alpha") else ""
        by_history.set(title=panel_title(cell, chosen) + alpha, ylim=(-0.03, 1.03),
                       xlabel="history μ", ylabel="P(1 | μ)")
        integer_ticks(by_history.xaxis)
        if histogram is not None:
            shares, errors = cell["series/p_one_histogram"], cell["series/p_one_histogram_err"]
            histogram.barh(np.linspace(0, 1, len(shares)), shares, 0.045, xerr=np.nan_to_num(errors), color=colour,
                           error_kw={"linewidth": 0.6})
            histogram.set(title="all recorded runs", ylim=(-0.03, 1.03), xlabel="share of the steps", ylabel="P(1 | μ)")
    too_few = (f" {len(usable) - len(often)} cells of this curve have fewer than {LEAST_VISITS} recorded steps for "
               "each history, and need more --record-steps." if len(often) < len(usable) else "")
    return finish(figure, chosen, "How often option 1 won after each history in run "
                  f"{chosen[0].group['example'].attrs['run']}. Below the transition, which is near α = 0.34 in the "
                  "basic game at s = 2, the history tells nothing and the bars are level. Above it they spread by "
                  "more than a coin's would." + too_few)


def attendance_distribution(axes: Axes, cell: Cell) -> None:
    """Plot the distribution of A on a logarithmic scale, beside the Gaussian of its mean and variance.

    :param axes: The panel.
    :param cell: A cell with a recorded run.
    """
    frequency, width = cell["attendance_histogram"], int(cell.group.attrs["attendance_bin_width"])
    # While all agents play, A keeps its parity and takes every other value of a bin.
    a = -cell.N + width * np.arange(len(frequency)) + (width - (2 if cell.value("active_fraction") == 1 else 1)) / 2
    seen, mean = frequency > 0, frequency @ a
    plot_errors(axes, a[seen], frequency[seen], cell["attendance_histogram_err"][seen], fmt="k.",
                capsize=0, elinewidth=0.4)
    ends = a[seen][0] - 3 * width, a[seen][-1] + 3 * width
    if (variance := frequency @ (a - mean) ** 2) > 0:
        x = np.linspace(*ends, 200)
        axes.plot(x, width * np.exp(-(x - mean) ** 2 / (2 * variance)) / np.sqrt(2 * np.pi * variance),
                  color=GREY, linestyle="--", label="Gaussian of equal variance")
    axes.set(yscale="log", xlim=ends, ylim=(frequency[seen].min() / 3, 2), xlabel="attendance A", ylabel="frequency")


def price(cells: Cells) -> Drawing:
    """Draw the price ΣA, the distribution of its steps, and the tails of its returns.

    :param cells: The cells to choose from.
    """
    usable, along = _cells_with(cells, "price", None)
    (cell,) = nearest(usable, 6, along=along)
    figure, (path, steps, tail) = panels(3)
    mean, error = cell["series/price"], cell["series/price_err"]
    time = 1 + np.arange(len(mean))
    path.plot(time, np.cumsum(cell["example/attendance"])[:len(mean)], color="black", linewidth=0.6,
              label=f"run {cell.group['example'].attrs['run']}")
    if cell.value("recorded_runs") > 1:
        plot_band(path, time, mean, error, color=VERMILION, label="mean of the recorded runs")
    path.set(xlabel="recorded steps", ylabel="price ΣA")

    attendance_distribution(steps, cell)
    steps.set_xlabel("return A of one step")

    for span, shares, errors, colour in zip(cell["series/span"], cell["series/return_tail"],
                                            cell["series/return_tail_err"], (COLOURS[0], *COLOURS[2:])):
        plot_errors(tail, cell["series/size"][shares > 0], shares[shares > 0], errors[shares > 0], color=colour,
                    marker=".", label=f"over {span} step{'s' if span > 1 else ''}")
    tail.set(xlabel="size x", ylabel="P(|return| ≥ x)")
    if len(seen := cell["series/return_tail"][cell["series/return_tail"] > 0]):
        tail.set(xscale="log", yscale="log", ylim=(seen.min() / 3, 2))
    return finish(figure, [cell], "The attendance as the return of a price. Errors are over runs.")

"""Reads a quantity by rank for drawing. At high m there are millions of ranks, and few are occupied."""
import numpy as np

from ..files import Array
from .selection import Cell

MOST_SINGLE_RANKS, BINS = 4096, 400


def is_binned(ranks: int) -> bool:
    """Return whether :func:`profile` averages neighbouring ranks.

    :param ranks: The last rank that is drawn.
    """
    return ranks > MOST_SINGLE_RANKS


def profile(cell: Cell, dataset: str, first: int = 1, last: int | None = None) -> tuple[Array, Array]:
    """Return ranks and a dataset's values at them. More than 4,096 ranks are averaged in bins that widen.

    The mean of a bin's errors is an upper bound on the error of its mean, so errors can be read in the same way.

    :param cell: The cell.
    :param dataset: A dataset over ranks. Of ``f``, the row for Q = 1 is read.
    :param first: The first rank.
    :param last: The last rank. The default is 2P.
    """
    data, last = cell.group[dataset], last or 2 << cell.m
    row = (0,) * (data.ndim - 1)
    if not is_binned(last):
        return np.arange(first, last + 1), data[(*row, slice(first - 1, last))]
    edges = np.unique(np.geomspace(first, last + 1, BINS).round().astype(int))
    means = [data[(*row, slice(start - 1, end - 1))].mean() for start, end in zip(edges, edges[1:])]
    return (edges[:-1] + edges[1:] - 1) / 2, np.array(means)

"""Ticks that stay readable on any range of an axis."""
import math
from typing import Any

import numpy as np
from matplotlib import ticker

from ..files import Array

LEAST_TICKS = 3
MOST_DECADES = 7  # with a label


class LogTicks(ticker.Locator):  # type: ignore[misc]
    """Powers of ten, and round numbers between them if the axis would otherwise have fewer than three labels."""

    def __call__(self) -> Array:
        return self.tick_values(*self.axis.get_view_interval())

    def tick_values(self, vmin: float, vmax: float) -> Array:
        """Return the ticks of a range.

        :param vmin: One end of the range.
        :param vmax: The other end.
        """
        low, high = sorted((vmin, vmax))
        if not 0 < low < high < math.inf:
            return np.array([])
        exponents = np.arange(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        stride = math.ceil(math.log10(high / low) / MOST_DECADES)
        for multiples in ((1,), (1, 3), (1, 2, 5), (1, 1.5, 2, 3, 5, 7)):
            ticks = np.outer(10.0 ** exponents[exponents % stride == 0], multiples).ravel()
            if len(ticks := ticks[(low <= ticks) & (ticks <= high)]) >= LEAST_TICKS:
                return np.asarray(ticks)
        return np.array([tick for tick in ticker.MaxNLocator(4, min_n_ticks=2).tick_values(low, high) if tick > 0])

    def nonsingular(self, v0: float, v1: float) -> Any:
        """Widen an empty range, as matplotlib does on a logarithmic axis.

        :param v0: One end of the range.
        :param v1: The other end.
        """
        standard = ticker.LogLocator()
        standard.set_axis(self.axis)
        return standard.nonsingular(v0, v1)


class LogLabels(ticker.Formatter):  # type: ignore[misc]
    """Plain numbers if all of the axis's are short, and otherwise powers of ten."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        if x <= 0 or all(1e-3 <= tick < 1e4 for tick in self.locs):
            return f"{x:g}"
        mantissa, exponent = f"{x:.5e}".split("e")
        return "$" + (rf"{float(mantissa):g}{{\times}}" if float(mantissa) != 1 else "") + f"10^{{{int(exponent)}}}$"


def integer_ticks(axis: Any) -> None:
    """Put the ticks of a linear axis on whole numbers.

    :param axis: The x or y axis of a panel.
    """
    axis.set_major_locator(ticker.MaxNLocator("auto", integer=True, min_n_ticks=1, steps=[1, 2, 4, 5, 10]))


def label_log_axes(axes: Any) -> None:
    """Give each logarithmic axis of a panel several labelled ticks, however short its range.

    :param axes: The panel.
    """
    for axis in (axes.xaxis, axes.yaxis):
        if axis.get_scale() == "log":
            axis.set_major_locator(LogTicks())
            axis.set_major_formatter(LogLabels())
            axis.set_minor_formatter(ticker.NullFormatter())

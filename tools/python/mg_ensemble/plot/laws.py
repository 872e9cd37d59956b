"""Predictions for one cell that rest on the measurement of another."""
import math

from .selection import THERMAL, Cell, Cells, groups, is_thermal, number


class ThermalLaw:
    """The prediction (1 − 2qθ) σ₁(θ = 0) for thermal agents.

    :param cells: The cells of an analysis. Those without thermal agents supply σ₁(θ = 0).
    """

    def __init__(self, cells: Cells) -> None:
        self.cold: dict[str, Cell] = {}  # for each cell's name, the same game without thermal agents
        for family in groups(cells, *THERMAL):
            if cold := next((cell for cell in family if cell.has("sigma1_analytic") and not is_thermal(cell)), None):
                self.cold |= {cell.name: cold for cell in family}

    def __call__(self, cell: Cell) -> tuple[float, float]:
        """Return the prediction and its error, or NaN if the law does not apply or σ₁(θ = 0) was not measured.

        :param cell: The cell to predict.
        """
        q_theta, cold = number(cell, "thermal_fraction") * number(cell, "theta"), self.cold.get(cell.name)
        if cold is None or cell.s != 2 or q_theta > 0.5 or number(cell, "temperature") > 0:
            return math.nan, math.nan
        return (1 - 2 * q_theta) * cold.value("sigma1"), (1 - 2 * q_theta) * cold.error("sigma1")


def thermal_law(cell: Cell, cells: Cells) -> float:
    """Return the prediction of :class:`ThermalLaw` for one cell.

    :param cell: The cell to predict.
    :param cells: The cells that may supply σ₁(θ = 0).
    """
    return ThermalLaw([*cells, cell])(cell)[0]

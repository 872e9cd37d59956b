"""Predictions for one cell that rest on the measurement of another."""
import math

from .selection import THERMAL, Cell, Cells, is_thermal, number, settings


def thermal_law(cell: Cell, cells: Cells) -> float:
    """(1 − 2qθ) σ₁(θ = 0). NaN where it is not meant to hold at all, or if no cell is without thermal agents."""
    dose = number(cell, "thermal_fraction") * number(cell, "theta")
    if cell.s != 2 or dose > 0.5 or number(cell, "temperature") > 0:
        return math.nan
    rules = settings(cell, THERMAL)
    cold = next((other for other in cells if other.has("sigma1_analytic") and not is_thermal(other)
                 and settings(other, THERMAL) == rules), None)
    return (1 - 2 * dose) * cold.value("sigma1") if cold else math.nan

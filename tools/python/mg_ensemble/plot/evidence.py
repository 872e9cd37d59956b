"""What measurements allow one to say, given their errors."""
import math

from .selection import Cell, Cells

HOLDS, UNDECIDED, FAILS = VERDICTS = ("holds", "undecided", "fails")
CONFIDENCE = 0.95
FEW_RUNS = 10  # fewer runs of a small game can agree exactly by chance, so that an error of 0 proves nothing
ROUNDING = 1e-9  # a smaller error counts as 0


def critical_t(significance: float, runs: float) -> float:
    """The two-sided critical value of Student's t for a mean over so many runs. NaN for one run."""
    from scipy.special import stdtrit  # slow to import, and only the report needs it
    return float(stdtrit(int(runs) - 1, 1 - significance / 2)) if runs > 1 else math.nan


def verdict(size: float, error: float, runs: float, tolerance: float) -> str:
    """Whether the whole confidence interval of `size` lies below the tolerance, or above it."""
    margin = critical_t(1 - CONFIDENCE, runs) * error if error > ROUNDING or runs >= FEW_RUNS else math.nan
    return HOLDS if size + margin <= tolerance else FAILS if size - margin > tolerance else UNDECIDED


def minimum_cells(curve: Cells) -> list[Cell]:
    """The cells of a curve in m that mg_analyze marked as its minimum. Older analysis files have no such marks."""
    return [cell for cell in curve if cell.has("at_minimum") and cell.value("at_minimum") == 1]


def errors_by_luck(chance: float, runs: float) -> float:
    """The released name of critical_t."""
    return critical_t(chance, runs)


calmest = minimum_cells  # its released name

"""What measurements allow one to say, given their errors."""
import math
from functools import cache

from .selection import Cell, Cells, has_fixed_omega

HOLDS, UNDECIDED, FAILS = VERDICTS = ("holds", "undecided", "fails")
CONFIDENCE = 0.95
# Bounds on the chance that a flat curve is given a minimum, and that two equal points are told apart.
FALSE_DIP_RATE, FALSE_ORDER_RATE = 0.002, 0.01
FEW_RUNS = 10  # fewer runs of a small game can agree exactly by luck, so that an error of 0 proves nothing
ROUNDING = 1e-9  # a smaller relative error is such a 0


def _chance_within(angle: float, freedom: int) -> float:
    """That Student's |t| is below √freedom × tan(angle): the finite series for whole degrees of freedom."""
    odd = freedom % 2
    term, total = math.cos(angle) if odd else 1.0, 0.0
    for power in range(odd, freedom - 1, 2):
        total += term
        term *= math.cos(angle) ** 2 * (power + 1) / (power + 2)
    return (angle + math.sin(angle) * total) * 2 / math.pi if odd else math.sin(angle) * total


@cache
def _student_limit(chance: float, freedom: int) -> float:
    low, high = 0.0, math.pi / 2
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if 1 - _chance_within(middle, freedom) > chance else (low, middle)
    return math.sqrt(freedom) * math.tan(low)


def errors_by_luck(chance: float, runs: float) -> float:
    """The mean of so many runs lies this many errors or more from the truth with this chance. NaN for one run."""
    return _student_limit(chance, min(int(runs) - 1, 1000)) if runs > 1 else math.nan


def verdict(size: float, error: float, runs: float, tolerance: float) -> str:
    """Whether the whole confidence interval of `size` lies beneath the tolerance, or above it."""
    doubt = errors_by_luck(1 - CONFIDENCE, runs) * error if error > ROUNDING or runs >= FEW_RUNS else math.nan
    return HOLDS if size + doubt <= tolerance else FAILS if size - doubt > tolerance else UNDECIDED


def calmest(curve: Cells) -> list[Cell]:
    """The cell of lowest σ₁ and all that cannot be told from it. None unless the curve rises clearly on both sides of
    them. src/analysis/statistics/minimum.cpp holds the same rule."""
    # Each m has an Ω of its own, and the errors of a fixed Ω leave out the spread between Ωs.
    if len(curve) < 3 or has_fixed_omega(curve[0]):
        return []
    lowest = min(curve, key=lambda cell: cell.value("sigma1"))

    def is_higher(cell: Cell, chance: float) -> bool:
        error = math.hypot(cell.error("sigma1"), lowest.error("sigma1"))
        limit = errors_by_luck(chance, min(cell.value("runs"), lowest.value("runs")))
        rise = cell.value("sigma1") - lowest.value("sigma1")
        return error > ROUNDING * rise and rise > limit * error

    tied = [place for place, cell in enumerate(curve) if not is_higher(cell, FALSE_ORDER_RATE)]
    pairs = math.comb(len(curve), 2)  # any of them might have been the one to differ by luck
    sides = curve[:tied[0]], curve[tied[-1] + 1:]
    rises = all(any(is_higher(cell, FALSE_DIP_RATE / pairs) for cell in side) for side in sides)
    return [curve[place] for place in tied] if rises else []

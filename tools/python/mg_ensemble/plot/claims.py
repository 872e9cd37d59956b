"""The paper's claims, each as a deviation that can be measured in a cell."""
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .laws import thermal_law
from .selection import Cell, Cells, groups, has_fixed_omega, is_thermal, number

TOLERANCE = 0.10  # the paper states none
Deviation = tuple[float, float]  # and its error
NONE = (math.nan, math.nan)


@dataclass(frozen=True)
class Claim:
    statement: str
    measure: str
    deviation: Callable[[Cell], Deviation]  # NaN where the claim is not made


def _relative(theory: float, cell: Cell, column: str = "sigma1", theory_error: float = 0) -> Deviation:
    value = cell.value(column)
    if not value > 0:
        return NONE
    return theory / value - 1, math.hypot(theory_error, theory * cell.error(column) / value) / value


def _ranks(cell: Cell) -> int:
    return 2 << cell.m


def _is_high(cell: Cell) -> bool:
    return _ranks(cell) > cell.N * cell.s


def _is_ranked_basic(cell: Cell) -> bool:
    return "ranks" in cell and cell.has("sigma1_analytic")


def _outside_limits(cell: Cell) -> Deviation:
    if _ranks(cell) > cell.N / 2 or not cell.has("sigma1_flat_f"):
        return NONE
    return _relative(sorted(map(cell.value, ("sigma1_flat_f", "sigma1", "sigma1_delta_f")))[1], cell)


def _misplaced(column: str) -> Callable[[Cell], Deviation]:
    def deviation(cell: Cell) -> Deviation:
        if not _is_ranked_basic(cell):
            return NONE
        return float(np.abs(cell["ranks/n_q"] - cell[f"ranks/{column}"]).sum()) / (2 * cell.N), math.nan
    return deviation


def _short_of_delta(cell: Cell) -> Deviation:
    if not _is_ranked_basic(cell) or _ranks(cell) > cell.N / 10:
        return NONE
    return cell.group["f"][0, -1] - 1, cell.group["f_err"][0, -1]


def _off_flat(cell: Cell) -> Deviation:
    if not _is_ranked_basic(cell) or not _is_high(cell):
        return NONE
    return float(np.abs(cell.group["f"][0, 1:] - 1 / (_ranks(cell) - 1)).sum()) / 2, math.nan


def _run_spread(cell: Cell) -> Deviation:
    if not has_fixed_omega(cell) or not cell.value("sigma1") > 0:
        return NONE
    return cell.value("sigma1_spread") / cell.value("sigma1"), cell.error("sigma1_spread") / cell.value("sigma1")


def claims(cells: Cells) -> list[Claim]:
    in_full_space = {pair[0].name: pair[1] for pair in groups(cells, "space") if len(pair) == 2}

    def between_spaces(cell: Cell) -> Deviation:
        full = in_full_space.get(cell.name)
        return _relative(full.value("sigma1"), cell, theory_error=full.error("sigma1")) if full else NONE

    def thermal(cell: Cell) -> Deviation:
        mild = is_thermal(cell) and number(cell, "thermal_fraction") * number(cell, "theta") <= 0.3
        return _relative(thermal_law(cell, cells), cell) if mild and _ranks(cell) <= cell.N / 2 else NONE

    return [
        Claim("Crowds and anticrowds account for the variance (Eq. 13, Fig. 7).", "Eq. 13 / σ₁² − 1",
              lambda cell: (cell.value("crowd_ratio") - 1, cell.error("crowd_ratio"))),
        Claim("At low m the volatility lies between the flat-f and delta-f forms (Fig. 2, 11).",
              "nearer form / σ₁ − 1 if outside them, for 2P ≤ N/2", _outside_limits),
        Claim("At high m the volatility follows Eq. 34 (Fig. 2, 11).", "Eq. 34 / σ₁ − 1, for 2P > Ns",
              lambda cell: _relative(cell.value("sigma1_high_m"), cell) if _is_high(cell) else NONE),
        Claim("Crowd sizes follow Eq. 23 (Fig. 12).", "fraction of the agents by which n_Q and the granular n differ",
              _misplaced("n_granular")),
        Claim("The better a strategy's score, the more agents play it.",
              "fraction of the agents by which n_K and n_Q differ", _misplaced("n_k")),
        Claim("At low m the partner of the most popular strategy is the least popular (Fig. 13).",
              "f(2P | 1) − 1, for 2P ≤ N/10", _short_of_delta),
        Claim("At high m, f is flat (Fig. 13).", "probability that would have to move to flatten f(Q′ | 1), "
              "for 2P > Ns", _off_flat),
        Claim("Eq. 30 with the measured f gives the volatility (Fig. 14).", "Eq. 30 / σ₁ − 1",
              lambda cell: _relative(cell.value("sigma1_partner"), cell, theory_error=cell.error("sigma1_partner"))),
        Claim("Eq. 40 gives the volatility (Fig. 15).", "Eq. 40 / σ₁ − 1",
              lambda cell: _relative(cell.value("sigma1_analytic"), cell)),
        Claim("The reduced space stands for the full one.", "σ₁(FSS) / σ₁(RSS) − 1", between_spaces),
        Claim("For a given Ω a run self-averages.", "standard deviation of σ₁ between runs / σ₁", _run_spread),
        Claim("Beyond the paper: σ₁ ≈ (1 − 2qθ) σ₁(0).", "law / σ₁ − 1, for qθ ≤ 0.3 and 2P ≤ N/2", thermal),
        Claim("Beyond the paper: the replica solution gives σ²/N.", "replica / measured − 1",
              lambda cell: _relative(cell.value("sigma2_over_n_replica"), cell, "sigma2_over_n")),
    ]


def deviations(claim: Claim, cells: Cells) -> dict[str, Deviation]:
    """By the name of each cell for which the claim is made."""
    return {cell.name: found for cell in cells if math.isfinite((found := claim.deviation(cell))[0])}

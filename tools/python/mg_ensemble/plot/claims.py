"""The paper's claims, each as a deviation that can be measured in a cell."""
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .evidence import verdict
from .laws import ThermalLaw
from .selection import (Cell, Cells, groups, has_fixed_omega, is_ranked, is_sampled, is_thermal, is_unsettled, number,
                        subsample)

TOLERANCE = 0.10  # the paper states none
MOST_READ_CELLS = 1000  # for a claim that reads datasets of each
Deviation = tuple[float, float]  # and its error
NONE = (math.nan, math.nan)


def _all_runs(cell: Cell) -> float:
    return cell.value("runs")


def _ranked_runs(cell: Cell) -> float:
    return cell.value("sampled_runs" if is_sampled(cell) else "recorded_runs")


@dataclass(frozen=True)
class Claim:
    """A statement of the paper, and how to measure its deviation from the simulation in one cell."""

    statement: str
    measure: str
    deviation: Callable[[Cell], Deviation]  # NaN where the claim is not made
    runs: Callable[[Cell], float] = _all_runs  # the fewest that an error rests on
    # Other claims are about the mean over Ωs, and the errors of a fixed Ω leave out the spread between Ωs.
    for_each_omega: bool = False
    reads_ranks: bool = False
    compared_with: Callable[[Cell], Cell] = lambda cell: cell  # the other cell that a deviation rests on
    leeway: Callable[[Cell], float] = lambda cell: 0  # how far the cell is inside a range that counts as no deviation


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
    return is_ranked(cell) and cell.has("sigma1_analytic")


def _limits(cell: Cell) -> list[float]:
    return sorted(map(cell.value, ("sigma1_flat_f", "sigma1_delta_f")))


def _outside_limits(cell: Cell) -> Deviation:
    if _ranks(cell) > cell.N / 2 or not cell.has("sigma1_flat_f") or "link_probability=" in cell.rules:
        return NONE
    return _relative(sorted([*_limits(cell), cell.value("sigma1")])[1], cell)


def _inside_limits(cell: Cell) -> float:
    low, high = _limits(cell)
    return max(0, min(1 - low / cell.value("sigma1"), high / cell.value("sigma1") - 1))


# The next two deviations are sums of |differences|, which noise only ever swells. The sum of the terms' errors bounds
# that bias and the scatter together, however the terms are correlated. Both read only the first N ranks or so.
def _misplaced(column: str) -> Callable[[Cell], Deviation]:
    def deviation(cell: Cell) -> Deviation:
        if not _is_ranked_basic(cell):
            return NONE
        table = cell.group["ranks"]
        excess, error = table["n_q"][:cell.N] - table[column][:cell.N], table["n_q_err"][:cell.N].sum()
        if column + "_err" in table:
            error += table[column + "_err"][:cell.N].sum() * (2 if _ranks(cell) > cell.N else 1)
        # Both sum to N, and n_Q ends at rank N. So all later ranks together hold the net excess, and share its error.
        return float(np.abs(excess).sum() + abs(excess.sum())) / (2 * cell.N), float(error) / (2 * cell.N)
    return deviation


def _off_flat(cell: Cell) -> Deviation:
    if not _is_ranked_basic(cell) or not _is_high(cell):
        return NONE
    f, error = cell.group["f"][0, 1:cell.N + 1], cell.group["f_err"][0, 1:cell.N + 1]
    alike = np.append(np.ones(cell.N - 1), _ranks(cell) - cell.N)  # rank N + 1 stands for all that follow it
    return float(alike @ np.abs(f - 1 / (_ranks(cell) - 1))) / 2, float(alike @ error) / 2


def _short_of_delta(cell: Cell) -> Deviation:
    if not _is_ranked_basic(cell) or _ranks(cell) > cell.N / 10:
        return NONE
    return cell.group["f"][0, -1] - 1, cell.group["f_err"][0, -1]


def _run_spread(cell: Cell) -> Deviation:
    if not has_fixed_omega(cell) or not cell.value("sigma1") > 0:
        return NONE
    return cell.value("sigma1_spread") / cell.value("sigma1"), cell.error("sigma1_spread") / cell.value("sigma1")


def _share_lost(column: str) -> Callable[[Cell], Deviation]:
    return lambda cell: (cell.value(column) - 1, cell.error(column)) if cell.has(column) else NONE


def _profile_distance(reduced: Cell, full: Cell | None) -> Deviation:
    """A sum of |differences| again, with the same bound for its error."""
    if full is None or not (reduced.has("largest_net_crowd") and full.has("largest_net_crowd")):
        return NONE
    one, other = reduced["net_crowd_profile"], full["net_crowd_profile"]
    error = np.hypot(reduced["net_crowd_profile_err"], full["net_crowd_profile_err"]).sum()
    total = float(one.sum())
    return (float(np.abs(other - one).sum()) / total, float(error) / total) if total > 0 else NONE


def closing_claim(game: str) -> Claim:
    """Return the claim that Eq. 13 holds in another game.

    With a resource level, or in a game that locks, ⟨A⟩ is far from 0, and Eq. 13 can only be that of ⟨A²⟩.

    :param game: The name of the game.
    """
    return Claim(game, "", lambda cell: (cell.value("crowd_ratio_a2") - 1, cell.error("crowd_ratio_a2")), _ranked_runs,
                 for_each_omega=True)


def claims(cells: Cells) -> list[Claim]:
    """Return all the claims.

    :param cells: The cells to judge. Some claims compare one of them with another.
    """
    in_full_space = {pair[0].name: pair[1] for pair in groups(cells, "space") if len(pair) == 2}
    law = ThermalLaw(cells)

    def between_spaces(cell: Cell) -> Deviation:
        full = in_full_space.get(cell.name)
        return _relative(full.value("sigma1"), cell, theory_error=full.error("sigma1")) if full else NONE

    def thermal(cell: Cell) -> Deviation:
        mild = is_thermal(cell) and number(cell, "thermal_fraction") * number(cell, "theta") <= 0.3
        value, error = law(cell)
        return _relative(value, cell, theory_error=error) if mild and _ranks(cell) <= cell.N / 2 else NONE

    return [
        Claim("Crowds and anticrowds account for the variance (Eq. 13, Fig. 7).", "Eq. 13 / σ₁² − 1",
              lambda cell: (cell.value("crowd_ratio") - 1, cell.error("crowd_ratio")), _ranked_runs,
              for_each_omega=True),
        Claim("The noise ε_K(t) of the occupancies is small (Eq. 16 and 17).", "Eq. 17 / Eq. 13 − 1",
              _share_lost("steady_crowd_ratio"), _ranked_runs, for_each_omega=True),
        Claim("One Ω stands for all: n_K may be replaced by its mean over Ωs (Eq. 18 and 19).",
              "Eq. 19 with the measured n_K / Eq. 17 − 1", _share_lost("mean_crowd_ratio"), _ranked_runs),
        Claim("At low m the volatility lies between the flat-f and delta-f forms (Fig. 2, 11).",
              "nearer form / σ₁ − 1 if outside them, for 2P ≤ N/2", _outside_limits, leeway=_inside_limits),
        Claim("At high m the volatility follows Eq. 34 (Fig. 2, 11).", "Eq. 34 / σ₁ − 1, for 2P > Ns",
              lambda cell: _relative(cell.value("sigma1_high_m"), cell) if _is_high(cell) else NONE),
        Claim("Crowd sizes follow Eq. 23 (Fig. 12).", "fraction of the agents by which n_Q and the granular n differ",
              _misplaced("n_granular"), _ranked_runs, reads_ranks=True),
        Claim("The better a strategy's score, the more agents play it.",
              "fraction of the agents by which n_K and n_Q differ", _misplaced("n_k"), _ranked_runs,
              reads_ranks=True),
        Claim("At low m the partner of the most popular strategy is the least popular (Fig. 13).",
              "f(2P | 1) − 1, for 2P ≤ N/10", _short_of_delta, _ranked_runs, reads_ranks=True),
        Claim("At high m, f is flat (Fig. 13).", "probability that would have to move to flatten f(Q′ | 1), "
              "for 2P > Ns", _off_flat, _ranked_runs, reads_ranks=True),
        Claim("Eq. 30 with the measured f gives the volatility (Fig. 14).", "Eq. 30 / σ₁ − 1",
              lambda cell: _relative(cell.value("sigma1_partner"), cell, theory_error=cell.error("sigma1_partner")),
              _ranked_runs),
        Claim("Eq. 40 gives the volatility (Fig. 15).", "Eq. 40 / σ₁ − 1",
              lambda cell: _relative(cell.value("sigma1_analytic"), cell)),
        Claim("The reduced space stands for the full one.", "σ₁(FSS) / σ₁(RSS) − 1", between_spaces,
              lambda cell: min(map(_all_runs, (cell, in_full_space[cell.name]))),
              compared_with=lambda cell: in_full_space[cell.name]),
        Claim("The full space acts as 2P clusters of strategies.",
              "Σ |FSS − RSS| / Σ RSS, over the sorted net crowds",
              lambda cell: _profile_distance(cell, in_full_space.get(cell.name)),
              lambda cell: min(map(_ranked_runs, (cell, in_full_space[cell.name]))),
              compared_with=lambda cell: in_full_space[cell.name]),
        Claim("For a given Ω a run self-averages.", "standard deviation of σ₁ between runs / σ₁", _run_spread,
              for_each_omega=True),
        Claim("Beyond the paper: σ₁ ≈ (1 − 2qθ) σ₁(0).", "law / σ₁ − 1, for qθ ≤ 0.3 and 2P ≤ N/2", thermal,
              lambda cell: min(map(_all_runs, (cell, law.cold[cell.name]))),
              compared_with=lambda cell: law.cold[cell.name]),
        Claim("Beyond the paper: the replica solution gives σ²/N.", "replica / measured − 1",
              lambda cell: _relative(cell.value("sigma2_over_n_replica"), cell, "sigma2_over_n")),
        Claim("Beyond the paper: the replica solution gives H/N.", "replica / unbiased estimate − 1",
              lambda cell: _relative(cell.value("h_over_n_replica"), cell, "h_over_n_unbiased")
              if cell.has("h_over_n_unbiased") else NONE),
    ]


@dataclass(frozen=True)
class Finding:
    """The deviation from a claim in one cell, and the verdict on it."""

    deviation: Deviation
    verdict: str
    unsettled: bool = False  # the verdict is then of these steps, and may not be that of the long run


def deviations(claim: Claim, cells: Cells) -> dict[str, Deviation]:
    """Return the deviation and its error, by the name of each cell for which the claim is made.

    :param claim: The claim.
    :param cells: The cells to judge.
    """
    return {cell.name: found for cell in cells
            if (claim.for_each_omega or not has_fixed_omega(cell))
            and math.isfinite((found := claim.deviation(cell))[0])}


def findings(claim: Claim, cells: Cells) -> dict[str, Finding]:
    """Return the deviation with its verdict, by the name of each cell for which the claim is made.

    :param claim: The claim.
    :param cells: The cells to judge.
    """
    found = deviations(claim, cells)

    def judge(cell: Cell) -> Finding:
        value, error = found[cell.name]
        return Finding((value, error), verdict(abs(value) - claim.leeway(cell), error, claim.runs(cell), TOLERANCE),
                       is_unsettled(cell) or is_unsettled(claim.compared_with(cell)))

    return {cell.name: judge(cell) for cell in cells if cell.name in found}


def cells_to_read(cells: Cells) -> tuple[Cells, int]:
    """Return the cells on which to judge a claim that reads ranks, and how many were left out to save time.

    :param cells: The cells of the report.
    """
    eligible = [cell for cell in cells if _is_ranked_basic(cell) and not has_fixed_omega(cell)]
    return subsample(eligible, MOST_READ_CELLS), max(0, len(eligible) - MOST_READ_CELLS)

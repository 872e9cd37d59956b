"""Corrects the analyses that earlier versions of mg_analyze wrote."""
import math

from .selection import Cells, setting

REPLICA = ("sigma2_over_n_replica", "h_over_n_replica", "frozen_replica")
EQ_30 = ("partner_variance", "partner_variance_err", "sigma1_partner", "sigma1_partner_err")


def withdraw_misapplied_theory(cells: Cells) -> None:
    """Blank the replica solution in the reduced space and Eq. 30 for an Ω table, which commit 0755b97 gave wrongly.

    :param cells: The cells of an analysis. Their rows are changed in memory.
    """
    for cell in cells:
        if cell.has(REPLICA[0]) and cell.parameters["space"] == "rss":
            cell.row |= dict.fromkeys(REPLICA, math.nan)
        if cell.has(EQ_30[0]) and setting(cell, "omega"):
            cell.row |= dict.fromkeys(EQ_30, math.nan)

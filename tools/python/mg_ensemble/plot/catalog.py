"""The list of figures: the name of each, what it shows, and which of the paper's figures it redraws."""
import inspect
from collections.abc import Callable
from dataclasses import dataclass

from .figures import (crowds, de_bruijn, fixed_omega, ladder, networks, observables, one_run, relaxation, scaling,
                      series, solutions, variants, volatility, winning_rules)
from .style import Drawing


@dataclass(frozen=True)
class Entry:
    """One figure of the list."""

    #: Takes the cells and returns the drawing. It has a second parameter ``x`` if the user may choose one.
    draw: Callable[..., Drawing]
    title: str  #: What it shows.
    in_paper: str = ""  #: The figures of the paper that it redraws.
    needs_attendance: bool = True  #: False if it also serves a game that has only its own columns.

    @property
    def takes_x(self) -> bool:
        """Whether the user may choose the parameter that varies in the figure."""
        return "x" in inspect.signature(self.draw).parameters


FIGURES = {entry.draw.__name__: entry for entry in (
    Entry(volatility.volatility, "Single runs and the closed forms", "Fig. 2 and 11"),
    Entry(de_bruijn.de_bruijn, "The de Bruijn graph", "Fig. 4"),
    Entry(one_run.omega, "The quenched disorder", "Fig. 5"),
    Entry(crowds.crowds, "Crowds and anticrowds", "Fig. 6"),
    Entry(volatility.crowd_theory, "Simulation against Eq. 13", "Fig. 7"),
    Entry(one_run.scores, "Scores by strategy and by rank", "Fig. 8 and 9"),
    Entry(crowds.popularity, "Occupancy by rank", "Fig. 12"),
    Entry(crowds.partners, "The partner of the most popular strategy", "Fig. 13"),
    Entry(volatility.partner_theory, "Simulation against Eq. 30", "Fig. 14"),
    Entry(volatility.analytic, "Simulation against Eq. 40", "Fig. 15"),
    Entry(ladder.ladder, "The steps from Eq. 13 to Eq. 19"),
    Entry(ladder.net_crowds, "Net crowds in the reduced and the full space"),
    Entry(crowds.f_matrix, "The matrix f"),
    Entry(one_run.occupancy, "K-rank occupancy in time"),
    Entry(relaxation.relaxation, "Relaxation"),
    Entry(series.autocorrelation, "Autocorrelation of the attendance"),
    Entry(series.conditional, "The chance of option 1 after each history"),
    Entry(series.price, "The price and its returns"),
    Entry(scaling.scaling, "Scaling with α"),
    Entry(volatility.spaces, "Strategy spaces and kinds of history"),
    Entry(variants.thermal, "Thermal agents"),
    Entry(variants.alloy, "Alloys of two memories"),
    Entry(variants.horizon, "The time-horizon game"),
    Entry(variants.grand_canonical, "The grand-canonical game"),
    Entry(scaling.linear_payoff, "Linear payoff and the replica solution"),
    Entry(variants.initial_bias, "Initial bias"),
    Entry(fixed_omega.fixed_omega, "Self-averaging for a fixed Ω"),
    Entry(variants.evolutionary, "The evolutionary game"),
    Entry(winning_rules.resource, "A resource level"),
    Entry(networks.network, "Crowds on a network"),
    Entry(networks.followers, "Who follows whom"),
    Entry(solutions.producers, "Producers and speculators"),
    Entry(solutions.impact, "Market impact"),
    Entry(solutions.any_strategies, "The solution for any s"),
    Entry(winning_rules.majority, "A majority fraction"),
    Entry(winning_rules.dollar, "The $-game"),
    Entry(winning_rules.crowds_in_time, "Crowds in time"),
    Entry(observables.observables, "Own games and further observables", needs_attendance=False),
    Entry(observables.own_series, "The time series of an own game", needs_attendance=False),
)}

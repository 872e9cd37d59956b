"""Names the game of each cell, for the paper's closing claim that Eq. 13 holds in other games."""
from .selection import Cell, Cells

#: The name of the game that a rule makes. A key is a parameter, or a parameter with its value.
GAMES = {"resource": "resource level", "link_probability": "network", "network": "given network",
         "sharing=advice": "advice", "producers": "producers", "cost": "cost", "impact": "impact",
         "majority_fraction": "majority fraction", "payoff=dollar": "$-game", "payoff=linear": "linear payoff",
         "theta": "thermal agents", "temperature": "thermal agents", "horizon": "time horizon",
         "threshold": "threshold", "initial_bias": "initial bias", "alloy_memory": "alloy",
         "game=evolutionary": "evolutionary game", "own_game": "own game"}


def _game_of(cell: Cell) -> str:
    rules = {part for rule in cell.rules.split() for part in (rule, rule.partition("=")[0])}
    game = ", ".join(name for rule, name in GAMES.items() if rule in rules)
    return game and f"{game}; {cell.parameters['history']} history"


def by_game(cells: Cells) -> dict[str, list[Cell]]:
    """Return the cells of each game other than the basic one, by the name of the game.

    :param cells: The cells of an analysis.
    """
    games: dict[str, list[Cell]] = {}
    for cell in cells:
        if game := _game_of(cell):
            games.setdefault(game, []).append(cell)
    return dict(sorted(games.items()))

"""Places the agents of a graph in the plane, so that distances on the page follow distances along the links."""
import numpy as np

from ..files import Array

ITERATIONS = 200
RING_SHARE = 0.8  # of the agents are linked to the next by number, in a ring that has some links rewired
GAP = 0.7  # between components, in links


def _path_lengths(agents: int, links: Array) -> Array:
    """The number of links on the shortest path between each pair of agents, or infinity if there is no path."""
    lengths = np.full((agents, agents), np.inf, np.float32)
    lengths[links[:, 0], links[:, 1]] = lengths[links[:, 1], links[:, 0]] = 1
    np.fill_diagonal(lengths, 0)
    for middle in range(agents):  # Floyd and Warshall
        np.minimum(lengths, lengths[:, middle, None] + lengths[middle], out=lengths)
    return lengths.astype(float)


def _connected_layout(lengths: Array) -> Array:
    """Stress majorization. It starts from classical scaling, which has the overall shape right and so cannot tangle."""
    agents = len(lengths)
    if agents <= 2:
        return np.arange(agents, dtype=complex)
    centring = np.eye(agents) - 1 / agents
    sizes, directions = np.linalg.eigh(-centring @ lengths ** 2 @ centring / 2)
    places = (directions[:, -2:] * np.sqrt(np.abs(sizes[-2:]))) @ [1j, 1]
    places += 0.05 * np.exp(2.4j * np.arange(agents))  # agents with the same neighbours would start on one spot
    weights = np.divide(1, lengths ** 2, out=np.zeros_like(lengths), where=lengths > 0)
    inverse_laplacian = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1 / agents)
    for _ in range(ITERATIONS):
        apart = places[:, None] - places
        places = inverse_laplacian @ (weights * lengths * apart / np.maximum(np.abs(apart), 1e-9)).sum(axis=1)
    return np.asarray(places)


def graph_layout(agents: int, links: Array) -> Array:
    """Return the place of each agent as a complex number, in units of one link.

    Agents that are numbered along a ring lie on a circle, with any other links as its chords. In any other graph,
    the largest connected component is on top, and the others follow beneath it in rows.

    :param agents: The number of agents.
    :param links: The two agents of each link, as an array [link, 2].
    """
    lengths, numbers = _path_lengths(agents, links), np.arange(agents)
    if agents > 3 and np.mean(lengths[numbers, numbers - 1] == 1) >= RING_SHARE:
        return np.asarray(agents / (2 * np.pi) * np.exp(2j * np.pi * numbers / agents))
    component = np.isfinite(lengths).argmax(axis=1)  # named by its first agent
    places = np.zeros(agents, complex)
    left = top = bottom = width = 0.0
    for members in sorted((np.flatnonzero(component == name) for name in np.unique(component)), key=len, reverse=True):
        part = _connected_layout(lengths[np.ix_(members, members)])
        part -= part.real.min() + 1j * part.imag.max()
        width = width or max(part.real.max(), np.sqrt(agents - len(members)), 1)  # the first sets it
        if left + part.real.max() > width:
            left, top = 0, bottom
        places[members] = part + complex(left, top)
        left, bottom = left + part.real.max() + GAP, min(bottom, top + part.imag.min() - GAP)
    return places

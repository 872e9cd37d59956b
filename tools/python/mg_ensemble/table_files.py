"""Writes the graphs and Ω tables that are given as Python objects into files that mg_ensemble reads."""
import numbers
import warnings
from collections.abc import Iterable
from typing import Any

from .files import InputError


def _is_data_frame(value: Any) -> bool:
    """Objects are recognized by their methods, so that neither pandas nor networkx has to be installed."""
    return hasattr(value, "to_csv") and hasattr(value, "columns")


def is_graph(value: Any) -> bool:
    """Whether the value is a networkx graph."""
    return hasattr(value, "nodes") and hasattr(value, "edges") and hasattr(value, "is_directed")


def agent_numbers(graph: Any) -> dict[Any, int]:
    """The agent of each node. The nodes 1 to n become 0 to n - 1, and other whole numbers from 0 up stay as they are.

    Nodes of any other kind are numbered in the order of ``graph.nodes``.
    """
    nodes = list(graph.nodes)
    if not all(isinstance(node, numbers.Integral) and int(node) >= 0 for node in nodes):
        return {node: number for number, node in enumerate(nodes)}
    first = int(set(nodes) == set(range(1, len(nodes) + 1)))
    return {node: int(node) - first for node in nodes}


def _graph_text(graph: Any) -> str:
    """Pajek's format is used because it declares the number of agents, including those without a link."""
    agents, edges = agent_numbers(graph), list(graph.edges(data="weight", default=1))
    if not edges:
        raise InputError("network: the graph has no edges")
    if any(weight != 1 for _, _, weight in edges):
        warnings.warn("network: the weights are ignored, and every edge is played as a link", stacklevel=2)
    if graph.is_directed():
        warnings.warn("network: the graph is directed, and every edge is played in both directions", stacklevel=2)
    links = "".join(f"{agents[source] + 1} {agents[target] + 1}\n" for source, target, _ in edges)
    return f"*Vertices {max(agents.values()) + 1}\n*Edges\n{links}"


def _rows_text(keyword: str, rows: Iterable[Any]) -> str:
    """The first line tells the reader that the first row is no header."""
    try:
        cells = [[str(item) for item in row] for row in rows]
    except TypeError as error:
        raise InputError(f"{keyword}: give the name of a file, rows of numbers or a DataFrame") from error
    is_edge_list = keyword == "network" and all(len(row) == 2 for row in cells)
    return ("source target\n" if is_edge_list else "# rows\n") + "".join(" ".join(row) + "\n" for row in cells)


def table_text(keyword: str, value: Any) -> str:
    """The content of a file for ``network`` or ``omega``.

    :param keyword: Which of the two it is.
    :param value: Rows of numbers, a DataFrame, or for ``network`` a networkx graph.
    :raises InputError: If the value is none of these.
    """
    if keyword == "network" and is_graph(value):
        return _graph_text(value)
    if _is_data_frame(value):
        if keyword == "network" and value.index.nlevels == 2:  # such as the result of groupby(["source", "target"])
            value = value.reset_index()
        if not all(str(name).isdigit() for name in value.columns):
            return str(value.to_csv(index=False))
        value = value.itertuples(index=False)
    elif isinstance(value, dict) or is_graph(value):
        raise InputError(f"{keyword}: a {type(value).__name__} is not a table; give rows of numbers or a DataFrame"
                         + (", or networkx.Graph(...) of an adjacency list" if keyword == "network" else ""))
    return _rows_text(keyword, value)

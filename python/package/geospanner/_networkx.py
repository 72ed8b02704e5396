"""To and from NetworkX, and so OSMnx."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ._checks import Floats, Objects, is_a, need, objects
from ._network import Network, Nodes

#: The attributes that hold a position, in the order in which they are tried.
_AXES = [("x", "y"), ("lon", "lat"), ("longitude", "latitude")]
_LENGTHS = ["length", "weight"]


def read(graph: Any, weight: str | None, pos: str | Mapping[Any, Any] | None) -> Network:
    if not is_a(graph, "networkx", "Graph"):
        raise TypeError(f"expected a NetworkX graph, not {type(graph).__name__}")
    rows = {node: row for row, node in enumerate(graph)}
    keyed = {"keys": True} if graph.is_multigraph() else {}
    edges = list(graph.edges(data=True, **keyed))
    ends = np.array([(rows[edge[0]], rows[edge[1]]) for edge in edges], np.int64).reshape(-1, 2)
    network = Network([], ends, graph.is_directed(), labels=list(graph), crs=graph.graph.get("crs"))
    if graph.graph.get("surface") == "flat":
        # Degrees that were taken as flat on purpose.
        network.geo = False
    _read_points(graph, pos, network)
    _read_lengths(edges, weight, network)
    if keyed:
        network.columns["key"] = objects(edge[2] for edge in edges)
    shapes = [edge[-1].get("geometry") for edge in edges]
    shapes = [shape if is_a(shape, "shapely", "LineString") else None for shape in shapes]
    if any(shape is not None for shape in shapes):
        network.columns["geometry"] = objects(shapes)
    return network


def _read_points(graph: Any, pos: str | Mapping[Any, Any] | None, network: Network) -> None:
    if len(graph) == 0:
        return
    sample = next(iter(graph.nodes.values()))
    axes = next((axes for axes in _AXES if all(axis in sample for axis in axes)), None)
    # OSMnx projects only x and y, so they come before a `pos` that says no more than they do.
    if pos is None and axes is not None and np.shape(sample.get("pos")) in [(), (2,)]:
        has_z = "z" in sample and axes == _AXES[0] and network.crs is None
        names = (*axes, "z") if has_z else axes
        for node, data in graph.nodes(data=True):
            network.points.append([_number(data, axis, "node", node) for axis in names])
        if axes != _AXES[0] and network.geo is None and network.crs is None:
            network.geo = True
        return
    if not isinstance(pos, Mapping):
        attribute = pos or "pos"
        pos = {node: data[attribute] for node, data in graph.nodes(data=True) if attribute in data}
    for node in graph:
        if node not in pos:
            raise ValueError(f"node {node!r} has no position: give it x and y, or pass pos=")
        network.points.append(pos[node])


def _read_lengths(edges: list[Any], weight: str | None, network: Network) -> None:
    if weight is not None:
        network.lengths = np.array([_number(it[-1], weight, "edge", it[:-1]) for it in edges])
        return
    name = next((name for name in _LENGTHS if any(name in edge[-1] for edge in edges)), None)
    if name is not None:
        lengths = (_number(it[-1], name, "edge", it[:-1]) if name in it[-1] else 0 for it in edges)
        network.lengths = np.fromiter(lengths, np.float64)
        network.unmeasured = np.array([name not in edge[-1] for edge in edges])


def _number(data: Mapping[str, Any], name: str, kind: str, owner: Any) -> float:
    """Text is accepted, since a graph that was read from GraphML may hold nothing else."""
    if name not in data:
        raise ValueError(f"{kind} {owner!r} has no attribute {name!r}")
    try:
        return float(data[name])
    except (TypeError, ValueError, OverflowError):
        raise ValueError(
            f"the {name} of {kind} {owner!r} is {data[name]!r}, not a number"
        ) from None


def write_nodes(
    nodes: Nodes, points: Floats | None, geo: bool, directed: bool, is_multi: bool
) -> Any:
    networkx = need("networkx")
    nodes.labels.check_distinct()
    kind = ("Multi" if is_multi else "") + ("DiGraph" if directed else "Graph")
    graph = getattr(networkx, kind)(surface="globe" if geo else "flat")
    if nodes.crs is not None:
        graph.graph["crs"] = nodes.crs

    data: list[dict[str, Any]] = [{} for _ in range(nodes.labels.count)]
    if points is not None:
        axes = "xyz" if points.shape[1] <= 3 else ""
        for attributes, point in zip(data, points.tolist(), strict=True):
            attributes.update(zip(axes, point, strict=False), pos=tuple(point))
    for attributes, name in zip(data, nodes.names or (), strict=False):
        attributes["name"] = name
    graph.add_nodes_from(zip(nodes.labels.values.tolist(), data, strict=True))
    return graph


def add_edges(graph: Any, edges: list[Any], lengths: Floats, columns: dict[str, Objects]) -> None:
    data: list[dict[str, Any]] = [{"weight": it, "length": it} for it in lengths.tolist()]
    for name in columns.keys() - {"key"}:
        for attributes, value in zip(data, columns[name], strict=True):
            if value is not None:
                attributes[name] = value
    graph.add_edges_from((*edge, it) for edge, it in zip(edges, data, strict=True))

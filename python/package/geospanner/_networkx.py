"""To and from NetworkX, and so OSMnx."""

from __future__ import annotations

import importlib.util
import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from . import _core, _features, _geopandas, _network
from ._checks import Floats, flat_rows, is_a, need, objects
from ._frames import Frame
from ._labels import Labels
from ._network import Network, Nodes
from ._positions import positions


def read(graph: Any, pos: str | Mapping[Any, Any] | None, **options: Any) -> Network:
    if not is_a(graph, "networkx", "Graph"):
        raise TypeError(f"expected a NetworkX graph, not {type(graph).__name__}")
    rows = {node: row for row, node in enumerate(graph)}
    keyed = {"keys": True} if graph.is_multigraph() else {}
    # A view would count its edges one by one before it lists them.
    edges = list(iter(graph.edges(data=True, **keyed)))
    surface = {"flat": False, "globe": True}.get(graph.graph.get("surface"))
    frame = Frame(graph.graph.get("crs"), surface)

    columns = _columns([edge[-1] for edge in edges])
    shapes = columns.pop("geometry", [])
    if any(is_a(it, "shapely", "Geometry") for it in shapes):
        shapes = _features.wkb([it if is_a(it, "shapely", "Geometry") else None for it in shapes])
    elif shapes:
        columns["geometry"], shapes = shapes, []
    features = _features.table("edges", frame, columns.items())
    features["wkb"] = shapes
    features["ends"] = flat_rows(np.array([rows[end] for edge in edges for end in edge[:2]]))
    features["directed"] = graph.is_directed()
    features["nodes"] = [_nodes(graph, pos, frame)]
    try:
        network = _network.read(features, crs=frame.crs, **options)
    except ValueError as error:
        # The library counts rows, where the caller knows names.
        message = re.sub(
            r"^edges, row (\d+)", lambda it: f"edge {edges[int(it[1])][:-1]}", str(error)
        )
        raise ValueError(message) from None
    network.nodes = replace(network.nodes, labels=Labels(len(rows), list(graph)))
    if keyed and network.core.edge_count == len(edges):
        network.columns["key"] = objects(edge[2] for edge in edges)
    return network


def _columns(records: list[Mapping[Any, Any]]) -> dict[Any, list[Any]]:
    names = dict.fromkeys(chain.from_iterable(records))
    return {name: [record.get(name) for record in records] for name in names}


def _nodes(graph: Any, pos: str | Mapping[Any, Any] | None, frame: Frame) -> _core._Table:
    columns = _columns(list(graph.nodes.values()))
    names = [str(name) for name in columns]
    axes, _ = _core.coordinate_columns(names, False)
    # OSMnx projects only x and y, so they come before a `pos` that says no more than they do.
    if pos is None and len(axes) > 1 and np.shape(columns.get("pos", [0])[0]) in [(), (2,)]:
        places = list(columns.values())[axes[0]]
        _check_placed(graph, places)
        return _features.table("nodes", frame, (it for it in columns.items() if it[0] != "pos"))
    if isinstance(pos, Mapping):
        places = [pos.get(node) for node in graph]
    else:
        places = columns.get(pos or "pos", [None] * len(graph))
    _check_placed(graph, places)
    return _features.of_positions(replace(positions("points", places), frame=frame))


def _check_placed(graph: Any, places: list[Any]) -> None:
    for node, place in zip(graph, places, strict=True):
        if place is None:
            raise ValueError(f"node {node!r} has no position: give it x and y, or pass pos=")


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


def add_edges(graph: Any, edges: list[Any], lengths: Floats, core: _core.Graph) -> None:
    data: list[dict[str, Any]] = [{"weight": it, "length": it} for it in lengths.tolist()]
    columns = _geopandas.attributes_of(core)
    bends = np.diff(core.lines()[1]) > 2
    if bends.any() and importlib.util.find_spec("shapely"):
        columns["geometry"] = np.where(bends, _geopandas.shapes(core, False), np.array(None))
    for name in [name for name in columns if name not in ("key", "weight")]:
        for attributes, value in zip(data, columns[name], strict=True):
            if value is not None:
                attributes[name] = value
    graph.add_edges_from((*edge, it) for edge, it in zip(edges, data, strict=True))

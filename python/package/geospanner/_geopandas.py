"""To and from GeoPandas."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from . import _core, _features, _network
from ._checks import Floats, Objects, Rows, is_a, need, objects
from ._labels import Labels
from ._lines import check_drawable, lines
from ._network import Network, Nodes
from ._positions import positions


def read(edges: Any, nodes: Any, **options: Any) -> Network:
    features = _features.of_frame("edges", edges)
    crs = edges.crs if features["wkb"] else None
    index = None
    if nodes is None and not features["wkb"] and len(edges) > 0:
        raise ValueError("edges without a geometry need nodes=")
    if nodes is not None:
        is_table = is_a(nodes, "pandas", "DataFrame") and all(type(it) is str for it in nodes)
        if is_table:
            layer = _features.of_frame("nodes", nodes)
            own_crs = nodes.crs if layer["wkb"] else None
            index = nodes.index if _features.has_own_index(nodes) else None
        else:
            places = positions("nodes", nodes)
            layer, own_crs, index = _features.of_positions(places), places.frame.crs, places.labels
        crs = crs if own_crs is None else own_crs
        features["nodes"] = [layer]
        if index is not None:
            layer["ids"] = [str(label) for label in index.tolist()]
            if not Labels(len(index), index).are_rows:
                options["ends"] = options["ends"] or "ids"
    network = _network.read(features, crs=crs, **options)

    # The labels are what the edges call the nodes, as the caller's own objects where possible.
    count = network.core.node_count
    if nodes is not None and index is not None and _has_index(network, features["nodes"][0]):
        network.nodes = replace(network.nodes, labels=Labels(count, index))
    elif network.core.ends_are_ids is False:
        network.nodes = replace(network.nodes, labels=Labels(count))
    names = [*getattr(edges, "columns", []), *edges.index.names]
    if nodes is not None and "key" in names and network.core.edge_count == len(edges):
        keys = edges["key"] if "key" in edges.columns else edges.index.get_level_values("key")
        network.columns["key"] = objects(keys.tolist())
    return network


def _has_index(network: Network, layer: _core._Table) -> bool:
    labels = [str(label) for label in network.nodes.labels.values.tolist()]
    return labels == layer["ids"]


def shapes(core: _core.Graph, geo: bool) -> Objects:
    """The line of each edge."""
    coordinates, starts = core.lines()
    check_drawable(core.dimension)
    return lines(coordinates.reshape(-1, core.dimension), starts, geo)


def write_edges(network: Network, ends: Rows, lengths: Floats) -> Any:
    geopandas = need("geopandas")
    core, nodes = network.core, network.nodes
    table: dict[str, Any] = {"source": nodes.labels.values[ends[:, 0]]}
    table["target"] = nodes.labels.values[ends[:, 1]]
    table |= {name: it.copy() for name, it in network.columns.items()}
    table["length"] = lengths.copy()
    attributes = attributes_of(core)
    table |= {name: it for name, it in attributes.items() if name not in table}
    # A one-way attribute has had its say, and must not turn an edge when the frame is read.
    if core.directed or attributes.keys() - {"id"}:
        table["directed"] = np.full(len(ends), core.directed)
    frame = geopandas.GeoDataFrame(table, geometry=shapes(core, core.geo), crs=nodes.crs)
    return frame.infer_objects()


def attributes_of(core: _core.Graph) -> dict[str, Objects]:
    """The id and the attributes of each edge, with `None` where it has no value."""
    ids = core.edge_ids()
    columns = {} if ids is None else {"id": objects(it or None for it in ids)}
    return columns | {name: objects(values) for name, values in core.attributes()}


def write_nodes(nodes: Nodes, points: Floats, degrees: Rows) -> Any:
    geopandas = need("geopandas")
    check_drawable(points.shape[1])
    table: dict[str, Any] = {"degree": degrees}
    if nodes.names is not None:
        table["name"] = list(nodes.names)
    shapes = need("shapely").points(points)
    return geopandas.GeoDataFrame(table, index=nodes.labels.index(), geometry=shapes, crs=nodes.crs)

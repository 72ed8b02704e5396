"""To and from GeoPandas."""

from __future__ import annotations

from typing import Any

import numpy as np

from ._checks import Floats, Objects, Rows, column, first, flat_rows, is_a, need, objects
from ._frames import Frame, common_frame
from ._labels import Labels
from ._lines import check_drawable, lines
from ._network import Network, Nodes
from ._polygons import offsets, owners
from ._positions import Positions, check_kinds, positions

#: The columns or levels that name the ends of an edge, in the order in which they are tried.
_ENDS = [("source", "target"), ("u", "v"), ("from", "to")]


def read(edges: Any, nodes: Any, weight: str | None, directed: bool, geo: bool | None) -> Network:
    if is_a(edges, "geopandas", "GeoSeries"):
        edges = edges.to_frame("geometry")
    if not is_a(edges, "pandas", "DataFrame"):
        raise TypeError(f"edges must be a GeoDataFrame, not {type(edges).__name__}")
    has_shapes = is_a(edges, "geopandas", "GeoDataFrame")
    frames = {"edges": Frame(edges.crs if has_shapes else None)}
    if nodes is not None:
        places = positions("nodes", nodes)
        frames["nodes"] = places.frame
        network = _by_labels(edges, nodes, Labels(len(places.values), places.labels), directed)
    elif has_shapes:
        network = _by_end_points(np.asarray(edges.geometry), directed)
    else:
        raise ValueError("edges without a geometry need nodes=")
    frame = common_frame(geo, frames)
    network.crs = frame.crs
    network.geo = frame.geo

    if has_shapes:
        shapes = (it if is_a(it, "shapely", "LineString") else None for it in edges.geometry)
        network.columns["geometry"] = objects(it or None for it in shapes)
    if weight is not None and weight not in edges.columns:
        raise ValueError(f"edges has no column {weight!r}")
    if (weight or "length") in edges.columns:
        network.lengths = column(weight or "length", edges[weight or "length"], len(edges))
    elif has_shapes:
        network.lengths = _line_lengths(network.columns["geometry"], frame)
        network.unmeasured = need("shapely").is_missing(network.columns["geometry"])
    return network


def _field(table: Any, name: str) -> Any:
    if name in table.columns:
        return table[name]
    return table.index.get_level_values(name) if name in table.index.names else None


def _by_labels(edges: Any, nodes: Any, labels: Labels, directed: bool) -> Network:
    names = next((two for two in _ENDS if all(_field(edges, it) is not None for it in two)), None)
    if names is None:
        raise ValueError("with nodes=, edges needs the columns source and target, or u and v")
    ends = np.column_stack([labels.rows(_field(edges, name), repr(name)) for name in names])
    network = Network(nodes, ends, directed)
    if (keys := _field(edges, "key")) is not None:
        network.columns["key"] = objects(keys.tolist())
    return network


def _by_end_points(shapes: Objects, directed: bool) -> Network:
    shapely = need("shapely")
    check_kinds("edges", shapes, "LineString")
    if (row := first(shapely.is_empty(shapes))) is not None:
        raise ValueError(f"row {row} of edges is an empty line")
    tips = shapely.get_coordinates(shapely.get_point(shapes[:, None], [0, -1]).ravel())
    points, rows = np.unique(tips, axis=0, return_inverse=True)
    return Network(points, flat_rows(rows).reshape(-1, 2), directed)


def _line_lengths(shapes: Objects, frame: Frame) -> Floats:
    """The library measures each segment, along its great circle on the globe."""
    shapely = need("shapely")
    vertices = Positions(shapely.get_coordinates(shapes), "edges", frame).to_core(frame.geo)
    line_of = owners(offsets(shapely.get_num_coordinates(shapes)))
    starts = np.flatnonzero(line_of[1:] == line_of[:-1])
    segments = vertices.with_edges(flat_rows(np.column_stack([starts, starts + 1])), None, False)
    return np.bincount(line_of[starts], segments.lengths(), len(shapes)).astype(np.float64)


def write_edges(
    nodes: Nodes,
    points: Floats,
    geo: bool,
    ends: Rows,
    lengths: Floats,
    columns: dict[str, Objects],
) -> Any:
    geopandas = need("geopandas")
    shapes = lines(points[ends.ravel()], offsets(np.full(len(ends), 2)), geo)
    if (own := columns.get("geometry")) is not None:
        shapes = np.where(need("shapely").is_missing(own), shapes, own)
    table = {"source": nodes.labels.values[ends[:, 0]], "target": nodes.labels.values[ends[:, 1]]}
    if "key" in columns:
        table["key"] = columns["key"].copy()
    table["length"] = lengths.copy()
    if "id" in columns:
        table["id"] = columns["id"]
    return geopandas.GeoDataFrame(table, geometry=shapes, crs=nodes.crs).infer_objects()


def write_nodes(nodes: Nodes, points: Floats, degrees: Rows) -> Any:
    geopandas = need("geopandas")
    check_drawable(points.shape[1])
    table: dict[str, Any] = {"degree": degrees}
    if nodes.names is not None:
        table["name"] = list(nodes.names)
    shapes = need("shapely").points(points)
    return geopandas.GeoDataFrame(table, index=nodes.labels.index(), geometry=shapes, crs=nodes.crs)

"""Reading points and graphs."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Literal

from ._graph import Graph
from ._network import read

FilePath = str | os.PathLike[str]


def read_points(
    path: FilePath,
    *,
    geo: bool | None = None,
    columns: Sequence[str | int] | None = None,
    id_column: str | int | None = None,
    decimal: Literal[".", ","] | None = None,
    shortest_paths: bool = False,
    layer: str | None = None,
) -> Graph:
    """The points of a file, as a graph without edges, which serves wherever points are wanted.

    It reads tables, GeoJSON, shapefiles, GeoPackage, TSPLIB, DIMACS, GraphML, GPX, LAS, LAZ, PLY
    and OBJ, and tells them by their content.
    The file's ids become the labels. Each guess gives an :class:`InputWarning`.

    Parameters
    ----------
    path
        The file.
    geo
        Overrules what the file says about the plane or the globe.
    columns, id_column
        The columns of the coordinates and the ids, by name or by number from 1. On the globe the
        latitude is named first.
    decimal
        The decimal mark of a table.
    shortest_paths
        Whether to replace each distance of a matrix by the shortest path in it.
    layer
        The layer of a GeoPackage that has several of one kind.

    Examples
    --------
    >>> _ = Path("towns.csv").write_text("name,x,y\\nAsh,0,0\\nElm,3,4\\n")
    >>> towns = gs.read_points("towns.csv")
    >>> towns.names, gs.spanner(towns, 1.5).lengths
    (('Ash', 'Elm'), array([5.]))
    """
    network = read(
        path,
        points_only=True,
        geo=geo,
        columns=columns,
        id_column=id_column,
        decimal=decimal,
        shortest_paths=shortest_paths,
        layer=layer,
    )
    return Graph._of_network(network)


def read_graph(
    path: FilePath,
    edges: FilePath | None = None,
    *,
    geo: bool | None = None,
    columns: Sequence[str | int] | None = None,
    id_column: str | int | None = None,
    decimal: Literal[".", ","] | None = None,
    shortest_paths: bool = False,
    edge_columns: Sequence[str | int] | None = None,
    ends: Literal["numbers", "ids"] | None = None,
    directed: bool = False,
    ignore_lengths: bool = False,
    length_scale: float = 1.0,
    undirected: bool = False,
    one_way: Literal["truth", "codes"] | None = None,
    weight: str | None = None,
    profile: Literal["car", "bike", "foot"] | None = None,
    layer: str | None = None,
) -> Graph:
    """The network of a map or a graph file, or one file's points with another's `edges`.

    Parameters
    ----------
    path, geo, columns, id_column, decimal, shortest_paths, layer
        As for :func:`read_points`.
    edges
        A table, GeoJSON, DIMACS, METIS or an edge list of NetworkX.
    edge_columns
        The columns of the source, the target and perhaps the length.
    ends
        Whether the edges name their ends by row or by id, where both would fit.
    directed, undirected
        Whether each row is an arc where the file does not say, or each edge runs both ways.
    one_way
        Whether ``T`` and ``F`` for one-way streets are truth values, or Geofabrik's codes.
    weight
        What an edge weighs: its ``"length"``, its travel ``"time"``, or another attribute.
    profile
        Whose roads to take from OpenStreetMap's PBF. By default they are a car's.
    ignore_lengths, length_scale
        Whether to leave out the file's lengths, and what to multiply them by.

    Examples
    --------
    >>> gs.spanner([[0, 0], [3, 4]], 1.5).write("network.graphml")
    >>> gs.read_graph("network.graphml")
    <Graph: 2 nodes in 2 dimensions, 1 edges>
    """
    network = read(
        path,
        edges,
        geo=geo,
        columns=columns,
        id_column=id_column,
        decimal=decimal,
        shortest_paths=shortest_paths,
        layer=layer,
        edge_columns=edge_columns,
        ends=ends,
        directed=directed,
        ignore_lengths=ignore_lengths,
        length_scale=length_scale,
        undirected=undirected,
        one_way=one_way,
        weight=weight,
        profile=profile,
    )
    return Graph._of_network(network)

"""The inputs. Each is written to a folder, so that every side starts from the same files."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

import geospanner as gs
from jobs import FAMILIES

Writer = Callable[[Path], None]


@dataclass(frozen=True)
class Input:
    name: str
    family: str
    write: Writer
    # It gets `only` these jobs, or all of its family `but` these.
    only: tuple[str, ...] = ()
    but: tuple[str, ...] = ()
    is_rust_only: bool = False
    # If not, it runs only when it is named.
    is_usual: bool = True

    def jobs(self) -> list[str]:
        return [job for job in self.only or FAMILIES[self.family] if job not in self.but]


def data(name: str) -> Path:
    return Path(os.environ["GEOSPANNER_DATA"]).resolve() / name


def rng() -> np.random.Generator:
    return np.random.default_rng(1)


def save(path: Path, header: str, rows: Any) -> None:
    pd.DataFrame(rows, columns=header.split(",")).to_csv(path, index=False)


def save_edges(path: Path, ends: Any, lengths: Any) -> None:
    table = pd.DataFrame({"source": ends[:, 0], "target": ends[:, 1], "length": lengths})
    table.to_csv(path, index=False)


def flat(name: str) -> Any:
    return gs.read_points(data(name), geo=False).points


def bare(points: Callable[[], Any]) -> Writer:
    def write(folder: Path) -> None:
        rows = points()
        save(folder / "points.csv", ",".join("xyz"[: rows.shape[1]]), rows)

    return write


def spanned(points: Callable[[], Any]) -> Writer:
    """Points with their spanner, five lakes between them, and 500 edges that miss the lakes."""

    def write(folder: Path) -> None:
        g = gs.spanner(points(), 1.1)
        save(folder / "points.csv", "x,y", g.points)
        g.write(folder / "edges.csv")
        longest = g.edges[rng().choice(np.argsort(-g.lengths)[: g.edge_count // 100], 5)]
        middles = shapely.points(g.points[longest].mean(axis=1))
        room = shapely.distance(middles, shapely.multipoints(g.points))
        lakes = shapely.union_all(shapely.buffer(middles, 0.9 * room))
        (folder / "lakes.wkt").write_text(lakes.wkt)
        some = rng().choice(g.edge_count, 1000, replace=False)
        kept = some[~shapely.intersects(shapely.linestrings(g.points[g.edges[some]]), lakes)][:500]
        save_edges(folder / "kept.csv", g.edges[kept], g.lengths[kept])

    return write


def write_roads(folder: Path, points: Any, arcs: Any, lengths: Any) -> None:
    """The peers need whole weights above zero, and no loops or parallel arcs."""
    _, firsts = np.unique(arcs, axis=0, return_index=True)
    rows = firsts[arcs[firsts, 0] != arcs[firsts, 1]]
    save(folder / "points.csv", "x,y", points)
    save_edges(folder / "edges.csv", arcs[rows], np.ceil(lengths[rows]).clip(1).astype(int))
    random = rng()
    ends = random.choice(len(points), (1000, 2), replace=False)
    save(folder / "pairs.csv", "source,target", ends)
    save(folder / "sources.csv", "node", ends[:, 0])
    save(folder / "targets.csv", "node", ends[:, 1])
    save(folder / "depots.csv", "node", ends[:500, 0])
    save(folder / "depot.csv", "node", ends[:1, 0])
    near = random.choice(points, 100_000) + random.normal(0, np.median(lengths), (100_000, 2))
    save(folder / "positions.csv", "x,y", near)


def streets(name: str, has_formats: bool = False) -> Writer:
    def write(folder: Path) -> None:
        g = gs.read_graph(data(f"roads/{name}.gr"), geo=True, length_scale=0.1)
        degrees = g.points - g.points.mean(axis=0)
        metres = 111_195 * degrees * [np.cos(np.radians(g.points[0, 1])), 1]
        write_roads(folder, metres.round(2), g.edges, g.lengths)
        for ending in ("geojson", "gpkg", "shp") if has_formats else ():
            g.to_geopandas().to_file(folder / f"roads.{ending}")
        g.write(folder / "roads.graphml")

    return write


def country(folder: Path) -> None:
    """A spanner that is as sparse as roads are."""
    g = gs.spanner(flat("usa115475.txt"), 3)
    write_roads(folder, g.points, np.vstack([g.edges, g.edges[:, ::-1]]), np.tile(g.lengths, 2))


def houses(folder: Path) -> None:
    """A house in each cell of a grid of 12 by 12, and ends on the lines between the cells."""
    random = rng()
    cells = np.indices((12, 12)).reshape(2, -1).T
    square = np.array([(0.2, 0.2), (0.8, 0.2), (0.8, 0.8), (0.2, 0.8)])
    rings = cells[:, None] + square + random.uniform(-0.15, 0.15, (len(cells), 4, 2))
    (folder / "within").write_text(shapely.Polygon(shapely.box(-1, -1, 13, 13).exterior, rings).wkt)
    for name in ("sources.csv", "targets.csv"):
        save(folder / name, "x,y", np.c_[random.integers(0, 13, 1000), random.uniform(0, 12, 1000)])


def aurora(folder: Path) -> None:
    (folder / "within").symlink_to(data("maps/aurora.wkt"))
    for name in ("sources.csv", "targets.csv"):
        (folder / name).symlink_to(data(f"maps/aurora_{name}"))


def sea(folder: Path) -> None:
    (folder / "avoid").symlink_to(data("world/land.geojson"))
    land = shapely.get_parts(shapely.from_geojson((folder / "avoid").read_text()))
    places = rng().uniform((-180, -60), (180, 60), (4000, 2))
    ashore, _ = shapely.STRtree(land).query(shapely.points(places), "dwithin", distance=1)
    afloat = np.delete(places, ashore, axis=0)
    save(folder / "sources.csv", "lon,lat", afloat[:1000])
    save(folder / "targets.csv", "lon,lat", afloat[1000:2000])


def extract(name: str) -> Writer:
    return lambda folder: (folder / "extract.osm.pbf").symlink_to(data(f"osm/{name}.osm.pbf"))


def shape(name: str, points: Callable[[], Any], *more: str, is_usual: bool = True) -> Input:
    return Input(name, "points", bare(points), ("ring", "stretch", *more), (), True, is_usual)


def uniform(count: int, dimension: int = 2) -> Callable[[], Any]:
    return lambda: rng().random((count, dimension))


CUTS = "separator", "order"
FORMATS = "read geojson", "read gpkg", "read graphml", "read shp", "write gpkg"
SLOW = "lighten", "avoid", "avoid, keep and lighten", "matrix", "theta", "hub", "from_networkx"

INPUTS = [
    Input("pcb3038", "points", spanned(lambda: flat("pcb3038.tsp"))),
    Input("usa115475", "points", spanned(lambda: flat("usa115475.txt")), but=SLOW),
    shape("uniform", uniform(100_000), *CUTS),
    shape("million", uniform(1_000_000)),
    shape("coastline", lambda: flat("world/coastline.csv")),
    shape("junctions", lambda: flat("roads/porto_alegre.co")),
    shape("bunny", lambda: flat("scans/bunny.txt"), *CUTS),
    Input("porto_alegre", "roads", streets("porto_alegre", has_formats=True)),
    Input("country", "roads", country, but=(*FORMATS, "detours", "improve")),
    Input("houses", "maps", houses),
    Input("aurora", "maps", aurora),
    Input("sea", "maps", sea),
    Input("columbus", "extracts", extract("columbus")),
    Input("d18512", "points", spanned(lambda: flat("d18512.tsp")), is_usual=False),
    shape("pla85900", lambda: flat("pla85900.tsp"), *CUTS, is_usual=False),
    shape("cube", uniform(100_000, 3), *CUTS, is_usual=False),
    shape("lidar", lambda: flat("scans/autzen_trim.las"), *CUTS, is_usual=False),
    Input("andorra", "roads", streets("andorra", has_formats=True), is_usual=False),
    Input("helsinki", "extracts", extract("helsinki"), is_usual=False),
    Input("hard", "cliffs", sea, is_rust_only=True, is_usual=False),
]

"""Trips among obstacles, from Python and the command."""

from functools import cache, partial
from typing import Any

import numpy as np
import pyvisgraph as vg
import searoute
import shapely

import geospanner as gs
from measure import PYTHON, Bench, digest

# The slow peers make so many of the trips.
SAMPLE = 30

# Beyond so many vertices pyvisgraph takes minutes.
FEW = 1000


def run(bench: Bench) -> None:
    is_sea = (bench.folder / "avoid").exists()
    kind, t = ("avoid", 1.05) if is_sea else ("within", 1)
    polygons = gs.read_polygons(bench.folder / kind)
    sources, targets = bench.rows("sources.csv"), bench.rows("targets.csv")
    trips = np.stack([sources, targets], axis=1).tolist()
    prepare = partial(
        gs.Navigator, polygons if is_sea else [], t, within=None if is_sea else polygons
    )
    navigator = bench.prepare("prepare a map", PYTHON, prepare)

    def lengths(found: Any) -> float:
        return digest([np.inf if it is None else it.length for it in found])

    @cache
    def saved() -> Any:
        navigator().save(bench.folder / "navigator")
        return bench.folder / "navigator"

    bench.time("load a map", PYTHON, saved, gs.Navigator.load)
    bench.time(
        "trips on a map", PYTHON, navigator, lambda it: [it.path(*two) for two in trips], lengths
    )
    rows, columns = sources[-300:], targets[-300:]
    bench.time("table on a map", PYTHON, navigator, lambda it: it.table(rows, columns))
    bench.time(
        "closest on a map",
        PYTHON,
        navigator,
        lambda it: it.closest(rows, targets),
        lambda it: digest(it[1]),
    )
    ends = "--sources sources.csv --targets targets.csv --paired"
    bench.command("trips on a map", f"navigate -t {t} --{kind} {kind} {ends}", "length")

    share = SAMPLE / len(trips)
    if is_sea:

        def on_lanes(trips: Any) -> Any:
            return [searoute.searoute(*trip) for trip in trips]

        on_lanes(trips[:1])
        bench.time("trips on a map", "searoute", lambda: trips[:SAMPLE], on_lanes, share=share)
        return
    free = shapely.from_wkt((bench.folder / kind).read_text().splitlines())
    if shapely.get_num_coordinates(free).sum() <= FEW:
        rings = [[vg.Point(*it) for it in ring.coords[1:]] for ring in free[0].interiors]
        peer = vg.VisGraph()

        def paths(trips: Any) -> Any:
            return [peer.shortest_path(vg.Point(*a), vg.Point(*b)) for a, b in trips]

        bench.time(
            "prepare a map", "pyvisgraph", lambda: rings, lambda it: peer.build(it, status=False)
        )
        bench.time("trips on a map", "pyvisgraph", lambda: trips[:SAMPLE], paths, share=share)

"""What is timed, and how it is judged."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Job:
    """Its key in `JOBS` is the word by which every side knows it."""

    title: str
    # The ratio to stay under. Against a peer that does the same work it is a half.
    aim: float | None = 0.5
    # The job that stands as a yardstick where no peer does this work.
    like: str | None = None
    # The job that a peer must do first, if it starts from files as the command does.
    after: str | None = None
    # Whether the peers must give our answer. Our own three answers must always agree.
    is_exact: bool = False
    # Whether the aim is for memory, and not for time.
    is_for_memory: bool = False


def beside(like: str, title: str, aim: float | None = None) -> Job:
    return Job(title, aim, like)


def query(title: str) -> Job:
    return Job(title, after="prepare", is_exact=True)


POINTS = {
    "read points": Job("Read points from CSV", is_exact=True),
    "Delaunay": Job("Triangulate"),
    "ring": beside("Delaunay", "`ring`", 6),
    "stretch": Job("`stretch` of that", 4, "Delaunay", is_exact=True),
    "greedy": beside("Delaunay", "`greedy`, t = 1.5"),
    "theta": beside("Delaunay", "`theta`, t = 1.5"),
    "hub": beside("Delaunay", "`hub`, t = 1.5"),
    "pairs": beside("Delaunay", "Pairs, s = 2"),
    "lighten": beside("ring", "Lighten, t = 1.5"),
    "complete": beside("ring", "Complete 500 edges"),
    "avoid": beside("ring", "Avoid five lakes"),
    "avoid, keep and lighten": beside("ring", "Avoid, keep and lighten, t = 1.5"),
    "updates": beside("ring", "Remove and insert 100 points"),
    "matrix": Job("Span a matrix of 1,000", None),
    "prune": Job("Prune to t = 3", like="ring"),
    "separator": Job("Separator", 1.5),
    "order": Job("Dissection order", 1.5),
    "partition": beside("separator", "16 parts"),
    "to_scipy": beside("ring", "`to_scipy`", 0.2),
    "to_networkx": Job("`to_networkx`", 1, is_exact=True),
    "to_geopandas": Job("`to_geopandas`", 1, is_exact=True),
    "from_networkx": Job("`from_networkx`", 1, is_exact=True),
}

ROADS = {
    "read CSV": Job("Read roads from CSV", is_exact=True),
    "read geojson": Job("Read GeoJSON"),
    "read gpkg": Job("Read GeoPackage"),
    "read graphml": Job("Read GraphML"),
    "read shp": Job("Read a shapefile"),
    "write gpkg": Job("Write GeoPackage"),
    "prepare": Job("Prepare a router"),
    "load": beside("prepare", "Load a router"),
    "new weights": Job("New weights", is_exact=True),
    "changed weights": Job("100 times ten changed weights", is_exact=True),
    "distances": query("1,000 distances"),
    "paths": query("1,000 paths"),
    "table": query("Table of 1,000 by 1,000"),
    "large table": Job("Memory of a table of 3,000 by 3,000", 1.2, is_for_memory=True),
    "one to all": query("One node to all"),
    "closest": query("Closest of 500 depots, for every node"),
    "closest for positions": query("Closest of 500, for 100,000 positions"),
    "locate": Job("Index, and locate 100,000 positions", is_exact=True),
    "trips between positions": Job("1,000 trips between positions", 0.01),
    "improve": beside("prepare", "The ten best links of up to 300 m", 100),
    "detours": Job("Detours from 500 m"),
}

MAPS = {
    "prepare a map": Job("Prepare a navigator"),
    "load a map": beside("prepare a map", "Load a navigator"),
    "trips on a map": Job("Trips among obstacles", after="prepare a map", is_exact=True),
    "table on a map": beside("trips on a map", "Table of 300 by 300 among them"),
    "closest on a map": beside("trips on a map", "Closest of 300 among them"),
}

EXTRACTS = {"extract to table": Job("From an extract to a table of 100 by 100")}

CLIFFS = {
    "many by one": Job("Table of 1,000 by 1, over 1 by 1,000", 3),
    "large town": Job("First table among 19,600 houses, over 15,000", 2),
    "clearance": Job("Prepare 25,000 houses with a clearance, over none", 8),
    "more houses": Job("Prepare 25,000 houses, over 2,500", None),
    "longer shores": Job("Prepare facing shores of 100,000 vertices, over 10,000", None),
    "zones": Job("Prepare 300 concentric zones, over 100", 10),
    "disc": Job("Trips around a disc of 100,000 vertices, over 10,000", 15),
    "port to grid": Job("One port to 259,200 cells", None),
    "refuse posts": Job("Refuse t = 1 among 10,000 posts", None),
    "refuse bars": Job("Refuse 4,000 bars across 4,000 others", None),
}

FAMILIES = {"points": POINTS, "roads": ROADS, "maps": MAPS, "extracts": EXTRACTS, "cliffs": CLIFFS}
JOBS = POINTS | ROADS | MAPS | EXTRACTS | CLIFFS

"""What release 8cf06c1 stored. Never write the files in `stored` anew."""

import pickle
from pathlib import Path

import geopandas
import pytest

import geospanner as gs

STORED = Path(__file__).parent / "stored"

#: A ring with a side street from a vertex. The routers were saved with the last line closed.
LINES = [
    "LINESTRING (90 0, 90 40, 50 40)",
    "LINESTRING (0 0, 40 0, 90 0)",
    "LINESTRING (40 -30, 40 0)",
    "LINESTRING (50 40, 0 40, 0 0)",
]


@pytest.mark.parametrize("name", ["lines", "arcs"])
def test_a_router_opens_for_the_lines_whose_nodes_were_sorted(name):
    def load(lines):
        frame = geopandas.GeoSeries.from_wkt(lines)
        graph = gs.Graph.from_geopandas(frame, directed=name == "arcs")
        return gs.Router.load(STORED / f"{name}.router", graph)

    router = load(LINES)
    assert router.distance((40, -30), (50, 40)) == 30 + 50 + 80
    assert router.distance((0, 0), (50, 40)) == 90 + 80
    with pytest.raises(ValueError, match="another graph"):
        load(LINES[::-1])


def test_a_pickled_router_keeps_its_labels_ids_and_changes():
    router = pickle.loads((STORED / "router.pickle").read_bytes())
    assert router.distance("a", "c") == 3 + 6
    router.open("short")
    assert router.distance("a", "c") == 5

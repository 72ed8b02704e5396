"""The compiled module. Its arrays are flat, and it names nodes and edges by their rows."""

import os
from collections.abc import Callable, Iterable
from typing import Any, Final, Generic, TypeAlias, TypedDict, TypeVar, final, type_check_only

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "VERSION",
    "Graph",
    "Layout",
    "Navigator",
    "Pairs",
    "Places",
    "Router",
    "common_surface",
    "complete",
    "complete_around",
    "cone_spanner",
    "coordinate_columns",
    "crs_is_known",
    "detours",
    "dissection_order",
    "draw",
    "improve",
    "lightness",
    "map_lines",
    "needs_conversion",
    "node_detours",
    "partition",
    "prune",
    "read_graph",
    "read_named",
    "read_polygons",
    "separate",
    "set_threads",
    "spanner",
    "stretch",
    "to_degrees",
    "write_bytes",
    "write_graph",
]

_Floats: TypeAlias = NDArray[np.float64]
_Rows: TypeAlias = NDArray[np.int64]
_Path: TypeAlias = str | os.PathLike[str]
_Reporter: TypeAlias = Callable[[str, int, int], object] | None

VERSION: Final[str]

def set_threads(count: int) -> None: ...

@final
class Graph:
    @staticmethod
    def flat(blocks: Iterable[_Floats], count: int, dimension: int) -> Graph: ...
    @staticmethod
    def globe(blocks: Iterable[_Floats], count: int) -> Graph: ...
    @staticmethod
    def matrix(blocks: Iterable[_Floats], count: int, progress: _Reporter) -> Graph: ...
    def with_edges(self, ends: _Rows, lengths: _Floats | None, directed: bool) -> Graph: ...
    @property
    def node_count(self) -> int: ...
    @property
    def point_count(self) -> int: ...
    @property
    def edge_count(self) -> int: ...
    @property
    def directed(self) -> bool: ...
    @property
    def geo(self) -> bool: ...
    @property
    def dimension(self) -> int: ...
    def values(self) -> _Floats: ...
    def ends(self) -> _Rows: ...
    def lengths(self) -> _Floats: ...
    def compressed_rows(self) -> tuple[_Floats, NDArray[np.int32], _Rows]: ...
    def lines(self) -> tuple[_Floats, _Rows]: ...
    def edge_ids(self) -> list[str] | None: ...
    def attributes(self) -> list[tuple[str, list[Any]]]: ...
    @property
    def ends_are_ids(self) -> bool | None: ...
    def with_lengths(self, lengths: _Floats) -> Graph: ...
    def with_edges_of(self, other: Graph) -> Graph: ...
    def with_corners(self, first: int) -> Graph: ...
    def with_only(self, rows: _Rows) -> Graph: ...
    def with_streets(
        self, ids: list[str] | None, attributes: _Table, coordinates: _Floats, starts: _Rows
    ) -> Graph: ...

# Polygons, lines and coordinate systems

@type_check_only
class _Ragged(TypedDict):
    places: _Floats
    rings: _Rows
    shapes: _Rows

@final
class Layout:
    @staticmethod
    def build(avoid: Any, within: Any, geo: bool, clearance: float) -> Layout: ...

def map_lines(places: _Floats, offsets: _Rows) -> _Ragged: ...
def crs_is_known(crs: str) -> bool: ...
def common_surface(
    geo: bool | None, inputs: list[tuple[str, str | None, bool | None]]
) -> tuple[bool, list[str]]: ...
def needs_conversion(crs: str, geo: bool) -> bool: ...
def to_degrees(crs: str, places: _Floats) -> _Floats: ...

# Constructions

@type_check_only
class _BuildOptions(TypedDict):
    t: float
    method: str
    lighten: bool
    seed: int
    size_limit: int

def spanner(
    points: Graph,
    options: _BuildOptions,
    colours: _Rows | None,
    weights: _Floats | None,
    progress: _Reporter,
) -> Graph: ...
def cone_spanner(
    points: Graph, method: str, cones: int, half: str | None, size_limit: int, progress: _Reporter
) -> Graph: ...
def complete_around(
    graph: Graph,
    options: _BuildOptions,
    layout: Layout,
    snap: bool,
    snap_limit: float | None,
    progress: _Reporter,
) -> Graph: ...
def complete(graph: Graph, options: _BuildOptions, progress: _Reporter) -> Graph: ...
def prune(graph: Graph, t: float, progress: _Reporter) -> _Rows: ...

# Measures

@type_check_only
class _Pair(TypedDict):
    source: int
    target: int
    distance: float
    length: float
    path: _Rows

@type_check_only
class _Stretch(TypedDict):
    value: float
    worst: _Pair | None
    blocked: _Rows | None

@type_check_only
class _Band(TypedDict):
    start: float
    stop: float
    pairs: int
    no_path: float
    mean: float | None
    median: float | None
    p90: float | None
    p99: float | None

@type_check_only
class _Detours(TypedDict):
    worst: _Pair | None
    overall: _Band
    mean_error: float
    bands: list[_Band]
    gaps: list[_Pair]
    sources: int

def stretch(
    graph: Graph, over: Graph | None, layout: Layout | None, progress: _Reporter
) -> _Stretch: ...
def lightness(graph: Graph, progress: _Reporter) -> float: ...
def detours(
    graph: Graph, min_distance: float, precision: float, gaps: int, seed: int, progress: _Reporter
) -> _Detours: ...
def node_detours(
    graph: Graph, radius: float | None, min_distance: float, progress: _Reporter
) -> _Floats: ...

# New links

@type_check_only
class _Request(TypedDict):
    links: int
    budget: float | None
    max_length: float
    speed: float | None
    seed: int
    trips: tuple[_Source, bool] | None
    candidates: tuple[_Source, bool] | None

@type_check_only
class _Improvement(TypedDict):
    graph: Graph
    savings: _Floats
    errors: _Floats
    joined: _Floats
    candidates: list[int] | None
    mean: float
    saving: float
    error: float
    no_path: float
    no_path_length: float
    stray_nodes: int
    is_sampled: bool
    shortfall: str | None
    warnings: list[str]

def improve(
    graph: Graph, texts: _Texts, request: _Request, layout: Layout | None, progress: _Reporter
) -> _Improvement: ...

# Cuts

@type_check_only
class _CutOptions(TypedDict):
    balance: float
    centres: int
    seed: int

@type_check_only
class _Cut(TypedDict):
    parts: list[_Rows]
    separator: _Rows

def separate(graph: Graph, options: _CutOptions, progress: _Reporter) -> _Cut: ...
def partition(graph: Graph, parts: int, options: _CutOptions, progress: _Reporter) -> _Cut: ...
def dissection_order(graph: Graph, options: _CutOptions, progress: _Reporter) -> _Rows: ...

# Pair decompositions

@type_check_only
class _PairOptions(TypedDict):
    separation: float
    method: str
    reduce: bool
    seed: int
    size_limit: int

@type_check_only
class _Sides(TypedDict):
    members: NDArray[np.uint32]
    offsets: _Rows

@final
class Pairs:
    @staticmethod
    def build(points: Graph, options: _PairOptions, progress: _Reporter) -> Pairs: ...
    @property
    def count(self) -> int: ...
    def pairs_per_point(self) -> _Rows: ...
    def hubs(self) -> _Rows: ...
    def sides(self) -> _Sides: ...

# Routing

@type_check_only
class _Route(TypedDict):
    length: float
    nodes: _Rows
    edges: _Rows
    line: _Floats
    is_cut: list[bool]

@type_check_only
class _Reach(TypedDict):
    nodes: _Rows
    lengths: _Floats

@final
class Places:
    def __new__(
        cls, graph: int, numbers: _Floats, refusals: list[tuple[int, float, str]]
    ) -> Places: ...
    def __len__(self) -> int: ...
    def take(self, rows: _Rows) -> Places: ...
    def points(self) -> _Floats: ...
    def distances(self) -> _Floats: ...
    def refused(self) -> _Rows: ...
    def refusal(self, row: int) -> str | None: ...

_Stop: TypeAlias = int | Places | list[float]
_Stops: TypeAlias = _Rows | Places | list[int | Places]
_Snapping: TypeAlias = tuple[bool, float | None]

@final
class Router:
    @staticmethod
    def build(graph: Graph, size_limit: int, progress: _Reporter) -> Router: ...
    @staticmethod
    def load(graph: Graph, saved: bytes, size_limit: int) -> Router: ...
    def save(self) -> bytes: ...
    def graph(self) -> Graph: ...
    def copy(self) -> Router: ...
    def reweighted(self, graph: Graph, progress: _Reporter) -> Router: ...
    def update(self, edges: _Rows, lengths: _Floats | None) -> None: ...
    def reopen(self, edges: _Rows) -> None: ...
    def edges_with_id(self, id: str) -> _Rows: ...
    def locate(self, positions: _Floats, snapping: _Snapping) -> Places: ...
    def distance(self, source: _Stop, target: _Stop) -> float: ...
    def path(self, source: _Stop, target: _Stop, snapping: _Snapping) -> _Route | None: ...
    def distances(self, sources: _Stops, targets: _Stops, progress: _Reporter) -> _Floats: ...
    def table(self, sources: _Stops, targets: _Stops, progress: _Reporter) -> _Floats: ...
    def closest(self, sources: _Stops, targets: _Stops | None) -> tuple[_Rows, _Floats]: ...
    def reachable(self, source: _Stop, limit: float | None) -> _Reach: ...

# Navigating

@type_check_only
class _Passage(TypedDict):
    name: str
    line: _Floats
    length: float | None
    one_way: bool

@type_check_only
class _Zone(TypedDict):
    name: str
    polygons: _Ragged

@type_check_only
class _NavigatorOptions(TypedDict):
    crs: str | None
    t: float
    passages: list[_Passage]
    zones: list[_Zone]
    size_limit: int

@type_check_only
class _Trip(TypedDict):
    length: float
    places: _Floats
    passages: list[str]
    snap_distances: tuple[float, float]

_Found = TypeVar("_Found")

@type_check_only
class _Answers(TypedDict, Generic[_Found]):
    found: _Found
    refused: list[tuple[str, int, str]]

_Numbers: TypeAlias = _Answers[_Floats]
_Trips: TypeAlias = _Answers[list[_Trip | None]]

@final
class Navigator:
    @staticmethod
    def build(layout: Layout, options: _NavigatorOptions, progress: _Reporter) -> Navigator: ...
    @staticmethod
    def load(saved: bytes) -> Navigator: ...
    def save(self) -> bytes: ...
    def copy(self) -> Navigator: ...
    @property
    def t(self) -> float: ...
    @property
    def geo(self) -> bool: ...
    @property
    def crs(self) -> str | None: ...
    @property
    def names(self) -> list[str]: ...
    @property
    def closed(self) -> list[str]: ...
    def update(self, close: list[str], open: list[str]) -> None: ...
    @property
    def snap_limit(self) -> float: ...
    def limit_snap(self, limit: float) -> None: ...
    def set_snap(self, snap: str) -> None: ...
    def path(self, source: list[float], target: list[float]) -> _Trip | None: ...
    def paths(self, sources: _Floats, targets: _Floats, progress: _Reporter) -> _Trips: ...
    def distances(self, sources: _Floats, targets: _Floats, progress: _Reporter) -> _Numbers: ...
    def table(self, sources: _Floats, targets: _Floats, progress: _Reporter) -> _Numbers: ...
    def closest(
        self, sources: _Floats, targets: _Floats, progress: _Reporter
    ) -> _Answers[tuple[_Rows, _Floats]]: ...
    def snapped(self, places: _Floats, progress: _Reporter) -> _Numbers: ...

# Files

@type_check_only
class _Table(TypedDict):
    name: str
    crs: str | None
    geo: bool | None
    directed: bool | None
    wkb: list[bytes | None]
    ids: list[str] | None
    ends: _Rows | None
    columns: list[_Column]
    nodes: list[_Table]

_Column: TypeAlias = tuple[str, _Floats | _Rows | list[str | None], bool]
_Source: TypeAlias = _Path | _Table

def coordinate_columns(names: list[str], is_map: bool) -> tuple[list[int], bool]: ...

@type_check_only
class _Texts(TypedDict):
    ids: list[str] | None
    names: list[str] | None
    crs: str | None

@type_check_only
class _GraphFile(TypedDict):
    graph: Graph
    texts: _Texts
    warnings: list[str]

@type_check_only
class _PolygonFile(TypedDict):
    polygons: _Ragged
    origins: list[str]
    crs: str | None
    geo: bool
    warnings: list[str]

@type_check_only
class _NamedFiles(TypedDict):
    passages: list[_Passage]
    zones: list[_Zone]
    warnings: list[str]

def read_named(
    passages: _Source | None, zones: _Source | None, geo: bool, crs: str | None, one_way: str | None
) -> _NamedFiles: ...
def read_graph(
    source: _Source, edges: _Path | None, points_only: bool, options: dict[str, Any]
) -> _GraphFile: ...
def read_polygons(source: _Source, geo: bool | None, layer: str | None) -> _PolygonFile: ...
def write_graph(
    graph: Graph, texts: _Texts, layout: Layout | None, path: _Path, format: str | None
) -> None: ...
def write_bytes(path: _Path, bytes: bytes) -> None: ...
def draw(graph: Graph, layout: Layout | None, routes: list[_Rows], size: int) -> str: ...

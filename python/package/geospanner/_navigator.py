"""Trips between any free positions among obstacles."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal, TypeVar

import numpy as np

from . import _core, _features, _polygons
from ._checks import (
    SIZE_LIMIT,
    Floats,
    Rows,
    choice,
    flat_floats,
    is_a,
    listed,
    need,
    real,
    warn,
    whole,
)
from ._frames import DEGREES, Frame, common_frame
from ._lines import line
from ._positions import position, positions
from ._progress import Progress, reporting

#: The refused positions that one message lists.
_SHOWN = 3

_Found = TypeVar("_Found")


@dataclass(frozen=True, eq=False)
class Passage:
    """A named line that may cross obstacles, such as a canal, a door or a ferry."""

    #: What it is closed by. Several passages and zones may share a name.
    name: str
    #: A shapely line, or its positions. Neither end may be in an obstacle.
    line: Any
    #: What it counts for, if that is not the length of its line.
    length: float | None = None
    #: Whether it is entered only at the start of its line.
    one_way: bool = False


@dataclass(frozen=True, eq=False)
class Trip:
    """A path that a :class:`Navigator` found."""

    #: In it a passage counts for what it was given.
    length: float
    #: Its start, where it turns, and its end, in the shape ``(k, 2)``.
    points: Floats
    #: The names of the passages that it uses, in order.
    passages: list[str]
    #: How far snapping moved its start and its end.
    snap_distances: tuple[float, float]
    _geo: bool = field(repr=False)

    @property
    def geometry(self) -> Any:
        """A shapely line. On the globe it follows great circles, and is cut at the date line."""
        return line(self.points, self._geo)


class Navigator:
    """Trips between any free positions, each within `t` times the shortest that avoids obstacles.

    Positions are pairs of numbers, shapely points or GeoDataFrames. Threads may share a navigator.
    It pickles with its closures, and ``copy.copy`` gives one to change apart.

    Parameters
    ----------
    polygons
        The obstacles: shapely polygons, a GeoDataFrame, rings of coordinates, the path of a file,
        or `None`. They may touch and overlap. A shapely line is a barrier.
    t
        The stretch. With 1, paths are exact.
    within
        Polygons that paths may not leave.
    clearance
        The distance that paths keep from every obstacle, outside passages.
    passages
        A list of :class:`Passage`, a mapping from names to lines, or a GeoDataFrame or file of
        lines with the column ``name`` and perhaps ``length`` and ``oneway``, read as for edges.
    one_way
        What T and F mean in that column, as for :func:`read_graph`.
    zones
        Areas that are obstacles while they are closed: a mapping from names to polygons, or a
        GeoDataFrame or file with the column ``name``.
    snap, snap_limit
        Where an end in an obstacle moves, and at most how far. `True` or ``"shore"`` is the nearest
        free place. With ``"main-body"`` it also leaves a lake, unless the other end is on that too.
    geo
        Whether coordinates are longitudes and latitudes, with lengths and the clearance in metres.
        By default the coordinate system decides, and without one they are flat.
    size_limit, progress
        As for :func:`spanner`.

    Examples
    --------
    >>> wall = [(4, -9), (6, -9), (6, 3), (4, 3)]
    >>> n = gs.Navigator([wall], 1.05, passages={"door": [(4, 0), (6, 0)]})
    >>> trip = n.path((0, 0), (10, 0))
    >>> trip.length, trip.passages
    (10.0, ['door'])
    >>> n.close("door")
    >>> n.path((0, 0), (10, 0)).geometry
    <LINESTRING (0 0, 4 3, 6 3, 10 0)>
    >>> n.table([(0, 0)], [(10, 0), (0, 7)])
    array([[12.,  7.]])
    """

    _inner: _core.Navigator
    _frame: Frame

    def __init__(
        self,
        polygons: Any,
        t: float,
        within: Any = None,
        clearance: float = 0,
        *,
        passages: Any = None,
        zones: Any = None,
        snap: bool | Literal["shore", "main-body"] = False,
        snap_limit: float | None = None,
        one_way: Literal["truth", "codes"] | None = None,
        geo: bool | None = None,
        size_limit: int = SIZE_LIMIT,
        progress: Progress = False,
    ) -> None:
        _snap(snap)  # A wrong one is refused before the long work.
        avoid = _polygons.polygons("polygons", [] if polygons is None else polygons)
        frames = {"polygons": avoid._frame}
        if within is not None:
            within = _polygons.polygons("within", within)
            frames["within"] = within._frame
        files = [_features.source("passages", passages), _features.source("zones", zones)]
        for name, given in [("passages", passages), ("zones", zones)]:
            if is_a(given, "geopandas", "GeoDataFrame"):
                frames[name] = Frame(given.crs)
        lines = _passages(passages) if files[0] is None else []
        areas = _zones(zones, frames) if files[1] is None else []
        frame = common_frame(geo, frames)
        for it in lines:
            places = frame.place(it["line"].reshape(-1, 2), Frame())
            it["line"] = flat_floats(places)
        options: _core._NavigatorOptions = {
            "t": real("the stretch t", t),
            "passages": lines,
            "zones": [{"name": name, "polygons": it._placed(frame)._ragged} for name, it in areas],
            "size_limit": whole("size_limit", size_limit),
            "crs": frame.name,
        }
        avoid, within = avoid._placed(frame), None if within is None else within._placed(frame)
        if files != [None, None]:
            read = _core.read_named(files[0], files[1], bool(frame.geo), frame.name, one_way)
            options["passages"] += read["passages"]
            options["zones"] += read["zones"]
            warn(*read["warnings"])
        layout = _polygons.Layout(avoid, within, bool(frame.geo), real("clearance", clearance))
        with reporting(progress) as report:
            self._inner = _core.Navigator.build(layout.core, options, report)
        self._frame = Frame(frame.crs, frame.geo)
        self.set_snap(snap, snap_limit)

    @staticmethod
    def _of(inner: _core.Navigator, crs: Any) -> Navigator:
        navigator = Navigator.__new__(Navigator)
        navigator._inner = inner
        saved = Frame(inner.crs or (DEGREES if inner.geo and crs is None else None), inner.geo)
        frames = {"crs": Frame(crs, inner.geo), "the navigator": saved}
        navigator._frame = Frame(common_frame(None, frames).crs, inner.geo)
        return navigator

    @property
    def t(self) -> float:
        """The stretch that every trip keeps."""
        return self._inner.t

    @property
    def geo(self) -> bool:
        """Whether positions are longitudes and latitudes, and lengths are in metres."""
        return self._inner.geo

    @property
    def crs(self) -> Any:
        """The coordinate system, or `None`. Positions in another are refused."""
        return self._frame.crs

    @property
    def names(self) -> list[str]:
        """The names of all passages and zones, each once, ascending."""
        return self._inner.names

    @property
    def closed(self) -> list[str]:
        """Those of the :attr:`names` that are closed."""
        return self._inner.closed

    def close(self, *names: str) -> None:
        """Closes passages and zones, without preparing again. An unknown name changes nothing."""
        self._inner.update([_name(name) for name in names], [])

    def open(self, *names: str) -> None:
        """Opens passages and zones that were closed."""
        self._inner.update([], [_name(name) for name in names])

    @property
    def snap_limit(self) -> float:
        """The farthest that an end is moved. By default it follows the map's size and detail."""
        return self._inner.snap_limit

    def set_snap(
        self, snap: bool | Literal["shore", "main-body"], limit: float | None = None
    ) -> None:
        """Changes where the ends of trips are moved to, and at most how far."""
        if limit is not None:
            self._inner.limit_snap(real("snap_limit", limit))
        self._inner.set_snap(_snap(snap))

    def path(self, source: Any, target: Any) -> Trip | None:
        """A path between two positions, or `None` if there is none."""
        return self._trip(self._inner.path(position("source", source), position("target", target)))

    def distance(self, source: Any, target: Any) -> float:
        """The length of the :meth:`path`, or ``inf`` if there is none."""
        found = self._inner.path(position("source", source), position("target", target))
        return np.inf if found is None else found["length"]

    def table(
        self,
        sources: Any,
        targets: Any = None,
        *,
        errors: Literal["warn", "raise", "ignore"] = "warn",
        progress: Progress = False,
    ) -> Floats:
        """The length from each source to each target, with ``inf`` where there is no way.

        Without `targets`, they are the sources. It is far quicker for each pair than
        :meth:`distances`. Its lengths are within `t` too, but may be a little above those.

        A position that is not free has no way, and the other rows are kept. `errors` says whether
        it also gives an :class:`InputWarning` or a `ValueError`.
        """
        choice("errors", errors, "warn", "raise", "ignore")
        starts = self._places("sources", sources)
        ends = starts if targets is None else self._places("targets", targets)
        with reporting(progress) as report:
            answers = self._inner.table(starts, ends, report)
        refused = answers["refused"]
        _complain(
            refused[: len(refused) // 2] if targets is None else refused, errors, sources, targets
        )
        return answers["found"].reshape(len(starts) // 2, len(ends) // 2)

    def closest(
        self,
        sources: Any,
        targets: Any,
        *,
        errors: Literal["warn", "raise", "ignore"] = "warn",
        progress: Progress = False,
    ) -> tuple[Rows, Floats]:
        """For each target, the row in `sources` of the closest one, and the length from it.

        That is the least of its column in a :meth:`table`, with the same `errors`, but takes only
        one search. A target that no source reaches has the row -1 and the length ``inf``.

        >>> n = gs.Navigator([[(4, -9), (6, -9), (6, 9), (4, 9)]], 1.05)
        >>> n.closest([(3, 0), (15, 0)], [(7, 0), (0, 4)])
        (array([1, 0]), array([8., 5.]))
        """
        return self._ask(self._inner.closest, sources, targets, errors, progress)

    def distances(
        self,
        sources: Any,
        targets: Any,
        *,
        errors: Literal["warn", "raise", "ignore"] = "warn",
        progress: Progress = False,
    ) -> Floats:
        """The :meth:`distance` from source ``i`` to target ``i``, with `errors` as in a table."""
        return self._ask(self._inner.distances, sources, targets, errors, progress)

    def paths(
        self,
        sources: Any,
        targets: Any,
        *,
        errors: Literal["warn", "raise", "ignore"] = "warn",
        progress: Progress = False,
    ) -> list[Trip | None]:
        """The :meth:`path` from source ``i`` to target ``i``, with `errors` as in a table."""
        trips = self._ask(self._inner.paths, sources, targets, errors, progress)
        return [self._trip(found) for found in trips]

    def _ask(
        self,
        question: Callable[[Floats, Floats, Any], _core._Answers[_Found]],
        sources: Any,
        targets: Any,
        errors: str,
        progress: Progress,
    ) -> _Found:
        choice("errors", errors, "warn", "raise", "ignore")
        ends = self._places("sources", sources), self._places("targets", targets)
        with reporting(progress) as report:
            answers = question(*ends, report)
        _complain(answers["refused"], errors, sources, targets)
        return answers["found"]

    def snapped(self, positions: Any, *, progress: Progress = False) -> Floats:
        """Where trips from each position start. One that is not free and does not snap is NaN.

        >>> n = gs.Navigator([[(0, 0), (4, 0), (4, 4), (0, 4)]], 1.05, snap=True)
        >>> n.snapped([(3, 2), (9, 9)]).round(9).tolist()
        [[4.0, 2.0], [9.0, 9.0]]
        """
        places = self._places("positions", positions)
        with reporting(progress) as report:
            return self._inner.snapped(places, report)["found"].reshape(-1, 2)

    def _places(self, name: str, data: Any) -> Floats:
        places = positions(name, data)
        return flat_floats(self._frame.accept(name, places.on_map(), places.frame))

    def _trip(self, found: _core._Trip | None) -> Trip | None:
        if found is None:
            return None
        points = found["places"].reshape(-1, 2)
        return Trip(found["length"], points, found["passages"], found["snap_distances"], self.geo)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the navigator with its closures, in the file that the command and Rust read."""
        _core.write_bytes(path, self._inner.save())

    @staticmethod
    def load(path: str | os.PathLike[str], *, crs: Any = None) -> Navigator:
        """Reads a saved navigator. `crs` is for one that was saved without its system."""
        return _restore(Path(path).read_bytes(), crs)

    def __copy__(self) -> Navigator:
        return Navigator._of(self._inner.copy(), self.crs)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._inner.save(), self.crs)

    def __repr__(self) -> str:
        where = "on the globe" if self.geo else "in the plane"
        closed = f", {len(self.closed)} of {len(self.names)} names closed" if self.names else ""
        return f"<Navigator {where}, t = {self.t}{closed}>"


def _restore(saved: bytes, crs: Any) -> Navigator:
    return Navigator._of(_core.Navigator.load(saved), crs)


def _snap(snap: Any) -> str:
    if snap is None or isinstance(snap, (bool, np.bool_)):
        return "shore" if snap else "nothing"
    return choice("snap, if it is not True or False,", snap, "shore", "main-body")


def _name(name: Any) -> str:
    if not isinstance(name, str):
        raise TypeError(f"the name of a passage or zone must be a string, not {name!r}")
    return name


def _label(given: Any, row: int) -> str:
    if not hasattr(given, "iloc"):
        return ""
    label = given["name"].iloc[row] if "name" in getattr(given, "columns", []) else given.index[row]
    return "" if str(label) == str(row) else f' ("{label}")'


def _complain(refused: list[tuple[str, int, str]], errors: str, sources: Any, targets: Any) -> None:
    if not refused or errors == "ignore":
        return
    lists = {"sources": sources, "targets": targets}
    shown = [f"row {row} of {of}{_label(lists[of], row)}{it}" for of, row, it in refused[:_SHOWN]]
    more = [f"and {len(refused) - _SHOWN} more are refused"] if len(refused) > _SHOWN else []
    message = "; ".join(shown + more)
    if errors == "raise":
        raise ValueError(message)
    warn(message)


def _passages(given: Any) -> list[_core._Passage]:
    if isinstance(given, Mapping):
        given = map(Passage, given.keys(), given.values())
    passages = [] if given is None else listed("passages", given)
    return [_passage(row, passage) for row, passage in enumerate(passages)]


def _passage(row: int, passage: Any) -> _core._Passage:
    if not isinstance(passage, Passage):
        raise TypeError(f"row {row} of passages must be a Passage, not {passage!r}")
    title = f"passage {_name(passage.name)!r}"
    stops = passage.line
    if is_a(stops, "shapely", "LineString"):
        stops = need("shapely").get_coordinates(stops)
    length = None if passage.length is None else real(f"the length of {title}", passage.length)
    places = flat_floats(positions(title, stops).on_map())
    return {
        "name": passage.name,
        "line": places,
        "length": length,
        "one_way": bool(passage.one_way),
    }


def _zones(given: Any, frames: dict[str, Frame]) -> list[tuple[str, _polygons.Polygons]]:
    """Also adds what they say about their coordinates to `frames`."""
    if given is not None and not isinstance(given, Mapping):
        raise TypeError(f"zones must be a mapping from names or a GeoDataFrame, not {given!r}")
    zones = []
    for name, shapes in (given or {}).items():
        title = f"zone {_name(name)!r}"
        areas = _polygons.polygons(title, shapes)
        frames[title] = areas._frame
        zones.append((name, replace(areas, _frame=frames.get("zones", areas._frame))))
    return zones

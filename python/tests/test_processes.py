"""Pickles, processes, threads, progress and Ctrl-C."""

import multiprocessing
import operator
import pickle
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from oracles import all_paths, cloud
from scipy.spatial.distance import cdist

import geospanner as gs


def test_graphs_pickle(streets, islands, boats):
    graphs = [
        gs.Graph.from_networkx(streets),
        gs.spanner(boats, 1.5, avoid=islands),
        gs.spanner(cloud(9, 5), 1.5),
        gs.spanner(cdist(cloud(9), cloud(9)), 1.5, precomputed=True),
        gs.Graph([]),
    ]
    for g in graphs:
        picture = g._repr_svg_()
        back = pickle.loads(pickle.dumps(g))
        assert (repr(back), back.crs, back.edge_labels()) == (repr(g), g.crs, g.edge_labels())
        assert np.array_equal(back.lengths, g.lengths)
        assert back._repr_svg_() == picture


def test_a_router_pickles_with_its_changes(streets):
    router = gs.Router(streets)
    router.close(*range(20))
    router.set_length(30, 1)
    back = pickle.loads(pickle.dumps(router))
    for _ in range(2):
        assert np.array_equal(back.table(streets), router.table(streets))
        back.open(*range(20))
        router.open(*range(20))


@pytest.mark.filterwarnings("ignore:.*multi-threaded.*:DeprecationWarning")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_children_work_after_the_parent_used_its_threads(method, islands, boats):
    g = gs.spanner(cloud(200), 1.5)
    router = gs.Router(g)
    navigator = gs.Navigator(islands, 1.05, zones={"ice": [(4, 4), (6, 4), (5, 6)]})
    navigator.close("ice")
    with multiprocessing.get_context(method).Pool(1) as pool:

        def in_child(function, *arguments):
            return pool.apply_async(function, arguments).get(120)

        assert np.array_equal(in_child(gs.spanner, cloud(200), 1.5).edges, g.edges)
        assert np.allclose(in_child(router.table, range(200)), all_paths(g))
        assert in_child(router.path, 0, 1).nodes == router.path(0, 1).nodes
        in_child(operator.methodcaller("close", *range(g.edge_count)), router)
        assert np.array_equal(in_child(navigator.table, boats), navigator.table(boats))
        assert in_child(navigator.path, *boats[:2]).length == navigator.distance(*boats[:2])
        in_child(navigator.open, "ice")


def test_threads_share_a_router_while_it_changes():
    g = gs.spanner(cloud(100), 1.5)
    router = gs.Router(g)
    without = cdist(g.points, g.points)
    without[tuple(g.edges[:9].T)] = np.inf
    either = [all_paths(g), all_paths(g, without)]

    def work(turn):
        (router.close if turn % 2 else router.open)(*range(9))
        return router.table(range(100))

    with ThreadPoolExecutor(4) as threads:
        for table in threads.map(work, range(20)):
            assert any(np.allclose(table, expected) for expected in either)


def test_the_number_of_threads_changes_nothing():
    edges = []
    for count in [1, 3, 0]:
        gs.set_threads(count)
        edges.append(gs.spanner(cloud(500), 1.2).edges.tolist())
    assert edges[0] == edges[1] == edges[2]


def test_progress_is_reported_on_the_callers_thread(capsys):
    reports = []
    gs.spanner(cloud(500), 1.2, progress=lambda *it: reports.append((threading.get_ident(), *it)))
    assert reports
    for thread, stage, done, total in reports:
        assert thread == threading.get_ident() and stage.islower() and done <= total
    assert capsys.readouterr() == ("", "")
    gs.spanner(cloud(500), 1.2, progress=True)
    assert "%" in capsys.readouterr().err


def test_a_reporter_that_raises_stops_the_call():
    with pytest.raises(ZeroDivisionError):
        gs.spanner(cloud(5000), 1.05, progress=lambda *_: 1 / 0)


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
def test_ctrl_c_stops_the_work_and_other_threads_run_meanwhile():
    # This build would take minutes. With one thread, the next can only run once it has stopped.
    script = """
import signal, threading, numpy, geospanner as gs
signal.signal(signal.SIGINT, signal.default_int_handler)
gs.set_threads(1)
points = gs.Graph(numpy.random.default_rng(1).random((30_000, 4)))
threading.Timer(1, print, ["running"]).start()
try:
    gs.spanner(points, 1.05)
except KeyboardInterrupt:
    print("stopped")
print(gs.spanner([[0], [1]], 2).edge_count)
"""
    command = [sys.executable, "-u", "-c", script]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        watchdog = threading.Timer(60, child.kill)
        watchdog.start()
        try:
            assert child.stdout.readline() == "running\n"
            child.send_signal(signal.SIGINT)
            start = time.monotonic()
            assert child.stdout.readline() == "stopped\n"
            assert time.monotonic() - start < 3
            assert child.stdout.readline() == "1\n"
        finally:
            watchdog.cancel()
            child.kill()

//! Inputs too large for all pairs: several blocks, several threads, and the real point sets.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use geospanner::pairs::{PairMethod, SspdBuilder};
use geospanner::{Builder, Error, Method, Monitor, Shape, Stage, StretchMeter, spanner, stretch};
use kiddo::{ImmutableKdTree, SquaredEuclidean};
use petgraph::algo::dijkstra;
use petgraph::graph::{NodeIndex, UnGraph};

use crate::common::{TOLERANCE, data_points, euclid, real};

fn greatest_degree<P>(graph: &UnGraph<P, f64>) -> usize {
    graph.node_indices().map(|node| graph.edges(node).count()).max().unwrap()
}

/// Holds the graph to `t` by `stretch`, and both of them to Dijkstra from a few sources.
fn check_by_sample<const D: usize>(graph: &UnGraph<[f64; D], f64>, t: f64) {
    let measured = stretch(graph).unwrap();
    assert!(measured.holds(t), "stretch {}", measured.value);
    let sample = graph.node_indices().step_by(graph.node_count() / 4);
    for from in sample.chain(measured.worst.map(|worst| worst.from)) {
        let paths = dijkstra(graph, from, None, |edge| *edge.weight());
        assert_eq!(paths.len(), graph.node_count());
        for (to, length) in paths {
            assert!(
                length <= measured.value * (1.0 + TOLERANCE) * euclid(&graph[from], &graph[to])
            );
        }
    }
}

#[test]
#[ignore = "slow"]
fn large_shapes_hold() {
    for &shape in Shape::ALL {
        check_by_sample(&spanner(&shape.generate::<2>(20_000, 1), 1.5).unwrap(), 1.5);
    }
}

/// Any detour between mutual nearest neighbours takes two edges that are each no shorter.
#[test]
fn mutual_nearest_neighbours_are_joined_below_stretch_two() {
    let points = Shape::Uniform.generate::<3>(10_000, 2);
    let tree: ImmutableKdTree<f64, 3> = ImmutableKdTree::new_from_slice(&points).unwrap();
    let nearest: Vec<_> = points
        .iter()
        .map(|point| {
            let two = tree
                .query(point)
                .nearest_n::<SquaredEuclidean<f64>>(2.try_into().unwrap())
                .execute();
            two[1].item as usize
        })
        .collect();
    let mutual: Vec<_> = (0..points.len()).filter(|&a| nearest[nearest[a]] == a).collect();
    assert!(mutual.len() > points.len() / 2);
    for method in [Method::Ring, Method::Greedy] {
        let graph = Builder::new(1.99).method(method).build(&points).unwrap();
        assert!(
            mutual
                .iter()
                .all(|&a| graph.contains_edge(NodeIndex::new(a), NodeIndex::new(nearest[a])))
        );
    }
}

#[cfg(feature = "parallel")]
#[test]
fn the_thread_count_changes_nothing() {
    let mut points = Shape::Clusters.generate::<2>(30_000, 3);
    // A curve gives the second phase of `ring` work to share.
    points.extend(Shape::Circle.points::<2>(5000, 3).map(|point| point.map(|x| 100.0 * x)));
    let [one, three] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let graph = Builder::new(1.3).seed(5).build(&points).unwrap();
            let ends: Vec<_> =
                graph.edge_indices().map(|edge| graph.edge_endpoints(edge)).collect();
            (ends, stretch(&graph).unwrap())
        })
    });
    assert!(one == three);
}

#[test]
fn progress_moves_through_the_batches_and_they_can_be_cancelled() {
    let points = Shape::Circle.generate::<3>(3000, 1);
    let graph = spanner(&points, 1.3).unwrap();
    for is_build in [true, false] {
        let seen = Arc::new(Mutex::new(Vec::new()));
        let log = Arc::clone(&seen);
        let monitor = Monitor::new(move |progress| {
            assert!(progress.done <= progress.total);
            if progress.stage == Stage::Pairs {
                log.lock().unwrap().push(progress.done);
                if 2 * progress.done > progress.total {
                    return ControlFlow::Break(());
                }
            }
            ControlFlow::Continue(())
        });
        let error = if is_build {
            Builder::new(1.3).monitor(&monitor).build(&points).err()
        } else {
            StretchMeter::new().monitor(&monitor).stretch(&graph).err()
        };
        assert_eq!(error, Some(Error::Cancelled));
        let seen = seen.lock().unwrap();
        assert!(seen.is_sorted() && seen.first() < seen.last());
    }
}

#[test]
#[ignore = "slow"]
fn explosive_requests_meet_the_size_limit_before_the_work_begins() {
    let points = Shape::Uniform.generate::<2>(100_000, 4);
    for &method in Method::ALL {
        let monitor = Monitor::new(|progress| match progress.done {
            0 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        });
        let builder = Builder::new(1.0001).method(method).size_limit(2_000_000).monitor(&monitor);
        let error = builder.build(&points).err();
        assert!(matches!(error, Some(Error::SizeLimit { limit: 2_000_000, .. })), "{method:?}");
    }
    for &method in PairMethod::ALL {
        let error =
            SspdBuilder::new(1000.0).method(method).size_limit(300_000).build(&points).err();
        assert!(matches!(error, Some(Error::SizeLimit { limit: 300_000, .. })), "{method:?}");
    }
}

#[test]
#[ignore = "slow"]
fn a_request_that_just_fits_is_not_refused() {
    // Short straight tracks need few edges, but a thin sample of them looks like scattered points.
    let starts = Shape::Uniform.points::<2>(400, 1);
    let tracks = starts.flat_map(|[x, y]| (0..25).map(move |i| [x + 1e-9 * f64::from(i), y]));
    let shapes = Shape::ALL.iter().map(|shape| shape.generate::<2>(5000, 2));
    for points in shapes.chain([tracks.collect()]) {
        let builder = Builder::new(1.05);
        let count = builder.build(&points).unwrap().edge_count();
        assert_eq!(builder.size_limit(count).build(&points).unwrap().edge_count(), count);
        let builder = SspdBuilder::new(2.0);
        let count = builder.build(&points).unwrap().len();
        assert_eq!(builder.size_limit(count).build(&points).unwrap().len(), count);
    }
}

/// Many hubs face the same corner, or the same few points of a ring. They must not all join it.
#[test]
#[ignore = "slow"]
fn the_degree_of_hub_grows_no_faster_than_log_squared() {
    let ratio = |count: usize| {
        let points = Shape::Uniform.generate::<2>(count, 1);
        let graph = Builder::new(3.0).method(Method::Hub).build(&points).unwrap();
        greatest_degree(&graph) as f64 / (count as f64).log2().powi(2)
    };
    assert!(ratio(100_000) <= ratio(10_000));
}

/// The greedy spanner of a file, from an independent implementation.
struct Yardstick {
    file: &'static str,
    /// At t = 1.1, 1.5 and 2.
    edges: [usize; 3],
    /// At t = 1.1.
    length: f64,
    /// At t = 1.1.
    degree: usize,
}

const YARDSTICKS: [Yardstick; 6] = [
    Yardstick { file: "pcb3038.tsp", edges: [14_861, 5_978, 4_682], length: 1.418e6, degree: 17 },
    Yardstick { file: "fl3795.tsp", edges: [17_631, 5_900, 5_469], length: 9.606e5, degree: 21 },
    Yardstick {
        file: "usa13509.tsp",
        edges: [59_174, 25_499, 19_243],
        length: 1.982e8,
        degree: 17,
    },
    Yardstick { file: "d18512.tsp", edges: [85_097, 38_381, 28_585], length: 5.535e6, degree: 18 },
    Yardstick {
        file: "pla85900.tsp",
        edges: [421_728, 163_343, 142_208],
        length: 2.367e9,
        degree: 23,
    },
    Yardstick {
        file: "usa115475.txt",
        edges: [536_111, 229_989, 171_438],
        length: 6.329e7,
        degree: 22,
    },
];

#[test]
#[ignore = "needs GEOSPANNER_DATA"]
fn ring_is_as_sparse_as_greedy_on_real_points() {
    for Yardstick { file, edges, length, degree } in YARDSTICKS {
        let points = data_points(file);
        for (t, edges) in [1.1, 1.5, 2.0].into_iter().zip(edges) {
            let graph = spanner(&points, t).unwrap();
            check_by_sample(&graph, t);
            let ratio = graph.edge_count() as f64 / edges as f64;
            println!("{file} at {t}: {ratio:.4} of greedy's edges");
            assert!(ratio <= 1.01);
            if t == 1.1 {
                let ratio = graph.edge_weights().sum::<f64>() / length;
                let most = greatest_degree(&graph);
                println!("{file} at {t}: {ratio:.4} of its length, degree {most} for {degree}");
                assert!(ratio <= 1.03 && most <= 2 * degree);
            }
        }
    }
}

/// The yardstick is the greedy spanner, so the larger files are taken in part.
#[test]
#[ignore = "needs GEOSPANNER_DATA"]
fn ring_holds_on_coasts_roads_and_scans() {
    fn check<const D: usize>(points: &[[f64; D]], t: f64, most: f64) {
        let graph = spanner(points, t).unwrap();
        check_by_sample(&graph, t);
        let greedy = Builder::new(t).method(Method::Greedy).build(points).unwrap();
        let ratio = graph.edge_count() as f64 / greedy.edge_count() as f64;
        println!("{} points at {t}: {ratio:.4} of greedy's edges", points.len());
        assert!(ratio <= most);
    }
    let britain =
        |&[lon, lat]: &[f64; 2]| (-11.0..2.0).contains(&lon) && (50.0..61.0).contains(&lat);
    check(&real::coastline().into_iter().filter(britain).collect::<Vec<_>>(), 1.1, 1.05);
    for name in ["andorra", "porto_alegre"] {
        check(&real::road_nodes(name), 1.1, 1.05);
    }
    check(&real::scan("rocker_arm.txt").into_iter().step_by(4).collect::<Vec<_>>(), 1.1, 1.1);
    check(&real::scan("autzen_trim.las")[..10_000], 1.5, 1.1);
    check_by_sample(&spanner(&real::scan("bunny.txt"), 1.5).unwrap(), 1.5);
}

//! Insertions and removals, against all shortest paths.

use geospanner::{Builder, DynamicSpanner, Error, LatLon, Method, Monitor, Point, Shape, spanner};
use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::visit::{EdgeRef, IntoEdgeReferences};
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::globe::places_with_poles;
use crate::common::{STRETCHES, TOLERANCE, apart, config, spanner_stretch};

/// The same graph with no gaps among its indices.
fn compact<P: Point<D> + Clone, const D: usize>(kept: &DynamicSpanner<P, D>) -> UnGraph<P, f64> {
    kept.graph().clone().into()
}

/// The ends of each edge, ascending.
fn ends<P>(graph: &UnGraph<P, f64>) -> Vec<[NodeIndex; 2]> {
    let edges = graph.raw_edges().iter().map(|edge| (edge.source(), edge.target()));
    let mut ends: Vec<_> = edges.map(|(a, b)| [a.min(b), a.max(b)]).collect();
    ends.sort();
    ends
}

fn assert_holds<P: Point<D> + Clone, const D: usize>(kept: &DynamicSpanner<P, D>, t: f64) {
    let graph = compact(kept);
    assert!(spanner_stretch(&graph, apart) <= t * (1.0 + TOLERANCE));
    let ends = ends(&graph);
    assert!(ends.iter().all(|[a, b]| a != b) && ends.windows(2).all(|two| two[0] != two[1]));
}

/// Starts from every third point. A step inserts the point that it draws, which may be there
/// already, or removes the node that it draws.
fn churn<P: Point<D> + Clone, const D: usize>(
    points: &[P],
    steps: &[Step],
    t: f64,
    rebuilds: bool,
) {
    let first: Vec<P> = points.iter().step_by(3).cloned().collect();
    let mut kept = Builder::new(t).dynamic(&first).unwrap();
    kept.set_auto_rebuild(rebuilds);
    let mut nodes: Vec<NodeIndex> = kept.graph().node_indices().collect();
    for (number, step) in steps.iter().enumerate() {
        if step.removes && !nodes.is_empty() {
            kept.remove(nodes.swap_remove(step.draw % nodes.len())).unwrap();
        } else {
            nodes.push(kept.insert(points[step.draw % points.len()].clone()).unwrap());
        }
        assert_eq!(kept.graph().node_count(), nodes.len());
        if number % 10 == 0 {
            assert_holds(&kept, t);
        }
    }
    assert_holds(&kept, t);
}

#[derive(Debug, Clone)]
struct Step {
    removes: bool,
    draw: usize,
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let step = (any::<bool>(), 0..1000_usize).prop_map(|(removes, draw)| Step { removes, draw });
    prop::collection::vec(step, 0..80)
}

proptest! {
    #![proptest_config(config(80))]

    #[test]
    fn updates_keep_the_stretch(
        shape in select(Shape::ALL),
        (count, seed) in (1..150_usize, 0..100_u64),
        steps in steps(),
        t in select(&STRETCHES[..]),
        rebuilds in prop::bool::weighted(0.25),
    ) {
        churn(&shape.generate::<2>(count, seed), &steps, t, rebuilds);
        churn(&shape.generate::<3>(count, seed), &steps, t, rebuilds);
        churn(&places_with_poles(count, seed), &steps, t, rebuilds);
    }
}

/// Inserts all points one by one, and removes every other, with no rebuild to hide a fault.
fn grow_and_thin<P: Point<D> + Clone, const D: usize>(points: &[P], t: f64) {
    let mut kept = Builder::new(t).dynamic::<P, D>(&[]).unwrap();
    kept.set_auto_rebuild(false);
    let nodes: Vec<NodeIndex> = points.iter().map(|it| kept.insert(it.clone()).unwrap()).collect();
    assert_holds(&kept, t);
    nodes.iter().step_by(2).for_each(|&node| _ = kept.remove(node).unwrap());
    assert_holds(&kept, t);
}

#[test]
fn far_pairs_hold_with_local_updates_alone() {
    for &shape in Shape::ALL {
        grow_and_thin(&shape.generate::<2>(400, 1), 1.2);
    }
    let sphere: Vec<LatLon> = Shape::Circle.points(500, 1).map(LatLon::of_position).collect();
    grow_and_thin(&sphere, 1.2);
    grow_and_thin(&Shape::Uniform.generate::<4>(150, 1), 1.5);
}

#[test]
fn extreme_scales_and_stretches_hold() {
    let points = Shape::Uniform.generate::<2>(100, 1);
    for scale in [1e-145, 1e150] {
        grow_and_thin(&points.iter().map(|it| it.map(|x| x * scale)).collect::<Vec<_>>(), 1.3);
    }
    for degrees in [1e-12, 1e-6] {
        let near_pole = points.iter().map(|[x, y]| LatLon::new(90.0 - degrees * x, 360.0 * y));
        grow_and_thin(&near_pole.collect::<Vec<_>>(), 1.3);
    }
    grow_and_thin(&points[..30], 1.0 + 1e-12);
    grow_and_thin(&points, f64::MAX);
}

#[test]
fn edges_stay_few_and_most_updates_are_local() {
    let points = Shape::Uniform.generate::<2>(3300, 1);
    let mut kept = Builder::new(1.1).dynamic(&points[..3000]).unwrap();
    let mut rebuilds = 0;
    for (old, &point) in points[3000..].iter().enumerate() {
        let before = kept.graph().edge_count();
        kept.remove(NodeIndex::new(old)).unwrap();
        kept.insert(point).unwrap();
        rebuilds += usize::from(kept.graph().edge_count() + 100 < before);
    }
    let fresh = spanner(&points[300..], 1.1).unwrap();
    assert!(kept.graph().edge_count() * 10 <= fresh.edge_count() * 11);
    assert!((1..10).contains(&rebuilds), "{rebuilds}");
    geospanner::assert_stretch(kept.graph(), 1.1);
}

#[test]
fn a_rebuild_is_the_chosen_method_and_keeps_indices() {
    let points = Shape::Circle.generate::<2>(300, 1);
    for method in [Method::Ring, Method::Greedy] {
        let builder = Builder::new(1.2).method(method).seed(5);
        let mut kept = builder.dynamic(&points).unwrap();
        assert_eq!(kept.remove(4.into()), Ok(points[4]));
        let node = kept.insert([0.0, 0.1]).unwrap();
        kept.remove(9.into()).unwrap();
        let before = kept.graph().clone();
        kept.rebuild().unwrap();

        assert_eq!(kept.graph()[node], [0.0, 0.1]);
        for edge in before.edge_references() {
            let now = kept.graph().find_edge(edge.source(), edge.target());
            assert!(now.is_none_or(|index| index == edge.id()));
        }
        let left: Vec<[f64; 2]> = kept.graph().node_weights().copied().collect();
        assert_eq!(ends(&compact(&kept)), ends(&builder.build(&left).unwrap()));
    }
}

#[test]
fn a_failed_update_changes_nothing() {
    let mut points = Shape::Circle.generate::<2>(200, 1);
    points.push([0.0, 0.0]);
    let limit = spanner(&points, 1.1).unwrap().edge_count();
    let monitor = Monitor::default();
    let mut kept = Builder::new(1.1).size_limit(limit).monitor(&monitor).dynamic(&points).unwrap();
    let before = ends(&compact(&kept));

    kept.set_auto_rebuild(false);
    assert!(matches!(
        kept.insert([f64::NAN, 0.0]),
        Err(Error::InvalidCoordinate { point: 201, .. })
    ));
    assert_eq!(kept.insert([1e-200, 0.0]), Err(Error::PointsTooClose { first: 200, second: 201 }));
    assert!(matches!(kept.insert([0.5, 0.0]), Err(Error::SizeLimit { .. })));
    assert!(matches!(kept.remove(200.into()), Err(Error::SizeLimit { .. })));
    assert_eq!(kept.remove(201.into()), Err(Error::UnknownIndex { index: 201 }));
    monitor.cancel();
    assert_eq!(kept.rebuild(), Err(Error::Cancelled));

    assert_eq!(kept.graph().node_count(), 201);
    assert_eq!(ends(&compact(&kept)), before);
    assert_holds(&kept, 1.1);
}

#[test]
fn other_methods_are_refused_by_name() {
    for method in [Method::Hub, Method::TwoHop, Method::Yao, Method::Theta] {
        let error = Builder::new(2.0).method(method).dynamic(&[[0.0, 0.0]]).unwrap_err();
        assert!(error.to_string().contains(method.name()), "{error}");
    }
    assert!(matches!(Builder::new(1.0).dynamic(&[[0.0, 0.0]]), Err(Error::InvalidStretch { .. })));
}

//! Each shortcut of a sweep against the plain inequality `cost + |qv| ≤ |pv|`.

use rand::RngExt;

use super::*;
use crate::geometry::{Bounds, Id, Surface, Tree, vector};
use crate::graph::{Adjacency, Arc};
use crate::random::{Generator, generator};
use crate::samples::apart;
use crate::{LatLon, Point, Shape};

/// By how much `q` serves `v` from `p`, as a share of their distance.
fn room<const D: usize>(surface: Surface, [p, q, v]: [&[f64; D]; 3], cost: f64) -> f64 {
    1.0 - (cost + apart(surface, q, v)) / apart(surface, p, v)
}

fn places(count: usize) -> Vec<[f64; 3]> {
    let place = |[x, y, z]: [f64; 3]| LatLon::new(z.asin().to_degrees(), y.atan2(x).to_degrees());
    Shape::Circle.points(count, 1).map(|direction| place(direction).position()).collect()
}

fn check_points<const D: usize>(points: &[[f64; D]], surface: Surface, rng: &mut Generator) {
    for [p, q, v] in points.as_chunks().0 {
        let view = Viewpoint::new(p, surface);
        let cost = rng.random::<f64>() * 1.1 * surface.distance(p, q);
        let served = view.witness(q, cost).is_some_and(|witness| witness.serves(&view.point(v)));
        let room = room(surface, [p, q, v], cost);
        assert!(room.abs() < 1e-9 || served == (room > 0.0), "{surface:?}: {room}");
    }
}

#[test]
fn a_witness_serves_the_points_of_its_inequality() {
    let mut rng = generator(1);
    check_points(&Shape::Uniform.generate::<2>(30_000, 1), Surface::Flat, &mut rng);
    check_points(&Shape::Uniform.generate::<5>(30_000, 1), Surface::Flat, &mut rng);
    check_points(&places(30_000), Surface::Globe, &mut rng);
}

/// The served region is convex, so the corners decide.
#[test]
fn a_served_box_has_every_corner_served() {
    let mut rng = generator(5);
    let mut served = 0;
    for [p, q, low] in Shape::Uniform.generate::<3>(90_000, 2).as_chunks().0 {
        let high = low.map(|x| x + 0.3 * rng.random::<f64>());
        let view = Viewpoint::new(p, Surface::Flat);
        let cost = rng.random::<f64>() * vector::chord(p, q);
        if view
            .witness(q, cost)
            .is_some_and(|witness| witness.serves(&view.patch(&Bounds { low: *low, high })))
        {
            served += 1;
            for bits in 0..8 {
                let corner = std::array::from_fn(|k| [low[k], high[k]][bits >> k & 1]);
                assert!(room(Surface::Flat, [p, q, &corner], cost) >= 0.0);
            }
        }
    }
    assert!(served > 1000);
}

/// Whichever of two close points is farther from a third must not serve it for the other.
#[test]
fn no_two_points_serve_each_other() {
    let serves = |surface, p: &[f64; 3], q: &[f64; 3], v: &[f64; 3]| {
        let view = Viewpoint::new(p, surface);
        view.witness(q, 0.0).is_some_and(|witness| witness.serves(&view.point(v)))
    };
    let mut rng = generator(2);
    for _ in 0..20_000 {
        let [x, y, lat, lon] =
            [1.0, 1.0, 80.0, 170.0].map(|size| size * rng.random_range(-1.0..1.0));
        // At a right angle the two distances differ by less than their rounding.
        let p = [0.0; 3];
        let q = [x, y, 0.0];
        let v = [-y * 1e30, x * 1e30, 0.0];
        assert!(!(serves(Surface::Flat, &p, &q, &v) && serves(Surface::Flat, &q, &p, &v)));
        let [p, q, v] = [(lat, lon), (lat + 1e-8 * x, lon + 1e-8 * y), (-lat, lon + 180.0)]
            .map(|(lat, lon)| LatLon::new(lat, lon).position());
        assert!(!serves(Surface::Globe, &q, &p, &v));
    }
}

/// Sweeps past random witnesses, and notes what it is shown.
struct Collect(Vec<Id>);

impl Visitor for Collect {
    fn range(&self) -> f64 {
        f64::INFINITY
    }

    fn unserved(&mut self, site: Id, _: f64) -> Option<Path> {
        self.0.push(site);
        None
    }
}

/// Lanes, boxes, capsules and the served radius together must report just what a scan of all sites
/// does.
fn check_sweeps<const D: usize>(points: &[[f64; D]], surface: Surface) {
    let tree = Tree::new(points, 0..points.len() as Id, surface);
    let points = tree.points();
    let no_edges = Adjacency::new(tree.len(), |_| 0);
    let mut rng = generator(3);
    for (site, p) in (0..).zip(points).step_by(13) {
        let stretch = [1.05, 1.3, 2.5][site as usize % 3];
        let mut near: Vec<_> = (0..tree.len() as Id).filter(|&other| other != site).collect();
        near.sort_by_key(|&other| tree.distance(site, other).to_bits());
        let arcs: Vec<_> = near[..rng.random_range(1..120)]
            .iter()
            .map(|&to| Arc { weight: tree.distance(site, to) * rng.random_range(1.0..stretch), to })
            .collect();
        let settled = vector::chord(p, &points[near[rng.random_range(0..60)] as usize]);

        let directions = DirectionGrid::new(D, surface, stretch);
        let mut sweep = Sweep::new(&tree, &directions);
        let mut shown = Collect(Vec::new());
        sweep.settle(&Bounds::around(tree.leaf(site)), tree.distance(site, near[8]));
        sweep.begin(site, &arcs, stretch);
        sweep.run(&no_edges, settled, &mut shown);
        for (other, v) in (0..).zip(points) {
            let is_due = p < v && vector::chord(p, v) > settled;
            let room_of =
                |arc: &Arc| room(surface, [p, &points[arc.to as usize], v], arc.weight / stretch);
            let most = arcs.iter().map(room_of).fold(-1.0, f64::max);
            // Doubt may show a served site, but must never hide an unserved one.
            let is_doubtful = is_due && (-1e-15..1e-5).contains(&most);
            let is_right = shown.0.contains(&other) == (is_due && most < 0.0);
            assert!(is_doubtful || is_right, "{p:?} to {v:?} at {stretch}: room {most}");
        }
    }
}

#[test]
fn a_sweep_shows_exactly_the_unserved_sites() {
    for shape in
        [Shape::Uniform, Shape::Clusters, Shape::Grid, Shape::Circle, Shape::Outliers, Shape::Bar]
    {
        check_sweeps(&shape.generate::<2>(1200, 1), Surface::Flat);
        check_sweeps(&shape.generate::<3>(1200, 1), Surface::Flat);
    }
    check_sweeps(&places(2000), Surface::Globe);
    // In a part of the globe, directions that leave the owned half or the bounds are closed.
    for size in [0.01, 0.5, 10.0, 50.0] {
        for (lat, lon) in [(10.0, 0.0), (-30.0, -50.0), (35.0, 140.0), (0.0, 180.0), (40.0, 70.0)] {
            let place = |[x, y]: [f64; 2]| LatLon::new(lat + size * y, lon + size * x).position();
            check_sweeps(
                &Shape::Uniform.points(600, 1).map(place).collect::<Vec<_>>(),
                Surface::Globe,
            );
        }
    }
}

/// A noisy curve with a few chords has paths long enough for landmarks.
#[test]
fn searches_agree_with_dijkstra_while_the_graph_grows() {
    let count = 3000;
    let mut rng = generator(4);
    let curve: Vec<_> = (0..count)
        .map(|i| {
            let (sin, cos) = (6.0 * i as f64 / count as f64).sin_cos();
            [cos + 1e-3 * rng.random::<f64>(), sin]
        })
        .collect();
    let tree = Tree::new(&curve, 0..count, Surface::Flat);
    let mut order: Vec<_> = (0..count).collect();
    order.sort_by_key(|&site| tree.inputs[site as usize]);
    let mut graph = Adjacency::new(tree.len(), |_| 1);
    let mut landmarks = Landmarks::new(tree.len());
    let mut oracle = petgraph::graph::UnGraph::<(), f64>::default();
    let mut new_edges: Vec<_> = order.windows(2).map(|two| [two[0], two[1]]).collect();
    for _ in 0..30 {
        for [a, b] in new_edges.drain(..) {
            graph.join(a, b, tree.distance(a, b));
            oracle.extend_with_edges([(a, b, tree.distance(a, b))]);
        }
        let from = rng.random_range(0..count);
        let truth = petgraph::algo::dijkstra(&oracle, from.into(), None, |edge| *edge.weight());
        let truth = |to: Id| truth[&petgraph::graph::NodeIndex::from(to)];
        let geometric = GeometricGraph::new(&tree, &graph);
        for to in (0..count).step_by(61).filter(|&to| to != from) {
            let stretch = truth(to) / tree.distance(from, to) * rng.random_range(0.97..1.03);
            let limit = stretch * tree.distance(from, to);
            let query = Query { from, to, stretch, limit, budget: usize::MAX };
            match landmarks.serve(&geometric, &graph, None, &query) {
                Outcome::Served(Path { end, length }) => {
                    assert!(length >= truth(end) * (1.0 - 1e-12));
                    assert!(length + stretch * tree.distance(end, to) <= limit);
                }
                Outcome::TooFar => assert!(truth(to) > limit),
                Outcome::Unknown => panic!("the search had no budget to run out of"),
            }
            let shortest = landmarks.search.shortest(&geometric, from, to, usize::MAX);
            assert!(
                matches!(shortest, Outcome::Served(path) if (path.length / truth(to) - 1.0).abs() < 1e-12)
            );
        }
        new_edges.push([from, (from + rng.random_range(1..count)) % count]);
    }
}

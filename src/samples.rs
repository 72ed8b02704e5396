//! Small point sets on which witnesses do badly, and the oracle for tests of the private modules.

use petgraph::EdgeType;
use petgraph::graph::Graph;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::geometry::{Cloud, Copies};
use crate::{LatLon, Point, Shape, Surface};

/// A fixed seed, and this many cases unless `PROPTEST_CASES` asks for others.
pub(crate) fn config(cases: u32) -> ProptestConfig {
    let usual = ProptestConfig::default();
    let cases = if std::env::var_os("PROPTEST_CASES").is_some() { usual.cases } else { cases };
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..usual }
}

/// A kind of point set. Each lies within a few units of the origin.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Sample {
    /// Clumps of clumps, each level this many times the last.
    Clumps(f64),
    /// A spiral of this many evenly spaced turns, which rises along the third axis.
    Turns(f64),
    /// A random walk, like a coast or a track.
    Walk,
    /// Two parallel lines this far apart.
    Lines(f64),
    /// A circle or a sphere.
    Sphere,
    /// Part of a lattice, on which distances tie.
    Lattice,
}

impl Sample {
    pub fn any() -> impl Strategy<Value = Sample> {
        prop_oneof![
            2 => (0.001..0.3).prop_map(Sample::Clumps),
            1 => (0.5..4.0).prop_map(Sample::Turns),
            1 => Just(Sample::Walk),
            1 => (0.01..2.0).prop_map(Sample::Lines),
            1 => Just(Sample::Sphere),
            1 => Just(Sample::Lattice),
        ]
    }

    /// At most `count` distinct points, in order along the curve if there is one.
    pub fn points<const D: usize>(self, count: usize, seed: u64) -> Vec<[f64; D]> {
        let random = Shape::Uniform.generate::<D>(count + 64, seed);
        let mut walker = [0.0; D];
        let sphere = Shape::Circle.generate::<D>(count, seed);
        let mut part = |i: usize, k: usize| {
            let along = (i as f64 + random[i][0]) / count as f64;
            match self {
                Sample::Clumps(scale) => {
                    random[i % 8][k] + scale * (random[8 + i % 40][k] + scale * random[64 + i][k])
                }
                Sample::Turns(turns) => {
                    let (sin, cos) = (std::f64::consts::TAU * turns * along).sin_cos();
                    along * [cos, sin, 0.3][k.min(2)]
                }
                Sample::Walk => {
                    walker[k] += 0.2 * (random[i][k] - 0.5);
                    walker[k]
                }
                Sample::Lines(gap) => [along, gap * (i % 2) as f64 + 0.3 * along, 0.0][k.min(2)],
                Sample::Sphere => sphere[i][k],
                Sample::Lattice => (random[i][k] * 16.0).round() / 16.0,
            }
        };
        distinct((0..count).map(|i| std::array::from_fn(|k| part(i, k))).collect())
    }

    /// The same on the globe, with this many degrees to a unit. Large ones cross the poles.
    pub fn places(self, count: usize, degrees: f64, seed: u64) -> Vec<LatLon> {
        let [lat, lon] = Shape::Uniform.generate::<2>(1, !seed)[0].map(|x| 360.0 * x);
        let place = |[x, y]: [f64; 2]| {
            let north = (lat + degrees * y).to_radians();
            let east = lon + 2.0 * degrees * x;
            let turn = if north.cos() < 0.0 { 180.0 } else { 0.0 };
            LatLon::new(north.sin().atan2(north.cos().abs()).to_degrees(), east + turn)
        };
        distinct(self.points(count, seed).into_iter().map(place).collect())
    }
}

/// Moves points to where rounding is at its worst: far from the origin, or to an extreme scale.
pub(crate) fn moved<const D: usize>(points: &[[f64; D]], scale: f64, shift: f64) -> Vec<[f64; D]> {
    distinct(points.iter().map(|point| point.map(|x| scale * (x + shift))).collect())
}

fn distinct<P: Point<D> + Clone, const D: usize>(points: Vec<P>) -> Vec<P> {
    let originals = Copies::find(&Cloud::new(&points).unwrap().points).originals;
    originals.iter().map(|&id| points[id as usize].clone()).collect()
}

/// The distance between two positions. On the globe, half their angle has the tangent `|a − b| / |a + b|`.
pub(crate) fn apart<const D: usize>(surface: Surface, a: &[f64; D], b: &[f64; D]) -> f64 {
    let norm = |sign: f64| (0..D).map(|k| (a[k] + sign * b[k]).powi(2)).sum::<f64>().sqrt();
    match surface {
        Surface::Globe => 2.0 * 6_371_008.8 * norm(-1.0).atan2(norm(1.0)),
        _ => norm(-1.0),
    }
}

/// The stretch of a connected graph, by petgraph's Dijkstra from every node.
pub(crate) fn true_stretch<P: Point<D>, Ty: EdgeType, const D: usize>(
    graph: &Graph<P, f64, Ty>,
) -> f64 {
    let mut worst = 0.0_f64;
    for from in graph.node_indices() {
        let paths = petgraph::algo::dijkstra(graph, from, None, |edge| *edge.weight());
        assert_eq!(paths.len(), graph.node_count());
        for (to, length) in paths.into_iter().filter(|&(to, _)| to != from) {
            worst = worst
                .max(length / apart(P::SURFACE, &graph[from].position(), &graph[to].position()));
        }
    }
    worst
}

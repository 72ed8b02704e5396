use geospanner::obstacles::{ObstacleBuilder, Obstacles, Polygon, Waypoint};
use geospanner::{Builder, Shape};
use petgraph::graph::UnGraph;
use proptest::prelude::*;
use proptest::sample::select;

use super::{build, lengths, visibility_graph};
use crate::common::{TOLERANCE, config, euclid};

type Spot = [f64; 2];

/// How far the oracle keeps from corners, and what that can add to a path.
const BESIDE: f64 = 1e-8;
const SLACK: f64 = 100.0 * BESIDE;

/// A box, a triangle, an L, a dart, a box with collinear and repeated vertices, a frame, and a frame
/// whose hole touches its outline.
const SHAPES: [&[&[[i32; 2]]]; 7] = [
    &[&[[0, 0], [1, 0], [1, 1], [0, 1]]],
    &[&[[0, 0], [2, 0], [0, 1]]],
    &[&[[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]]],
    &[&[[0, 0], [3, 1], [1, 1], [1, 3]]],
    &[&[[0, 0], [1, 0], [1, 0], [2, 0], [3, 0], [3, 1], [1, 1], [0, 1], [0, 0]]],
    &[&[[0, 0], [4, 0], [4, 4], [0, 4]], &[[1, 1], [3, 1], [3, 3], [1, 3]]],
    &[&[[0, 0], [4, 0], [4, 4], [0, 4]], &[[2, 0], [3, 3], [1, 3]]],
];

struct Plan {
    polygons: Vec<Polygon<Spot>>,
    boundary: Option<Polygon<Spot>>,
}

fn sides(polygon: &Polygon<Spot>) -> impl Iterator<Item = [Spot; 2]> {
    polygon.rings().flat_map(|ring| (0..ring.len()).map(|k| [ring[k], ring[(k + 1) % ring.len()]]))
}

fn holds(polygon: &Polygon<Spot>, [x, y]: Spot) -> bool {
    let is_passed = |[a, b]: &[Spot; 2]| {
        (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
    };
    sides(polygon).filter(is_passed).count() % 2 == 1
}

impl Plan {
    fn obstacles(&self) -> Obstacles<Spot> {
        match &self.boundary {
            Some(boundary) => Obstacles::within(boundary, &self.polygons).unwrap(),
            None => Obstacles::new(&self.polygons).unwrap(),
        }
    }

    fn all(&self) -> impl Iterator<Item = &Polygon<Spot>> {
        self.polygons.iter().chain(&self.boundary)
    }

    fn covers(&self, spot: Spot) -> bool {
        self.polygons.iter().any(|it| holds(it, spot))
            || self.boundary.as_ref().is_some_and(|it| !holds(it, spot))
    }

    fn is_free(&self, spot: Spot) -> bool {
        !self.wedges(spot).is_empty()
    }

    /// Between each two lines that it meets, the segment must be uncovered just to its left or its right.
    fn stays_outside(&self, a: &Spot, b: &Spot) -> bool {
        let step = [b[0] - a[0], b[1] - a[1]];
        let cuts = self.all().flat_map(sides).map(|[c, d]| {
            let across = |v: Spot| v[0] * (d[1] - c[1]) - v[1] * (d[0] - c[0]);
            across([c[0] - a[0], c[1] - a[1]]) / across(step)
        });
        let mut cuts: Vec<_> =
            cuts.filter(|cut| (0.0..1.0).contains(cut)).chain([0.0, 1.0]).collect();
        cuts.sort_by(f64::total_cmp);
        let is_open = |share: f64, shift: f64| {
            !self.covers([
                a[0] + share * step[0] - shift * step[1],
                a[1] + share * step[1] + shift * step[0],
            ])
        };
        let middles =
            cuts.windows(2).filter(|two| two[1] - two[0] > 1e-9).map(|two| 0.5 * (two[0] + two[1]));
        // A fixed distance, since a share of a very short segment would be lost to rounding.
        let shift = 1e-11 / euclid(a, b);
        a == b || middles.into_iter().all(|share| is_open(share, shift) || is_open(share, -shift))
    }

    /// Whether a segment has no point in common with any side. A gap of no width lets no such segment through.
    fn is_clear(&self, a: &Spot, b: &Spot) -> bool {
        let turn = |a: &Spot, b: &Spot, c: &Spot| {
            (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
        };
        let meets = |[c, d]: [Spot; 2]| {
            let is_apart =
                |k: usize| a[k].max(b[k]) < c[k].min(d[k]) || c[k].max(d[k]) < a[k].min(b[k]);
            c != d
                && !(is_apart(0) || is_apart(1))
                && turn(a, b, &c) * turn(a, b, &d) <= 0.0
                && turn(&c, &d, a) * turn(&c, &d, b) <= 0.0
        };
        !self.all().flat_map(sides).any(meets)
    }

    /// A place just beside a spot in each of the open wedges around it.
    fn wedges(&self, [x, y]: Spot) -> Vec<Spot> {
        let turns =
            (0..=720).map(|k| (f64::from(k) * std::f64::consts::TAU / 720.0 + 1e-4).sin_cos());
        let circle: Vec<_> = turns.map(|(sin, cos)| [x + BESIDE * cos, y + BESIDE * sin]).collect();
        let starts: Vec<_> =
            circle.windows(2).filter(|two| !self.is_clear(&two[0], &two[1])).collect();
        let places = if starts.is_empty() {
            vec![[x, y]]
        } else {
            starts.iter().map(|two| two[1]).collect()
        };
        places.into_iter().filter(|&it| !self.covers(it)).collect()
    }

    /// The shortest way between every two points, in the whole visibility graph of places just off the corners.
    /// Each point has one wedge.
    fn shortest(&self, points: &[Spot]) -> Vec<Vec<f64>> {
        let beyond = |[a, b]: [Spot; 2]| {
            let [u, v] = [0, 1].map(|axis| BESIDE * (b[axis] - a[axis]) / euclid(&a, &b));
            [[b[0] + u - v, b[1] + v + u], [b[0] + u + v, b[1] + v - u]]
        };
        let sides = self.all().flat_map(sides).filter(|[a, b]| a != b);
        let corners = sides.flat_map(|[a, b]| [[a, b], [b, a]]).flat_map(beyond);
        let ends = points.iter().map(|&it| self.wedges(it)[0]);
        let places: Vec<_> = ends.chain(corners.filter(|&it| !self.covers(it))).collect();
        lengths(
            &visibility_graph(&places, |a, b| self.is_clear(a, b).then(|| euclid(a, b))),
            points.len(),
        )
    }

    fn check(&self, candidates: &[Spot], t: f64) {
        let obstacles = self.obstacles();
        for &spot in candidates {
            assert_eq!(obstacles.contains(spot).unwrap(), self.wedges(spot).is_empty(), "{spot:?}");
        }
        // A point between two wedges may belong to either.
        let points: Vec<_> =
            candidates.iter().copied().filter(|&it| self.wedges(it).len() == 1).collect();
        let truth = self.shortest(&points);
        let graph = build(&obstacles, &points, t);
        for edge in graph.raw_edges() {
            let [a, b] = [edge.source(), edge.target()].map(|end| graph[end].place());
            let is_length = (edge.weight - euclid(&a, &b)).abs() <= TOLERANCE * edge.weight;
            assert!(self.stays_outside(&a, &b) && is_length, "{a:?} {b:?}");
        }
        for (a, row) in lengths(&graph, points.len()).into_iter().enumerate() {
            for (b, length) in row.into_iter().enumerate() {
                let (from, to, truth) = (points[a], points[b], truth[a][b]);
                let allowed = truth - SLACK..=t * (truth + SLACK);
                assert!(allowed.contains(&length), "{from:?} {to:?}: {length} for {truth}");
                if a < 6 {
                    let is_straight = truth <= euclid(&from, &to) + SLACK;
                    let is_free = obstacles.is_free(from, to).unwrap();
                    assert!(
                        !is_free || is_straight && self.stays_outside(&from, &to),
                        "{from:?} {to:?}"
                    );
                    assert!(is_free || !self.is_clear(&from, &to), "{from:?} {to:?}");
                    let path = obstacles.shortest_path(from, to).unwrap();
                    let exact = path.as_ref().map_or(f64::INFINITY, |path| path.length);
                    assert!(
                        exact == truth || (exact - truth).abs() < SLACK,
                        "{from:?} {to:?}: {exact} for {truth}"
                    );
                    let mut steps = path.iter().flat_map(|it| it.places.windows(2));
                    assert!(steps.all(|two| self.stays_outside(&two[0], &two[1])));
                }
            }
        }
        check_measure(&obstacles, graph, &truth);
    }
}

impl Plan {
    /// Builds with and without lightening, from those `edges` that are free. Each is its ends and its detour.
    fn check_combined(&self, candidates: &[Spot], edges: &[(usize, usize, f64)], t: f64) {
        let points = candidates.iter().copied().filter(|&it| self.wedges(it).len() == 1);
        let points: Vec<_> = points.collect();
        let mut kept = UnGraph::new_undirected();
        let nodes: Vec<_> = points.iter().map(|&it| kept.add_node(it)).collect();
        for &(a, b, detour) in edges.iter().filter(|_| !points.is_empty()) {
            let [a, b] = [a, b].map(|it| it % points.len());
            if self.is_clear(&points[a], &points[b]) {
                kept.add_edge(nodes[a], nodes[b], detour * euclid(&points[a], &points[b]));
            }
        }
        let (truth, obstacles) = (self.shortest(&points), self.obstacles());
        let graphs = [false, true].map(|lightens| match self.all().next() {
            Some(_) => {
                ObstacleBuilder::new(t).lighten(lightens).complete(&kept, &obstacles).unwrap().graph
            }
            None => Builder::new(t)
                .lighten(lightens)
                .complete(&kept)
                .unwrap()
                .map_owned(|_, it| Waypoint::Point(it), |_, it| it),
        });
        for graph in &graphs {
            let (old, new) = graph.raw_edges().split_at(kept.edge_count());
            let whole = |it: &petgraph::graph::Edge<f64>| (it.source(), it.target(), it.weight);
            assert!(old.iter().map(whole).eq(kept.raw_edges().iter().map(whole)));
            for edge in new {
                let [a, b] = [edge.source(), edge.target()].map(|end| graph[end].place());
                assert!(self.stays_outside(&a, &b) && (edge.weight - euclid(&a, &b)).abs() < SLACK);
            }
            assert!(
                graph.node_indices().skip(points.len()).all(|it| graph.neighbors(it).count() > 1)
            );
            for (length, truth) in
                lengths(graph, points.len()).concat().into_iter().zip(truth.concat())
            {
                assert!(
                    (truth - SLACK..=t * (truth + SLACK)).contains(&length),
                    "{length} for {truth}"
                );
            }
        }
        let [plain, light] = graphs.map(|it| (it.edge_count(), it.edge_weights().sum::<f64>()));
        assert!(light.0 <= plain.0 && light.1 <= plain.1 * (1.0 + TOLERANCE));
    }
}

proptest! {
    #![proptest_config(config(10))]

    #[test]
    fn avoiding_keeping_and_lightening_combine(
        plan in prop_oneof![1 => Just(()).prop_map(|()| Plan { polygons: Vec::new(), boundary: None }), 3 => lattice_plan()],
        points in lattice_points(80),
        edges in prop::collection::vec((0..80_usize, 0..80_usize, select(&[1.0, 1.0, 1.1, 3.0, 1e9][..])), 0..40),
        t in select(&[1.05, 1.3, 2.0][..]),
    ) {
        plan.check_combined(&points, &edges, t);
    }
}

/// The stretch is the worst ratio over the `truth`, in a spanner and after it has lost some edges.
fn check_measure(
    obstacles: &Obstacles<Spot>,
    mut graph: UnGraph<Waypoint<Spot>, f64>,
    truth: &[Vec<f64>],
) {
    for _ in 0..3 {
        let all = lengths(&graph, truth.len()).concat().into_iter().zip(truth.concat());
        let ratios = all
            .filter(|&(_, truth)| truth.is_finite())
            .map(|(length, truth)| [length / (truth + SLACK), length / (truth - SLACK).max(0.0)]);
        let [least, most] =
            ratios.fold([0.0, 1.0], |worst, it| [0, 1].map(|k| it[k].max(worst[k])));
        let found = obstacles.stretch(&graph).unwrap();
        assert!((least..=most).contains(&found.value), "{found:?} for {least}");
        graph.retain_edges(|_, edge| edge.index() % 11 != 5);
    }
}

fn placed(shape: usize, place: impl Fn(Spot) -> Spot) -> Polygon<Spot> {
    let mut rings = SHAPES[shape]
        .iter()
        .map(|ring| ring.iter().map(|it| place(it.map(f64::from))).collect::<Vec<_>>());
    Polygon { exterior: rings.next().unwrap(), holes: rings.collect() }
}

/// Mirrored, sheared and flattened shapes on a lattice.
fn lattice_polygon() -> impl Strategy<Value = Polygon<Spot>> {
    let shear = || select(&[0, 0, 0, 0, 1, -1][..]);
    let scale = || select(&[1, 1, -1, 2, -2][..]);
    (0..SHAPES.len(), [0..13, 0..13], (scale(), shear(), shear(), scale())).prop_map(
        |(shape, [u, v], (a, b, c, d))| {
            let [a, b, c, d, u, v] = [a, b, c, d, u, v].map(f64::from);
            placed(shape, |[x, y]| [a * x + b * y + u, c * x + d * y + v])
        },
    )
}

fn lattice_plan() -> impl Strategy<Value = Plan> {
    let boundary = prop::option::weighted(0.4, select(&[0, 2, 5, 6][..]));
    (prop::collection::vec(lattice_polygon(), 0..12), boundary).prop_map(|(polygons, shape)| {
        let scale = |shape| [12.0, 0.0, 6.0, 0.0, 0.0, 3.0, 3.0][shape];
        Plan {
            polygons,
            boundary: shape.map(|shape| placed(shape, |spot| spot.map(|x| x * scale(shape)))),
        }
    })
}

impl std::fmt::Debug for Plan {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?} within {:?}", self.polygons, self.boundary)
    }
}

fn lattice_points(most: usize) -> impl Strategy<Value = Vec<Spot>> {
    prop::collection::vec(
        [-2..27, -2..27].prop_map(|spot| spot.map(|x| 0.5 * f64::from(x))),
        0..most,
    )
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    #[ignore = "slow"]
    fn lattices_full_of_collinear_corners(plan in lattice_plan(), points in lattice_points(30), t in select(&[1.0 + 1e-12, 1.05, 1.3, 3.0, 1e6][..])) {
        plan.check(&points, t);
    }

    #[test]
    fn snapping_finds_the_nearest_free_place(plan in lattice_plan(), points in lattice_points(12)) {
        let obstacles = plan.obstacles();
        let steps = plan.all().flat_map(sides).flat_map(|[a, b]| {
            let along = move |k: i32| [0, 1].map(|axis| a[axis] + f64::from(k) / 16.0 * (b[axis] - a[axis]));
            let beside = move |[x, y]: Spot| [-1e-11, 1e-11].map(|by| [x + by * (a[1] - b[1]), y + by * (b[0] - a[0])]);
            (0..16).map(along).flat_map(beside)
        });
        let shore: Vec<_> = steps.filter(|&spot| !plan.covers(spot)).collect();
        prop_assume!(!shore.is_empty());
        let built = ObstacleBuilder::new(1.1).snap(true).snap_limit(f64::INFINITY).build(&points, &obstacles).unwrap();
        prop_assert!(built.snaps.iter().map(|&(point, _)| point).eq((0..points.len()).filter(|&it| !plan.is_free(points[it]))));
        for (point, moved) in built.snaps {
let from = points[point];
let to = built.graph.raw_nodes()[point].weight.place();
            prop_assert!(plan.is_free(to) && (euclid(&from, &to) - moved).abs() < 1e-12);
            prop_assert!(shore.iter().all(|spot| euclid(spot, &from) >= moved - 1e-9), "{:?} {:?}", from, to);
        }
        for edge in built.graph.raw_edges() {
            let [a, b] = [edge.source(), edge.target()].map(|end| built.graph[end].place());
            prop_assert!(plan.stays_outside(&a, &b), "{:?} {:?}", a, b);
        }
        prop_assert_eq!(obstacles.blocked_edges(&built.graph, |node| built.graph[node].place()).unwrap(), []);
    }
}

proptest! {
    #![proptest_config(config(12))]

    /// Enough points for witnesses to take over, between small shapes and thin walls.
    #[test]
    #[ignore = "slow"]
    fn many_points_among_turned_shapes(seed in 0..1000_u64, count in 0..25_usize, t in select(&[1.02, 1.2, 2.0, 6.0][..])) {
        check_turned_shapes(seed, count, t);
    }
}

fn check_turned_shapes(seed: u64, count: usize, t: f64) {
    let polygon = |(k, [u, v, turn, size]): (usize, [f64; 4])| {
        let (sin, cos) = (7.0 * turn).sin_cos();
        let long = if k % 4 == 0 { 12.0 } else { 1.0 };
        placed(k % 6, |[x, y]| {
            let [x, y] = [x * long * 0.04 * size, y * 0.04 * size / long];
            [u + cos * x - sin * y, v + sin * x + cos * y]
        })
    };
    let polygons = Shape::Uniform.points(count, seed).enumerate().map(polygon).collect();
    Plan { polygons, boundary: None }.check(&Shape::Uniform.generate(250, seed + 1), t);
}

#[test]
fn paths_run_along_the_side_of_a_tiny_shape() {
    check_turned_shapes(634, 2, 1.02);
}

/// Small buildings in rows, which see each other from far, and doors at some corners.
fn town(across: u32, points: usize, size: f64) -> (Plan, Vec<Spot>) {
    let building = |cell: u32| {
        placed(0, |[x, y]| {
            [f64::from(cell % across) + size * x, f64::from(cell / across) + size * y]
        })
    };
    let polygons: Vec<_> = (0..across * across).map(building).collect();
    let spread = Shape::Uniform.points(points, 1).map(|it| it.map(|x| x * f64::from(across)));
    let points = spread.chain(polygons.iter().step_by(17).map(|it| it.exterior[1])).collect();
    (Plan { polygons, boundary: None }, points)
}

#[test]
#[ignore = "slow"]
fn small_buildings_in_rows_keep_the_stretch() {
    for (points, size, t) in [(3, 0.125, 1.2), (30, 0.03125, 1.5), (60, 0.25, 3.0)] {
        let (plan, points) = town(8, points, size);
        plan.check(&points, t);
    }
}

/// Nearly all 1,600 buildings see each other, and each two have four tangents.
#[test]
#[ignore = "slow"]
fn buildings_that_all_see_each_other_need_few_of_their_tangents() {
    let (plan, points) = town(40, 50, 0.001);
    let built = ObstacleBuilder::new(1.5).size_limit(500_000).build(&points, &plan.obstacles());
    assert!(lengths(&built.unwrap().graph, points.len()).concat().iter().all(|it| it.is_finite()));
}

#[test]
fn scales_and_offsets_change_no_path() {
    let polygons: Vec<_> =
        (0..7).map(|k| placed(k, |[x, y]| [x + (k * 3) as f64, y + (k * 5 % 7) as f64])).collect();
    let plan = Plan { polygons, boundary: None };
    let lattice = (0..200).map(|k| [f64::from(k * 7 % 23), f64::from(k * 3 % 11)]);
    let points: Vec<_> = lattice.filter(|&it| plan.wedges(it).len() == 1).collect();
    let truth = plan.shortest(&points);
    // Walls touch here, so these are near the limits of a map.
    for (scale, offset) in [(1.0, 2_f64.powi(30)), (2_f64.powi(490), 0.0), (2_f64.powi(-380), 0.0)]
    {
        let moved = |spot: &Spot| spot.map(|x| x * scale + offset);
        let obstacles = Obstacles::new(plan.polygons.iter().map(|it| it.map(moved))).unwrap();
        let graph = build(&obstacles, &points.iter().map(moved).collect::<Vec<_>>(), 1.1);
        for (length, truth) in
            lengths(&graph, points.len()).concat().into_iter().zip(truth.concat())
        {
            let slack = SLACK + 1e-11 * offset;
            assert!((truth - slack..=1.1 * (truth + slack)).contains(&(length / scale)));
        }
    }
}

#[test]
fn a_map_too_small_to_seal_is_refused() {
    let fence = Polygon::line([[1e-125, 0.0], [1e-125, 3e-125]]);
    assert!(Obstacles::new([fence]).unwrap_err().to_string().contains("scale it up"));
}

/// The way round the spike is two sides of length 5.
#[test]
fn a_map_with_nothing_to_seal_may_be_tiny_but_not_lost_in_its_offset() {
    let around = |moved: fn(f64) -> f64| {
        let spike =
            Obstacles::new([[[4.0, -3.0], [5.0, 9.0], [3.0, 9.0]].map(|it| it.map(moved))])?;
        let graph = spike.spanner(&[[0.0, 0.0], [8.0, 0.0]].map(|it| it.map(moved)), 1.1)?;
        Ok::<_, geospanner::Error>(lengths(&graph, 2)[0][1] / (moved(1.0) - moved(0.0)))
    };
    assert_eq!(around(|x| x * 2_f64.powi(-420)), Ok(10.0));
    assert_eq!(around(|x| x + 2_f64.powi(35)), Ok(10.0));
    let error = around(|x| x + 2_f64.powi(50)).unwrap_err();
    assert!(error.to_string().contains("nearer to the origin"), "{error}");
}

#[test]
fn an_obstacle_in_nobodys_way_costs_nothing() {
    let points = Shape::Uniform.generate(500, 4);
    let graph = build(&Obstacles::new([placed(3, |[x, y]| [x + 2.0, y])]).unwrap(), &points, 1.2);
    let plain = geospanner::spanner(&points, 1.2).unwrap();
    assert!(graph.edge_weights().eq(plain.edge_weights()));
}

#[test]
fn small_ponds_cost_little() {
    let ponds = [[0.3, 0.3], [0.7, 0.4], [0.5, 0.8]]
        .map(|[u, v]| placed(0, |[x, y]| [u + 0.02 * x, v + 0.02 * y]));
    let obstacles = Obstacles::new(ponds).unwrap();
    let mut points = Shape::Uniform.generate(2000, 5);
    points.retain(|&it| !obstacles.contains(it).unwrap());
    let graph = build(&obstacles, &points, 1.2);
    let plain = geospanner::spanner(&points, 1.2).unwrap();
    assert!(graph.edge_weights().sum::<f64>() <= 1.04 * plain.edge_weights().sum::<f64>());
}

#[test]
fn the_end_of_a_line_is_sealed_alike_whatever_the_points() {
    let boxes = [[3.0, 2.0], [4.0, 2.0], [6.0, 0.0], [0.0, 9.0], [4.0, 4.0], [4.0, 0.0]];
    let boxes = boxes.map(|[u, v]| placed(0, |[x, y]| [x + u, y + v]));
    let line = Polygon::line([[8.0, 0.0], [6.0, 2.0], [4.0, 4.0], [2.0, 6.0], [0.0, 8.0]]);
    let plan = Plan { polygons: boxes.into_iter().chain([line]).collect(), boundary: None };
    for far in 1..20 {
        build(&plan.obstacles(), &[[0.0, -0.5 * f64::from(far)], [0.0, 0.0], [2.0, 6.5]], 1.01);
    }
}

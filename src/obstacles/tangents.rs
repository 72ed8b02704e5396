//! The edges that sweeps from all points and corners find.
//!
//! Where a corner sees far, making corners witnesses too leaves far fewer edges than all tangents.
//! Where obstacles hide most of each other, it leaves more. A sample of the sweeps decides.

use std::collections::HashSet;

use super::free_space::{FreeSpace, Turning};
use super::sectors::WindingSectors;
use super::sweep::{AngularSweep, SweepSource, Terminals, WitnessRule};
use crate::Result;
use crate::control::{Control, Stage};
use crate::geometry::{BallTree, BoundingBall, Id, Link};
use crate::graph::emit;
use crate::parallel::{self, Pool};
use crate::random::golden_choice;

/// The sweeps of a task, and the tasks between two checks of the size.
const TASK: usize = 64;

/// The sources that are swept under both rules.
const SAMPLE: usize = 64;

/// Node `i` is point `i`, and node `points.len() + v` is vertex `v`.
pub(super) struct NodeSweeps<'a> {
    space: &'a FreeSpace,
    /// A point serves as the corner at its place, which has no turning here.
    turnings: Vec<Turning>,
    points: &'a [WindingSectors],
    /// The distinct points, and the tree of those.
    originals: &'a [Id],
    tree: BallTree<3>,
    stretch: f64,
    sources: Vec<Id>,
    sweeps: Pool<AngularSweep>,
}

impl<'a> NodeSweeps<'a> {
    pub fn new(
        space: &'a FreeSpace,
        turnings: &[Turning],
        points: &'a [WindingSectors],
        originals: &'a [Id],
        stretch: f64,
    ) -> Self {
        let centres = originals.iter().map(|&point| points[point as usize].centre);
        let taken: HashSet<_> = centres.clone().map(|centre| centre.map(f64::to_bits)).collect();
        let turnings: Vec<_> =
            turnings
                .iter()
                .zip(&space.boundary.points)
                .map(|(&turning, point)| {
                    if taken.contains(&point.map(f64::to_bits)) { Turning::Never } else { turning }
                })
                .collect();
        let tree = BallTree::new(&centres.map(BoundingBall::at).collect::<Vec<_>>());
        let corners = (points.len() as Id..).zip(&turnings).filter(|it| *it.1 != Turning::Never);
        let sources = originals.iter().copied().chain(corners.map(|it| it.0)).collect();
        NodeSweeps {
            space,
            turnings,
            points,
            originals,
            tree,
            stretch,
            sources,
            sweeps: Pool::new(),
        }
    }

    /// The rule under which a sample of the sources finds fewer edges.
    pub fn cheaper_rule(&self, control: &Control) -> Result<WitnessRule> {
        let sample =
            (0..SAMPLE.min(self.sources.len()) as u32).map(|it| golden_choice(&self.sources, it));
        let count = |rule| {
            let counts = parallel::map(sample.clone(), |node| {
                control.report(Stage::Points, 0, self.sources.len())?;
                Ok(self.seen_from(&[node], rule).len())
            });
            counts.into_iter().sum::<Result<usize>>()
        };
        let [few, all] = [WitnessRule::Points, WitnessRule::PointsAndCorners];
        Ok(if count(all)? < count(few)? { all } else { few })
    }

    /// Descending, and each once.
    pub fn links(&self, rule: WitnessRule, control: &Control) -> Result<Vec<Link>> {
        let counter = control.counter(Stage::Points, self.sources.len());
        let mut links = Vec::new();
        for wave in self.sources.chunks(TASK * TASK) {
            let found = parallel::map(wave.chunks(TASK), |task| {
                counter.add(task.len()).map(|()| self.seen_from(task, rule))
            });
            links.extend(found.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten());
            control.check_size("tangents", links.len())?;
        }
        emit::sort_descending(&mut links);
        Ok(links)
    }

    fn seen_from(&self, nodes: &[Id], witnesses: WitnessRule) -> Vec<Link> {
        let terminals = Some(Terminals { tree: &self.tree, stretch: self.stretch, witnesses });
        let first = self.points.len() as Id;
        let look = |sweep: &mut AngularSweep, node: Id| {
            let source = match (node.checked_sub(first), witnesses) {
                (None, _) => SweepSource::Free(&self.points[node as usize], terminals),
                (Some(vertex), WitnessRule::Points) => {
                    SweepSource::Corner { vertex, lowest: vertex + 1 }
                }
                (Some(vertex), WitnessRule::PointsAndCorners) => {
                    SweepSource::Free(&self.space.sectors[vertex as usize], terminals)
                }
            };
            let seen = sweep.run(self.space, &self.turnings, source);
            let points = seen.points.into_iter().map(|point| self.originals[point as usize]);
            points
                .chain(seen.corners.into_iter().map(move |it| first + it))
                .map(move |other| Link::new(node, other))
        };
        self.sweeps.with(AngularSweep::default, |sweep| {
            nodes.iter().flat_map(|&node| look(sweep, node)).collect()
        })
    }
}

#[cfg(test)]
mod tests {
    use petgraph::algo::dijkstra;
    use petgraph::graph::{NodeIndex, UnGraph};

    use super::super::polygon::Polygon;
    use super::super::predicates::MapPoint;
    use super::super::prepared::PreparedObstacles;
    use super::*;
    use crate::{Shape, Surface};

    fn prepare(surface: Surface, polygons: &[Polygon<MapPoint>]) -> PreparedObstacles {
        let mut layout = super::super::Layout::<MapPoint>::new(polygons).map;
        layout.surface = surface;
        PreparedObstacles::new(&layout, &Control::default()).unwrap()
    }

    /// Whether each piece of a segment, between the sides that it meets, is free just to its left or its
    /// right. These maps are so small that an arc on the globe stays nearer than that to its segment.
    fn sees(polygons: &[Polygon<MapPoint>], a: MapPoint, b: MapPoint) -> bool {
        let side = |[a, b]: [MapPoint; 2], p: MapPoint| {
            (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0])
        };
        let sides = |it: &Polygon<MapPoint>| {
            let ring = &it.exterior;
            [0, 1, 2, 3].map(|k| [ring[k], ring[(k + 1) % 4]])
        };
        let is_covered =
            |p| polygons.iter().any(|it| sides(it).iter().all(|&it| side(it, p) >= 0.0));
        let length = (b[0] - a[0]).hypot(b[1] - a[1]);
        let met = polygons
            .iter()
            .flat_map(sides)
            .filter(|it| side([a, b], it[0]) * side([a, b], it[1]) < 1e-18);
        let cuts = met.map(|it| side(it, a) / (side(it, a) - side(it, b)));
        let mut cuts: Vec<_> =
            cuts.filter(|it| (0.0..1.0).contains(it)).chain([0.0, 1.0]).collect();
        cuts.sort_by(f64::total_cmp);
        cuts.windows(2).filter(|two| (two[1] - two[0]) * length > 1e-7).all(|two| {
            let [x, y] = [0, 1].map(|k| a[k] + 0.5 * (two[0] + two[1]) * (b[k] - a[k]));
            let beside = |by: f64| [x + by * (a[1] - b[1]), y + by * (b[0] - a[0])];
            [-2e-8, 2e-8].iter().any(|by| !is_covered(beside(by / length)))
        })
    }

    /// The later steps leave slack that would hide a witness which serves too much, so this holds the
    /// sweeps to their own stretch, against all segments that are free.
    fn check(surface: Surface, polygons: &[Polygon<MapPoint>], places: &[MapPoint], stretch: f64) {
        let obstacles = prepare(surface, polygons);
        let space = &obstacles.space;
        let points: Vec<_> =
            places.iter().filter_map(|&it| obstacles.locate(it, 0).unwrap()).collect();
        let nodes: Vec<_> = points.iter().chain(&space.sectors).collect();
        let graph = |links: Vec<Link>| {
            let mut graph = UnGraph::<(), f64>::default();
            nodes.iter().for_each(|_| _ = graph.add_node(()));
            graph.extend_with_edges(links.into_iter().map(|Link { low, high }| {
                let [a, b] = [low, high].map(|end| &nodes[end as usize].centre);
                (low, high, crate::samples::apart(surface, a, b))
            }));
            graph
        };
        let pairs =
            (0..nodes.len() as Id).flat_map(|high| (0..high).map(move |low| Link { low, high }));
        let spots: Vec<_> = nodes.iter().map(|it| surface.place_of(&it.centre)).collect();
        let is_free =
            |link: &Link| sees(polygons, spots[link.low as usize], spots[link.high as usize]);
        let whole = graph(pairs.filter(is_free).collect());
        let originals: Vec<_> = (0..points.len() as Id).collect();
        let sweeps = NodeSweeps::new(space, &obstacles.turnings, &points, &originals, stretch);
        for rule in [WitnessRule::Points, WitnessRule::PointsAndCorners] {
            let links = sweeps.links(rule, &Control::default()).unwrap();
            assert!(links.iter().all(is_free));
            let sparse = graph(links);
            let starts = if rule == WitnessRule::Points { &originals } else { &sweeps.sources };
            for &point in &originals {
                let [truth, found] = [&whole, &sparse]
                    .map(|it| dijkstra(it, point.into(), None, |edge| *edge.weight()));
                for start in starts.iter().map(|&start| NodeIndex::from(start)) {
                    let [truth, found] =
                        [&truth, &found].map(|it| it.get(&start).copied().unwrap_or(f64::INFINITY));
                    assert!(
                        found <= stretch * truth * (1.0 + 1e-9),
                        "{rule:?}: {found} for {truth}"
                    );
                }
            }
        }
    }

    #[test]
    fn the_sweeps_keep_their_stretch_under_both_rules() {
        for (seed, stretch) in (0..24).zip([1.001, 1.02, 1.1, 1.6].into_iter().cycle()) {
            let is_aligned = seed % 3 == 0;
            let block = |(cell, [u, v, turn, size]): (u32, [f64; 4])| {
                let [u, v, turn] = if is_aligned { [0.0; 3] } else { [u, v, 7.0 * turn] };
                let (sin, cos) = turn.sin_cos();
                let long = if size < 0.2 { 2.0 } else { 0.25 };
                let ring =
                    [[0.0, 0.0], [long, 0.0], [long, 0.0625], [0.0, 0.0625]].map(|[x, y]| {
                        let corner = [f64::from(cell % 7) + u, f64::from(cell / 7) + v];
                        [corner[0] + cos * x - sin * y, corner[1] + sin * x + cos * y]
                    });
                Polygon::from(ring.map(|it| it.map(|x| x / 128.0)))
            };
            let blocks: Vec<_> = (0..).zip(Shape::Uniform.points(49, seed)).map(block).collect();
            let spread = Shape::Uniform.points(20, seed + 99).map(|it| it.map(|x| x / 16.0));
            let corners = blocks.iter().step_by(9).map(|it| it.exterior[2]);
            let places: Vec<_> = spread.chain(corners).collect();
            check(
                if seed < 12 { Surface::Flat } else { Surface::Globe },
                &blocks,
                &places,
                stretch,
            );
        }
    }

    #[test]
    fn a_corner_with_a_wall_just_beside_it_is_not_isolated() {
        let block = Polygon::from([[10.0, 0.0], [11.0, -1.0], [9.0, -1.0]]);
        let wall = Polygon::from([[-99.0, -1e-7], [999.0, 2e-6], [999.0, 2.1e-6]]);
        let obstacles = prepare(Surface::Flat, &[block.clone(), wall]);
        let alone = prepare(Surface::Flat, &[block]);
        let is_isolated =
            |it: &PreparedObstacles| it.space.boundary.is_isolated(&[10.0, 0.0, 0.0], 1e-5);
        assert!(is_isolated(&alone) && !is_isolated(&obstacles));
    }
}

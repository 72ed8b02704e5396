//! New links, against a greedy choice by all trips and all candidates on petgraph's shortest paths.

use geospanner::networks::{Improvement, Improver};
use geospanner::{Error, LatLon, Point, Shape};
use petgraph::algo::{dijkstra, kosaraju_scc};
use petgraph::graph::{Graph, NodeIndex, UnGraph};
use petgraph::{Directed, EdgeType, Undirected};
use proptest::prelude::*;

use crate::common::networks::sketch;
use crate::common::paths::Arcs;
use crate::common::{apart, config, data_file};

type Link = (usize, usize, f64);

/// The length of every path, and the share of the trips that take it.
#[derive(Clone)]
struct Oracle {
    paths: Vec<Vec<f64>>,
    shares: Vec<Vec<f64>>,
}

impl Oracle {
    fn new<P, Ty: EdgeType>(
        graph: &Graph<P, f64, Ty>,
        trips: Option<&[Link]>,
        no_path: f64,
    ) -> Self {
        let count = graph.node_count();
        let row = |from| {
            let found = dijkstra(graph, from, None, |edge| *edge.weight());
            graph.node_indices().map(|to| *found.get(&to).unwrap_or(&no_path)).collect()
        };
        let pieces = kosaraju_scc(graph);
        let largest = pieces.iter().map(Vec::len).max().unwrap();
        let main =
            pieces.iter().filter(|it| 50 * it.len() >= largest).flatten().map(|it| it.index());
        let pairs = main.clone().flat_map(|a| main.clone().map(move |b| (a, b, f64::from(a != b))));
        let trips = trips.map_or_else(|| pairs.collect(), <[_]>::to_vec);
        let total: f64 = trips.iter().map(|trip| trip.2).sum();
        let mut shares = vec![vec![0.0; count]; count];
        trips.iter().for_each(|&(from, to, weight)| shares[from][to] += weight / total.max(1e-300));
        Oracle { paths: graph.node_indices().map(row).collect(), shares }
    }

    fn mean(&self) -> f64 {
        self.paths.concat().iter().zip(self.shares.concat()).map(|(path, share)| path * share).sum()
    }

    /// No trip gains by both directions of a link.
    fn saving(&self, (a, b, length): Link) -> f64 {
        let mut sum = 0.0;
        for (paths, shares) in self.paths.iter().zip(&self.shares) {
            for [a, b] in
                [[a, b], [b, a]].into_iter().filter(|&[a, b]| paths[a] + length < paths[b])
            {
                let (head, rest) = (paths[a] + length, &self.paths[b][..]);
                for to in 0..paths.len() {
                    sum += shares[to] * (paths[to] - head - rest[to]).max(0.0);
                }
            }
        }
        sum
    }

    /// Builds a link, and gives what that takes off the mean.
    fn add(&mut self, (a, b, length): Link) -> f64 {
        let (old, before) = (self.paths.clone(), self.mean());
        for (from, paths) in self.paths.iter_mut().enumerate() {
            for (to, path) in paths.iter_mut().enumerate() {
                *path =
                    path.min(length + (old[from][a] + old[b][to]).min(old[from][b] + old[a][to]));
            }
        }
        before - self.mean()
    }

    /// What the greedy choice saves, where a link's worth is its saving over its `price`.
    fn greedy(
        mut self,
        links: &[Link],
        count: usize,
        mut budget: f64,
        price: fn(Link) -> f64,
    ) -> f64 {
        let mut total = 0.0;
        for _ in 0..count {
            let worth = links
                .iter()
                .filter(|it| it.2 <= budget)
                .map(|&it| (self.saving(it) / price(it), it));
            let Some((_, best)) = worth.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            total += self.add(best);
            budget -= best.2;
        }
        total
    }

    /// Checks every figure of a plan, and gives its true saving.
    fn audit(mut self, plan: &Improvement<NodeIndex>) -> f64 {
        let mean = self.mean();
        assert!(
            (plan.mean - mean).abs() <= 1e-9 * mean && plan.error == 0.0,
            "{plan:?} for {mean}"
        );
        for link in &plan.links {
            let saving = self.add((link.source.index(), link.target.index(), link.weight));
            assert!((link.saving - saving).abs() <= 1e-9 * mean, "{link:?} saves {saving}");
        }
        assert!((plan.saving - (mean - self.mean())).abs() <= 1e-9 * mean);
        mean - self.mean()
    }
}

fn straight_links<P: Point<D>, Ty: EdgeType, const D: usize>(
    graph: &Graph<P, f64, Ty>,
    most: f64,
) -> Vec<Link> {
    let nodes = graph.raw_nodes();
    let pairs = (0..nodes.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    pairs
        .map(|(a, b)| (a, b, apart(&nodes[a].weight, &nodes[b].weight)))
        .filter(|it| it.2 <= most)
        .collect()
}

/// Winding streets in the unit square, of which some are one-way, with a river down the middle and some `bridges`.
fn town<P: Point<D>, Ty: EdgeType, const D: usize>(
    count: usize,
    bridges: usize,
    seed: u64,
    place: impl Fn([f64; 2]) -> P,
) -> Graph<P, f64, Ty> {
    let points = Shape::Uniform.generate::<2>(count, seed);
    let streets = geospanner::spanner(&points, 2.0).unwrap();
    let mut town = Graph::default();
    points.iter().for_each(|&point| _ = town.add_node(place(point)));
    let mut crossings = 0..bridges;
    let chances = Shape::Uniform.points::<2>(streets.edge_count(), seed + 99);
    for (edge, [bend, way]) in streets.raw_edges().iter().zip(chances) {
        let (a, b) = (edge.source(), edge.target());
        let crosses = (streets[a][0] < 0.5) != (streets[b][0] < 0.5);
        if !crosses || crossings.next().is_some() {
            let length = (1.0 + 0.3 * bend) * apart(&town[a], &town[b]);
            town.add_edge(a, b, length);
            if Ty::is_directed() && (crosses || way > 0.15) {
                town.add_edge(b, a, length);
            }
        }
    }
    town
}

fn five_links<P: Point<D>, Ty: EdgeType, const D: usize>(
    graph: &Graph<P, f64, Ty>,
    most: f64,
) -> Improvement<NodeIndex> {
    let plan = Improver::links(5).max_length(most).improve(graph).unwrap();
    let oracle = Oracle::new(graph, None, plan.no_path_length);
    let best = oracle.clone().greedy(&straight_links(graph, most), 5, f64::INFINITY, |_| 1.0);
    assert!(
        plan.links.len() == 5 && plan.links.iter().all(|it| it.length <= most) && !plan.is_sampled
    );
    assert!(oracle.audit(&plan) >= 0.999 * best, "{} of {best}", plan.saving);
    plan
}

/// A degree across, on the date line.
fn far_north([x, y]: [f64; 2]) -> LatLon {
    LatLon::new(60.0 + 0.5 * y, 179.5 + x)
}

#[test]
fn five_links_are_those_of_all_pairs_and_all_candidates() {
    five_links(&town::<_, Undirected, 2>(200, 1, 1, |it| it), 0.11);
    five_links(&town::<_, Directed, 3>(200, 2, 2, far_north), 6000.0);
}

#[test]
#[ignore = "slow"]
fn so_they_are_at_any_length_in_larger_towns() {
    five_links(&town::<_, Directed, 2>(260, 0, 0, |it| it), f64::INFINITY);
    five_links(&town::<_, Undirected, 3>(600, 1, 1, far_north), 4000.0);
}

#[test]
fn parts_are_joined_first_and_stray_pieces_never() {
    let mut town = town::<_, Undirected, 2>(200, 0, 3, |it| it);
    for place in Shape::Uniform.points(12, 4) {
        town.add_node(place);
    }
    let plan = five_links(&town, 0.1);
    let left = (0..200).filter(|&node| town[NodeIndex::new(node)][0] < 0.5).count() as f64;
    let share = 2.0 * left * (200.0 - left) / (200.0 * 199.0);
    assert!((plan.no_path - share).abs() < 1e-9 && (plan.links[0].joined - share).abs() < 1e-9);
    assert!(plan.stray_nodes == 12 && plan.links.iter().all(|it| it.target.index() < 200));

    let paths = Oracle::new(&town, None, 0.0).paths.concat();
    let radius =
        town.node_weights().map(|it| apart(it, &town[NodeIndex::new(0)])).fold(0.0, f64::max);
    let expected = 2.0 * paths.into_iter().fold(0.0, f64::max) + 2.0 * radius;
    assert!((plan.no_path_length / expected - 1.0).abs() < 1e-6);
}

#[test]
fn own_trips_and_candidates_spend_a_budget() {
    let town = town::<_, Directed, 2>(200, 1, 5, |it| it);
    let node = |share: f64| (200.0 * share) as usize;
    let trips: Vec<Link> =
        Shape::Uniform.points(400, 6).map(|[a, b, it]| (node(a), node(b), it.powi(4))).collect();
    let bent = straight_links(&town, 0.25)
        .into_iter()
        .step_by(17)
        .zip(Shape::Uniform.points::<1>(9999, 7));
    let links: Vec<Link> =
        bent.map(|((a, b, length), [bend])| (a, b, length * (0.8 + bend))).collect();
    let own = |improver: Improver| {
        let improver = improver
            .trips(trips.iter().map(|&(a, b, it)| (NodeIndex::new(a), NodeIndex::new(b), it)));
        let links =
            links.iter().map(|&(a, b, it)| (NodeIndex::new(a), NodeIndex::new(b), Some(it)));
        improver.candidates(links).improve(&town).unwrap()
    };
    let (five, paid) = (own(Improver::links(5)), own(Improver::budget(0.5)));
    let oracle = Oracle::new(&town, Some(&trips), five.no_path_length);
    assert!(oracle.clone().audit(&five) >= 0.999 * oracle.clone().greedy(&links, 5, 1e9, |_| 1.0));
    assert!(five.links.iter().all(
        |it| links[it.candidate.unwrap()] == (it.source.index(), it.target.index(), it.length)
    ));
    assert!(paid.links.iter().map(|it| it.length).sum::<f64>() <= 0.5);
    for price in [|_| 1.0, |link: Link| link.2] {
        assert!(
            oracle.clone().audit(&paid) >= 0.99 * oracle.clone().greedy(&links, 99, 0.5, price)
        );
    }
}

/// Each link is the best that may be built, given those before it, and none is missing.
fn check_sketch<Ty: EdgeType>(town: Graph<[f64; 2], f64, Ty>, trips: Option<Vec<Link>>) {
    let count = town.node_count();
    let trips: Option<Vec<Link>> =
        trips.map(|all| all.iter().map(|&(a, b, it)| (a % count, b % count, it)).collect());
    let is_free = |a: usize, b: usize| !(a + b).is_multiple_of(5);
    let improver = trips.iter().fold(Improver::links(3).speed(2.0), |improver, all| {
        improver.trips(all.iter().map(|&(a, b, it)| (NodeIndex::new(a), NodeIndex::new(b), it)))
    });
    let plan = improver.improve_with(
        &town,
        |it| town[it],
        |it| *it.weight(),
        |a, b| is_free(a.index(), b.index()),
    );
    let plan = plan.unwrap();
    let mut oracle = Oracle::new(&town, trips.as_deref(), plan.no_path_length);
    oracle.paths.iter_mut().flatten().for_each(|path| *path = path.min(plan.no_path_length));
    oracle.clone().audit(&plan);
    let mut links = straight_links(&town, f64::INFINITY);
    links.retain(|it| is_free(it.0, it.1));
    for rank in 0..(plan.links.len() + 1).min(3) {
        let best =
            links.iter().map(|&(a, b, it)| oracle.saving((a, b, it / 2.0))).fold(0.0, f64::max);
        let saving = plan.links.get(rank).map_or(0.0, |link| {
            assert!(is_free(link.source.index(), link.target.index()));
            oracle.add((link.source.index(), link.target.index(), link.weight))
        });
        assert!(saving >= best - 1e-5 * plan.mean, "link {rank} saves {saving}, not {best}");
    }
    assert_eq!(plan.shortfall.is_some(), plan.links.len() < 3);
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn awkward_graphs_get_their_best_links(
        sketch in sketch(),
        trips in prop::option::of(prop::collection::vec((0..30_usize, 0..30_usize, 0.0..9.0), 0..20)),
    ) {
        prop_assume!(sketch.town::<Directed>().node_count() > 0);
        check_sketch::<Directed>(sketch.town().into(), trips.clone());
        check_sketch::<Undirected>(sketch.town().into(), trips);
    }
}

#[test]
fn a_sample_closes_a_long_hairpin_and_knows_its_error() {
    const HALF: usize = 2600;
    let mut road = UnGraph::new_undirected();
    let place = |at: usize| [at.min(2 * HALF - 1 - at) as f64, (at / HALF) as f64];
    (0..2 * HALF).for_each(|at| _ = road.add_node(place(at)));
    road.extend_with_edges((1..2 * HALF as u32).map(|at| (at - 1, at, 1.0)));
    let saving = |a: usize, b: usize| {
        let gain = |from: usize, to: usize| {
            (to - from).saturating_sub(from.abs_diff(a) + 1 + to.abs_diff(b))
        };
        let sum: usize =
            (0..HALF).flat_map(|from| (HALF..2 * HALF).map(move |to| gain(from, to))).sum();
        sum as f64 / (HALF * (2 * HALF - 1)) as f64
    };
    let plan = Improver::links(1).max_length(1.0).seed(7).improve(&road).unwrap();
    let truth = saving(plan.links[0].source.index(), plan.links[0].target.index());
    assert!(plan.is_sampled && plan.seed == 7 && plan.error > 0.0 && plan.error < 0.02 * truth);
    assert!((plan.saving - truth).abs() <= plan.error, "{plan:?} for {truth}");
    assert!(
        (3..7)
            .all(|tenths| truth
                > 0.99 * saving(HALF * tenths / 10, 2 * HALF - 1 - HALF * tenths / 10))
    );
}

#[test]
fn nothing_to_choose_is_an_answer_and_bad_input_an_error() {
    let town = town::<_, Undirected, 2>(30, 1, 1, |it| it);
    let [first, stranger] = [0, 30].map(NodeIndex::new);
    for (improver, reason) in [
        (Improver::links(0), "no link was asked for"),
        (Improver::budget(0.0), "the budget is 0"),
        (Improver::links(1).candidates([]), "there is no candidate"),
        (Improver::links(1).max_length(1e-9), "no candidate is short enough and shortens a trip"),
        (Improver::links(1).trips([(first, 1.into(), 0.0)]), "there is no trip"),
    ] {
        let plan = improver.improve(&town).unwrap();
        assert_eq!((plan.links.len(), plan.saving, plan.shortfall), (0, 0.0, Some(reason)));
    }
    assert!(
        Improver::links(1).improve(&UnGraph::<[f64; 2], f64>::default()).unwrap().links.is_empty()
    );
    for improver in [
        Improver::budget(f64::INFINITY),
        Improver::links(1).max_length(f64::NAN),
        Improver::links(1).speed(0.0),
        Improver::links(1).trips([(first, first, -1.0)]),
        Improver::links(1).candidates([(first, first, Some(f64::NAN))]),
    ] {
        assert!(
            matches!(improver.improve(&town), Err(Error::InvalidParameter { .. })),
            "{improver:?}"
        );
    }
    assert!(Improver::links(1).trips([(first, stranger, 1.0)]).improve(&town).is_err());

    let plain = Improver::links(2).improve(&town).unwrap();
    for scale in [1e-30, 0.3, 3.3, 1e30] {
        let scaled = town.map(|_, &it| it, |_, it| it * scale);
        let refusal = Improver::links(2).improve(&scaled);
        assert!(
            matches!(refusal, Err(Error::WeightUnit { are_light, .. }) if are_light == (scale < 1.0))
        );
        let plan = Improver::links(2).speed(scale.recip()).improve(&scaled).unwrap();
        assert!((plan.saving / scale / plain.saving - 1.0).abs() < 1e-9);
    }
}

#[test]
#[ignore = "reads GEOSPANNER_DATA"]
#[cfg(feature = "io")]
fn a_citys_saving_is_that_of_an_independent_sample() {
    let reader = geospanner::io::Reader::new().geo(true).length_scale(0.1);
    let city = reader.open_graph(data_file("roads/porto_alegre.gr"), None).unwrap();
    let (plan, _) = city.improve(&Improver::links(10).max_length(300.0), None).unwrap();
    let mut graph = city.to_petgraph::<_, Directed>(|_| ()).unwrap();
    let main = kosaraju_scc(&graph).into_iter().max_by_key(Vec::len).unwrap();
    let before = Arcs::of(&graph);
    for it in &plan.links {
        graph.extend_with_edges([
            (it.source, it.target, it.weight),
            (it.target, it.source, it.weight),
        ]);
    }
    let after = Arcs::of(&graph);
    let saving = |source: &NodeIndex| {
        let [old, new] = [&before, &after].map(|arcs| arcs.paths_from(source.index()));
        main.iter().map(|to| old[to.index()] - new[to.index()]).sum::<f64>()
            / (main.len() - 1) as f64
    };
    let savings: Vec<f64> = main.iter().step_by(16).map(saving).collect();
    let mean = savings.iter().sum::<f64>() / savings.len() as f64;
    println!("reported {} ± {}, and measured {mean}", plan.saving, plan.error);
    assert!(plan.links.len() == 10 && plan.stray_nodes == city.node_count() - main.len());
    assert!((plan.saving / mean - 1.0).abs() < 0.03);
}

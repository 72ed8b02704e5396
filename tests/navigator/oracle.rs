//! A visibility graph by brute force, and the promises that a navigator is held to against it.

use geospanner::obstacles::{Navigator, Passage, Trip};
use petgraph::algo::dijkstra;
use petgraph::graph::{NodeIndex, UnGraph};

pub type Spot = [f64; 2];

/// Obstacles with all their closures settled.
pub trait World {
    /// How much longer than promised a length may be, for roundings and arcs.
    const SLACK: f64;

    fn distance(&self, a: Spot, b: Spot) -> f64;

    /// Places at which some free paths turn that are about as short as any.
    fn corners(&self) -> Vec<Spot>;

    /// Whether a straight way is free beyond doubt.
    fn is_free(&self, a: Spot, b: Spot) -> bool;

    /// Whether it is free but for what the crate allows itself.
    fn is_nearly_free(&self, a: Spot, b: Spot) -> bool;
}

/// The shortest length between every two of `places`, by way of the corners and the open passages.
pub fn shortest(world: &impl World, places: &[Spot], passages: &[Passage<Spot>]) -> Vec<Vec<f64>> {
    let ends = passages.iter().flat_map(|it| [it.line[0], it.line[it.line.len() - 1]]);
    let nodes: Vec<Spot> = places.iter().copied().chain(ends).chain(world.corners()).collect();
    let mut graph = UnGraph::<(), f64>::default();
    for (a, &from) in nodes.iter().enumerate() {
        let node = graph.add_node(());
        for (b, &to) in nodes[..a].iter().enumerate().filter(|&(_, &to)| world.is_free(from, to)) {
            graph.add_edge(node, NodeIndex::new(b), world.distance(from, to));
        }
    }
    for (passage, first) in passages.iter().zip((places.len()..).step_by(2)) {
        graph.add_edge(NodeIndex::new(first), NodeIndex::new(first + 1), counted(world, passage));
    }
    let row = |from| {
        let found = dijkstra(&graph, NodeIndex::new(from), None, |edge| *edge.weight());
        (0..places.len())
            .map(|to| *found.get(&NodeIndex::new(to)).unwrap_or(&f64::INFINITY))
            .collect()
    };
    (0..places.len()).map(row).collect()
}

fn counted(world: &impl World, passage: &Passage<Spot>) -> f64 {
    passage
        .length
        .unwrap_or_else(|| passage.line.windows(2).map(|it| world.distance(it[0], it[1])).sum())
}

/// The length of a trip, whose every step must be free or the next passage that it names. Each passage has one
/// place between its ends, which nothing else has.
fn checked_length(world: &impl World, trip: &Trip<Spot>, open: &[Passage<Spot>]) -> f64 {
    let mut used = trip
        .passages
        .iter()
        .map(|name| open.iter().find(|it| it.name == *name).unwrap())
        .peekable();
    let mut rest = &trip.places[..];
    let mut length = 0.0;
    while let [a, b, ..] = *rest {
        if let Some(passage) = used.next_if(|it| it.line[1] == b) {
            assert!(
                rest[..3] == passage.line || rest[..3].iter().rev().eq(&passage.line),
                "{trip:?}"
            );
            length += counted(world, passage);
            rest = &rest[2..];
        } else {
            assert!(world.is_nearly_free(a, b), "{a:?} to {b:?} in {trip:?}");
            length += world.distance(a, b);
            rest = &rest[1..];
        }
    }
    assert!(used.next().is_none(), "{trip:?}");
    length
}

/// The closest source of each target is the least of its column in the table, but for rounding.
pub fn check_closest(navigator: &Navigator<Spot>, sources: &[Spot], targets: &[Spot]) {
    let table = navigator.table(sources, targets).unwrap();
    let closest = navigator.closest(sources, targets, &Default::default()).unwrap();
    assert_eq!(closest.refused_sources, table.refused_sources);
    assert_eq!(
        (&closest.refused_targets, closest.iter().len()),
        (&table.refused_targets, targets.len())
    );
    for (target, found) in closest.iter().enumerate() {
        let least = (0..sources.len()).filter_map(|it| table.get(it, target)).reduce(f64::min);
        assert_eq!(found.is_some(), least.is_some(), "{:?}", targets[target]);
        for ((source, length), least) in found.into_iter().zip(least) {
            let own = table.get(source, target).unwrap();
            assert!(
                [length, own].iter().all(|it| (it - least).abs() <= 1e-12 * least),
                "{found:?} for {least}"
            );
        }
    }
}

/// Checks the paths, the closest sources and the table between all `places`. It accepts a refusal only of one that is not surely free.
pub fn check<W: World>(
    navigator: &Navigator<Spot>,
    world: &W,
    places: &[Spot],
    open: &[Passage<Spot>],
    t: f64,
) {
    assert_eq!(navigator.stretch(), t);
    let truth = shortest(world, places, open);
    let table = navigator.table(places, places).unwrap();
    check_closest(navigator, &places[..places.len() / 2], places);
    let is_accepted: Vec<bool> = places.iter().map(|&it| navigator.path(it, it).is_ok()).collect();
    assert_eq!(table.refused_sources.len(), is_accepted.iter().filter(|it| !**it).count());
    for (a, &from) in places.iter().enumerate() {
        if !is_accepted[a] {
            assert!(!world.is_free(from, from), "{from:?} was refused");
            assert!(
                (0..places.len()).all(|b| table.get(a, b).is_none() && table.get(b, a).is_none())
            );
            continue;
        }
        for (b, &to) in places.iter().enumerate().filter(|&(b, _)| is_accepted[b]) {
            let most = t * truth[a][b] * (1.0 + 1e-9) + W::SLACK;
            let cell = table.get(a, b).unwrap_or(f64::INFINITY);
            assert!(cell <= most, "{from:?} to {to:?}: {cell} in the table for {}", truth[a][b]);
            let Some(trip) = navigator.path(from, to).unwrap() else {
                assert_eq!(cell, f64::INFINITY);
                continue;
            };
            let ends = [trip.places[0], trip.places[trip.places.len() - 1]];
            assert_eq!(ends, [from, to]);
            let length = checked_length(world, &trip, open);
            assert!(
                (length - trip.length).abs() <= 1e-9 * length + W::SLACK,
                "{length} for {trip:?}"
            );
            assert!(
                trip.length <= cell * (1.0 + 1e-9) + W::SLACK && cell.is_finite(),
                "{cell} for {trip:?}"
            );
        }
    }
}

//! Reports of detours, against all shortest paths.

use geospanner::networks::{DetourMeter, Detours};
use geospanner::{Error, Shape, spanner};
use petgraph::graph::NodeIndex;
use petgraph::visit::{EdgeRef, IntoEdgeReferences};
use petgraph::{Directed, EdgeType, Undirected};
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::networks::{Town, all_paths, sketch};
use crate::common::{config, euclid};

/// A pair that counts.
struct Trip {
    from: NodeIndex,
    distance: f64,
    detour: f64,
}

fn trips<Ty: EdgeType>(town: &Town<Ty>, least: f64) -> Vec<Trip> {
    let all = all_paths(town).into_iter().map(|([from, to], path)| {
        let distance = euclid(&town[from], &town[to]);
        Trip { from, distance, detour: path / distance }
    });
    all.filter(|trip| trip.distance >= least && trip.distance > 0.0).collect()
}

fn detours<'a>(trips: impl IntoIterator<Item = &'a Trip>) -> Vec<f64> {
    trips.into_iter().map(|trip| trip.detour).filter(|it| it.is_finite()).collect()
}

fn mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

#[track_caller]
fn assert_near(measured: Option<f64>, truth: Option<f64>, share: f64) {
    let is_near = measured.zip(truth).is_some_and(|(a, b)| (a - b).abs() <= share * b + 1e-9);
    assert!(is_near || measured == truth, "{measured:?} for {truth:?}");
}

fn worst(report: &Detours<NodeIndex>) -> Option<f64> {
    report.worst.as_ref().map(|pair| pair.length / pair.distance)
}

fn check<Ty: EdgeType>(town: &Town<Ty>, least: f64) {
    let meter = DetourMeter::new().min_distance(least);
    let trips = trips(town, least);
    let report = meter.measure(town).unwrap();
    assert_near(worst(&report), detours(&trips).into_iter().reduce(f64::max), 1e-9);
    assert_eq!((report.mean_error, report.gaps.first()), (0.0, report.worst.as_ref()));
    assert_eq!(report.bands.iter().map(|band| band.pairs).sum::<u64>(), trips.len() as u64);
    for band in report.bands.iter().chain([&report.overall]) {
        let own: Vec<_> =
            trips.iter().filter(|trip| (band.from..band.to).contains(&trip.distance)).collect();
        let mut values = detours(own.iter().copied());
        values.sort_by(f64::total_cmp);
        assert_near(
            Some(band.no_path),
            Some((own.len() - values.len()) as f64 / own.len().max(1) as f64),
            1e-9,
        );
        assert_near(band.mean, mean(&values), 1e-9);
        for (share, measured) in [(0.5, band.median), (0.9, band.p90), (0.99, band.p99)] {
            let rank = (share * values.len() as f64).ceil() as usize;
            assert_near(measured, values.get(rank.wrapping_sub(1)).copied(), 1e-3);
        }
    }
    for gap in &report.gaps {
        let step = |two: &[NodeIndex]| {
            town.edges_connecting(two[0], two[1])
                .map(|edge| *edge.weight())
                .fold(f64::INFINITY, f64::min)
        };
        assert_near(Some(gap.path.windows(2).map(step).sum()), Some(gap.length), 1e-9);
        assert!(
            gap.distance >= least
                && gap.path.first() == Some(&gap.from)
                && gap.path.last() == Some(&gap.to)
        );
    }
    let means =
        meter.node_means(town, |node| town[node], |edge| *edge.weight(), least + 2.0).unwrap();
    for (node, measured) in town.node_indices().zip(means) {
        let own = trips.iter().filter(|trip| trip.from == node && trip.distance <= least + 2.0);
        assert_near(measured, mean(&detours(own)), 1e-9);
    }
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn small_graphs_are_measured_exactly(sketch in sketch(), least in select(&[0.0, 1.0, 2.5, 5.0, 99.0][..])) {
        let sketch = sketch.of_lengths();
        check(&sketch.town::<Directed>(), least);
        check(&sketch.town::<Undirected>(), least);
    }
}

/// Large enough for a sample and for neighbourhoods, with one-way streets and dead ends.
#[test]
#[ignore = "slow"]
fn a_large_town_has_its_exact_worst_pair_and_a_mean_within_its_error() {
    let streets = spanner(&Shape::Uniform.generate::<2>(2600, 1), 3.0).unwrap();
    let mut town = Town::<Directed>::from(streets.into_edge_type());
    let back = town.edge_references().filter(|edge| edge.id().index() % 6 != 0);
    town.extend_with_edges(
        back.map(|edge| (edge.target(), edge.source(), *edge.weight())).collect::<Vec<_>>(),
    );
    let all = trips(&town, 0.0);
    for (least, seed) in [0.0, 0.01, 0.03, 0.06, 0.1, 0.2, 0.5, 1.0].into_iter().zip(0..) {
        let values = detours(all.iter().filter(|trip| trip.distance >= least));
        let report =
            DetourMeter::new().min_distance(least).gaps(1).seed(seed).measure(&town).unwrap();
        assert_near(worst(&report), values.iter().copied().reduce(f64::max), 1e-9);
        let measured = report.overall.mean.unwrap();
        let truth = mean(&values).unwrap();
        assert!(
            (measured - truth).abs() <= report.mean_error + 1e-9
                && report.mean_error <= 0.01 * measured
        );
        assert!(report.sources < 2600 || least == 1.0, "{least}");
    }
}

#[test]
fn each_gap_is_another_place() {
    // A grid with three slits of different lengths.
    let slits = [(9.5, 18.0), (19.5, 12.0), (29.5, 8.0)];
    let grid: Vec<_> = (0..1200).map(|i| [f64::from(i / 30), f64::from(i % 30)]).collect();
    let mut town = spanner(&grid, 1.5).unwrap();
    town.retain_edges(|town, edge| {
        let (a, b) = town.edge_endpoints(edge).unwrap();
        !slits.iter().any(|&(x, top)| (town[a][0] < x) != (town[b][0] < x) && town[a][1] < top)
    });
    let gaps = DetourMeter::new().gaps(3).measure(&town).unwrap().gaps;
    let found = gaps
        .iter()
        .map(|gap| ((town[gap.from][0] + town[gap.to][0]) / 2.0, (gap.length - 1.0) / 2.0));
    assert_eq!(found.collect::<Vec<_>>(), slits);
    assert!(matches!(
        DetourMeter::new().min_distance(f64::NAN).measure(&town),
        Err(Error::InvalidParameter { .. })
    ));
}

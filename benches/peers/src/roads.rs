//! Routes on directed roads with whole weights, beside RoutingKit's customizable hierarchy.

use std::cell::LazyCell;
use std::collections::HashMap;

use geospanner::SpatialGraph;
use geospanner::io::Reader;
use geospanner::networks::{DetourMeter, Improver};
use geospanner::petgraph::graph::NodeIndex;
use geospanner::routing::{Closest, Router, RouterBuilder};
use geospanner::spatial::SpatialRouter;
use routingkit_cch::{CCH, CCHMetric, CCHMetricPartialUpdater, CCHOneToMany, CCHQuery};

use crate::measure::{Bench, OURS, digest, nothing};

const PEER: &str = "RoutingKit";

/// The first sources are the depots.
const DEPOTS: usize = 500;

/// The trips between positions.
const TRIPS: usize = 1000;

fn nodes(numbers: &[u32]) -> Vec<NodeIndex> {
    numbers.iter().map(|&number| number.into()).collect()
}

pub fn run(bench: &Bench) {
    let reader = Reader::new().directed(true);
    let read = || reader.graph(&bench.open("points.csv"), Some(&bench.open("edges.csv"))).unwrap();
    bench.time("read CSV", OURS, || (), |()| read(), |it| it.edge_count() as f64);
    for format in ["geojson", "gpkg", "graphml", "shp"] {
        let open = |()| SpatialGraph::open(bench.folder.join(format!("roads.{format}"))).unwrap();
        bench.time(&format!("read {format}"), OURS, || (), open, nothing);
    }
    let [sources, targets] = ["sources.csv", "targets.csv"]
        .map(|name| bench.rows(name).into_iter().map(|[node]| node as u32).collect::<Vec<_>>());
    ours(bench, &read(), &nodes(&sources), &nodes(&targets));
    routingkit(bench, &sources, &targets);
}

/// A hundred times ten edges, each with twice its weight.
fn changes(weights: &[f64]) -> Vec<[(usize, f64); 10]> {
    let edges = (0..1000).map(|it| it * (weights.len() / 1000));
    edges.map(|edge| (edge, 2.0 * weights[edge])).collect::<Vec<_>>().as_chunks().0.to_vec()
}

fn ours(bench: &Bench, graph: &SpatialGraph, sources: &[NodeIndex], targets: &[NodeIndex]) {
    let builder = &RouterBuilder::new();
    let prepared = LazyCell::new(|| graph.router(builder).unwrap());
    let router = || prepared.router();
    let trips = || sources.iter().copied().zip(targets.iter().copied());
    let distances =
        |router: &Router<_>| digest(trips().map(|(a, b)| router.distance(a, b).unwrap()));
    bench.time("prepare", OURS, || (), |()| graph.router(builder).unwrap(), nothing);
    let saved = LazyCell::new(|| {
        let mut file = Vec::new();
        prepared.save(&mut file).unwrap();
        file
    });
    let load = |file: &[u8]| graph.load_router(builder, file).unwrap();
    bench.time("load", OURS, || &saved[..], load, |it| distances(it.router()));
    let reweight = |it: &SpatialRouter| it.reweighted(builder, graph).unwrap();
    bench.time("new weights", OURS, || &*prepared, reweight, |it| distances(it.router()));
    let changes = changes(&graph.edges().map(|edge| edge.2).collect::<Vec<_>>());
    let update = |mut router: Router<_>| {
        changes.iter().for_each(|ten| router.update(ten.map(|it| (it.0, Some(it.1)))).unwrap());
        router
    };
    bench.time("changed weights", OURS, || router().clone(), update, |it| distances(&it));

    bench.time("distances", OURS, router, distances, |it| it);
    let paths =
        |it: &Router<_>| digest(trips().map(|(a, b)| Some(it.route(a, b).unwrap()?.length)));
    bench.time("paths", OURS, router, paths, |it| it);
    bench.time(
        "table",
        OURS,
        router,
        |it| it.table(sources, targets).unwrap(),
        |table| {
            let width = targets.len();
            digest((0..sources.len() * width).map(|cell| table.get(cell / width, cell % width)))
        },
    );
    let all: Vec<_> = graph.nodes().collect();
    bench.time("one to all", OURS, router, |it| it.distances(sources[0], &all).unwrap(), digest);
    let lengths = |it: Closest| digest(it.iter().map(|found| Some(found?.1)));
    let depots = &sources[..DEPOTS];
    bench.time("closest", OURS, router, |it| it.closest(depots, None).unwrap(), lengths);

    let positions = bench.rows("positions.csv");
    let locate = |it: SpatialRouter| it.locate(&positions, false).unwrap();
    bench.time(
        "locate",
        OURS,
        || load(&saved),
        locate,
        |it| digest(it.iter().map(|it| Some(it.distance))),
    );
    let trips = |it: &SpatialRouter| {
        digest(positions[..2 * TRIPS].chunks(2).map(|ends| {
            let ends = it.locate(ends, false).unwrap();
            Some(it.trip(&ends[0], &ends[1]).unwrap()?.0.length)
        }))
    };
    bench.time("trips between positions", OURS, || &*prepared, trips, |it| it);
    let closest = |it: &SpatialRouter| {
        let depots: Vec<_> = depots.iter().map(|&node| it.place_at(node).ok()).collect();
        let homes: Vec<_> = it.locate(&positions, true).unwrap().into_iter().map(Some).collect();
        it.router().trip_closest(&depots, Some(&homes)).unwrap()
    };
    bench.time("closest for positions", OURS, || &*prepared, closest, lengths);

    let improver = Improver::links(10).max_length(300.0);
    bench.time("improve", OURS, || (), |()| graph.improve(&improver, None).unwrap(), nothing);
    let meter = DetourMeter::new().min_distance(500.0);
    bench.time("detours", OURS, || (), |()| graph.detours(&meter).unwrap(), nothing);
}

fn routingkit(bench: &Bench, sources: &[u32], targets: &[u32]) {
    let (points, arcs) = (bench.rows::<2>("points.csv"), bench.rows::<3>("edges.csv"));
    let [xs, ys] = [0, 1].map(|k| points.iter().map(|it| it[k] as f32).collect::<Vec<_>>());
    let [tails, heads, weights] =
        [0, 1, 2].map(|k| arcs.iter().map(|it| it[k] as u32).collect::<Vec<_>>());
    let contract = || {
        let order =
            routingkit_cch::compute_order_inertial(xs.len() as u32, &tails, &heads, &ys, &xs);
        CCH::new(&order, &tails, &heads, |_| {}, false)
    };
    bench.time(
        "prepare",
        PEER,
        || (),
        |()| drop(CCHMetric::new(&contract(), weights.clone())),
        nothing,
    );
    let hierarchy = LazyCell::new(contract);
    let customize = |hierarchy| CCHMetric::new(hierarchy, weights.clone());
    let customized = LazyCell::new(|| customize(&*hierarchy));
    let metric = || &*customized;
    let trips = |metric: &CCHMetric, wants_path: bool| {
        let mut query = CCHQuery::new(metric);
        digest(sources.iter().zip(targets).map(|(&source, &target)| {
            query.add_source(source, 0);
            query.add_target(target, 0);
            let found = query.run();
            std::hint::black_box(wants_path.then(|| found.node_path()));
            found.distance().map(f64::from)
        }))
    };
    bench.time("new weights", PEER, || &*hierarchy, customize, |it| trips(&it, false));
    let changes = changes(&arcs.iter().map(|arc| arc[2]).collect::<Vec<_>>());
    let update = |mut metric| {
        let mut updater = CCHMetricPartialUpdater::new(&hierarchy);
        for ten in &changes {
            updater.apply(&mut metric, &HashMap::from(ten.map(|it| (it.0 as u32, it.1 as u32))));
        }
        metric
    };
    bench.time("changed weights", PEER, || customize(&*hierarchy), update, |it| trips(&it, false));
    bench.time("distances", PEER, metric, |it| trips(it, false), |it| it);
    bench.time("paths", PEER, metric, |it| trips(it, true), |it| it);

    let lengths = |found: Vec<Option<u32>>| digest(found.into_iter().map(|it| it.map(f64::from)));
    let table = |metric| {
        let mut query = CCHOneToMany::new(metric, targets);
        sources.iter().flat_map(|&source| query.distances_from(source)).collect()
    };
    bench.time("table", PEER, metric, table, lengths);
    let all: Vec<u32> = (0..points.len() as u32).collect();
    let to_all = |metric| CCHOneToMany::new(metric, &all);
    bench.time("one to all", PEER, metric, |it| to_all(it).distances_from(sources[0]), lengths);
    let depots: Vec<_> = sources[..DEPOTS].iter().map(|&node| (node, 0)).collect();
    bench.time("closest", PEER, metric, |it| to_all(it).distances_from_multi(&depots), lengths);
}

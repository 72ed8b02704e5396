//! Every long call reports its progress, and stops when it is asked to.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use geospanner::metric::{DistanceMatrix, Manhattan, Metric};
use geospanner::networks::{DetourMeter, Improver, Moves, Pruner};
use geospanner::pairs::{PairMethod, SspdBuilder};
use geospanner::routing::{Router, RouterBuilder};
use geospanner::separator::Cutter;
use geospanner::{
    Builder, ConeBuilder, Error, Method, Monitor, Progress, Result, Shape, Stage, StretchMeter,
    distance, spanner,
};

type Hook = Box<dyn Fn(Progress) -> ControlFlow<()> + Send + Sync>;

/// Each of the stages is heard, moves, and can be cancelled.
fn check(stages: &[Stage], work: impl Fn(&Monitor) -> Result<()>) {
    check_stages(stages, &|hook| work(&Monitor::new(hook)));
}

/// The same for work that makes its own monitor of a hook.
fn check_stages(stages: &[Stage], work: &dyn Fn(Hook) -> Result<()>) {
    let heard = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&heard);
    work(Box::new(move |progress| {
        log.lock().unwrap().push(progress);
        ControlFlow::Continue(())
    }))
    .unwrap();
    let heard = heard.lock().unwrap();
    assert!(heard.iter().all(|it| stages.contains(&it.stage) && it.done <= it.total), "{heard:?}");
    for &stage in stages {
        let own = || heard.iter().filter(|it| it.stage == stage);
        assert!(own().any(|it| 2 * it.done > it.total), "{stage:?} never gets half way");
        let stop = move |progress: Progress| {
            let is_under_way = progress.stage == stage && progress.done > 0;
            if is_under_way { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        assert_eq!(work(Box::new(stop)), Err(Error::Cancelled), "{stage:?}");
    }
}

#[test]
fn decompositions_report_and_stop() {
    let points = Shape::Uniform.generate::<2>(3000, 1);
    let builder = |method, monitor: &Monitor| SspdBuilder::new(1.0).method(method).monitor(monitor);
    for &method in PairMethod::ALL {
        check(&[Stage::Decomposition], |it| builder(method, it).build(&points).map(drop));
    }
    for method in [PairMethod::Optimal, PairMethod::Wspd] {
        check(&[Stage::Nets, Stage::Decomposition], |it| {
            builder(method, it).build_metric(&points, &Manhattan).map(drop)
        });
    }
    check(&[Stage::Decomposition, Stage::Reduction], |it| {
        builder(PairMethod::Optimal, it).reduce(true).build(&points).map(drop)
    });
}

#[test]
fn lightening_reports_and_stops() {
    let points = Shape::Uniform.generate::<2>(100, 1);
    let builder = Builder::new(2.0).lighten(true);
    check_stages(&[Stage::Lightening], &|hook| {
        // The build before it has stages of its own.
        let own = move |progress: Progress| match progress.stage {
            Stage::Lightening => hook(progress),
            _ => ControlFlow::Continue(()),
        };
        builder.clone().monitor(&Monitor::new(own)).build(&points).map(drop)
    });
}

#[test]
fn cuts_and_routers_report_and_stop() {
    let graph = &spanner(&Shape::Uniform.generate::<2>(3000, 1), 1.5).unwrap();
    let cutter = |monitor: &Monitor| Cutter::new().monitor(monitor);
    check(&[Stage::Cuts], |it| cutter(it).separate(graph).map(drop));
    check(&[Stage::Cuts], |it| cutter(it).dissect(graph).map(drop));
    check(&[Stage::Cuts], |it| cutter(it).partition(graph, 5).map(drop));
    check(&[Stage::Cuts, Stage::Contraction, Stage::Customization], |it| {
        RouterBuilder::new().monitor(it).build(graph).map(drop)
    });
}

#[test]
fn pruning_and_detours_report_and_stop() {
    let graph = &spanner(&Shape::Uniform.generate::<2>(1100, 1), 2.0).unwrap();
    check(&[Stage::Edges], |it| Pruner::new(2.0).monitor(it).edges(graph).map(drop));
    check(&[Stage::Samples, Stage::Points, Stage::Pairs, Stage::Edges], |it| {
        DetourMeter::new().min_distance(0.3).monitor(it).measure(graph).map(drop)
    });
}

#[test]
fn choosing_links_reports_and_stops() {
    let graph = &spanner(&Shape::Uniform.generate::<2>(40, 1), 3.0).unwrap();
    for improver in [Improver::links(4), Improver::budget(1.0)] {
        check(&[Stage::Rows, Stage::Links, Stage::Samples], |it| {
            improver.clone().monitor(it).improve(graph).map(drop)
        });
    }
}

#[test]
fn tables_loading_and_new_weights_report_and_stop() {
    let graph = &spanner(&Shape::Uniform.generate::<2>(1000, 1), 1.5).unwrap();
    let router = Router::new(graph).unwrap();
    let nodes: Vec<_> = graph.node_indices().collect();
    check(&[Stage::Rows], |it| router.table_monitored(&nodes, &nodes, it).map(drop));
    let builder = |monitor: &Monitor| RouterBuilder::new().monitor(monitor);
    check(&[Stage::Customization], |it| builder(it).reweight(&router, graph, |_| 1.0).map(drop));

    let mut file = Vec::new();
    router.save(&mut file).unwrap();
    check(&[Stage::Contraction, Stage::Customization], |it| {
        builder(it).load(&file[..], graph, |edge| *edge.weight()).map(drop)
    });
}

#[test]
fn measures_report_and_stop() {
    let graph = &spanner(&Shape::Uniform.generate::<2>(600, 1), 1.5).unwrap();
    let meter = |monitor: &Monitor| StretchMeter::new().monitor(monitor);
    let colours: Vec<_> = (0..600).map(|node| node % 3).collect();
    check(&[Stage::SpanningTree], |it| meter(it).lightness(graph).map(drop));
    check(&[Stage::SpanningTree], |it| {
        meter(it).lightness_with(graph, |node| graph[node], |_| 1.0).map(drop)
    });
    check(&[Stage::Nets, Stage::SpanningTree], |it| {
        meter(it).metric_lightness(graph, &distance).map(drop)
    });
    check(&[Stage::Nets, Stage::Pairs], |it| meter(it).metric_stretch(graph, &distance).map(drop));
    check(&[Stage::Edges], |it| meter(it).subgraph_stretch(graph, graph).map(drop));
    check(&[Stage::Points], |it| meter(it).hop_stretch(graph, &distance, 600).map(drop));
    check(&[Stage::Points], |it| meter(it).partite_stretch(graph, &distance, &colours).map(drop));
    check(&[Stage::Points], |it| {
        meter(it).weighted_stretch(graph, &distance, &[0.0; 600]).map(drop)
    });
}

#[test]
fn checks_by_brute_force_report_and_stop() {
    let points = Shape::Uniform.generate::<2>(300, 1);
    let apart = |a: usize, b: usize| distance(&points[a], &points[b]);
    let entries: Vec<f64> = (0..300 * 300).map(|cell| apart(cell / 300, cell % 300)).collect();
    check(&[Stage::Rows], |it| DistanceMatrix::new_monitored(300, entries.clone(), it).map(drop));

    let sspd = SspdBuilder::new(2.0).build(&points).unwrap();
    check(&[Stage::Pairs, Stage::Rows], |it| sspd.check_monitored(apart, it));
}

/// The work is heard, and a monitor that is cancelled meanwhile stops it and all later work.
fn check_cancelling(name: &str, work: impl Fn(&Monitor) -> Result<()>) {
    let slot = Arc::new(std::sync::OnceLock::<Monitor>::new());
    let own = Arc::downgrade(&slot);
    let monitor = slot.get_or_init(|| {
        Monitor::new(move |_| {
            own.upgrade().unwrap().get().unwrap().cancel();
            ControlFlow::Continue(())
        })
    });
    assert_eq!(work(&Monitor::default()), Ok(()), "{name}");
    assert_eq!(work(monitor), Err(Error::Cancelled), "{name}");
    assert!(monitor.is_cancelled());
    assert_eq!(work(monitor), Err(Error::Cancelled), "{name}");
}

#[test]
fn one_monitor_cancels_every_construction() {
    let points = &Shape::Uniform.generate::<2>(200, 1);
    let loose = &spanner(points, 3.0).unwrap();
    let builder = |monitor: &Monitor| Builder::new(1.5).monitor(monitor);
    let lax = |monitor: &Monitor| Builder::new(4.0).monitor(monitor);
    let colours: Vec<_> = (0..200).map(|point| point % 3).collect();
    for &method in Method::ALL {
        check_cancelling(method.name(), |it| builder(it).method(method).build(points).map(drop));
    }
    check_cancelling("metric", |it| builder(it).build_metric(points, &Manhattan).map(drop));
    check_cancelling("separator", |it| builder(it).separator_spanner(points).map(drop));
    check_cancelling("complete", |it| builder(it).complete(loose).map(drop));
    check_cancelling("insert", |it| lax(it).insert(&mut loose.clone(), &[[0.5, 0.5]]));
    check_cancelling("partite", |it| lax(it).partite(points, &colours).map(drop));
    check_cancelling("weighted", |it| lax(it).weighted(points, &[0.1; 200]).map(drop));
    check_cancelling("cones", |it| {
        ConeBuilder::yao(2.0).cones(8).monitor(it).build_directed(points).map(drop)
    });
    check_cancelling("roadmap", |it| {
        Pruner::new(1.5).monitor(it).roadmap(points, Moves::Nearest(8), |_, _| true).map(drop)
    });
    check_cancelling("stretch", |it| StretchMeter::new().monitor(it).stretch(loose).map(drop));
}

/// Work is counted in distances, which no clock can disturb.
#[test]
fn little_is_measured_after_cancelling() {
    type Counted<'a> = &'a (dyn Fn(&[f64; 2], &[f64; 2]) -> f64 + Sync);
    const BEFORE: usize = 20_000;
    let points = &Shape::Uniform.generate::<2>(5000, 1);
    let graph = &spanner(points, 1.5).unwrap();
    let check = |work: &dyn Fn(&Monitor, Counted) -> Result<()>| {
        let monitor = Monitor::default();
        let measured = AtomicUsize::new(0);
        let metric = |a: &[f64; 2], b: &[f64; 2]| {
            if measured.fetch_add(1, Ordering::Relaxed) == BEFORE {
                monitor.cancel();
            }
            Manhattan.distance(a, b)
        };
        assert_eq!(work(&monitor, &metric), Err(Error::Cancelled));
        // Each task that is under way may finish the pairs of one point.
        let after = measured.into_inner() - BEFORE;
        assert!(after <= 32 * points.len(), "{after}");
    };
    let meter = |monitor: &Monitor| StretchMeter::new().monitor(monitor);
    check(&|it, metric| Builder::new(1.1).monitor(it).build_metric(points, &metric).map(drop));
    check(&|it, metric| meter(it).metric_stretch(graph, &metric).map(drop));
    check(&|it, metric| meter(it).metric_lightness(graph, &metric).map(drop));
    check(&|it, metric| meter(it).weighted_stretch(graph, &metric, &[0.0; 5000]).map(drop));
}

#[test]
fn an_unknown_node_is_named() {
    let router = Router::new(&spanner(&[[0.0, 0.0], [1.0, 0.0]], 1.5).unwrap()).unwrap();
    let error = router.distance(0.into(), 7.into()).unwrap_err();
    assert_eq!(error.to_string(), "node NodeIndex(7) is not in the router's graph");
}

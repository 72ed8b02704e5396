//! The hooks of decompositions, cuts, routers and work on networks.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use geospanner::metric::Manhattan;
use geospanner::networks::{DetourMeter, Pruner};
use geospanner::pairs::{PairMethod, SspdBuilder};
use geospanner::routing::{Router, RouterBuilder};
use geospanner::separator::Cutter;
use geospanner::{Error, Progress, Result, Shape, Stage, spanner};

type Hook = Box<dyn Fn(Progress) -> ControlFlow<()> + Send + Sync>;

/// Each of the stages is heard, moves, and can be cancelled.
fn check(stages: &[Stage], work: impl Fn(Hook) -> Result<()>) {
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
        let stop = move |progress: Progress| match progress.stage == stage && progress.done > 0 {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        };
        assert_eq!(work(Box::new(stop)), Err(Error::Cancelled), "{stage:?}");
    }
}

#[test]
fn decompositions_report_and_stop() {
    let points = Shape::Uniform.generate::<2>(3000, 1);
    let builder = |method, hook| SspdBuilder::new(1.0).method(method).on_progress(hook);
    for &method in PairMethod::ALL {
        check(&[Stage::Decomposition], |hook| builder(method, hook).build(&points).map(drop));
    }
    for method in [PairMethod::Optimal, PairMethod::Wspd] {
        check(&[Stage::Decomposition], |hook| {
            builder(method, hook).build_metric(&points, &Manhattan).map(drop)
        });
    }
    check(&[Stage::Decomposition, Stage::Reduction], |hook| {
        builder(PairMethod::Optimal, hook).reduce(true).build(&points).map(drop)
    });
}

#[test]
fn cuts_and_routers_report_and_stop() {
    let graph = &spanner(&Shape::Uniform.generate::<2>(3000, 1), 1.5).unwrap();
    let cutter = |hook| Cutter::new().on_progress(hook);
    check(&[Stage::Cuts], |hook| cutter(hook).separate(graph).map(drop));
    check(&[Stage::Cuts], |hook| cutter(hook).dissect(graph).map(drop));
    check(&[Stage::Cuts], |hook| cutter(hook).partition(graph, 5).map(drop));
    check(&[Stage::Cuts, Stage::Contraction, Stage::Customization], |hook| {
        RouterBuilder::new().on_progress(hook).build(graph).map(drop)
    });
}

#[test]
fn pruning_and_detours_report_and_stop() {
    let graph = &spanner(&Shape::Uniform.generate::<2>(1100, 1), 2.0).unwrap();
    check(&[Stage::Edges], |hook| Pruner::new(2.0).on_progress(hook).edges(graph).map(drop));
    check(&[Stage::Samples, Stage::Points, Stage::Pairs, Stage::Edges], |hook| {
        DetourMeter::new().min_distance(0.3).on_progress(hook).measure(graph).map(drop)
    });
}

#[test]
fn an_unknown_node_becomes_an_error() {
    let router = Router::new(&spanner(&[[0.0, 0.0], [1.0, 0.0]], 1.5).unwrap()).unwrap();
    let query = || -> Result<Option<f64>> { Ok(router.distance(0.into(), 7.into())?) };
    assert_eq!(query().unwrap_err().to_string(), "node NodeIndex(7) is not in the router's graph");
}

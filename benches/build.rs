//! Building and measuring a spanner, beside spade's Delaunay triangulation of the same points.
//!
//! With `GEOSPANNER_DATA` set it also times the towns of `usa115475.txt`.

#[path = "../tests/library/common/data.rs"]
mod data;

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use geospanner::{Shape, spanner, stretch};
use spade::{DelaunayTriangulation, Point2, Triangulation};

fn compare(criterion: &mut Criterion, name: &str, points: &[[f64; 2]]) {
    let mut group = criterion.benchmark_group(name);
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    group.bench_function("delaunay", |bencher| {
        let vertices = || points.iter().map(|&point| Point2::from(point)).collect();
        bencher.iter(|| DelaunayTriangulation::<Point2<f64>>::bulk_load(vertices()).unwrap());
    });
    group.bench_function("ring", |bencher| bencher.iter(|| spanner(points, 1.1).unwrap()));
    let graph = spanner(points, 1.1).unwrap();
    group.bench_function("stretch", |bencher| bencher.iter(|| stretch(&graph).unwrap()));
    group.finish();
}

fn benchmarks(criterion: &mut Criterion) {
    compare(criterion, "uniform", &Shape::Uniform.generate(100_000, 1));
    if std::env::var_os("GEOSPANNER_DATA").is_some() {
        compare(criterion, "usa115475", &data::data_points("usa115475.txt"));
    }
}

criterion_group!(benches, benchmarks);
criterion_main!(benches);

//! Trips among obstacles: exact ones within polygons, beside Polyanya, and near ones around the world's land.

use std::cell::LazyCell;

use geospanner::io::Reader;
use geospanner::obstacles::{Navigator, Polygon};
use geospanner::spatial::LayoutFiles;
use glam::Vec2;

use crate::Spot;
use crate::measure::{Bench, OURS, digest, nothing};

/// The sources of a table, and its targets.
const TABLE: usize = 300;

pub fn run(bench: &Bench) {
    let is_sea = bench.folder.join("avoid").exists();
    let open = |name| bench.folder.join(name).exists().then(|| bench.open(name));
    let mut files = LayoutFiles::default();
    (files.avoid, files.within) = (open("avoid"), open("within"));
    let read = Reader::new().layout(&files, None).unwrap();
    let [sources, targets] = ["sources.csv", "targets.csv"].map(|name| bench.rows::<2>(name));

    let builder = read.navigator_builder(if is_sea { 1.05 } else { 1.0 });
    let prepare = || builder.build(&read.layout).unwrap();
    let prepared = std::cell::OnceCell::new();
    bench.time("prepare a map", OURS, || (), |()| prepare(), |it| nothing(prepared.set(it)));
    let navigator = || prepared.get_or_init(prepare);
    let save = || {
        let mut file = Vec::new();
        navigator().save(&mut file).unwrap();
        file
    };
    bench.time("load a map", OURS, save, |it| Navigator::<Spot>::load(&it[..]).unwrap(), nothing);
    let trips = |it: &Navigator<Spot>| {
        digest(sources.iter().zip(&targets).map(|(&a, &b)| Some(it.path(a, b).unwrap()?.length)))
    };
    bench.time("trips on a map", OURS, navigator, trips, |it| it);
    let [rows, columns] = [&sources, &targets].map(|all| &all[all.len() - TABLE..]);
    bench.time("table on a map", OURS, navigator, |it| it.table(rows, columns).unwrap(), nothing);
    let closest = |it: &Navigator<Spot>| it.closest(rows, &targets, &Default::default()).unwrap();
    bench.time("closest on a map", OURS, navigator, closest, |it| {
        digest(it.iter().map(|it| Some(it?.1)))
    });

    if !is_sea {
        (files.avoid, files.within) = (open("within"), None);
        polyanya(bench, Reader::new().layout(&files, None).unwrap().polygons(), &sources, &targets);
    }
}

fn polyanya(bench: &Bench, parts: &[Polygon<Spot>], sources: &[Spot], targets: &[Spot]) {
    let prepare = || parts.iter().map(mesh_of).collect::<Vec<_>>();
    bench.time("prepare a map", "Polyanya", || (), |()| prepare(), nothing);
    let meshes = LazyCell::new(prepare);
    let own_mesh = |&from| meshes.iter().find(|mesh| mesh.point_in_mesh(single(from))).unwrap();
    let trips = |meshes: Vec<&polyanya::Mesh>| {
        digest(meshes.iter().zip(sources.iter().zip(targets)).map(|(mesh, (&from, &to))| {
            mesh.path(single(from), single(to)).map(|it| f64::from(it.length))
        }))
    };
    bench.time(
        "trips on a map",
        "Polyanya",
        || sources.iter().map(own_mesh).collect(),
        trips,
        |it| it,
    );
}

/// Polyanya's mesh of one part of free space, with its triangles merged into larger polygons.
fn mesh_of(part: &Polygon<Spot>) -> polyanya::Mesh {
    let ring = |ring: &[Spot]| ring[1..].iter().map(|&it| single(it)).collect::<Vec<_>>();
    let mut triangulation = polyanya::Triangulation::from_outer_edges(&ring(&part.exterior));
    triangulation.add_obstacles(part.holes.iter().map(|hole| ring(hole)));
    let mut mesh = triangulation.as_navmesh();
    while mesh.merge_polygons() {}
    mesh.bake();
    mesh
}

fn single([x, y]: Spot) -> Vec2 {
    Vec2::new(x as f32, y as f32)
}

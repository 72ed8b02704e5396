//! Jobs for `wasm32-unknown-unknown`. Each hands its results to `check.mjs`, which judges them.

use geospanner::obstacles::{Layout, Navigator, NavigatorBuilder, Obstacles, Passage};
use geospanner::routing::Router;
use geospanner::{LatLon, Shape};

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    safe fn emit(value: f64);
}

const WALL: [[f64; 2]; 4] = [[4.0, -9.0], [6.0, -9.0], [6.0, 3.0], [4.0, 3.0]];
const ENDS: [[f64; 2]; 2] = [[0.0, 0.0], [10.0, 0.0]];

fn emit_length(length: Option<f64>) {
    emit(length.unwrap_or(f64::INFINITY));
}

/// The stretch, the route from the first point to the last, each point, and the ends of each edge.
#[unsafe(no_mangle)]
pub extern "C" fn span(count: u32, t: f64) {
    let points: Vec<[f64; 2]> = Shape::Uniform.generate(count as usize, 1);
    let graph = geospanner::spanner(&points, t).unwrap();
    emit(geospanner::stretch(&graph).unwrap().value);
    emit_length(Router::new(&graph).unwrap().distance(0.into(), (count - 1).into()).unwrap());
    points.as_flattened().iter().for_each(|&coordinate| emit(coordinate));
    for edge in graph.raw_edges() {
        emit(edge.source().index() as f64);
        emit(edge.target().index() as f64);
    }
}

/// The way past a wall, in a spanner around it.
#[unsafe(no_mangle)]
pub extern "C" fn span_around(t: f64) {
    let graph = Obstacles::new([WALL]).unwrap().spanner(&ENDS, t).unwrap();
    emit_length(Router::new(&graph).unwrap().distance(0.into(), 1.into()).unwrap());
}

/// The way past a wall with a door: open, closed, and in a table after saving and loading.
#[unsafe(no_mangle)]
pub extern "C" fn navigate(t: f64) {
    let door = Passage::new("door", [[4.0, 0.0], [6.0, 0.0]]);
    let mut navigator = NavigatorBuilder::new(t).passage(door).build(&Layout::new([WALL])).unwrap();
    emit_length(navigator.distance(ENDS[0], ENDS[1]).unwrap());
    navigator.close("door").unwrap();
    emit_length(navigator.distance(ENDS[0], ENDS[1]).unwrap());

    let mut saved = Vec::new();
    navigator.save(&mut saved).unwrap();
    let loaded: Navigator<[f64; 2]> = Navigator::load(&saved[..]).unwrap();
    emit_length(loaded.table(&ENDS, &ENDS).unwrap().get(0, 1));
}

/// The latitude and longitude of each place on the way past the wall, taken as degrees, and its length.
#[unsafe(no_mangle)]
pub extern "C" fn sail(t: f64) {
    let place = |[lon, lat]: [f64; 2]| LatLon { lat, lon };
    let navigator = Navigator::new([WALL.map(place)], t).unwrap();
    let trip = navigator.path(place(ENDS[0]), place(ENDS[1])).unwrap().unwrap();
    trip.places.iter().flat_map(|it| [it.lat, it.lon]).for_each(|degrees| emit(degrees));
    emit(trip.length);
}

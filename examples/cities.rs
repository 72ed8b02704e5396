//! Spans 10,000 real cities, checks the stretch, routes between two of them, cuts the graph and
//! draws a map.
//!
//! `cargo run --release --example cities [FROM TO]`

use std::error::Error;
use std::{env, fs};

use geospanner::draw::Picture;
use geospanner::{LatLon, Point, distance};
use petgraph::algo::astar;

const STRETCH: f64 = 1.1;

/// A city is a point on the globe, so the graph can carry its name.
#[derive(Clone, Copy)]
struct City {
    name: &'static str,
    place: LatLon,
}

impl Point<3> for City {
    fn position(&self) -> [f64; 3] {
        self.place.position()
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let cities: Vec<_> = cities::all()
        .iter()
        .map(|city| City { name: city.city, place: LatLon::new(city.latitude, city.longitude) })
        .collect();

    let graph = geospanner::spanner(&cities, STRETCH)?;
    let degrees = geospanner::degree_stats(&graph);
    println!(
        "{} cities, {} edges, largest degree {}",
        graph.node_count(),
        graph.edge_count(),
        degrees.max
    );

    let stretch = geospanner::stretch(&graph)?;
    assert!(stretch.holds(STRETCH));
    if let Some(worst) = stretch.worst {
        let from = graph[worst.from].name;
        let to = graph[worst.to].name;
        println!(
            "The worst detour is {:.6} times the direct way, from {from} to {to}",
            stretch.value
        );
    }

    let mut names = env::args().skip(1);
    let mut find = |default: &str| {
        let name = names.next().unwrap_or_else(|| default.to_owned());
        let found = graph.node_indices().find(|&node| graph[node].name == name);
        found.ok_or_else(|| format!("no city is called {name}"))
    };
    let start = find("Lisbon")?;
    let goal = find("Tokyo")?;
    let estimate = |node| distance(&graph[node], &graph[goal]);
    let (metres, route) =
        astar(&graph, start, |node| node == goal, |edge| *edge.weight(), estimate)
            .ok_or("no route")?;
    let stops: Vec<_> = route.iter().map(|&node| graph[node].name).collect();
    println!(
        "{:.0} km for {:.0} km direct: {}",
        metres / 1e3,
        estimate(start) / 1e3,
        stops.join(", ")
    );

    let cut = geospanner::ring_separator(&graph)?;
    let [inside, outside, separator] = [&cut.inside, &cut.outside, &cut.separator].map(Vec::len);
    println!("Removing {separator} cities leaves {inside} on one side and {outside} on the other");

    let map = Picture::new(&graph)?.size(1600).separator(&cut).route(&route);
    let map = map.label(start, graph[start].name).label(goal, graph[goal].name);
    let path = env::current_exe()?.with_file_name("cities.svg");
    fs::write(&path, map.to_string())?;
    println!("The map is in {}", path.display());
    Ok(())
}

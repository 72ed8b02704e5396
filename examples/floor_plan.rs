//! Ways between the desks of an office, around its walls and tables.
//!
//! `cargo run --release --features obstacles --example floor_plan [FILE]` draws them in
//! `target/floor_plan.svg` or in `FILE`.

use geospanner::Shape;
use geospanner::draw::Picture;
use geospanner::obstacles::Obstacles;
use geospanner::petgraph::algo::astar;

/// Each from its lower left corner to its upper right, in metres.
const BLOCKS: [[f64; 4]; 9] = [
    [7.0, 0.0, 7.4, 8.0],
    [2.0, 7.6, 7.4, 8.0],
    [14.0, 3.5, 14.4, 12.0],
    [14.0, 3.5, 20.0, 3.9],
    [22.0, 3.5, 24.0, 3.9],
    [22.0, 6.0, 22.4, 12.0],
    [2.5, 2.5, 4.5, 5.0],
    [9.5, 4.5, 12.0, 7.0],
    [26.0, 2.0, 28.0, 8.0],
];

fn rectangle([left, bottom, right, top]: [f64; 4]) -> [[f64; 2]; 4] {
    [[left, bottom], [right, bottom], [right, top], [left, top]]
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let office = Obstacles::within(rectangle([0.0, 0.0, 30.0, 12.0]), BLOCKS.map(rectangle))?;
    let mut desks = vec![[6.0, 1.0], [16.0, 10.5]];
    for desk in Shape::Uniform.points(60, 2).map(|[x, y]| [30.0 * x, 12.0 * y]) {
        desks.extend((!office.contains(desk)?).then_some(desk));
    }
    let graph = office.spanner(&desks, 1.3)?;

    let (length, route) =
        astar(&graph, 0.into(), |node| node.index() == 1, |edge| *edge.weight(), |_| 0.0)
            .ok_or("the desks are cut off")?;
    let shortest = office.shortest_path(desks[0], desks[1])?.ok_or("the desks are cut off")?.length;
    let file = std::env::args().nth(1).unwrap_or("target/floor_plan.svg".to_owned());
    std::fs::write(&file, Picture::new(&graph)?.obstacles(&office).route(&route).to_string())?;
    println!("a route of {length:.1} m, where the shortest is {shortest:.1} m, is drawn in {file}");
    Ok(())
}

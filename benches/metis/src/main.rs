//! Separators and elimination orders beside those of METIS, and how separators grow with n.
//!
//! `GEOSPANNER_DATA=… cargo run --release --manifest-path benches/metis/Cargo.toml` prints every
//! table. Name some to get only those: `separators`, `halves`, `orders`, and for growth
//! `uniform` and `grid`. Times are CPU time, summed over all threads; METIS uses one.

#[path = "../../../tests/library/common/data.rs"]
mod data;
mod metis;

use cpu_time::ProcessTime;
use geospanner::separator::{Cutter, check};
use geospanner::{Shape, spanner};
use metis::Metis;
use petgraph::graph::{NodeIndex, UnGraph};

/// Both programs are randomized, so each figure is a mean over this many seeds.
const SEEDS: u64 = 5;

type Spanner<const D: usize> = UnGraph<[f64; D], f64>;

/// One program's results on one graph.
struct Runs {
    sizes: Vec<f64>,
    seconds: f64,
}

impl Runs {
    /// Times `run` for each seed, but not `size`.
    fn new<R>(mut run: impl FnMut(u64) -> R, mut size: impl FnMut(R) -> usize) -> Self {
        let mut runs = Runs { sizes: Vec::new(), seconds: 0.0 };
        for seed in 0..SEEDS {
            let start = ProcessTime::now();
            let result = run(seed);
            runs.seconds += start.elapsed().as_secs_f64() / SEEDS as f64;
            runs.sizes.push(size(result) as f64);
        }
        runs
    }

    fn mean(&self) -> f64 {
        self.sizes.iter().sum::<f64>() / SEEDS as f64
    }
}

fn heading(title: &str) {
    println!("\n{title}\n");
    println!("| Graph | Ours | METIS | Ratio | At worst | Our time | METIS's | Ratio |");
    println!("|---|---|---|---|---|---|---|---|");
}

/// "At worst" is our largest result over METIS's smallest.
fn row(name: &str, ours: &Runs, theirs: &Runs) {
    println!(
        "| {name} | {:.0} | {:.0} | {:.2} | {:.2} | {:.0} ms | {:.0} ms | {:.1} |",
        ours.mean(),
        theirs.mean(),
        ours.mean() / theirs.mean(),
        ours.sizes.iter().copied().fold(0.0, f64::max)
            / theirs.sizes.iter().copied().fold(f64::INFINITY, f64::min),
        1e3 * ours.seconds,
        1e3 * theirs.seconds,
        ours.seconds / theirs.seconds,
    );
}

fn our_separators<const D: usize>(graph: &Spanner<D>, balance: f64) -> Runs {
    Runs::new(
        |seed| Cutter::new().balance(balance).seed(seed).separate(graph).unwrap(),
        |cut| {
            check(graph, &cut, balance).unwrap();
            cut.separator.len()
        },
    )
}

fn compare_separators<const D: usize>(name: &str, graph: &Spanner<D>, balance: f64) {
    let mut metis = Metis::new(graph);
    let size = |sides: Vec<i32>| sides.iter().filter(|&&side| side == 2).count();
    let theirs = Runs::new(|seed| metis.separator(balance, seed), size);
    row(name, &our_separators(graph, balance), &theirs);
}

/// The entries below the diagonal of the Cholesky factor: each node, as it is eliminated, hands its
/// later neighbours to the first of them.
fn fill<const D: usize>(graph: &Spanner<D>, order: &[NodeIndex]) -> usize {
    let mut ranks = vec![usize::MAX; graph.node_count()];
    order.iter().enumerate().for_each(|(rank, node)| ranks[node.index()] = rank);
    assert!(order.len() == ranks.len() && !ranks.contains(&usize::MAX));
    let mut handed = vec![Vec::new(); order.len()];
    let mut total = 0;
    for (rank, &node) in order.iter().enumerate() {
        let mut later = std::mem::take(&mut handed[rank]);
        later.extend(graph.neighbors(node).map(|n| ranks[n.index()]).filter(|&n| n > rank));
        later.sort();
        later.dedup();
        total += later.len();
        if let Some((&first, rest)) = later.split_first() {
            handed[first].extend(rest);
        }
    }
    total
}

fn compare_orders<const D: usize>(name: &str, graph: &Spanner<D>) {
    let mut metis = Metis::new(graph);
    let size = |order: Vec<NodeIndex>| fill(graph, &order);
    let ours =
        Runs::new(|seed| Cutter::new().seed(seed).dissect(graph).unwrap().into_order(), size);
    row(name, &ours, &Runs::new(|seed| metis.order(seed), size));
}

fn growth<const D: usize>(shape: Shape, stretch: f64) {
    print!("| {}, d = {D}, t = {stretch} |", shape.name());
    for count in [1_000, 10_000, 100_000, 1_000_000] {
        let graph = spanner(&shape.generate::<D>(count, 1), stretch).unwrap();
        let size = Cutter::new().separate(&graph).unwrap().separator.len();
        print!(" {:.2} |", size as f64 / (count as f64).powf(1.0 - 1.0 / D as f64));
    }
    println!();
}

fn main() {
    const TABLES: [&str; 5] = ["separators", "halves", "orders", "uniform", "grid"];
    let named: Vec<_> = std::env::args().skip(1).collect();
    assert!(named.iter().all(|name| TABLES.contains(&&**name)), "the tables are {TABLES:?}");
    let wanted = |table: &str| named.is_empty() || named.iter().any(|name| name == table);

    if TABLES[..3].iter().any(|table| wanted(table)) {
        let planes = [
            ("d18512", data::data_points("d18512.tsp")),
            ("pla85900", data::data_points("pla85900.tsp")),
            ("usa115475", data::data_points("usa115475.txt")),
            ("uniform", Shape::Uniform.generate(100_000, 1)),
        ];
        let planes = planes.map(|(name, points)| (name, spanner(&points, 1.1).unwrap()));
        let cube = spanner(&Shape::Uniform.generate::<3>(100_000, 1), 1.5).unwrap();
        for (table, balance) in [("separators", 0.6), ("halves", 0.5)] {
            if wanted(table) {
                heading(&format!("Nodes in the separator at balance {balance}"));
                planes.iter().for_each(|(name, graph)| compare_separators(name, graph, balance));
                compare_separators("cube", &cube, balance);
            }
        }
        if wanted("orders") {
            heading("Fill of the order");
            planes.iter().for_each(|(name, graph)| compare_orders(name, graph));
            compare_orders("cube", &cube);
        }
    }
    let shapes = [Shape::Uniform, Shape::Grid].into_iter().filter(|shape| wanted(shape.name()));
    if shapes.clone().next().is_some() {
        println!("\nSeparator / n^(1 − 1/d)\n");
        println!("| Points | 1,000 | 10,000 | 100,000 | 1,000,000 |\n|---|---|---|---|---|");
        for shape in shapes {
            growth::<2>(shape, 1.5);
            growth::<3>(shape, 2.0);
        }
    }
}

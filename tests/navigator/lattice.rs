//! Shortest ways among tiles and fences, in whole numbers and without any tolerance.
//!
//! The lines `x = k`, `y = k` and `x - y = k` cut the plane into triangular *cells*, and all walls lie on them. A way
//! is free if it has a chain of open cells, each of which shares a side without a fence with the next. So cells
//! that share only a point are not joined. Nothing here knows of seams, pinches or windings.

use petgraph::algo::dijkstra;
use petgraph::graph::{NodeIndex, UnGraph};

/// In quarters of a cell's side.
pub type Site = [i64; 2];

pub const CELL: i64 = 4;

/// All walls lie from 0 to this many cells.
pub const EXTENT: i64 = 9;

/// The lines below it, of each of the three families.
type Cell = [i64; 3];

/// A site, and the cells at it that are joined there.
#[derive(Debug, Clone)]
pub struct Stand {
    pub site: Site,
    cells: Vec<Cell>,
}

#[derive(Debug, Clone)]
pub enum Shape {
    /// Convex and counterclockwise.
    Tile(Vec<Site>),
    Fence(Vec<Site>),
}

fn turn(a: Site, b: Site, c: Site) -> i64 {
    ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])).signum()
}

/// Three times its centre.
fn centre([x, y, diagonal]: Cell) -> Site {
    let [dx, dy] = if diagonal == x - y { [2, 1] } else { [1, 2] };
    [CELL * (3 * x + dx), CELL * (3 * y + dy)]
}

fn tripled(site: Site) -> Site {
    site.map(|it| 3 * it)
}

/// The cells that touch a site whose coordinates are multiplied by `scale`, in order around it.
fn cells_at([x, y]: Site, scale: i64) -> [Cell; 6] {
    [[2, 1], [1, 2], [-1, 1], [-2, -1], [-1, -2], [1, -1]].map(|[dx, dy]| {
        let [x, y] = [8 * x + dx, 8 * y + dy];
        [x, y, x - y].map(|it| it.div_euclid(8 * CELL * scale))
    })
}

impl Shape {
    fn covers(&self, cell: Cell) -> bool {
        let Shape::Tile(ring) = self else { return false };
        let mut sides = ring.iter().zip(ring.iter().cycle().skip(1));
        sides.all(|(&a, &b)| turn(tripled(a), tripled(b), centre(cell)) > 0)
    }

    fn parts(&self, cells: [Cell; 2]) -> bool {
        let Shape::Fence(line) = self else { return false };
        let [c, d] = cells.map(centre);
        line.windows(2).any(|two| {
            let [a, b] = [two[0], two[1]].map(tripled);
            turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0
        })
    }
}

pub struct Lattice<'a> {
    pub walls: Vec<&'a Shape>,
    /// If there are any, only their cells are open.
    pub floor: &'a [Shape],
}

impl Lattice<'_> {
    fn is_open(&self, cell: Cell) -> bool {
        !self.walls.iter().any(|it| it.covers(cell))
            && (self.floor.is_empty() || self.floor.iter().any(|it| it.covers(cell)))
    }

    /// Adds the cells of a ring that are joined to those that were reached.
    fn spread(&self, ring: [Cell; 6], reached: &mut Vec<Cell>) {
        let forwards = (0..12).map(|at| [ring[at % 6], ring[(at + 1) % 6]]);
        for [from, to] in forwards.clone().chain(forwards.rev().map(|[a, b]| [b, a])) {
            let is_new = reached.contains(&from) && !reached.contains(&to);
            if is_new && self.is_open(to) && !self.walls.iter().any(|it| it.parts([from, to])) {
                reached.push(to);
            }
        }
    }

    /// None in a wall, and several on a fence or where walls touch.
    pub fn stands(&self, site: Site) -> Vec<Stand> {
        let ring = cells_at(site, 1);
        let mut stands: Vec<Stand> = Vec::new();
        for cell in ring.into_iter().filter(|&it| self.is_open(it)) {
            if !stands.iter().any(|it| it.cells.contains(&cell)) {
                let mut cells = vec![cell];
                self.spread(ring, &mut cells);
                stands.push(Stand { site, cells });
            }
        }
        stands
    }

    /// Follows the straight way from one line of the lattice to the next.
    fn sees(&self, from: &Stand, to: &Stand) -> bool {
        let ([x, y], [dx, dy]) = (from.site, [0, 1].map(|k| to.site[k] - from.site[k]));
        let families = [(x, dx), (y, dy), (x - y, dx - dy)];
        let whole = 2 * families.iter().map(|it| it.1.abs().max(1)).product::<i64>();
        let mut stops = vec![0, whole];
        for (start, step) in families {
            let lines = (1..step.abs()).filter(|k| (start + k * step.signum()) % CELL == 0);
            stops.extend(lines.map(|k| k * whole / step.abs()));
        }
        stops.sort_unstable();
        stops.dedup();
        let ring = |at: i64| cells_at([x * whole + at * dx, y * whole + at * dy], whole);
        let mut reached = from.cells.clone();
        for two in stops.windows(2) {
            let along = ring((two[0] + two[1]) / 2);
            reached.retain(|cell| along.contains(cell));
            if reached.is_empty() {
                return false;
            }
            self.spread(ring(two[1]), &mut reached);
        }
        reached.iter().any(|cell| to.cells.contains(cell))
    }

    /// Where a way may turn: with more than half a turn of cells, and some wall.
    fn corners(&self) -> impl Iterator<Item = Stand> {
        let sites = (0..=EXTENT).flat_map(|x| (0..=EXTENT).map(move |y| [CELL * x, CELL * y]));
        let is_tip = |site| {
            self.walls.iter().any(|it| matches!(it, Shape::Fence(line) if line.contains(&site)))
        };
        let stands = sites.flat_map(|site| self.stands(site));
        stands.filter(move |it| it.cells.len() > 3 && (it.cells.len() < 6 || is_tip(it.site)))
    }

    /// The shortest length between every two of `ends`.
    pub fn shortest(&self, ends: &[Stand], distance: impl Fn(Site, Site) -> f64) -> Vec<Vec<f64>> {
        let stands: Vec<Stand> = ends.iter().cloned().chain(self.corners()).collect();
        let mut graph = UnGraph::<(), f64>::default();
        for (number, from) in stands.iter().enumerate() {
            let node = graph.add_node(());
            for (other, to) in
                stands[..number].iter().enumerate().filter(|it| self.sees(from, it.1))
            {
                graph.add_edge(node, NodeIndex::new(other), distance(from.site, to.site));
            }
        }
        let row = |from| {
            let found = dijkstra(&graph, NodeIndex::new(from), None, |edge| *edge.weight());
            let length = |to| found.get(&NodeIndex::new(to)).copied().unwrap_or(f64::INFINITY);
            (0..ends.len()).map(length).collect()
        };
        (0..ends.len()).map(row).collect()
    }
}

//! The length of a graph against the minimum spanning tree of a metric.

use petgraph::unionfind::UnionFind;
use petgraph::visit::IntoNodeReferences;

use super::Metric;
use super::measured::MetricGraph;
use super::tree::{NetTree, Site};
use crate::control::{Control, Stage};
use crate::{GraphView, Result, StretchMeter, Weight};

/// The searches between two looks at the monitor. Each can cost a distance to every point.
const SEARCHES_PER_REPORT: Site = 64;

/// The total edge weight of `graph` over the length of the minimum spanning tree of its points
/// under `metric`, as [`geospanner::lightness`](crate::lightness()) defines it.
///
/// # Complexity
/// The tree is exact. In low doubling dimension it takes about `n·log² n` distances.
///
/// # Errors
/// As for [`stretch`](super::stretch()).
///
/// # Example
/// ```
/// use geospanner::metric::{self, Manhattan};
///
/// let square = metric::spanner(&[[0, 0], [1, 0], [1, 1], [0, 1]], &Manhattan, 1.5)?;
/// assert_eq!(metric::lightness(&square, &Manhattan)?, 4.0 / 3.0);
/// # Ok::<(), geospanner::Error>(())
/// ```
pub fn lightness<G>(graph: G, metric: &impl Metric<G::NodeWeight>) -> Result<f64>
where
    G: GraphView + IntoNodeReferences,
    G::NodeWeight: Sync,
    G::EdgeWeight: Weight,
{
    StretchMeter::new().metric_lightness(graph, metric)
}

impl StretchMeter {
    /// Measures as [`metric::lightness`](lightness) does.
    ///
    /// # Errors
    /// Those of that function, and [`Cancelled`](crate::Error::Cancelled).
    pub fn metric_lightness<G>(&self, graph: G, metric: &impl Metric<G::NodeWeight>) -> Result<f64>
    where
        G: GraphView + IntoNodeReferences,
        G::NodeWeight: Sync,
        G::EdgeWeight: Weight,
    {
        MetricGraph::stored(graph, metric, |measured, _| {
            let tree = NetTree::new(&measured.space, 0, &self.control)?;
            let least = spanning_length(&tree, &self.control)?;
            let length = measured.total_length();
            Ok(if length == least { 1.0 } else { length / least })
        })
    }
}

/// The shortest edge found so far out of a component.
#[derive(Clone, Copy)]
struct Exit {
    length: f64,
    to: Site,
}

/// Borůvka's algorithm. Exits that close a cycle are all equally long, so any of them may be left
/// out.
fn spanning_length(tree: &NetTree, control: &Control) -> Result<f64> {
    let len = tree.order.len();
    let counter = control.counter(Stage::SpanningTree, len.saturating_sub(1));
    let mut total = 0.0;
    let mut parts = UnionFind::<Site>::new(len);
    loop {
        // The component of each ball that lies in only one.
        let mut owners = vec![None; tree.balls.len()];
        for (index, ball) in tree.balls.iter().enumerate().rev() {
            owners[index] =
                match ball.halves().map(|halves| halves.map(|half| owners[half as usize])) {
                    Some([a, b]) => a.filter(|_| a == b),
                    None => Some(parts.find_mut(ball.centre)),
                };
        }
        if owners.first().is_none_or(Option::is_some) {
            return Ok(total);
        }
        let mut exits: Vec<_> =
            (0..len as Site).map(|to| Exit { length: f64::INFINITY, to }).collect();
        for site in 0..len as Site {
            if site % SEARCHES_PER_REPORT == 0 {
                counter.stop_if_cancelled()?;
            }
            let part = parts.find_mut(site);
            shorten(
                tree,
                site,
                |ball| owners[ball as usize] == Some(part),
                &mut exits[part as usize],
            );
        }
        let mut joined = 0;
        for (part, exit) in (0..).zip(exits) {
            if parts.union(part, exit.to) {
                total += exit.length;
                joined += 1;
            }
        }
        counter.add(joined)?;
    }
}

/// Looks for a shorter exit from `site`, among the balls that are not wholly its own.
fn shorten(tree: &NetTree, site: Site, is_own: impl Fn(u32) -> bool, exit: &mut Exit) {
    let mut stack = vec![(0, tree.distance(site, 0))];
    while let Some((id, distance)) = stack.pop() {
        let ball = &tree[id];
        if is_own(id) || distance - ball.radius >= exit.length {
            continue;
        }
        match ball.halves() {
            None => *exit = Exit { length: distance, to: ball.centre },
            Some([kept, parted]) if is_own(parted) => stack.push((kept, distance)),
            Some([kept, parted]) => {
                let other = tree.distance(site, tree[parted].centre);
                let [near, far] = [(kept, distance), (parted, other)];
                stack.extend(if distance <= other { [far, near] } else { [near, far] });
            }
        }
    }
}

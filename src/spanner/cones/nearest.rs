//! The nearest point in a cone, for every point at once.

use super::fan::{Fan, Wall};
use super::ranks::ranks;
use crate::control::{Control, Stage};
use crate::geometry::{Bounds, Id, NodeId, Tree, vector};
use crate::{Result, parallel};

/// Cones between two reports of progress. Each is one task.
const CONES_PER_REPORT: usize = 32;

/// What makes a point the nearest in a cone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Rule {
    /// Its distance from the apex.
    Yao,
    /// The distance of its projection on the cone's axis.
    Theta,
}

/// A point, and the nearest in one of its cones.
#[derive(Debug, Clone, Copy)]
pub(super) struct Arrow {
    pub from: Id,
    pub to: Id,
}

/// The arrows in the given cones of `fan`, between the inputs of a tree of distinct points.
pub(super) fn arrows<const D: usize, const WALLS: usize>(
    tree: &Tree<D>,
    fan: &impl Fan<D, WALLS>,
    cones: &[usize],
    rule: Rule,
    control: &Control,
) -> Result<Vec<Arrow>> {
    let mut arrows = Vec::new();
    if tree.len() < 2 {
        return Ok(arrows);
    }
    refuse_explosion(tree, fan, cones, rule, control)?;
    let mut done = 0;
    while done < cones.len() {
        // A batch passes the size limit by two cones at most.
        let room = (control.size_limit - arrows.len()) / tree.len();
        let batch = &cones[done..cones.len().min(done + room.clamp(2, CONES_PER_REPORT))];
        for found in
            parallel::map(batch, |&cone| ConeSearch::new(tree, fan.walls(cone), rule).run())
        {
            control.check_size("edges", arrows.len() + found.len())?;
            arrows.extend(found);
        }
        done += batch.len();
        control.report(Stage::Points, done * tree.len(), cones.len() * tree.len())?;
    }
    Ok(arrows)
}

/// Refuses at once if even the emptiest of a few scattered cones, taken for all of them, would pass
/// the size limit twice over. Reaching the limit cone by cone could take minutes.
fn refuse_explosion<const D: usize, const WALLS: usize>(
    tree: &Tree<D>,
    fan: &impl Fan<D, WALLS>,
    cones: &[usize],
    rule: Rule,
    control: &Control,
) -> Result<()> {
    let half_of_all = |per_cone: usize| per_cone.saturating_mul(cones.len()) / 2;
    if half_of_all(tree.len()) <= control.size_limit {
        return Ok(());
    }
    // These shares of a turn avoid the directions in which a grid lines up.
    let sample =
        [0.118, 0.354, 0.618, 0.854].map(|share| cones[(share * cones.len() as f64) as usize]);
    let counts =
        parallel::map(sample, |cone| ConeSearch::new(tree, fan.walls(cone), rule).run().len());
    control.check_size("edges", half_of_all(counts.into_iter().min().unwrap_or(0)))
}

/// Orders the candidates of a search: by the rule's measure, and then by input index.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    measure: u64,
    input: Id,
}

impl Key {
    const NONE: Key = Key { measure: u64::MAX, input: Id::MAX };
}

/// What a search needs to know of a site, or of all the sites of a node.
#[derive(Clone, Copy)]
struct Summary<const WALLS: usize> {
    /// The highest rank along each wall's normal.
    reach: [u32; WALLS],
    /// The least key, as far as it is known without the apex.
    least: Key,
}

impl<const WALLS: usize> Summary<WALLS> {
    fn union(self, other: Self) -> Self {
        let reach = std::array::from_fn(|wall| self.reach[wall].max(other.reach[wall]));
        Summary { reach, least: self.least.min(other.least) }
    }

    /// For a site, whether it is in the cone. For a node, it is true if any of its sites is.
    #[inline(always)]
    fn reaches(&self, needed: &[u32; WALLS]) -> bool {
        (0..WALLS).fold(true, |all, wall| all & (self.reach[wall] >= needed[wall]))
    }
}

/// The tree, prepared for one cone.
struct ConeSearch<'a, const D: usize, const WALLS: usize> {
    tree: &'a Tree<D>,
    walls: [Wall<D>; WALLS],
    rule: Rule,
    sites: Vec<Summary<WALLS>>,
    nodes: Vec<Summary<WALLS>>,
}

impl<'a, const D: usize, const WALLS: usize> ConeSearch<'a, D, WALLS> {
    fn new(tree: &'a Tree<D>, walls: [Wall<D>; WALLS], rule: Rule) -> Self {
        let ranks = walls.map(|wall| ranks(tree.points(), &wall.normal));
        let sites: Vec<_> = tree
            .inputs
            .iter()
            .enumerate()
            .map(|(site, &input)| {
                let reach: [u32; WALLS] = std::array::from_fn(|wall| ranks[wall][site]);
                let measure = if rule == Rule::Theta { reach[0].into() } else { 0 };
                Summary { reach, least: Key { measure, input } }
            })
            .collect();
        let empty = Summary { reach: [0; WALLS], least: Key::NONE };
        let mut nodes = vec![empty; tree.nodes.len()];
        for (at, node) in tree.nodes.iter().enumerate().rev() {
            nodes[at] = match node.children(at as NodeId) {
                Some([left, right]) => nodes[left as usize].union(nodes[right as usize]),
                None => {
                    let leaf = &sites[node.sites()];
                    leaf.iter().copied().fold(empty, Summary::union)
                }
            };
        }
        ConeSearch { tree, walls, rule, sites, nodes }
    }

    fn run(&self) -> Vec<Arrow> {
        let mut stack = Vec::new();
        let arrows = self.tree.inputs.iter().enumerate().filter_map(|(site, &from)| {
            self.nearest(site, &mut stack).map(|to| Arrow { from, to })
        });
        arrows.collect()
    }

    /// The input with the least key in the cone at `site`. A node's key is never above that of one
    /// of its sites, because rounding is monotone, so the result is that of a scan.
    fn nearest(&self, site: usize, stack: &mut Vec<(Key, NodeId)>) -> Option<Id> {
        let points = self.tree.points();
        let own = &self.sites[site].reach;
        let needed = std::array::from_fn(|wall| own[wall] + u32::from(!self.walls[wall].is_closed));
        let key = |summary: &Summary<WALLS>, bounds: &Bounds<D>| match self.rule {
            _ if !summary.reaches(&needed) => Key::NONE,
            Rule::Theta => summary.least,
            Rule::Yao => {
                Key { measure: gap_squared(bounds, &points[site]).to_bits(), ..summary.least }
            }
        };
        let visit =
            |at: NodeId| (key(&self.nodes[at as usize], &self.tree.nodes[at as usize].bounds), at);
        let mut best = Key::NONE;
        let mut next = Some(visit(0));
        while let Some((least, at)) = next.take().or_else(|| stack.pop()) {
            if least >= best {
                continue;
            }
            let node = &self.tree.nodes[at as usize];
            if let Some(children) = node.children(at) {
                let [left, right] = children.map(visit);
                let [near, far] = if left.0 <= right.0 { [left, right] } else { [right, left] };
                stack.extend((far.0 < best).then_some(far));
                next = Some(near);
            } else {
                let leaf = node.sites();
                let keys = leaf.map(|other| key(&self.sites[other], &Bounds::at(&points[other])));
                best = keys.fold(best, Key::min);
            }
        }
        (best != Key::NONE).then_some(best.input)
    }
}

#[inline(always)]
fn gap_squared<const D: usize>(bounds: &Bounds<D>, point: &[f64; D]) -> f64 {
    let nearest = std::array::from_fn(|k| {
        vector::smaller(vector::larger(point[k], bounds.low[k]), bounds.high[k])
    });
    vector::chord_squared(&nearest, point)
}

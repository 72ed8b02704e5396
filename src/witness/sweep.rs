//! The walk from one site over everything that its witnesses do not serve.
//!
//! Only one end of a pair needs to serve it. That end, the pair's *owner*, is the one that comes
//! first by coordinates, so a sweep looks into half of space.

use super::lanes::{Leaf, Witnesses};
use super::{DirectionGrid, Path, ServedRadii, Viewpoint, Witness};
use crate::geometry::vector;
use crate::geometry::{Bounds, Capsule, Id, LEAF, Node, NodeId, Surface, Tree};
use crate::graph::{Adjacency, Arc};

/// The most nodes that the sites of a leaf share as their starting points.
const NEIGHBOURHOOD: usize = 192;

/// A sweep explores if its served radius is this many times as far as it has come.
const FAR: f64 = 1.5;

/// The most edges of an exploring walk.
const WALK: usize = 8;

/// A walk ends once it has this share of the surplus that a straight path would have.
const ROOM: f64 = 0.3;

/// On the globe, the owned half counts as a half plane if its edge bends by less than this angle.
const STRAIGHT: f64 = 0.02;

/// Whether the site at `a` owns its pair with the site at `b`.
#[inline]
pub(crate) fn owns<const D: usize>(a: &[f64; D], b: &[f64; D]) -> bool {
    a < b
}

/// What a sweep does with the sites that it finds.
pub(crate) trait Visitor {
    /// Sites at a longer chord than this are of no interest. It may shrink during the sweep.
    fn range(&self) -> f64;

    /// Takes a site that no witness serves, and may return a path that does.
    fn unserved(&mut self, site: Id, chord: f64) -> Option<Path>;
}

#[derive(Clone, Copy)]
struct Nearby {
    gap: f64,
    node: NodeId,
}

impl Nearby {
    fn key(&self) -> u64 {
        self.gap.to_bits()
    }
}

/// The state of sweeps, reused from one to the next.
pub(crate) struct Sweep<'a, const D: usize> {
    tree: &'a Tree<D>,
    site: Id,
    view: Viewpoint<D>,
    stretch: f64,
    /// The surplus, as a share of its length, at which a walk ends.
    room: f64,
    /// Whether the directions that leave the owned half of space never come back to it.
    is_half: bool,
    witnesses: Witnesses<D>,
    radii: ServedRadii<'a, D>,
    /// How many of the witnesses the radii have seen.
    in_radii: usize,
    /// Everything beyond this chord is served.
    served_beyond: f64,
    /// Nodes that cover all that the current leaf owns, nearest first.
    neighbourhood: Vec<Nearby>,
    /// The radius within which the neighbourhood holds leaves.
    expected: f64,
    stack: Vec<Nearby>,
}

impl<'a, const D: usize> Sweep<'a, D> {
    pub fn new(tree: &'a Tree<D>, directions: &'a DirectionGrid) -> Self {
        Sweep {
            tree,
            site: 0,
            expected: 0.0,
            view: Viewpoint::new(&[0.0; D], tree.surface),
            stretch: 1.0,
            room: ROOM * (directions.stretch - 1.0),
            is_half: true,
            witnesses: Witnesses::default(),
            radii: ServedRadii::new(directions),
            in_radii: 0,
            served_beyond: f64::INFINITY,
            neighbourhood: Vec::new(),
            stack: Vec::new(),
        }
    }

    /// Prepares for sweeps from sites inside `bounds`, which are expected to end within `radius`.
    pub fn settle(&mut self, bounds: &Bounds<D>, radius: f64) {
        self.expected = radius;
        self.neighbourhood.clear();
        self.stack.clear();
        self.stack.push(Nearby { gap: 0.0, node: 0 });
        while let Some(nearby) = self.stack.pop() {
            match self.tree.nodes[nearby.node as usize].children(nearby.node) {
                Some(children)
                    if nearby.gap <= radius && self.neighbourhood.len() < NEIGHBOURHOOD =>
                {
                    self.push_children(children, bounds);
                }
                _ => self.neighbourhood.push(nearby),
            }
        }
        self.neighbourhood.sort_unstable_by_key(Nearby::key);
    }

    /// Stacks the children that hold anything owned from `bounds`, with the nearer on top.
    #[inline(always)]
    fn push_children(&mut self, children: [NodeId; 2], bounds: &Bounds<D>) {
        let nodes = &self.tree.nodes;
        let nearby = |node: NodeId| Nearby { gap: nodes[node as usize].bounds.gap(bounds), node };
        let a = nearby(children[0]);
        let b = nearby(children[1]);
        for child in if a.gap <= b.gap { [b, a] } else { [a, b] } {
            if nodes[child.node as usize].bounds.high[0] >= bounds.low[0] {
                self.stack.push(child);
            }
        }
    }

    /// Moves to a site, with its own edges as the first witnesses.
    pub fn begin(&mut self, site: Id, arcs: &[Arc], stretch: f64) {
        self.site = site;
        self.view.position = self.tree.points()[site as usize];
        if D == 3 && self.tree.surface == Surface::Globe {
            let behind = self.view.half_space(0, -1.0, 0.0, &self.tree.nodes[0].bounds);
            self.is_half = behind.slope < STRAIGHT * self.view.steepness(0);
        }
        self.stretch = stretch;
        self.witnesses.clear();
        self.in_radii = 0;
        self.served_beyond = f64::INFINITY;
        for arc in arcs {
            self.add(Path { end: arc.to, length: arc.weight });
        }
    }

    /// Takes a path from the site as a witness, and returns whether it is of any use.
    #[inline]
    pub fn add(&mut self, path: Path) -> bool {
        let cost = if path.length == 0.0 { 0.0 } else { path.length / self.stretch };
        let witness = self.view.witness(&self.tree.points()[path.end as usize], cost);
        // Drop a witness whose whole cone points away from the owned half.
        let is_useful = |witness: &Witness<D>| {
            let backward = vector::smaller(witness.axis[0] / self.view.steepness(0), 0.0);
            let reach = vector::dot(&witness.axis, &witness.axis) - backward * backward;
            !self.is_half || reach >= witness.slope * witness.slope
        };
        witness.filter(is_useful).map(|witness| self.witnesses.push(witness)).is_some()
    }

    /// Shows the visitor every unserved site that this one owns, at a chord above `settled` and
    /// within the visitor's range. Near sites tend to come first.
    pub fn run(&mut self, graph: &Adjacency, settled: f64, visitor: &mut impl Visitor) {
        let mut has_explored = false;
        let here = Bounds::at(&self.view.position);
        for at in 0..self.neighbourhood.len() {
            let Nearby { gap, node } = self.neighbourhood[at];
            if gap > visitor.range() || self.is_all_served(gap, visitor) {
                break;
            }
            if !has_explored && gap > self.expected && visitor.range() > FAR * gap {
                has_explored = true;
                self.explore(graph, FAR * gap);
            }
            let bounds = &self.tree.nodes[node as usize].bounds;
            if bounds.high[0] < here.low[0] {
                continue;
            }
            let mut next = Some(Nearby { gap: bounds.gap(&here), node });
            while let Some(Nearby { gap, node: id }) = next {
                let node = &self.tree.nodes[id as usize];
                if gap <= visitor.range() && gap <= self.served_beyond {
                    match node.children(id) {
                        None => self.scan(node, settled, visitor),
                        Some(_)
                            if self.is_all_served(gap, visitor)
                                || self.covers(id, gap, settled) => {}
                        Some(children) => self.push_children(children, &here),
                    }
                }
                next = self.stack.pop();
            }
        }
    }

    /// Looks for witnesses in the directions that keep the served radius beyond `wanted`. A narrow
    /// gap between witnesses holds no site until far away, and one short walk spares the way there.
    fn explore(&mut self, graph: &Adjacency, wanted: f64) {
        if self.served_beyond > wanted && self.in_radii > 0 {
            self.radii.enclose(&self.view, &self.tree.nodes[0].bounds, wanted);
            self.served_beyond = self.radii.radius();
        }
        let mut last = None;
        while self.served_beyond > wanted {
            let weakest = self.radii.weakest().filter(|&direction| last != Some(direction));
            let Some(path) = weakest.and_then(|direction| self.walk(graph, &direction)) else {
                return;
            };
            if !self.add(path) {
                return;
            }
            self.update_radii();
            last = weakest;
        }
    }

    /// Walks greedily in a direction until the path serves it with some room.
    fn walk(&self, graph: &Adjacency, direction: &[f64; D]) -> Option<Path> {
        let points = self.tree.points();
        let progress = |site: Id| {
            vector::dot(&vector::sub(&points[site as usize], &self.view.position), direction)
        };
        let surplus = |path: &Path| self.stretch * progress(path.end) - path.length;
        let mut path = Path { end: self.site, length: 0.0 };
        for _ in 0..WALK {
            let mut best = path;
            let mut most = f64::NEG_INFINITY;
            let here = progress(path.end);
            for arc in graph.arcs(path.end) {
                let next = Path { end: arc.to, length: path.length + arc.weight };
                if surplus(&next) > most && progress(next.end) > here {
                    best = next;
                    most = surplus(&next);
                }
            }
            if most > self.room * best.length {
                return Some(best);
            } else if best.end == path.end {
                return None;
            }
            path = best;
        }
        (surplus(&path) > 0.0).then_some(path)
    }

    /// The table is updated only when it has a chance to end the sweep early.
    #[inline(always)]
    fn is_all_served(&mut self, gap: f64, visitor: &impl Visitor) -> bool {
        if self.in_radii < self.witnesses.list().len()
            && 2.0 * gap > self.expected
            && visitor.range() > 2.0 * gap
        {
            self.update_radii();
        }
        gap > self.served_beyond
    }

    fn update_radii(&mut self) {
        if self.in_radii == 0 {
            self.radii.clear(&self.view, self.witnesses.list()[0].setback);
            if D == 3 && self.tree.surface == Surface::Globe && self.is_half {
                let behind = self.view.half_space(0, -1.0, 0.0, &self.tree.nodes[0].bounds);
                self.radii.add(&[behind]);
            }
        }
        self.radii.add(&self.witnesses.list()[self.in_radii..]);
        self.in_radii = self.witnesses.list().len();
        self.served_beyond = self.radii.radius();
    }

    /// Whether all of a node is within the settled chord, or served by one witness.
    fn covers(&mut self, id: NodeId, gap: f64, settled: f64) -> bool {
        let node = &self.tree.nodes[id as usize];
        if gap < settled && node.bounds.span(&Bounds::at(&self.view.position)) <= settled {
            return true;
        }
        if node.is_thin {
            let Capsule { ends: [a, b], radius } = &self.tree.capsules[id as usize];
            self.witnesses.one_serves(&[self.view.ball(a, *radius), self.view.ball(b, *radius)])
        } else {
            self.witnesses.one_serves(&[self.view.patch(&node.bounds)])
        }
    }

    /// Tests the sites of a leaf against every witness, and visits those left, nearest first.
    #[inline]
    fn scan(&mut self, leaf: &Node<D>, settled: f64, visitor: &mut impl Visitor) {
        let view = self.view;
        let coordinates = self.tree.lanes(leaf.start);
        let sites = Leaf { view: &view, coordinates, settled, range: visitor.range() };
        let mut chords = [0.0; LEAF];
        let mut open = self.witnesses.unserved(0, &sites, &mut chords) & ((1 << leaf.len) - 1);
        while open != 0 {
            let mut nearest = open.trailing_zeros() as usize % LEAF;
            let mut rest = open & (open - 1);
            while rest != 0 {
                let lane = rest.trailing_zeros() as usize % LEAF;
                nearest = if chords[lane] < chords[nearest] { lane } else { nearest };
                rest &= rest - 1;
            }
            open &= !(1 << nearest);
            if chords[nearest] > visitor.range() {
                return;
            }
            let site = leaf.start + nearest as Id;
            if owns(&self.view.position, &self.tree.points()[site as usize])
                && let Some(path) = visitor.unserved(site, chords[nearest])
                && self.add(path)
                && open != 0
            {
                let latest = self.witnesses.list().len() - 1;
                open &= self.witnesses.unserved(latest, &sites, &mut chords);
            }
        }
    }
}

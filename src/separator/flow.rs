//! The most node-disjoint paths from sources to sinks, and by Menger's theorem the smallest cut.
//!
//! Give each node an *exit* unless it is a sink, and an *entry* unless it is a source. An exit may
//! be matched to its own node's entry, or to a neighbour's. Disjoint paths are then a matching in
//! which every free node off the paths is matched to itself, and each further matched pair is one
//! more path. The matching is found by push–relabel, with no split graph and no edge flows stored.

use std::collections::VecDeque;

use super::cut::{Cut, Room, Side};
use super::mesh::{NONE, Neighbours};
use crate::geometry::Id;

/// The label of an entry that is absent, or from which no unmatched entry can be reached.
const FAR: u32 = u32::MAX;

/// What a cut may do with a node. Any node may go to the separator.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// It may not be outside.
    Source,
    /// It may not be inside.
    Sink,
    /// It may be anywhere.
    Free,
    /// It may be neither inside nor outside, and so carries no flow.
    Blocked,
}

impl Role {
    /// The side of a node that is away from the cut.
    pub fn side(self) -> Side {
        match self {
            Role::Source => Side::Inside,
            Role::Sink => Side::Outside,
            Role::Free | Role::Blocked => Side::Separator,
        }
    }
}

/// A maximum matching of exits to entries.
struct Flow<'a> {
    graph: &'a Neighbours,
    roles: &'a [Role],
    /// The entry that each node's exit is matched to, or `NONE`.
    next: Vec<Id>,
    /// The exit that each node's entry is matched to, or `NONE`.
    previous: Vec<Id>,
}

impl<'a> Flow<'a> {
    /// An entry's label never exceeds the number of exchanges that would free it. An unmatched
    /// exit takes its lowest entry, whose former holder is then unmatched in turn. Labels only
    /// rise, and an exit whose entries are all `FAR` starts no augmenting path, now or later.
    pub fn maximum(graph: &'a Neighbours, roles: &'a [Role]) -> Self {
        let nodes = (0..).zip(roles);
        let own = nodes.clone().map(|(node, &role)| if role == Role::Free { node } else { NONE });
        let mut flow = Flow { graph, roles, next: own.clone().collect(), previous: own.collect() };
        let sources = nodes.filter(|&(_, &role)| role == Role::Source);
        let mut unmatched: VecDeque<_> = sources.map(|(node, _)| node).collect();
        while !unmatched.is_empty() {
            let mut labels = flow.exchanges(Role::Sink, &flow.previous, &flow.next);
            // Stale labels send pushes astray, so renew them when pushes have cost half as much.
            let mut budget = (graph.node_count() + graph.items().len()).div_ceil(2);
            while budget > 0
                && let Some(exit) = unmatched.pop_front()
            {
                budget = budget.saturating_sub(1 + graph[exit].len());
                unmatched.extend(flow.push(exit, &mut labels));
            }
        }
        flow
    }

    /// Matches `exit` to its lowest entry, and returns the exit that loses it.
    #[inline]
    fn push(&mut self, exit: Id, labels: &mut [u32]) -> Option<Id> {
        // With the label in the high half, one comparison picks both label and entry.
        let key = |entry: Id| u64::from(labels[entry as usize]) << 32 | u64::from(entry);
        let mut lowest = key(exit);
        let mut second = u64::MAX;
        for &entry in &self.graph[exit] {
            second = second.min(lowest.max(key(entry)));
            lowest = lowest.min(key(entry));
        }
        if (lowest >> 32) as u32 == FAR {
            return None;
        }
        let entry = lowest as Id;
        labels[entry as usize] = ((second >> 32) as u32).saturating_add(1);
        self.next[exit as usize] = entry;
        let loser = std::mem::replace(&mut self.previous[entry as usize], exit);
        (loser != NONE).then(|| {
            self.next[loser as usize] = NONE;
            loser
        })
    }

    /// The length of the shortest alternating path to each entry from an unmatched one, or with
    /// the other terminal and the two lists swapped, the same for exits.
    fn exchanges(&self, terminal: Role, own_mates: &[Id], other_mates: &[Id]) -> Vec<u32> {
        let mut labels = vec![FAR; self.graph.node_count()];
        let mut queue = Vec::with_capacity(self.graph.node_count());
        for (node, &role) in self.roles.iter().enumerate() {
            if own_mates[node] == NONE && (role == terminal || role == Role::Free) {
                labels[node] = 0;
                queue.push(node as Id);
            }
        }
        // Each mate is taken from this list when it is reached, so none is queued twice.
        let mut unreached = other_mates.to_vec();
        let mut done = 0;
        let mut end = queue.len();
        queue.resize(self.graph.node_count() + 1, NONE);
        let mut label = 0;
        while done < end {
            let level = done..end;
            done = end;
            for at in level {
                let node = queue[at];
                labels[node as usize] = label;
                let mut reach = |other: Id| {
                    let mate = std::mem::replace(&mut unreached[other as usize], NONE);
                    queue[end] = mate;
                    end += usize::from(mate != NONE);
                };
                reach(node);
                self.graph[node].iter().copied().for_each(reach);
            }
            label += 1;
        }
        labels
    }

    /// The minimum cuts nearest the sources and nearest the sinks.
    pub fn extreme_cuts(&self) -> [Vec<Side>; 2] {
        let exits = self.exchanges(Role::Source, &self.next, &self.previous);
        let entries = self.exchanges(Role::Sink, &self.previous, &self.next);
        [
            self.cut(Role::Source, Side::Outside, &exits),
            self.cut(Role::Sink, Side::Inside, &entries),
        ]
    }

    /// The nodes that a terminal's alternating paths reach are its side. The separator is their
    /// neighbours and the terminals not reached, and by Kőnig's theorem has one node on each path.
    fn cut(&self, terminal: Role, far_side: Side, labels: &[u32]) -> Vec<Side> {
        let reached = |node: &Id| labels[*node as usize] != FAR;
        let side = |(node, &role)| {
            if reached(&node) {
                terminal.side()
            } else if role == terminal
                || role == Role::Blocked
                || self.graph[node].iter().any(reached)
            {
                Side::Separator
            } else {
                far_side
            }
        };
        (0..).zip(self.roles).map(side).collect()
    }
}

/// The cut with the smallest separator among those that put no source outside and no sink inside.
/// Of the two that lie nearest the sources and nearest the sinks, it is the better balanced.
///
/// A terminal among others of its role cannot help a cut, so the flow runs on the band of the nodes that are no
/// terminals, the sources next to a sink, and the neighbours of both.
pub(super) fn smallest_cut(graph: &Neighbours, roles: &[Role], room: Room) -> Cut {
    let mut in_band = vec![false; roles.len()];
    for (node, &role) in (0..).zip(roles) {
        let neighbours = &graph[node];
        let is_open = match role {
            Role::Sink => false,
            Role::Source => {
                neighbours.iter().fold(false, |any, &n| any | (roles[n as usize] == Role::Sink))
            }
            Role::Free | Role::Blocked => true,
        };
        if is_open {
            in_band[node as usize] = true;
            neighbours.iter().for_each(|&n| in_band[n as usize] = true);
        }
    }
    let band: Vec<_> =
        (0..).zip(in_band).filter_map(|(node, is_in)| is_in.then_some(node)).collect();
    let band_graph = graph.subgraph(&band);
    let band_roles: Vec<_> = band.iter().map(|&node| roles[node as usize]).collect();
    let [first, second] = Flow::maximum(&band_graph, &band_roles).extreme_cuts().map(|found| {
        let mut sides: Vec<_> = roles.iter().map(|role| role.side()).collect();
        band.iter().zip(found).for_each(|(&node, side)| sides[node as usize] = side);
        Cut::new(sides)
    });
    std::cmp::min_by_key(first, second, |cut| cut.score(room))
}

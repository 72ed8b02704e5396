//! Shortcuts across the parts of a graph that few edges enter, such as the arcs of a curve.

use std::collections::HashMap;

use crate::geometry::Id;
use crate::graph::{Arc, Dijkstra};

/// Sites in a cell: an aligned run of the tree's order. A search walks the cells of its two
/// ends site by site, and crosses each of the others in one step.
const CELL: usize = 256;

/// A cell with more boundary sites is walked, since its shortcuts would outnumber its edges.
const MOST_BOUNDARY: usize = 16;

/// A *boundary site* is a site with an arc out of its cell.
#[derive(Clone, Default)]
enum CellShortcuts {
    #[default]
    Unseen,
    /// It has too many boundary sites.
    Open,
    /// For each site at which a search has entered: its arcs out, and its shortest paths to
    /// boundary sites.
    Closed { boundary: Vec<Id>, onward: HashMap<Id, Vec<Arc>> },
}

/// The shortcuts of one graph, each found when a search first needs it. They change no distance.
#[derive(Default)]
pub(crate) struct Shortcuts {
    cells: Vec<CellShortcuts>,
    search: Dijkstra,
}

fn cell(site: Id) -> usize {
    site as usize / CELL
}

impl Shortcuts {
    /// Must be called for both ends of every edge that is added to the graph.
    pub fn forget(&mut self, site: Id) {
        if let Some(known @ CellShortcuts::Closed { .. }) = self.cells.get_mut(cell(site)) {
            *known = CellShortcuts::Unseen;
        }
    }

    /// What replaces the arcs of a site on the way between `ends`, or `None` if they stay.
    #[inline]
    pub fn onward<'a>(
        &mut self,
        site: Id,
        ends: [Id; 2],
        sites: usize,
        arcs: impl Fn(Id) -> &'a [Arc],
    ) -> Option<&[Arc]> {
        let own = cell(site);
        if own == cell(ends[0]) || own == cell(ends[1]) {
            return None;
        }
        self.cells.resize(sites.div_ceil(CELL), CellShortcuts::Unseen);
        let leaves = |arc: &Arc| cell(arc.to) != own;
        if let CellShortcuts::Unseen = self.cells[own] {
            let inside = (own * CELL) as Id..sites.min((own + 1) * CELL) as Id;
            let boundary: Vec<_> = inside
                .filter(|&site| arcs(site).iter().any(leaves))
                .take(MOST_BOUNDARY + 1)
                .collect();
            let is_closed = boundary.len() <= MOST_BOUNDARY;
            self.cells[own] = if is_closed {
                CellShortcuts::Closed { boundary, onward: HashMap::new() }
            } else {
                CellShortcuts::Open
            };
        }
        let CellShortcuts::Closed { boundary, onward } = &mut self.cells[own] else { return None };
        Some(onward.entry(site).or_insert_with(|| {
            search_cell(&mut self.search, site, &arcs);
            let length = |to: Id| self.search.tentative_distance(to % CELL as Id);
            let across = boundary.iter().map(|&to| Arc { weight: length(to), to });
            let across = across.filter(|arc| arc.to != site && arc.weight < f64::INFINITY);
            arcs(site).iter().copied().filter(leaves).chain(across).collect()
        }))
    }
}

/// Settles the cell of `source` along its inner arcs. The search numbers sites within their cell.
fn search_cell<'a>(search: &mut Dijkstra, source: Id, arcs: impl Fn(Id) -> &'a [Arc]) {
    let first = (cell(source) * CELL) as Id;
    let inner = |number: Id| {
        let inner = arcs(first + number).iter().filter(|arc| cell(arc.to) == cell(source));
        inner.map(|&Arc { weight, to }| Arc { weight, to: to - first })
    };
    search.start(CELL, source - first);
    while search.settle_along(inner, f64::INFINITY).is_some() {}
}

//! The edges between nodes: found by looking from each, and labelled with the zones that close them.

use super::sight::Sight;
use crate::Result;
use crate::control::{Control, Stage};
use crate::geometry::{Id, Link};
use crate::graph::emit;
use crate::obstacles::mesh::{BLOCKED, FREE, NameSet, NameSets, Triangulation, WalkEnd};
use crate::parallel;

/// The nodes of a task, and the tasks between two checks of the size.
const TASK: usize = 64;

/// An edge is open if all names of either set are. The two differ only for an edge that runs along the side of
/// a zone, and so has a region on each hand.
pub(super) type Label = [NameSet; 2];

/// An edge between two vertices of the triangulation.
#[derive(Debug, Clone, Copy)]
pub(super) struct LabelledEdge {
    pub ends: [Id; 2],
    pub label: Label,
}

/// The edges from each of `vertices` to the nodes that it needs, each once.
pub(super) fn candidates(sight: Sight, vertices: &[Id], control: &Control) -> Result<Vec<Link>> {
    let counter = control.counter(Stage::Points, vertices.len());
    let mut links = Vec::new();
    for wave in vertices.chunks(TASK * TASK) {
        let found = parallel::try_map(wave.chunks(TASK), |task| {
            counter.add(task.len())?;
            let links = |&from: &Id| {
                sight.of_node(from).vertices.into_iter().map(move |to| Link::new(from, to))
            };
            Result::<Vec<Link>>::Ok(task.iter().flat_map(links).collect())
        })?;
        links.extend(found.into_iter().flatten());
        control.check_size("edges between corners", links.len())?;
    }
    emit::sort_descending(&mut links);
    Ok(links)
}

/// The label of a way that runs through no vertex and no obstacle.
pub(super) fn label(mesh: &Triangulation, sets: &mut NameSets, link: Link) -> Label {
    if let Some(edge) = mesh.edge_between(link.low, link.high) {
        let mut hands = [edge, mesh.twin(edge)].map(|it| mesh.region(it));
        hands.sort_unstable();
        return match hands {
            [BLOCKED, other] => [other; 2],
            [FREE, _] => [FREE; 2],
            both => both,
        };
    }
    let mut crossed = FREE;
    let end = mesh.walk_from(link.low, mesh.point(link.high), |edge| {
        let [before, after] = [edge, mesh.twin(edge)].map(|it| mesh.region(it));
        debug_assert!(before != BLOCKED && after != BLOCKED);
        if crossed == FREE || before != after {
            let both = sets.union(before, after);
            crossed = sets.union(crossed, both);
        }
        true
    });
    debug_assert!(matches!(end, WalkEnd::Arrived(_)));
    [crossed; 2]
}

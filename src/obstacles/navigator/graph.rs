//! The edges between nodes: found by looking from each, and labelled with the zones that close them.

use std::collections::HashMap;

use super::sight::Sight;
use crate::Result;
use crate::control::{Control, Counter, Stage};
use crate::geometry::{Id, Link};
use crate::graph::emit;
use crate::obstacles::mesh::{BLOCKED, FREE, NameSet, NameSets, Triangulation, WalkEnd};
use crate::parallel;
use crate::random::golden_choice;

/// The nodes of a task, and the tasks between two checks of the size.
const TASK: usize = 64;

/// The nodes whose edges foretell the number of all.
const SAMPLE: u32 = 256;

/// The standard errors by which a forecast must pass the size limit. Fewer could refuse what fits.
const STANDARD_ERRORS: f64 = 5.0;

const EDGES: &str = "edges between corners";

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
    if vertices.len() > TASK * TASK {
        control.check_size(EDGES, forecast(sight, vertices, &counter)?)?;
    }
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
        control.check_size(EDGES, links.len())?;
    }
    emit::sort_descending(&mut links);
    Ok(links)
}

/// A low estimate of the edges that all nodes will find, so that far too many are refused before they are looked for.
fn forecast(sight: Sight, vertices: &[Id], counter: &Counter) -> Result<usize> {
    let counts = parallel::try_map(0..SAMPLE, |it| {
        counter.stop_if_cancelled()?;
        Result::<f64>::Ok(sight.of_node(golden_choice(vertices, it)).vertices.len() as f64)
    })?;
    let size = f64::from(SAMPLE);
    let mean = counts.iter().sum::<f64>() / size;
    let standard_error = counts.iter().map(|it| (it - mean).powi(2)).sum::<f64>().sqrt() / size;
    Ok(((mean - STANDARD_ERRORS * standard_error) * vertices.len() as f64) as usize)
}

/// The union of each two sets that has been needed. Where zones are nested the sets are long, and the pairs few.
pub(super) type Unions = HashMap<[NameSet; 2], NameSet>;

/// The label of a way that runs through no vertex and no obstacle.
pub(super) fn label(
    mesh: &Triangulation,
    sets: &mut NameSets,
    unions: &mut Unions,
    link: Link,
) -> Label {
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
        if crossed == FREE {
            crossed = before;
        }
        if before != after {
            crossed = *unions.entry([crossed, after]).or_insert_with(|| sets.union(crossed, after));
        }
        true
    });
    debug_assert!(matches!(end, WalkEnd::Arrived(_)));
    [crossed; 2]
}

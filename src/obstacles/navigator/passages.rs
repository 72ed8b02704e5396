//! From the lines of passages to edges between vertices of the triangulation.

use super::graph::{Label, LabelledEdge};
use super::plan::{Passage, Plan, number_of};
use crate::obstacles::mesh::{
    BLOCKED, Constrained, FREE, Located, Location, Locator, NameSets, Triangulation, WalkEnd,
};
use crate::obstacles::predicates::MapPoint;
use crate::{Error, Result};

/// Gives the triangulation of a plan.
type Triangulate<'a> = &'a dyn Fn(&Plan, &mut NameSets) -> Result<Constrained>;

/// A triangulation without clearance, which only tells what a line crosses.
struct Chart {
    mesh: Triangulation,
    locator: Locator,
}

/// Makes vertices of the ends of passages, and gives their edges. Each has its own name in its label, and those of
/// the zones that its line crosses. `built` does not know where those cover obstacles.
pub(super) fn add_passages(
    built: &mut Constrained,
    plan: &mut Plan,
    sets: &mut NameSets,
    triangulate: Triangulate,
) -> Result<Vec<LabelledEdge>> {
    if plan.passages.is_empty() {
        return Ok(Vec::new());
    }
    let locator = Locator::new(&built.mesh);
    let ends = free_ends((&built.mesh, &locator), plan, sets, triangulate)?;
    let layout = plan.layout.with_only(Vec::new());
    let zones = Chart::new(Plan { layout, ..plan.clone() }, sets, triangulate)?;
    let names = plan.names();
    let mut edges = Vec::new();
    for (passage, ends) in plan.passages.iter().zip(ends) {
        let own = sets.number(vec![number_of(&names, &passage.name)?]);
        let label = zones.crossed(&passage.line, sets).map(|hand| sets.union(own, hand));
        let ends = ends.map(|end| built.insert(end, locator.locate(&built.mesh, end).location));
        edges.push(LabelledEdge { ends, label });
    }
    Ok(edges)
}

/// The two ends of each passage. One that ends within the clearance of an obstacle, but not in it, is led straight
/// on to the nearest place that keeps the clearance. So the same doors and canals serve every clearance.
fn free_ends(
    (mesh, locator): (&Triangulation, &Locator),
    plan: &mut Plan,
    sets: &mut NameSets,
    triangulate: Triangulate,
) -> Result<Vec<[MapPoint; 2]>> {
    let free = |place| locator.locate_among(mesh, place, |edge| mesh.region(edge) != BLOCKED);
    let tips = |it: &Passage<MapPoint>| [0, it.line.len() - 1].map(|point| (point, it.line[point]));
    let is_crowded = plan.passages.iter().flat_map(tips).any(|(_, place)| free(place).is_none());
    let bare = (is_crowded && plan.layout.clearance > 0.0)
        .then(|| Chart::new(Plan { zones: Vec::new(), ..plan.clone() }, sets, triangulate))
        .transpose()?;
    let mut all = Vec::new();
    for passage in &mut plan.passages {
        let mut ends = [[0.0; 2]; 2];
        // The last goes first, so that the number of the other stays.
        for (side, (point, place)) in tips(passage).into_iter().enumerate().rev() {
            if let Some(located) = free(place) {
                ends[side] = located.place;
                continue;
            }
            let shore = locator.shores(mesh).snap(mesh, place, point, f64::INFINITY).ok();
            let shore = shore
                .filter(|it| bare.as_ref().is_some_and(|bare| bare.sees(place, it.place, sets)));
            let error =
                || Error::PointInObstacle { point, place }.in_named("passage", &passage.name);
            ends[side] = shore.ok_or_else(error)?.place;
            passage.line.insert(point + side, ends[side]);
            passage.length =
                passage.length.map(|it| it + mesh.surface.length_of(&[place, ends[side]]));
        }
        all.push(ends);
    }
    Ok(all)
}

impl Chart {
    fn new(mut plan: Plan, sets: &mut NameSets, triangulate: Triangulate) -> Result<Self> {
        plan.layout.clearance = 0.0;
        let mesh = triangulate(&plan, sets)?.mesh;
        Ok(Chart { locator: Locator::new(&mesh), mesh })
    }

    /// Whether the straight way between two places meets no obstacle, in a chart without zones.
    fn sees(&self, from: MapPoint, to: MapPoint, sets: &mut NameSets) -> bool {
        let start =
            self.locator.locate_among(&self.mesh, from, |it| self.mesh.region(it) != BLOCKED);
        start.is_some_and(|start| self.crossed(&[start.place, to], sets).contains(&FREE))
    }

    /// All that lies just right of a line, and all just left of it. They differ only where it runs along a side.
    fn crossed(&self, line: &[MapPoint], sets: &mut NameSets) -> Label {
        let mesh = &self.mesh;
        let mut hands = [FREE; 2];
        for step in line.windows(2) {
            let Located { position: mut from, mut location, .. } =
                self.locator.locate(mesh, step[0]);
            let goal = mesh.surface.position_of(step[1]);
            while from != goal {
                let mut last = None;
                for edge in mesh.facing_towards(location, [&from, &goal]) {
                    for (hand, end) in hands.iter_mut().zip(mesh.end_points(edge)) {
                        if mesh.surface.orient(&from, end, &goal) != 0 {
                            *hand = sets.union(*hand, mesh.region(edge));
                        }
                    }
                    last = Some(edge);
                }
                let enter = |edge| {
                    hands = hands.map(|hand| sets.union(hand, mesh.region(mesh.twin(edge))));
                    true
                };
                let end = last.map(|edge| mesh.walk(edge, [&from, &goal], enter));
                let Some(WalkEnd::Vertex(vertex)) = end else { break };
                (from, location) = (*mesh.point(vertex), Location::Vertex(vertex));
            }
        }
        hands
    }
}

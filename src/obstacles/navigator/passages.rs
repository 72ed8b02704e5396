//! From the lines of passages to edges between vertices of the triangulation.

use super::graph::{Label, LabelledEdge};
use super::plan::{Plan, number_of};
use crate::control::Control;
use crate::obstacles::mesh::{
    Constrained, FREE, Located, Location, Locator, NameSets, Triangulation, WalkEnd,
};
use crate::obstacles::predicates::MapPoint;
use crate::{Error, Result};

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
    control: &Control,
) -> Result<Vec<LabelledEdge>> {
    if plan.passages.is_empty() {
        return Ok(Vec::new());
    }
    let locator = Locator::new(&built.mesh);
    lead_out(plan, (&built.mesh, &locator), control)?;
    let layout = plan.layout.with_only(Vec::new());
    let zones = Chart::new(Plan { layout, ..plan.clone() }, sets, control)?;
    let names = plan.names();
    let mut edges = Vec::new();
    for passage in &plan.passages {
        let [from, to] = [0, passage.line.len() - 1].map(|point| {
            let place = passage.line[point];
            let free = locator.locate_free(&built.mesh, place).map(|it| it.place);
            free.ok_or_else(|| {
                Error::PointInObstacle { point, place }.in_named("passage", &passage.name)
            })
        });
        let own = sets.number(vec![number_of(&names, &passage.name)?]);
        edges.push((
            [from?, to?],
            zones.crossed(&passage.line, sets).map(|hand| sets.union(own, hand)),
        ));
    }
    // Only now does the triangulation change, since the locator's shores hold its edges.
    let mut vertex = |end| built.insert(end, locator.locate(&built.mesh, end).location);
    Ok(edges
        .into_iter()
        .map(|(ends, label)| LabelledEdge { ends: ends.map(&mut vertex), label })
        .collect())
}

/// Leads each passage that ends within the clearance of an obstacle, but not in it, straight on to the nearest
/// place that keeps the clearance. So the same doors and canals serve every clearance.
fn lead_out(
    plan: &mut Plan,
    (mesh, locator): (&Triangulation, &Locator),
    control: &Control,
) -> Result<()> {
    let is_free = |place| locator.locate_free(mesh, place).is_some();
    let mut tips = plan.passages.iter().flat_map(|it| [it.line[0], it.line[it.line.len() - 1]]);
    if plan.layout.clearance == 0.0 || tips.all(is_free) {
        return Ok(());
    }
    let sets = &mut NameSets::new();
    let bare = Chart::new(Plan { zones: Vec::new(), ..plan.clone() }, sets, control)?;
    for passage in &mut plan.passages {
        for (tip, beyond) in [(passage.line.len() - 1, passage.line.len()), (0, 0)] {
            let place = passage.line[tip];
            let shore =
                locator.place(mesh, place, tip, Some(f64::INFINITY)).map_or(place, |it| it.place);
            if shore != place && bare.sees(place, shore, sets) {
                passage.line.insert(beyond, shore);
                passage.length =
                    passage.length.map(|it| it + mesh.surface.length_of(&[place, shore]));
            }
        }
    }
    Ok(())
}

impl Chart {
    fn new(mut plan: Plan, sets: &mut NameSets, control: &Control) -> Result<Self> {
        plan.layout.clearance = 0.0;
        let mesh = plan.triangulate(sets, control)?.mesh;
        Ok(Chart { locator: Locator::new(&mesh), mesh })
    }

    /// Whether the straight way between two places meets no obstacle, in a chart without zones.
    fn sees(&self, from: MapPoint, to: MapPoint, sets: &mut NameSets) -> bool {
        let start = self.locator.locate_free(&self.mesh, from);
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

//! All of a navigator that closing and opening leave as it is.

use std::sync::OnceLock;

use petgraph::graph::NodeIndex;

use super::bodies::Bodies;
use super::graph::{self, LabelledEdge};
use super::passages::add_passages;
use super::plan::Plan;
use super::prune::prune;
use super::sight::{Rule, Sight};
use crate::Result;
use crate::control::Control;
use crate::geometry::Id;
use crate::obstacles::mesh::{BLOCKED, FREE, Locator, NameSets, Triangulation, Turning};
use crate::random::golden_choice;

/// The nodes whose tangents are counted to choose the rule.
const SAMPLE: u32 = 64;

/// Tangents are used unless a node's look takes more steps than this, over the widest angle that a witness
/// serves. Beyond that, witnesses make the smaller router.
const MOST_STEPS: f64 = 16.0;

/// Tangents are also used if a node has at most this many of them, in at most this many steps, by the same measure.
/// That is so where corners are rounded, as by a clearance: witnesses would join each vertex of one to several of the
/// next, and one tangent does.
const FEW_TANGENTS: f64 = 4.0;
const MOST_STEPS_FOR_FEW: f64 = 256.0;

/// The witnesses get this power of the stretch, and pruning the rest. More finds fewer edges, and keeps more.
const WITNESS_SHARE: f64 = 0.4;

#[derive(Debug)]
pub(super) struct Prepared {
    pub plan: Plan,
    pub names: Vec<String>,
    pub mesh: Triangulation,
    /// The numbers of the names in each set.
    pub sets: Vec<Vec<Id>>,
    pub rule: Rule,
    /// The straight edges, and then one for each passage.
    pub edges: Vec<LabelledEdge>,
    pub locator: Locator,
    pub turnings: Vec<Turning>,
    /// The vertex of each node, ascending.
    pub vertices: Vec<Id>,
    /// The node of each vertex that has one.
    nodes: Vec<Id>,
    bodies: OnceLock<Bodies>,
}

impl Prepared {
    pub fn new(plan: &Plan, control: &Control) -> Result<Self> {
        let mut plan = plan.checked(control)?;
        let mut sets = NameSets::new();
        let mut built = plan.triangulate(&mut sets, control)?;
        let passages = add_passages(&mut built, &mut plan, &mut sets, control)?;
        let is_open: &Vec<bool> = &(0..sets.values.len() as Id).map(|set| set != BLOCKED).collect();
        let mut turnings = find_turnings(&built.mesh, &passages);
        let rule = cheaper_rule(&built.mesh, &turnings, is_open, plan.stretch);
        let mut witness_stretch = 1.0;
        if rule == Rule::Witnesses {
            built.refine(control)?;
            // Steiner points are nodes too.
            turnings = find_turnings(&built.mesh, &passages);
            witness_stretch = libm::pow(plan.stretch, WITNESS_SHARE);
        }
        // The block frees the constraints here, before the edges take their memory.
        let mesh = { built }.mesh;

        let sight =
            Sight { mesh: &mesh, turnings: &turnings, is_open, rule, stretch: witness_stretch };
        let links = graph::candidates(sight, &node_vertices(&turnings), control)?;
        let mut unions = graph::Unions::new();
        let labelled = links.into_iter().map(|link| LabelledEdge {
            ends: [link.low, link.high],
            label: if plan.zones.is_empty() {
                [FREE; 2]
            } else {
                graph::label(&mesh, &mut sets, &mut unions, link)
            },
        });
        let labelled = labelled.collect();
        let mut edges =
            prune(&mesh, &sets.values, labelled, plan.stretch / witness_stretch, control)?;
        edges.extend(passages);
        Ok(Prepared::of_parts(plan, mesh, sets.values, rule, edges, turnings))
    }

    /// Adds what follows from the rest. Like the `turnings`, that is not saved.
    pub fn of_parts(
        plan: Plan,
        mesh: Triangulation,
        sets: Vec<Vec<Id>>,
        rule: Rule,
        edges: Vec<LabelledEdge>,
        turnings: Vec<Turning>,
    ) -> Self {
        let vertices = node_vertices(&turnings);
        Prepared {
            names: plan.names(),
            locator: Locator::new(&mesh),
            nodes: crate::geometry::places_in(&vertices, mesh.points.len()),
            bodies: OnceLock::new(),
            plan,
            mesh,
            sets,
            rule,
            edges,
            turnings,
            vertices,
        }
    }

    pub fn node(&self, vertex: Id) -> NodeIndex {
        debug_assert_ne!(self.turnings[vertex as usize], Turning::Never);
        self.nodes[vertex as usize].into()
    }

    /// The number of the passage that an edge is.
    pub fn passage(&self, edge: usize) -> Option<usize> {
        (edge + self.plan.passages.len()).checked_sub(self.edges.len())
    }

    /// The distance between the ends of an edge.
    pub fn span(&self, edge: usize) -> f64 {
        let [from, to] = self.edges[edge].ends.map(|end| self.mesh.point(end));
        self.mesh.surface.distance(from, to)
    }

    /// What an edge counts for while it is open.
    pub fn length(&self, edge: usize) -> f64 {
        let given = self.passage(edge).and_then(|number| self.plan.passages[number].length);
        given.unwrap_or_else(|| self.span(edge))
    }

    pub fn bodies(&self) -> &Bodies {
        let passages = &self.edges[self.edges.len() - self.plan.passages.len()..];
        self.bodies.get_or_init(|| Bodies::new(&self.mesh, passages))
    }
}

/// A path may turn anyhow where it enters a passage.
pub(super) fn find_turnings(mesh: &Triangulation, passages: &[LabelledEdge]) -> Vec<Turning> {
    let mut turnings: Vec<Turning> =
        (0..mesh.points.len() as Id).map(|it| mesh.turning(it)).collect();
    for end in passages.iter().flat_map(|passage| passage.ends) {
        turnings[end as usize] = Turning::Through;
    }
    turnings
}

fn node_vertices(turnings: &[Turning]) -> Vec<Id> {
    (0..).zip(turnings).filter(|it| *it.1 != Turning::Never).map(|it| it.0).collect()
}

/// Tangents make the smaller graph where little is seen or the stretch is near 1, and only they are exact. But they can be quadratic in
/// number, and witnesses cannot.
fn cheaper_rule(
    mesh: &Triangulation,
    turnings: &[Turning],
    is_open: &[bool],
    stretch: f64,
) -> Rule {
    let vertices = node_vertices(turnings);
    if stretch == 1.0 || vertices.is_empty() {
        return Rule::Tangents;
    }
    let sight = Sight { mesh, turnings, is_open, rule: Rule::Tangents, stretch };
    let looks: Vec<_> = (0..SAMPLE).map(|it| sight.of_node(golden_choice(&vertices, it))).collect();
    let scale = libm::acos(libm::pow(stretch, -WITNESS_SHARE)) / f64::from(SAMPLE);
    let steps = scale * looks.iter().map(|it| it.steps).sum::<usize>() as f64;
    let tangents = scale * looks.iter().map(|it| it.vertices.len()).sum::<usize>() as f64;
    if steps <= MOST_STEPS || (tangents <= FEW_TANGENTS && steps <= MOST_STEPS_FOR_FEW) {
        Rule::Tangents
    } else {
        Rule::Witnesses
    }
}

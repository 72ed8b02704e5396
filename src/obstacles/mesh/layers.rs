//! Layers of sides, and the regions that they give the triangles.

use super::constraints::Constrained;
use super::regions::{BLOCKED, FREE, NameSets, Numbering, OBSTACLES, Windings};
use super::triangulation::{BACK, FRAME, HalfEdge};
use super::weld::Welded;
use crate::control::Control;
use crate::geometry::{Id, Link};
use crate::obstacles::boundary::DirectedSide;
use crate::obstacles::predicates::{MapPoint, Position};
use crate::{Result, Surface};

/// Closed chains of sides. They cover where their winding number is not zero, and the sides themselves.
pub(in crate::obstacles) struct Layer {
    pub number: Id,
    pub sides: Vec<DirectedSide<MapPoint>>,
    /// On the globe, a position far from all sides. The plane has its frame for that.
    pub probe: Option<Position>,
    /// The winding number there.
    pub winding: i32,
}

impl Layer {
    /// In the plane, covering nothing far away.
    pub fn new(number: Id, sides: impl Iterator<Item = DirectedSide<MapPoint>>) -> Self {
        Layer { number, sides: sides.collect(), probe: None, winding: 0 }
    }

    /// Keeps only the border of what it covers. A line stays as two opposite sides.
    pub fn dissolve(&mut self, surface: Surface, control: &Control) -> Result<()> {
        let (built, sets) = self.alone(surface, control)?;
        self.sides = built.sides(|edge| built.is_border(edge) || built.is_bare(edge, &sets));
        self.winding = i32::from(self.winding != 0);
        Ok(())
    }

    /// Makes it cover all that is outside its areas.
    pub fn invert(&mut self, surface: Surface, control: &Control) -> Result<()> {
        let (built, _) = self.alone(surface, control)?;
        self.sides = built.sides(|edge| built.is_border(built.mesh.twin(edge)));
        self.winding = i32::from(self.winding == 0);
        Ok(())
    }

    /// In the plane, where its sides end or cross.
    pub fn meetings(self, control: &Control) -> Result<Vec<MapPoint>> {
        let built = Constrained::of_layers(Surface::Flat, &[self], &[], control)?;
        // The frame and its square come first.
        Ok(built.mesh.places[FRAME as usize + 4..].to_vec())
    }

    /// Gives layers their sides as they were welded.
    pub fn replace_sides(layers: &mut [Layer], Welded { places, layers: welded, .. }: &Welded) {
        for (layer, sides) in layers.iter_mut().zip(welded) {
            layer.sides = sides.iter().map(|side| side.map(|end| places[end as usize])).collect();
        }
    }

    fn alone(&self, surface: Surface, control: &Control) -> Result<(Constrained, NameSets)> {
        let layers = std::slice::from_ref(self);
        let mut sets = NameSets::new();
        let mut built = Constrained::of_layers(surface, layers, &[], control)?;
        built.mark_regions(layers, &mut sets);
        Ok((built, sets))
    }

    /// The one winding number other than zero that rings in the plane have, which must be `expected` if that is
    /// given. Or else a place where they cross or wind otherwise.
    pub fn sole_winding(
        self,
        mut expected: Option<i32>,
        control: &Control,
    ) -> Result<Result<i32, MapPoint>> {
        let layers = [Layer { number: OBSTACLES, ..self }];
        let built = Constrained::of_layers(Surface::Flat, &layers, &[], control)?;
        let (numbers, windings) = built.windings(&layers);
        let mut is_wrong = |edge: &HalfEdge| {
            let winding = windings[numbers[edge.triangle()] as usize].of(OBSTACLES);
            winding != 0 && winding != *expected.get_or_insert(winding.signum())
        };
        let mesh = &built.mesh;
        let mut suspects: Vec<Id> =
            mesh.half_edges().filter(&mut is_wrong).map(|edge| mesh.origin(edge)).collect();
        suspects.sort_unstable();
        suspects.dedup();
        // Where rings cross, the most sides meet.
        let sides = |&vertex: &Id| mesh.around(vertex).filter(|&it| built.is_fixed(it)).count();
        let worst = suspects.into_iter().rev().max_by_key(sides);
        Ok(worst.map_or(Ok(expected.unwrap_or(1)), |vertex| Err(mesh.places[vertex as usize])))
    }
}

impl Constrained {
    /// The triangulation of all layers, welded and sealed, with room for further vertices at `more` positions.
    pub fn tight(
        surface: Surface,
        layers: &[Layer],
        more: &[Position],
        sets: &mut NameSets,
        control: &Control,
    ) -> Result<Self> {
        let mut built = Constrained::of_layers(surface, layers, more, control)?;
        built.mark_regions(layers, sets);
        if built.seal(sets, control)? {
            built.mark_regions(layers, sets);
        }
        debug_assert!(built.mesh.is_sound());
        Ok(built)
    }

    /// Whether an edge is covered on its left hand only.
    fn is_border(&self, edge: HalfEdge) -> bool {
        let mesh = &self.mesh;
        mesh.region(edge) != FREE
            && mesh.region(mesh.twin(edge)) == FREE
            && !mesh.is_far(mesh.origin(edge))
    }

    fn sides(&self, is_wanted: impl Fn(HalfEdge) -> bool) -> Vec<DirectedSide<MapPoint>> {
        let side = |edge| {
            let [from, to] = self.mesh.ends(edge).map(|end| self.mesh.places[end as usize]);
            DirectedSide { from, to, weight: 1 }
        };
        self.mesh.half_edges().filter(|&edge| is_wanted(edge)).map(side).collect()
    }

    fn mark_regions(&mut self, layers: &[Layer], sets: &mut NameSets) {
        let (numbers, windings) = self.windings(layers);
        let regions: Vec<_> = windings.iter().map(|own| sets.region(own)).collect();
        self.mesh.regions = numbers.iter().map(|&number| regions[number as usize]).collect();
        if self.mesh.surface == Surface::Flat {
            self.mesh.regions[BACK] = BLOCKED;
        }
    }

    /// For each triangle, the place of its winding numbers in the second list. They are carried across all edges,
    /// starting from zero anywhere. The probes then tell what must be added to them all.
    fn windings(&self, layers: &[Layer]) -> (Vec<Id>, Vec<Windings>) {
        let Constrained { mesh, steps, .. } = self;
        let mut windings = Numbering::default();
        let mut numbers = vec![Id::MAX; mesh.regions.len()];
        numbers[0] = windings.number(Windings::default());
        let mut stack = HalfEdge(0).ring().to_vec();
        while let Some(edge) = stack.pop() {
            let entry = mesh.twin(edge);
            if numbers[entry.triangle()] != Id::MAX {
                continue;
            }
            let [from, to] = mesh.ends(entry);
            let mut number = numbers[edge.triangle()];
            if let Some(step) = steps.get(&Link::new(from, to)) {
                let factor = if from < to { 1 } else { -1 };
                number = windings.number(windings.values[number as usize].plus(step, factor));
            }
            numbers[entry.triangle()] = number;
            stack.extend([entry.next(), entry.previous()]);
        }
        let mut offset = Windings::default();
        for Layer { number, probe, winding, .. } in layers {
            let edge = probe.and_then(|probe| mesh.facing(mesh.locate(FRAME, &probe)).next());
            let triangle = edge.map_or(BACK, HalfEdge::triangle);
            let found = windings.values[numbers[triangle] as usize].of(*number);
            offset.add(&Windings::single(*number, winding - found), 1);
        }
        (numbers, windings.values.iter().map(|own| own.plus(&offset, 1)).collect())
    }
}

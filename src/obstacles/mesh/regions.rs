//! Which triangles are blocked, and which zones cover the others.

use std::collections::HashMap;
use std::hash::Hash;

use crate::geometry::Id;

/// The number of a set of names among the [`NameSets`]. What has this set is open if all of them are.
pub(in crate::obstacles) type NameSet = Id;

/// Stands for an obstacle, which is never open.
pub(in crate::obstacles) const BLOCKED: NameSet = 0;

/// The empty set, which is always open.
pub(in crate::obstacles) const FREE: NameSet = 1;

/// Gives each distinct value a number.
#[derive(Debug, Clone, Default)]
pub(in crate::obstacles) struct Numbering<T> {
    pub values: Vec<T>,
    numbers: HashMap<T, Id>,
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    pub fn number(&mut self, value: T) -> Id {
        *self.numbers.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() as Id - 1
        })
    }
}

/// Ascending lists of the numbers of names.
pub(in crate::obstacles) type NameSets = Numbering<Vec<Id>>;

/// The layer of the obstacles. That of a zone is the number of its name.
pub(in crate::obstacles) const OBSTACLES: Id = Id::MAX;

/// The layer of all that is outside the floor, which is an obstacle too.
pub(in crate::obstacles) const OUTSIDE: Id = OBSTACLES - 1;

impl NameSets {
    pub fn new() -> Self {
        let mut sets = NameSets::default();
        let numbers = [vec![OBSTACLES], vec![]].map(|set| sets.number(set));
        debug_assert_eq!(numbers, [BLOCKED, FREE]);
        sets
    }

    pub fn union(&mut self, one: NameSet, other: NameSet) -> NameSet {
        if one == other {
            return one;
        }
        let mut names = [one, other].map(|set| &self.values[set as usize][..]).concat();
        names.sort_unstable();
        names.dedup();
        self.number(names)
    }

    pub(super) fn region(&mut self, windings: &Windings) -> NameSet {
        let layers: Vec<Id> = windings.layers().collect();
        if layers.last() >= Some(&OUTSIDE) { BLOCKED } else { self.number(layers) }
    }

    /// Whether a region is closed while a layer is.
    pub(super) fn is_shut_by(&self, region: NameSet, layer: Id) -> bool {
        region == BLOCKED || self.values[region as usize].binary_search(&layer).is_ok()
    }
}

/// Winding numbers, each after its layer, by ascending layer. In a step, zero stands for sides that cancel.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Windings(Vec<(Id, i32)>);

impl Windings {
    pub fn single(layer: Id, winding: i32) -> Self {
        Windings(vec![(layer, winding)])
    }

    /// One for each time that a layer is named.
    pub fn ones(layers: impl Iterator<Item = Id>) -> Self {
        let mut sum = Windings::default();
        layers.for_each(|layer| sum.add(&Windings::single(layer, 1), 1));
        sum
    }

    pub fn layers(&self) -> impl Iterator<Item = Id> {
        self.0.iter().map(|it| it.0)
    }

    pub fn of(&self, layer: Id) -> i32 {
        self.0.iter().find(|it| it.0 == layer).map_or(0, |it| it.1)
    }

    /// Adds a multiple of other windings.
    pub fn add(&mut self, other: &Windings, factor: i32) {
        for &(layer, winding) in &other.0 {
            match self.0.binary_search_by_key(&layer, |it| it.0) {
                Ok(at) => self.0[at].1 += factor * winding,
                Err(at) => self.0.insert(at, (layer, factor * winding)),
            }
        }
    }

    /// The sum with a multiple of other windings, without zeros.
    pub fn plus(&self, other: &Windings, factor: i32) -> Self {
        let mut sum = self.clone();
        sum.add(other, factor);
        sum.0.retain(|it| it.1 != 0);
        sum
    }
}

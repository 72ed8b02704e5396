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
pub(super) const OBSTACLES: Id = Id::MAX;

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
        let layers: Vec<Id> = windings.0.iter().map(|&(layer, _)| layer).collect();
        if layers.contains(&OBSTACLES) { BLOCKED } else { self.number(layers) }
    }
}

/// The winding numbers that are not zero, each after its layer, by ascending layer.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Windings(Vec<(Id, i32)>);

impl Windings {
    pub fn single(layer: Id, winding: i32) -> Self {
        Windings(if winding == 0 { Vec::new() } else { vec![(layer, winding)] })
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
        self.0.retain(|it| it.1 != 0);
    }
}

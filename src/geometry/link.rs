//! Points and edges by number.

/// The number of a point inside the algorithms.
pub(crate) type Id = u32;

/// For each of `count` numbers its place in `order`, or 0 if it is not there.
pub(crate) fn places_in(order: &[Id], count: usize) -> Vec<Id> {
    let mut places = vec![0; count];
    (0..).zip(order).for_each(|(place, &id)| places[id as usize] = place);
    places
}

/// An undirected edge between two points.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Link {
    pub low: Id,
    pub high: Id,
}

impl Link {
    pub fn new(a: Id, b: Id) -> Self {
        Link { low: a.min(b), high: a.max(b) }
    }
}

/// Moves the `middle` ids that are lowest along an axis to the front, with ties going by id. The `coordinates`
/// are those of one point after another, from the axis on. It is not generic, because a selection is much code.
pub(crate) fn split_along(ids: &mut [Id], middle: usize, coordinates: &[f64], dimension: usize) {
    let along = |id: Id| coordinates[id as usize * dimension];
    ids.select_nth_unstable_by(middle, |&a, &b| along(a).total_cmp(&along(b)).then(a.cmp(&b)));
}

//! The split lemma: a decomposition narrowed to the pairs of points across a cut.

use super::block::{Block, Span, StoredPair};

/// Turns each pair `(A, B)` into `(A ∩ Q, B ∖ Q)` and `(A ∖ Q, B ∩ Q)`, where `chosen` marks `Q`.
///
/// A side only loses points, so separation holds, and a point is in one of the two at most.
pub(super) fn restrict(block: &Block, chosen: &[bool]) -> Block {
    let only = |colour: bool| {
        block.substitute(|id| {
            if chosen[*id as usize] == colour { std::slice::from_ref(id) } else { &[] }
        })
    };
    let red = only(true);
    let blue = only(false);
    let offset = red.ids.len() as u32;
    let shifted = |span: Span| Span { start: span.start + offset, end: span.end + offset };
    let ids = [red.ids, blue.ids].concat();
    let sides = red.records.iter().zip(&blue.records).flat_map(|(red, blue)| {
        [(red.small, shifted(blue.large), red.hub), (shifted(blue.small), red.large, red.hub)]
    });
    let records = sides.filter(|(small, large, _)| !small.is_empty() && !large.is_empty());
    let records = records.map(|(small, large, hub)| {
        let first = ids[small.start as usize];
        let hub = if chosen[hub as usize] == chosen[first as usize] { hub } else { first };
        StoredPair { small, large, hub }
    });
    Block { records: records.collect(), ids }
}

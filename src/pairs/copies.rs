//! Brings equal points back into a decomposition of the distinct ones.

use super::block::{Block, Span, StoredPair};
use crate::geometry::{Copies, Id};
use crate::{Result, parallel};

/// Puts every copy beside its original, and adds the pairs among the copies.
pub(crate) fn with_copies(blocks: Vec<Block>, copies: &Copies, count: usize) -> Result<Vec<Block>> {
    if copies.groups.is_empty() {
        return Ok(blocks);
    }
    let mut group_of: Vec<Option<&[Id]>> = vec![None; count];
    copies.groups.iter().for_each(|group| group_of[group[0] as usize] = Some(group));
    let widen = |block: Block| {
        let block =
            block.substitute(|id| group_of[*id as usize].unwrap_or(std::slice::from_ref(id)));
        Block::check_length(block.ids.len()).map(|()| block)
    };
    parallel::map(blocks, widen).into_iter().chain([Ok(halve(&copies.groups))]).collect()
}

/// Any two sets of equal points are separated, since both have diameter zero. Halving a group of
/// `g` takes `g - 1` pairs and puts a point in `⌈log₂ g⌉` of them.
fn halve(groups: &[Vec<Id>]) -> Block {
    let mut block = Block::default();
    let mut stack = Vec::new();
    for group in groups {
        stack.push(block.ids.len()..block.ids.len() + group.len());
        block.ids.extend(group);
    }
    while let Some(range) = stack.pop() {
        let middle = range.start + range.len() / 2;
        let halves = [range.start..middle, middle..range.end];
        let [small, large] = halves.clone().map(Span::new);
        block.records.push(StoredPair { small, large, hub: block.ids[range.start] });
        stack.extend(halves.into_iter().filter(|half| half.len() > 1));
    }
    block
}

//! The paths between every node and the ends of trips, and what a link gains by those.
//!
//! A *place* is a node, or after those a group of the k-d tree. A group has the shortest of its nodes' paths, so
//! no link between two groups gains more than one between the groups themselves would.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use fearless_simd::{Level, Simd, dispatch, f32x16, prelude::*};

use super::demand::{Demand, Zones};
use super::report::Candidate;
use crate::control::{Control, Stage};
use crate::geometry::{Id, Tree};
use crate::graph::network::WeightedEdge;
use crate::networks::roads::{FROM, Roads, TO};
use crate::{Result, parallel};

const LANES: usize = 16;

/// Lengths have single precision, which halves the memory and the time.
type Lanes = [f32; LANES];

/// A gain counts only beyond this share of its trip, which is more than rounding makes.
const ROUNDING: f32 = 2e-6;

/// The fewest blocks in the first stage of scoring. More rule out more links, each at a higher cost.
const FIRST_STAGE: usize = 256;

/// Each stage has this many times the blocks of the one before.
const GROWTH: usize = 4;

/// A gain is confirmed if all nodes have this share of it. More finds better links, in more searches.
const CONFIRMED: f64 = 0.8;

/// The most zones that one link shows to be outliers.
const OUTLIERS: usize = 3;

/// The rows that one task updates.
const TASK: usize = 1024;

/// The trips from one zone to [`LANES`] others.
struct Block {
    source: u32,
    /// The column of the targets.
    targets: u32,
    lengths: Lanes,
    shares: Lanes,
}

/// What some trips gain, each times its share.
#[derive(Clone, Copy, Default)]
pub(super) struct Sums {
    pub gain: f64,
    /// The root of the sum of the squares.
    pub norm: f64,
}

pub(super) struct Table<'a> {
    tree: &'a Tree<3>,
    /// Whether a link may end at each node.
    is_open: &'a [bool],
    /// What a trip without a path counts as. Lengths are divided by it and cut off at 1, and are still a metric.
    pub unit: f64,
    zones: &'a [Zones; 2],
    /// The columns of a row with the paths from the sources. Those to the targets follow.
    sources: usize,
    width: usize,
    /// A row for each place.
    nearest: Vec<Lanes>,
    /// For each group, the longest path from each source to its nodes.
    farthest: Vec<Lanes>,
    /// Those up to the end of any stage are a random sample of all.
    blocks: Vec<Block>,
    /// Where each stage ends, and the chance of a trip to come before that.
    pub stages: Vec<(usize, f64)>,
    /// The greatest share of the trips between two zones that a stage may have missed. It is 0 for a sample of all
    /// pairs, where the first stage has many trips of each zone, and a link for a few zones is only luck.
    pub heaviest: f64,
    level: Level,
}

/// What a [`Table`] is made for.
pub(super) struct Survey<'a> {
    pub tree: &'a Tree<3>,
    pub is_open: &'a [bool],
    pub demand: &'a Demand,
    pub zones: &'a [Zones; 2],
    /// At least the weight of any path, and above 0.
    pub unit: f64,
    /// At least the weight of any link.
    pub span: f64,
}

impl<'a> Table<'a> {
    pub fn new(survey: &Survey<'a>, roads: &Roads, control: &Control) -> Result<Self> {
        let &Survey { tree, is_open, demand, zones, unit, span } = survey;
        let [sources, targets] = zones.each_ref().map(|it| it.centres.len().div_ceil(LANES));
        let width = sources + targets;
        let mut nearest = vec![[0.0; LANES]; (tree.len() + tree.nodes.len()) * width];
        fill(&mut nearest, zones, unit, roads, control)?;
        let lengths = nearest.as_flattened_mut();
        let longest = lengths.iter().copied().filter(|it| it.is_finite()).fold(0.0, f32::max);
        let no_path = 2.0 * longest + (span / unit) as f32;
        let no_path = no_path.max(f32::MIN_POSITIVE);
        // With that for the unit, the squares of gains keep their digits.
        lengths.iter_mut().for_each(|length| *length = smaller(*length / no_path, 1.0));
        let (blocks, stages) = blocks(demand, zones);
        let heaviest = blocks.iter().flat_map(|it| it.shares).fold(0.0, f32::max);
        let mut table = Table {
            tree,
            is_open,
            unit: f64::from(no_path) * unit,
            zones,
            sources,
            width,
            nearest,
            farthest: vec![[0.0; LANES]; tree.nodes.len() * sources],
            heaviest: if demand.list.is_none() && zones[FROM].is_sample {
                0.0
            } else {
                heaviest.into()
            },
            blocks,
            stages,
            level: Level::new(),
        };
        table.refresh();
        Ok(table)
    }

    /// Takes in a link, which the `roads` do not have yet.
    pub fn add(&mut self, link: Candidate, roads: &Roads) {
        link.arcs().for_each(|arc| self.add_arc(arc, roads));
        self.refresh();
    }

    fn add_arc(
        &mut self,
        WeightedEdge { from: tail, to: head, weight }: WeightedEdge,
        roads: &Roads,
    ) {
        let Table { sources, width, unit, .. } = *self;
        let (to_tail, from_head) =
            parallel::join(|| roads.paths(TO, tail), || roads.paths(FROM, head));
        let before = self.row(tail)[..sources].to_vec();
        let after = self.row(head)[sources..].to_vec();
        let rows = self.nearest[..self.tree.len() * width].chunks_mut(TASK * width);
        parallel::map(rows.enumerate(), |(task, rows)| {
            for (node, row) in (task * TASK..).zip(rows.chunks_mut(width)) {
                let (from, to) = row.split_at_mut(sources);
                for (own, via, rest) in [(from, &before, &from_head), (to, &after, &to_tail)] {
                    let rest = ((weight + rest[node]) / unit) as f32;
                    combine(own, via, |own, via| smaller(own, via + rest));
                }
            }
        });
    }

    /// Makes the groups and the trips agree with the rows of the nodes.
    fn refresh(&mut self) {
        let Table { tree, sources, width, .. } = *self;
        let (nodes, groups) = self.nearest.split_at_mut(tree.len() * width);
        // Children come after their parent.
        for (at, group) in tree.nodes.iter().enumerate().rev() {
            let (near, later_near) = groups[at * width..].split_at_mut(width);
            let (far, later_far) = self.farthest[at * sources..].split_at_mut(sources);
            near.fill([f32::INFINITY; LANES]);
            far.fill([0.0; LANES]);
            let mut include = |near_row: &[Lanes], far_row: &[Lanes]| {
                combine(near, near_row, smaller);
                combine(far, far_row, |a, b| if a > b { a } else { b });
            };
            match group.children(at as u32) {
                Some(children) => children.into_iter().for_each(|child| {
                    let later = child as usize - at - 1;
                    include(&later_near[later * width..], &later_far[later * sources..]);
                }),
                None => (group.sites().filter(|&node| self.is_open[node]))
                    .for_each(|node| include(&nodes[node * width..], &nodes[node * width..])),
            }
        }
        for block in &mut self.blocks {
            let targets = &self.zones[TO].centres[(block.targets as usize - sources) * LANES..];
            for (length, &target) in block.lengths.iter_mut().zip(targets) {
                let row = nodes[target as usize * width..].as_flattened();
                *length = (1.0 - ROUNDING) * row[block.source as usize];
            }
        }
    }

    /// The mean trip from each node, if its targets were the centres of their zones.
    pub fn forecast(&self, demand: &Demand) -> Vec<f32> {
        let (zones, shares) = (&self.zones[TO], self.shares(TO));
        let mean = |node: Id| {
            let paths = &self.row(node)[self.sources..];
            if demand.list.is_some() {
                let path = |zone: u32| f64::from(paths.as_flattened()[zone as usize]);
                let of_target = |to: Id| [zones.of_nodes[to as usize].map_or(1.0, path), 0.0];
                return demand.mean_from(node, of_target)[0] as f32;
            }
            weighted_sum(&shares, |at, lane| paths[at][lane])
        };
        let starts = (0..).zip(&demand.ends[FROM]);
        starts.map(|(node, &share)| if share > 0.0 { mean(node) } else { 0.0 }).collect()
    }

    fn row(&self, place: Id) -> &[Lanes] {
        &self.nearest[place as usize * self.width..][..self.width]
    }

    /// The most that any one trip gains by a link between two places, with these weights there and back.
    pub fn greatest_gain(&self, [a, b]: [Id; 2], [there, back]: [f64; 2]) -> f64 {
        let farthest = |place: Id| match (place as usize).checked_sub(self.tree.len()) {
            Some(group) => &self.farthest[group * self.sources..][..self.sources],
            None => &self.row(place)[..self.sources],
        };
        let lead = |from: Id, to: Id| {
            let lead = dispatch!(self.level, simd => lead(simd, self.row(from), farthest(to)));
            f64::from(lead) * self.unit
        };
        (lead(a, b) - there).max(lead(b, a) - back)
    }

    /// The blocks that a stage adds to those before it.
    pub fn blocks_of(&self, stage: usize) -> Range<usize> {
        stage.checked_sub(1).map_or(0, |before| self.stages[before].0)..self.stages[stage].0
    }

    /// Adds to `sums` what the trips of some blocks gain by a link, each times its share.
    pub fn score(&self, link: &Candidate, blocks: Range<usize>, sums: &mut Sums) {
        let (rows, weights) = self.operands(link);
        // Short sums keep their digits.
        for blocks in self.blocks[blocks].chunks(4 * FIRST_STAGE) {
            let [gain, squares] = dispatch!(self.level, simd => sum(simd, blocks, rows, weights));
            sums.gain += f64::from(gain) * self.unit;
            sums.norm = libm::hypot(sums.norm, f64::from(squares).sqrt() * self.unit);
        }
    }

    /// The part of a link's gain that may be luck: what one zone gains beyond all others, as far as its centre
    /// only stands for it. Of so many centres, some lie on a ramp or a spur, where a link serves them alone.
    pub fn luck(&self, link: &Candidate) -> f64 {
        if self.zones.iter().all(|zones| !zones.is_sample) {
            return 0.0;
        }
        let excess = |(gains, zones): (Vec<f32>, &Zones)| {
            let top = greatest(&gains)?;
            let others = gains[..top].iter().chain(&gains[top + 1..]).copied();
            Some(f64::from(gains[top] - others.fold(0.0, f32::max)) * zones.borrowed(top))
        };
        self.gains_by_zone(link).into_iter().zip(self.zones).filter_map(excess).fold(0.0, f64::max)
            * self.unit
    }

    /// Leaves out the few zones that make a link's `gain` look much greater than it is, and tells whether there
    /// were any. That shows if all nodes take the place of the centres at one end of a sample of all pairs.
    pub fn drop_outliers(
        &mut self,
        link: &Candidate,
        gain: f64,
        demand: &Demand,
        roads: &Roads,
    ) -> bool {
        if demand.list.is_some() || !self.zones[FROM].is_sample {
            return false;
        }
        let (from, to) = parallel::join(
            || self.gain_of_all(FROM, link, demand, roads),
            || self.gain_of_all(TO, link, demand, roads),
        );
        let (end, truth) = if from < to { (FROM, from) } else { (TO, to) };
        if truth * self.unit >= CONFIRMED * gain {
            return false;
        }
        let mut gains = std::mem::take(&mut self.gains_by_zone(link)[end]);
        for _ in 0..OUTLIERS {
            let is_high = f64::from(gains.iter().sum::<f32>()) > truth;
            let Some(zone) = greatest(&gains).filter(|_| is_high) else { break };
            gains[zone] = 0.0;
            for block in &mut self.blocks {
                if end == FROM && block.source as usize == zone {
                    block.shares = [0.0; LANES];
                } else if end == TO && block.targets as usize == self.sources + zone / LANES {
                    block.shares[zone % LANES] = 0.0;
                }
            }
        }
        true
    }

    /// What a link gains if every node is at this `end` of the trips, and the centres are at the other.
    fn gain_of_all(&self, end: usize, link: &Candidate, demand: &Demand, roads: &Roads) -> f64 {
        let other = 1 - end;
        let (columns, shares) = (self.columns(other), self.shares(other));
        let mut sum = 0.0;
        for arc in link.arcs() {
            let ends = [arc.from, arc.to];
            let [near, far] = [ends[end], ends[other]].map(|node| roads.paths(other, node));
            let via = &self.row(ends[other])[columns.clone()];
            for (node, share) in demand.ends[end].iter().enumerate() {
                if near[node] + arc.weight < far[node] {
                    let rest = ((near[node] + arc.weight) / self.unit) as f32;
                    let paths = &self.row(node as Id)[columns.clone()];
                    let gain =
                        |at: usize, lane: usize| (paths[at][lane] - via[at][lane] - rest).max(0.0);
                    sum += share * f64::from(weighted_sum(&shares, gain));
                }
            }
        }
        sum
    }

    /// What the trips from each zone gain by a link, and those to each.
    fn gains_by_zone(&self, link: &Candidate) -> [Vec<f32>; 2] {
        let (rows, weights) = self.operands(link);
        let mut of_sources = vec![[0.0; LANES]; self.zones[FROM].centres.len()];
        let mut of_targets = vec![[0.0; LANES]; self.width];
        dispatch!(self.level, simd => for block in &self.blocks {
            let gains = gains(simd, block, rows, weights);
            let (source, targets) = (block.source as usize, block.targets as usize);
            for sums in [&mut of_sources[source], &mut of_targets[targets]] {
                *sums = (f32x16::load_array(simd, *sums) + gains).into();
            }
        });
        let of_targets = &of_targets[self.sources..].as_flattened()[..self.zones[TO].centres.len()];
        [of_sources.iter().map(|lanes| lanes.iter().sum()).collect(), of_targets.to_vec()]
    }

    /// The part of a row with the paths [`FROM`] the sources, or [`TO`] the targets.
    fn columns(&self, end: usize) -> Range<usize> {
        if end == FROM { 0..self.sources } else { self.sources..self.width }
    }

    /// The shares of the zones in those columns.
    fn shares(&self, end: usize) -> Vec<Lanes> {
        let mut shares = vec![[0.0; LANES]; self.columns(end).len()];
        let all = shares.as_flattened_mut().iter_mut().zip(&self.zones[end].shares);
        all.for_each(|(share, &[of_zone, _])| *share = of_zone as f32);
        shares
    }

    fn operands(&self, link: &Candidate) -> ([&[Lanes]; 2], [f32; 2]) {
        (link.ends.map(|place| self.row(place)), link.weights.map(|it| (it / self.unit) as f32))
    }
}

/// Writes the paths from and to the centres of the zones into the rows of the nodes.
fn fill(
    rows: &mut [Lanes],
    zones: &[Zones; 2],
    unit: f64,
    roads: &Roads,
    control: &Control,
) -> Result<()> {
    let columns: Vec<_> = [FROM, TO]
        .into_iter()
        .flat_map(|way| zones[way].centres.chunks(LANES).map(move |centres| (way, centres)))
        .collect();
    let counter = control.counter(Stage::Rows, zones.iter().map(|it| it.centres.len()).sum());
    let rows = Mutex::new(rows);
    parallel::try_map(columns.iter().enumerate(), |(at, &(way, centres))| {
        let mut column = vec![[f32::INFINITY; LANES]; roads.node_count()];
        for (lane, &centre) in centres.iter().enumerate() {
            counter.add(1)?;
            roads.search(way, centre, |search| {
                for (node, lanes) in (0..).zip(&mut column) {
                    lanes[lane] = (search.tentative_distance(node) / unit) as f32;
                }
            });
        }
        let mut rows = rows.lock().unwrap_or_else(PoisonError::into_inner);
        rows.chunks_mut(columns.len()).zip(column).for_each(|(row, lanes)| row[at] = lanes);
        Ok(())
    })
    .map(drop)
}

/// The trips between the zones, without their lengths, and the stages.
///
/// Each pass takes one column of targets for every source, and another for the next source. Zones are in random
/// order, so every trip is as likely to be in one pass as in another.
fn blocks(demand: &Demand, zones: &[Zones; 2]) -> (Vec<Block>, Vec<(usize, f64)>) {
    let sources = zones[FROM].centres.len();
    let passes = zones[TO].centres.len().div_ceil(LANES);
    let mut shares = vec![[0.0; LANES]; sources * passes];
    demand
        .between(zones, |from, to, share| shares[from * passes + to / LANES][to % LANES] += share);
    let (mut blocks, mut stages) = (Vec::new(), Vec::new());
    let mut wanted = FIRST_STAGE;
    for pass in 0..passes {
        for source in 0..sources {
            let column = (source + pass) % passes;
            let shares = shares[source * passes + column].map(|share: f64| share as f32);
            if shares != [0.0; LANES] {
                let targets = (sources.div_ceil(LANES) + column) as u32;
                blocks.push(Block {
                    source: source as u32,
                    targets,
                    lengths: [0.0; LANES],
                    shares,
                });
            }
        }
        let chance = (pass + 1) as f64 / passes as f64;
        if (blocks.len() >= wanted && chance <= 0.5) || pass + 1 == passes {
            stages.push((blocks.len(), chance));
            wanted = GROWTH * blocks.len();
        }
    }
    (blocks, stages)
}

fn greatest(values: &[f32]) -> Option<usize> {
    (0..values.len()).max_by(|&a, &b| values[a].total_cmp(&values[b]))
}

/// The sum of a `value` for each column and lane, times its share.
#[inline(always)]
fn weighted_sum(shares: &[Lanes], value: impl Fn(usize, usize) -> f32) -> f32 {
    let mut sums = [0.0; LANES];
    for (at, shares) in shares.iter().enumerate() {
        (0..LANES).for_each(|lane| sums[lane] += value(at, lane) * shares[lane]);
    }
    sums.iter().sum()
}

#[inline(always)]
fn smaller(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
fn combine(own: &mut [Lanes], other: &[Lanes], rule: impl Fn(f32, f32) -> f32) {
    let pairs = own.as_flattened_mut().iter_mut().zip(other.as_flattened());
    pairs.for_each(|(own, &other)| *own = rule(*own, other));
}

/// The most by which `far` exceeds `near`, or 0.
#[inline(always)]
fn lead<S: Simd>(simd: S, near: &[Lanes], far: &[Lanes]) -> f32 {
    let mut most = f32x16::splat(simd, 0.0);
    for (&near, &far) in near.iter().zip(far) {
        most = most.max(f32x16::load_array(simd, far) - f32x16::load_array(simd, near));
    }
    most.as_slice().iter().copied().fold(0.0, f32::max)
}

/// What each trip of a block gains by a link between the places of two rows, times its share.
#[inline(always)]
fn gains<S: Simd>(
    simd: S,
    block: &Block,
    [a, b]: [&[Lanes]; 2],
    [there, back]: [f32; 2],
) -> f32x16<S> {
    let (source, targets) = (block.source as usize, block.targets as usize);
    let forward = f32x16::load_array(simd, b[targets]) + (a.as_flattened()[source] + there);
    let backward = f32x16::load_array(simd, a[targets]) + (b.as_flattened()[source] + back);
    let gains = f32x16::load_array(simd, block.lengths) - forward.min(backward);
    gains.max(f32x16::splat(simd, 0.0)) * f32x16::load_array(simd, block.shares)
}

/// The sum of those, and of their squares. Each lane has its own, so they are the same for vectors of any width.
#[inline(always)]
fn sum<S: Simd>(simd: S, blocks: &[Block], rows: [&[Lanes]; 2], weights: [f32; 2]) -> [f32; 2] {
    let [mut sums, mut squares] = [f32x16::splat(simd, 0.0); 2];
    for block in blocks {
        let gains = gains(simd, block, rows, weights);
        sums += gains;
        squares += gains * gains;
    }
    [sums.as_slice().iter().sum(), squares.as_slice().iter().sum()]
}

//! The edges that join new points to a spanner: the greedy rule, on only the pairs with a new end.
//!
//! A sweep serves the pairs that its site owns. In the mirror image of the points it owns the others, so
//! two passes serve all. The old pairs hold already, and the induction on distance is the usual one.

use super::Options;
use super::greedy::{Decision, decide};
use super::queue::{PairQueue, SearchContext, Source};
use super::rounds::Parameters;
use crate::geometry::{Cloud, Copies, Id, Link, Tree};
use crate::graph::network::WeightedEdge;
use crate::graph::{Adjacency, Direction};
use crate::witness::Landmarks;
use crate::{Result, Stage};

/// The points before `first_new` must have the stretch along `edges`.
pub(crate) fn inserted_links<const D: usize>(
    cloud: &Cloud<D>,
    edges: &[WeightedEdge],
    first_new: Id,
    options: &Options,
) -> Result<Vec<Link>> {
    let copies = Copies::find(&cloud.points);
    let mut tree = Tree::new(&cloud.points, copies.originals.iter().copied(), cloud.surface);
    let sites = copies.numbers(&tree.inputs, cloud.len());
    let by_site = edges.iter().map(|edge| {
        let [from, to] = [edge.from, edge.to].map(|end| sites[end as usize]);
        WeightedEdge { from, to, weight: edge.weight.max(tree.distance(from, to)) }
    });
    let by_site: Vec<_> = by_site.filter(|edge| edge.from != edge.to).collect();
    let mut graph = Adjacency::of_edges(tree.len(), &by_site, Direction::Both);
    let mut links: Vec<_> = copies.chains().filter(|link| link.high >= first_new).collect();
    serve_owned(&tree, &mut graph, first_new, options, &mut links)?;
    tree.mirror();
    serve_owned(&tree, &mut graph, first_new, options, &mut links)?;
    options.control.check_size("edges", links.len()).map(|()| links)
}

fn serve_owned<const D: usize>(
    tree: &Tree<D>,
    graph: &mut Adjacency,
    first_new: Id,
    Options { stretch, control, .. }: &Options,
    links: &mut Vec<Link>,
) -> Result<()> {
    let parameters = Parameters::new(tree, *stretch);
    let mut queue = PairQueue::new(&parameters);
    let mut landmarks = Landmarks::new();
    let new = (0..).zip(&tree.inputs).filter(|&(_, &input)| input >= first_new);
    new.for_each(|(site, _)| queue.admit(Source::new(site, 0.0)));
    let mut done = 0;
    let mut range = 0.0;
    loop {
        let waiting = queue.len();
        let report = || control.report(Stage::Pairs, done, done + waiting);
        report()?;
        control.check_size("edges", links.len())?;
        queue.refill(SearchContext { graph, landmarks: &landmarks, range }, report)?;
        // The pairs of about one length are decided together, so that their sources sweep on all threads.
        let mut limit = None;
        while let Some(queued) =
            queue.pop_if(|pair| pair.chord <= *limit.get_or_insert(parameters.growth * pair.chord))
        {
            let Decision { path, is_joined } =
                decide(&parameters, graph, &mut landmarks, queued.pair);
            let [owner, other] =
                [queued.pair.owner, queued.pair.other].map(|site| tree.inputs[site as usize]);
            links.extend(is_joined.then(|| Link::new(owner, other)));
            queue.record(queued, path);
            done += 1;
        }
        let Some(limit) = limit else { return Ok(()) };
        range = parameters.growth * limit;
    }
}

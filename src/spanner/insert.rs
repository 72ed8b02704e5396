//! The edges that join new points to a spanner: the greedy rule, on only the pairs with a new end.
//!
//! A sweep serves the pairs that its site owns. In the mirror image of the points it owns the others, so
//! two passes serve all. The old pairs hold already, and the induction on distance is the usual one.

use super::Options;
use super::greedy::{Greedy, join};
use super::queue::Source;
use super::rounds::Parameters;
use crate::geometry::{Cloud, Copies, Id, Link, Tree};
use crate::graph::network::WeightedEdge;
use crate::graph::{Adjacency, Direction};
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
    let mut greedy = Greedy::new(&parameters);
    let report = |done, total| control.report(Stage::Pairs, done, total);
    let new = (0..).zip(&tree.inputs).filter(|&(_, &input)| input >= first_new);
    new.for_each(|(site, _)| greedy.queue.admit(Source::new(site, 0.0)));
    let mut done = 0;
    loop {
        report(done, done + greedy.queue.len())?;
        control.check_size("edges", links.len())?;
        greedy.refill(graph, done, &report)?;
        // The pairs of about one length are decided together, so that their sources sweep on all threads.
        let Some(first) = greedy.queue.peek() else { return Ok(()) };
        let range = parameters.growth * first.chord;
        while let Some(pair) = greedy.queue.peek().filter(|pair| pair.chord <= range) {
            let path = greedy.serve(graph, pair).unwrap_or_else(|| {
                links.push(pair.link(&tree.inputs));
                join(tree, graph, pair)
            });
            greedy.queue.pop(path);
            done += 1;
        }
    }
}

//! The sites near a site.

use std::collections::BinaryHeap;

use super::{Bounds, Id, NodeId, Tree, vector};

impl<const D: usize> Tree<D> {
    /// The site of each input, in a tree over all of them.
    pub fn sites(&self) -> Vec<Id> {
        let mut sites = vec![0; self.len()];
        (0..).zip(&self.inputs).for_each(|(site, &input)| sites[input as usize] = site);
        sites
    }

    /// The inputs of the other sites within a distance of `radius`.
    pub fn within(&self, site: Id, radius: f64) -> Vec<Id> {
        let mut found = Vec::new();
        self.visit_near(site, radius, |other| {
            found.extend(
                (self.distance(site, other) <= radius).then_some(self.inputs[other as usize]),
            );
            radius
        });
        found
    }

    /// The inputs of the `count` nearest other sites. Of equally near ones the lowest come first.
    pub fn nearest(&self, site: Id, count: usize) -> Vec<Id> {
        let points = self.points();
        let mut best = BinaryHeap::new();
        self.visit_near(site, f64::INFINITY, |other| {
            let chord = vector::chord(&points[site as usize], &points[other as usize]);
            best.push((chord.to_bits(), self.inputs[other as usize]));
            if best.len() > count {
                best.pop();
            }
            let farthest = best.peek().filter(|_| best.len() == count);
            farthest.map_or(f64::INFINITY, |&(chord, _)| f64::from_bits(chord))
        });
        best.into_iter().map(|(_, input)| input).collect()
    }

    /// Visits at least every other site within a chord of `radius`, which each visit may lower.
    fn visit_near(&self, site: Id, mut radius: f64, mut visit: impl FnMut(Id) -> f64) {
        let here = Bounds::at(&self.points()[site as usize]);
        let gap = |node: NodeId| self.nodes[node as usize].bounds.gap(&here);
        let mut stack = vec![(0.0, 0)];
        while let Some((least, at)) = stack.pop() {
            let node = &self.nodes[at as usize];
            match node.children(at) {
                _ if least > radius => {}
                Some(children) => {
                    let [a, b] = children.map(|child| (gap(child), child));
                    stack.extend(if a.0 <= b.0 { [b, a] } else { [a, b] });
                }
                None => {
                    for other in (node.start..node.start + node.len).filter(|&other| other != site)
                    {
                        radius = visit(other);
                    }
                }
            }
        }
    }
}

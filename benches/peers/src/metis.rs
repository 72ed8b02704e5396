//! The two calls into METIS 5.1, built with 32-bit indices as Debian's is.

use std::ptr::null_mut;

use geospanner::petgraph::graph::{NodeIndex, UnGraph};

const OPTIONS: usize = 40;
const OPTION_UFACTOR: usize = 16;
const OK: i32 = 1;

#[link(name = "metis")]
unsafe extern "C" {
    fn METIS_ComputeVertexSeparator(
        count: *mut i32,
        starts: *mut i32,
        targets: *mut i32,
        weights: *mut i32,
        options: *mut i32,
        size: *mut i32,
        sides: *mut i32,
    ) -> i32;
    fn METIS_NodeND(
        count: *mut i32,
        starts: *mut i32,
        targets: *mut i32,
        weights: *mut i32,
        options: *mut i32,
        order: *mut i32,
        ranks: *mut i32,
    ) -> i32;
}

/// A graph without loops or parallel edges, as METIS reads it.
pub struct Metis {
    count: i32,
    starts: Vec<i32>,
    targets: Vec<i32>,
}

impl Metis {
    pub fn new<P>(graph: &UnGraph<P, f64>) -> Self {
        let mut starts = vec![0];
        let mut targets = Vec::new();
        for node in graph.node_indices() {
            targets.extend(graph.neighbors(node).map(|other| other.index() as i32));
            starts.push(targets.len().try_into().expect("too many edges for METIS"));
        }
        Metis { count: graph.node_count() as i32, starts, targets }
    }

    /// The size of a separator at balance 0.6.
    pub fn separator(&mut self) -> i32 {
        // -1 stands for a default. A side may exceed half of the nodes by this many thousandths of that half.
        let mut options = [-1; OPTIONS];
        options[OPTION_UFACTOR] = 200;
        let mut size = 0;
        let mut sides = vec![0; self.count as usize];
        // SAFETY: the lists are a valid graph, and `sides` has an entry for each node.
        let status = unsafe {
            METIS_ComputeVertexSeparator(
                &mut self.count,
                self.starts.as_mut_ptr(),
                self.targets.as_mut_ptr(),
                null_mut(),
                options.as_mut_ptr(),
                &mut size,
                sides.as_mut_ptr(),
            )
        };
        assert_eq!(status, OK);
        size
    }

    /// The nodes, first eliminated first.
    pub fn order(&mut self) -> Vec<NodeIndex> {
        let [mut order, mut ranks] = [(); 2].map(|()| vec![0; self.count as usize]);
        // SAFETY: the lists are a valid graph, and both results have an entry for each node.
        let status = unsafe {
            METIS_NodeND(
                &mut self.count,
                self.starts.as_mut_ptr(),
                self.targets.as_mut_ptr(),
                null_mut(),
                null_mut(),
                order.as_mut_ptr(),
                ranks.as_mut_ptr(),
            )
        };
        assert_eq!(status, OK);
        order.into_iter().map(|node| NodeIndex::new(node as usize)).collect()
    }
}

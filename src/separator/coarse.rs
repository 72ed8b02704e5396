//! A small likeness of a mesh, on which trying a ring costs little.

use super::cut::{Cut, Room, Side};
use super::mesh::{Mesh, NONE, Neighbours, breadth_first};
use crate::geometry::Id;

/// The nodes of a cluster. More makes rings cheaper to try, and their cuts a poorer guide.
const CLUSTER_SIZE: usize = 16;

/// A small mesh gets smaller clusters, so as to have about this many.
const CLUSTERS: usize = 64;

/// A mesh with a node for each connected cluster of another, at the position of one member.
pub(super) struct Coarse {
    pub mesh: Mesh,
    /// The cluster of each node of the fine mesh.
    clusters: Vec<Id>,
}

impl Coarse {
    /// `fine` must be connected and numbered breadth-first. It is `None` if too few clusters come out to be a
    /// guide, as for a small mesh or a star.
    pub fn new(fine: &Mesh) -> Option<Self> {
        let size = Some(CLUSTER_SIZE.min(fine.points.len() / CLUSTERS)).filter(|&size| size > 2)?;
        let (clusters, middles) = grow_clusters(&fine.graph, size);
        (middles.len() >= CLUSTERS / 4).then(|| {
            let graph = contract(&fine.graph, &clusters, middles.len());
            Coarse { mesh: Mesh { graph, points: fine.points.subset(&middles) }, clusters }
        })
    }

    /// The same shares of the clusters as `room` is of the nodes. Neither side may hold all.
    pub fn room(&self, room: Room) -> Room {
        let count = self.mesh.points.len() as u64;
        let scaled =
            |nodes| (nodes as u64 * count).div_ceil(self.clusters.len() as u64).min(count - 1);
        Room { inside: scaled(room.inside) as usize, outside: scaled(room.outside) as usize }
    }

    /// A rank for each fine node, which rises from the far inside of a cut of the clusters to its far outside.
    pub fn ranks_across(&self, cut: &Cut) -> Vec<u32> {
        let mut ranks = vec![0; cut.sides.len()];
        let separator: Vec<_> = cut.nodes(Side::Separator).collect();
        let middle = ranks.len() as u32;
        let order =
            breadth_first(&self.mesh.graph, &separator, vec![true; ranks.len()], usize::MAX);
        for (arrival, cluster) in (0..).zip(order) {
            let is_inside = cut.sides[cluster as usize] == Side::Inside;
            ranks[cluster as usize] = if is_inside { middle - arrival } else { middle + arrival };
        }
        self.clusters.iter().map(|&cluster| ranks[cluster as usize]).collect()
    }
}

/// The cluster of each node, and a member of each cluster. One that stays under half of `size` joins a neighbour.
fn grow_clusters(graph: &Neighbours, size: usize) -> (Vec<Id>, Vec<Id>) {
    let mut clusters = vec![NONE; graph.node_count()];
    let mut middles = Vec::new();
    let mut members = Vec::with_capacity(size);
    for first in 0..graph.node_count() as Id {
        if clusters[first as usize] != NONE {
            continue;
        }
        let beside = graph[first].iter().map(|&node| clusters[node as usize]);
        let neighbour = beside.filter(|&cluster| cluster != NONE).max();
        let cluster = middles.len() as Id;
        clusters[first as usize] = cluster;
        members.clear();
        members.push(first);
        let mut done = 0;
        while done < members.len() && members.len() < size {
            for &next in &graph[members[done]] {
                if clusters[next as usize] == NONE && members.len() < size {
                    clusters[next as usize] = cluster;
                    members.push(next);
                }
            }
            done += 1;
        }
        match neighbour.filter(|_| 2 * members.len() < size) {
            Some(neighbour) => members.iter().for_each(|&node| clusters[node as usize] = neighbour),
            None => middles.push(members[members.len() / 2]),
        }
    }
    (clusters, middles)
}

/// The graph of `count` clusters, with one edge between those whose members have any.
fn contract(graph: &Neighbours, clusters: &[Id], count: usize) -> Neighbours {
    let members = Neighbours::new(count, clusters.iter().copied().zip(0..));
    let mut last_seen_from = vec![NONE; count];
    let mut arcs = Vec::new();
    for cluster in 0..count as Id {
        last_seen_from[cluster as usize] = cluster;
        for &member in &members[cluster] {
            for &next in &graph[member] {
                let other = clusters[next as usize];
                if std::mem::replace(&mut last_seen_from[other as usize], cluster) != cluster {
                    arcs.push((cluster, other));
                }
            }
        }
    }
    Neighbours::new(count, arcs.into_iter())
}

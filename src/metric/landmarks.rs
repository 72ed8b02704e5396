//! Paths by way of a few well-spread points, which spare most searches at scales above the spacing
//! of the points. They are real paths, so a poor choice costs time and nothing else.

use super::tree::{Ball, NetTree, Site};
use crate::graph::{Adjacency, Arc, Dijkstra};
use crate::parallel::{self, Pool};

/// A landmark's ball has at most this radius, over the scale. Less finds straighter paths.
const SPACING: f64 = 0.33;

/// A landmark is searched from up to this many times the scale. More serves more crooked trips.
const RANGE: f64 = 2.0;

/// The fewest points in a landmark's ball. Below it, searching from each of them is as cheap.
const LEAST_POINTS: usize = 8;

/// The most points that a landmark reaches for each of its own. It keeps memory linear.
const MOST_REACHED: usize = 256;

/// The length of a path between a site and a landmark.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct LandmarkLabel {
    length: f64,
    landmark: u32,
}

#[derive(Default)]
pub(super) struct BallLandmarks {
    count: usize,
    /// By site, or empty if there is no landmark.
    labels: Vec<Vec<LandmarkLabel>>,
}

impl BallLandmarks {
    /// Landmarks for trips of about `scale` to twice that in an undirected graph, or none if there
    /// are too few `trips` to repay them.
    pub fn new(
        tree: &NetTree,
        graph: &Adjacency,
        scale: f64,
        trips: usize,
        searches: &Pool<Dijkstra>,
    ) -> Self {
        let mut balls = Vec::new();
        let mut stack = vec![&tree[0]];
        while let Some(ball) = stack.pop() {
            if ball.sites().len() < LEAST_POINTS || ball.radius == 0.0 {
                continue;
            }
            if ball.radius <= SPACING * scale {
                balls.push(ball);
            } else {
                stack.extend(ball.halves().into_iter().flatten().map(|half| &tree[half]));
            }
        }
        if balls.is_empty() || trips < balls.len() {
            return BallLandmarks::default();
        }
        let reach = |ball: &Ball| {
            searches.with(Dijkstra::default, |search| {
                let most = MOST_REACHED * ball.sites().len();
                search.start(graph.node_count(), ball.centre);
                while search.reached().len() < most && search.settle(graph, RANGE * scale).is_some()
                {
                }
                let reached = search.reached().iter().take(most);
                reached
                    .map(|&to| Arc { to, weight: search.tentative_distance(to) })
                    .collect::<Vec<_>>()
            })
        };
        let mut labels = vec![Vec::new(); tree.order.len()];
        let count = balls.len();
        for (landmark, reached) in (0..).zip(parallel::map(balls, reach)) {
            reached.iter().for_each(|it| {
                labels[it.to as usize].push(LandmarkLabel { length: it.weight, landmark })
            });
        }
        BallLandmarks { count, labels }
    }

    fn labels(&self, site: Site) -> &[LandmarkLabel] {
        self.labels.get(site as usize).map_or(&[], Vec::as_slice)
    }
}

/// The paths through landmarks from one source at a time.
pub(super) struct LandmarkPaths<'a> {
    landmarks: &'a BallLandmarks,
    source: Site,
    /// From the source to each landmark.
    lengths: Vec<f64>,
}

impl<'a> LandmarkPaths<'a> {
    pub fn new(landmarks: &'a BallLandmarks) -> Self {
        LandmarkPaths { landmarks, source: 0, lengths: vec![f64::INFINITY; landmarks.count] }
    }

    pub fn start(&mut self, source: Site) {
        for label in self.landmarks.labels(std::mem::replace(&mut self.source, source)) {
            self.lengths[label.landmark as usize] = f64::INFINITY;
        }
        for label in self.landmarks.labels(source) {
            self.lengths[label.landmark as usize] = label.length;
        }
    }

    /// The length of the best such path to `target`, or of the first that is within `enough`.
    pub fn bound(&self, target: Site, enough: f64) -> f64 {
        let mut best = f64::INFINITY;
        for label in self.landmarks.labels(target) {
            let length = self.lengths[label.landmark as usize] + label.length;
            if length <= enough {
                return length;
            }
            best = if length < best { length } else { best };
        }
        best
    }
}

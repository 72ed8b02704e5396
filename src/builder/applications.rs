//! The [applications](crate::applications) on points.

use std::hash::Hash;

use petgraph::graph::UnGraph;

use super::Builder;
#[cfg(doc)]
use crate::Error;
use crate::applications::{
    TwoHop, TwoHopLinks, numbered, partite_links, two_hop_links, weighted_graph,
};
use crate::geometry::Cloud;
use crate::graph::emit;
use crate::{Point, Result};

impl Builder {
    /// Builds a spanner in which every two points have a path of at most two edges within the
    /// stretch `t`. It has `O(n·log n/(t - 1)^d)` edges, and takes the time to sort them.
    ///
    /// # Errors
    /// Those of [`build`](Self::build). A request far beyond the size limit fails early.
    ///
    /// # Example
    /// ```
    /// use geospanner::{Builder, Shape, distance};
    ///
    /// let points = Shape::Uniform.generate::<2>(500, 1);
    /// let flights = Builder::new(2.0).two_hop(&points)?;
    /// if let Some(change) = flights.middle(3.into(), 4.into())? {
    ///     let [a, via, b] = [3, change.index(), 4].map(|index| &points[index]);
    ///     assert!(distance(a, via) + distance(via, b) <= 2.0 * distance(a, b));
    /// }
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn two_hop<P: Point<D> + Clone, const D: usize>(&self, points: &[P]) -> Result<TwoHop<P>> {
        self.refuse_lightening("lightening a two-hop spanner")?;
        let cloud = Cloud::new(points)?;
        let TwoHopLinks { links, sspd } = two_hop_links(&cloud, &self.options)?;
        Ok(TwoHop::new(emit::graph(points, &cloud, links), &sspd))
    }

    /// Builds a graph whose edges all join different colours, and in which every two points of
    /// different colours have a path within the stretch `t`. Point `i` has `colours[i]`.
    ///
    /// The stretch must be above 3, because a missing edge between two colours takes three others.
    /// There are `O(n·log n/(t - 3)^d)` edges, for any number of colours.
    ///
    /// # Errors
    /// Those of [`build`](Self::build), [`InvalidParameter`](Error::InvalidParameter) for a
    /// stretch of 3 or less, and [`LengthMismatch`](Error::LengthMismatch) unless each point
    /// has a colour.
    ///
    /// # Example
    /// ```
    /// use geospanner::{Builder, Shape, applications, distance};
    ///
    /// let points = Shape::Uniform.generate::<2>(300, 1);
    /// let roles: Vec<_> = (0..300).map(|i| if i < 100 { "depot" } else { "shop" }).collect();
    /// let graph = Builder::new(4.0).partite(&points, &roles)?;
    /// assert!(applications::partite_stretch(&graph, &distance, &roles)?.holds(4.0));
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn partite<P: Point<D> + Clone, const D: usize>(
        &self,
        points: &[P],
        colours: &[impl Eq + Hash],
    ) -> Result<UnGraph<P, f64>> {
        self.refuse_lightening("lightening a partite spanner")?;
        let cloud = Cloud::new(points)?;
        Ok(emit::graph(points, &cloud, partite_links(&cloud, &numbered(colours), &self.options)?))
    }

    /// Builds a spanner for the cost `w(p) + |pq| + w(q)` between two points, where point `i` has
    /// `weights[i]`. An edge's weight is that cost, so a trip pays twice at each change.
    ///
    /// The stretch `t` must be above 2, because below that some inputs need every edge. There are
    /// `O(n·log n/(t - 2)^d)` edges, and a stretch above 3 saves no more.
    ///
    /// # Errors
    /// Those of [`build`](Self::build), [`Error::InvalidParameter`] for a stretch of 2 or less,
    /// [`Error::LengthMismatch`] unless each point has a weight, and [`Error::InvalidPointWeight`].
    /// The size limit counts an edge to a large side once for each pair that asks for it.
    ///
    /// # Example
    /// ```
    /// use geospanner::{Builder, Shape, applications, distance};
    ///
    /// let points = Shape::Uniform.generate::<2>(300, 1);
    /// let fees: Vec<_> = (0..300).map(|i| f64::from(i % 7) / 100.0).collect();
    /// let graph = Builder::new(2.5).weighted(&points, &fees)?;
    /// assert!(applications::weighted_stretch(&graph, &distance, &fees)?.holds(2.5));
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn weighted<P: Point<D> + Clone, const D: usize>(
        &self,
        points: &[P],
        weights: &[f64],
    ) -> Result<UnGraph<P, f64>> {
        self.refuse_lightening("lightening a weighted spanner")?;
        weighted_graph(points, &Cloud::new(points)?, weights, &self.options)
    }
}

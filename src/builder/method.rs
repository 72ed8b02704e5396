//! The choice of construction.

#[cfg(doc)]
use crate::{Builder, ConeBuilder};

/// A construction. Each guarantees the stretch on every input and seed. All but the default need the feature
/// `methods`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Method {
    /// About as few edges as the greedy spanner, on all cores and with bounded searches.
    #[default]
    Ring,
    /// The path-greedy spanner, edge for edge: it takes the pairs shortest first, and joins those
    /// with no path within the stretch. Pairs of equal length go by their lower index, then by
    /// their higher. Equal points are chained beforehand. It is slow on thin curves and wide gaps.
    #[cfg(feature = "methods")]
    Greedy,
    /// The separator spanner of Abam and Har-Peled: a hub for each pair of their ring
    /// decomposition. It has several times the edges of `Ring`.
    #[cfg(feature = "methods")]
    Hub,
    /// A graph in which every trip within the stretch takes at most two edges. It has
    /// `O(n·log n)` of them. [`Builder::two_hop`] also finds the middle of a trip.
    #[cfg(feature = "methods")]
    TwoHop,
    /// The Yao graph with the fewest cones that guarantee the stretch, in two or three dimensions
    /// or on the globe. See [`ConeBuilder`].
    #[cfg(feature = "methods")]
    Yao,
    /// The Theta graph with the fewest cones that guarantee the stretch, in two or three
    /// dimensions, but not on the globe. See [`ConeBuilder`].
    #[cfg(feature = "methods")]
    Theta,
}

#[cfg(feature = "methods")]
impl Method {
    /// Every method.
    pub const ALL: &'static [Method] =
        &[Method::Ring, Method::Greedy, Method::Hub, Method::TwoHop, Method::Yao, Method::Theta];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Method::Ring => "ring",
            Method::Greedy => "greedy",
            Method::Hub => "hub",
            Method::TwoHop => "two-hop",
            Method::Yao => "yao",
            Method::Theta => "theta",
        }
    }
}

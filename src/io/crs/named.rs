//! The readers' rule, for a coordinate system that comes from elsewhere than a file.

use super::system::{System, Unit};
use crate::Surface;

/// A coordinate system, as far as it decides how distances are measured. The readers judge the
/// declarations of files in the same way.
///
/// ```
/// use geospanner::{Surface, io::Crs};
///
/// let degrees = Crs::new("EPSG:4326");
/// assert_eq!(degrees.surface(), Some(Surface::Globe));
/// assert!(degrees.contradicts(&Crs::new("+proj=utm +zone=32")));
/// assert_eq!(Crs::new("the site's grid").surface(), None);
/// ```
#[derive(Debug, Clone)]
pub struct Crs(System);

impl Crs {
    /// From an authority's code, WKT 1 or 2, PROJJSON or a PROJ string.
    pub fn new(declaration: &str) -> Self {
        Crs(System::of(declaration))
    }

    /// The globe for a system in degrees, the plane for one in a unit of length, and `None` for one
    /// that is not understood.
    pub fn surface(&self) -> Option<Surface> {
        match self.0.unit {
            Unit::Degree => Some(Surface::Globe),
            Unit::Metres(_) => Some(Surface::Flat),
            Unit::Unknown => None,
        }
    }

    /// Whether the same numbers are sure to be other places in the two. Systems in degrees all agree.
    pub fn contradicts(&self, other: &Crs) -> bool {
        !self.0.is_same(other.0) && self.0.contradicts(other.0)
    }
}
